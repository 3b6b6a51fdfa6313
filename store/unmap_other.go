//go:build !linux

package store

func unmapLogs(string) {}
