package durable

import "fmt"

// Lock fails, and with it all work that is to be kept in a folder.
func Lock(dir, _ string) (*Hold, error) {
	return nil, fmt.Errorf("cannot use the folder %s: a build for WebAssembly has no disk", dir)
}
