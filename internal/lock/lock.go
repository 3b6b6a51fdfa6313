// Package lock keeps two processes from working in one folder. The system releases
// a lock when its process ends, however that happens.
package lock

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// ErrHeld means that another process has the lock.
var ErrHeld = errors.New("it is in use by another bhcheck")

// Take creates dir if need be, and locks the named file in it until Close. On a
// file system that has no locks, it succeeds.
func Take(dir, name string) (io.Closer, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot use the folder %s: %w", dir, err)
	}
	file, err := os.OpenFile(filepath.Join(dir, name), os.O_RDWR|os.O_CREATE, 0o666)
	if err == nil && held(file) {
		err = errors.Join(ErrHeld, file.Close())
	}
	if err != nil {
		return nil, fmt.Errorf("cannot use the folder %s: %w", dir, err)
	}
	return file, nil
}
