// Package testenv gives tests outside programs, a browser, and models to work on.
package testenv

import (
	"os"
	"os/exec"
	"testing"
)

// Program returns the path of the first of the named programs that is installed, or
// else calls [Lacks].
func Program(tb testing.TB, names ...string) string {
	tb.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Lacks(tb, names[0]+" is not installed")
	return ""
}

// Lacks skips a test for want of something, or fails it under CI, where a skip would go unseen.
func Lacks(tb testing.TB, reason string) {
	tb.Helper()
	if os.Getenv("CI") != "" {
		tb.Fatal(reason)
	}
	tb.Skip(reason)
}
