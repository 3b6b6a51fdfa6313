//go:build linux

package main

import (
	"os"
	"os/exec"
	"testing"
)

func TestSpinSearchesToTheEnd(t *testing.T) {
	if _, err := exec.LookPath("spin"); err != nil && os.Getenv("CI") == "" {
		t.Skip("spin is not installed")
	}
	m, err := spin(8)
	if err != nil {
		t.Fatal(err)
	}
	if m.seconds <= 0 || m.mebibytes <= 0 || len(m.answer) < len("100000 states") {
		t.Errorf("got %v", m)
	}
}
