package durable

import (
	"errors"
	"os"
)

// ErrLocked means that another process has the lock.
var ErrLocked = errors.New("it is in use by another bhcheck")

// A Hold on a folder comes from [Lock]. It lasts until Close, or until the process ends in any way.
type Hold struct {
	file *os.File

	// Warning is for the user, if the hold keeps nobody out.
	Warning string
}

// Close ends the hold.
func (h *Hold) Close() error { return h.file.Close() }
