package memlimit

import (
	"runtime"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for huge pages on the start of the heap. Page faults and TLB
// misses otherwise take an eighth of a search, and many systems give huge pages only
// on request. Go has no way to ask, so we advise a block that is never touched and
// let the allocator reuse its addresses.
func preferHugePages(bytes int64) {
	_ = unix.Madvise(uncleared(int(bytes)), unix.MADV_HUGEPAGE) // only advice
	runtime.GC()
}

// uncleared allocates a block that is not resident. If it began on a page that has been
// in use, make would clear all of it; a builder leaves its spare room alone.
func uncleared(bytes int) []byte {
	var block strings.Builder
	block.Grow(bytes)
	block.WriteByte(0) // an empty string need not point to it
	return unsafe.Slice(unsafe.StringData(block.String()), bytes)
}
