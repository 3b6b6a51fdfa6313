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
	for _, c := range []struct {
		match
		states string
	}{
		{match{gatherLocate, 8, 20, 1}, "151376"}, {match{bounce, 5, 20, 1}, "28083"}, {match{divide, 8, 16, 3}, "3066"},
	} {
		m, err := c.spin()
		if err != nil || m.seconds <= 0 || m.mebibytes <= 0 || m.answer != c.states+" states" {
			t.Errorf("%s: got %v, %v; want %s states", c.name, m, err, c.states)
		}
	}
}
