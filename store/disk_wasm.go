package store

import "fmt"

// openDisk fails. To an [Auto] store, that makes its budget a hard limit.
func openDisk(options Options) (disk, error) {
	const lack = "a build for WebAssembly has no disk"
	if options.Kind == Badger {
		return nil, fmt.Errorf("%s for the %s store; use %s or %s", lack, Badger, Auto, Memory)
	}
	return nil, fmt.Errorf("%w, and %s", ErrBudget, lack)
}
