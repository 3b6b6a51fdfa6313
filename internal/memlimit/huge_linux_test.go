package memlimit

import (
	"fmt"
	"os"
	"testing"
)

func residentBytes(t *testing.T) int64 {
	t.Helper()
	var size, resident int64
	text, err := os.ReadFile("/proc/self/statm")
	if err == nil {
		_, err = fmt.Sscan(string(text), &size, &resident)
	}
	if err != nil {
		t.Fatal(err)
	}
	return resident * int64(os.Getpagesize())
}

// The second block begins on addresses that have been in use, as one does after a long script.
func TestAskingForHugePagesTouchesNone(t *testing.T) {
	const block = 256 << 20
	before := residentBytes(t)
	preferHugePages(block)
	preferHugePages(block)
	if grown := residentBytes(t) - before; grown > block/4 {
		t.Errorf("%d MiB have become resident", grown>>20)
	}
}
