//go:build !linux && !darwin

package memory

func machineLimit() int64 { return 0 }
