//go:build !(linux || darwin || freebsd)

package store

func freeSpace(string) (free uint64, known bool) { return 0, false }
