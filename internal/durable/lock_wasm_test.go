package durable_test

import (
	"strings"
	"testing"

	"bhcheck/internal/durable"
)

func TestNoDisk(t *testing.T) {
	if _, err := durable.Lock("saved", "lock"); err == nil || !strings.Contains(err.Error(), "has no disk") {
		t.Errorf("got %v", err)
	}
}
