//go:build !wasm

package durable

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// Lock creates dir if need be, and locks the named file in it. On a file system that has
// no locks, it succeeds with a warning.
func Lock(dir, name string) (*Hold, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot use the folder %s: %w", dir, err)
	}
	file, err := os.OpenFile(filepath.Join(dir, name), os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, fmt.Errorf("cannot use the folder %s: %w", dir, err)
	}
	hold := &Hold{file: file}
	if err := tryLock(file); errors.Is(err, errHeld) {
		return nil, fmt.Errorf("cannot use the folder %s: %w", dir, errors.Join(ErrLocked, file.Close()))
	} else if err != nil {
		hold.Warning = fmt.Sprintf("the folder cannot be locked (%v); take care that no other bhcheck uses it at the same time", err)
	}
	return hold, nil
}
