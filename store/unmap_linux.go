package store

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// unmapLogs takes the value logs in dir out of the process's resident memory. Their
// contents stay in the files, and come back when they are touched. Badger moves these
// mappings only while we write or close, so the addresses cannot go stale here.
func unmapLogs(dir string) {
	mappings, _ := os.ReadFile("/proc/self/maps") // without it, only the budget suffers
	for line := range strings.Lines(string(mappings)) {
		if !strings.HasSuffix(line, ".vlog\n") || !strings.Contains(line, "/"+filepath.Base(dir)+"/") {
			continue
		}
		var begin, end uintptr
		if _, err := fmt.Sscanf(line, "%x-%x rw-s", &begin, &end); err == nil {
			_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, begin, end-begin, syscall.MADV_DONTNEED) // only advice
		}
	}
}
