//go:build linux

// Bench measures bhcheck beside SPIN, in one run on one machine. It takes the path
// of the bhcheck binary, and the names of the parts to run; the default is all.
package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"runtime"
	"slices"
)

// A bench holds what the parts share.
type bench struct {
	binary string
}

var parts = map[string]func(*bench) error{
	"default": func(b *bench) error { return b.show(5) },
	"n20":     func(b *bench) error { return b.versusSpin(20, 9) },
	"n30":     func(b *bench) error { return b.versusSpin(30, 5) },
	"workers": (*bench).workers,
	"budget": func(b *bench) error {
		return errors.Join(
			b.show(1, "-n", "30", "--store", "badger", "--memory", "256MiB"),
			b.show(1, "-n", "20", "--store", "badger", "--memory", "256MiB", "--no-reduce"))
	},
	"growth": func(b *bench) error { return errors.Join(b.show(1, "-n", "40"), b.show(1, "-n", "64")) },
}

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	known := slices.Sorted(maps.Keys(parts))
	if len(args) == 0 || slices.ContainsFunc(args[1:], func(name string) bool { return parts[name] == nil }) {
		return fmt.Errorf("usage: bench BHCHECK %v", known)
	}
	b, names := &bench{args[0]}, args[1:]
	if len(names) == 0 {
		names = []string{"default", "n20", "n30", "workers", "budget", "growth"}
	}
	fmt.Printf("%d cores, %s. Times are medians, and memory is the largest peak.\n", runtime.NumCPU(), runtime.Version())
	for _, name := range names {
		fmt.Printf("\n%s\n", name)
		if err := parts[name](b); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) show(runs int, args ...string) error {
	_, err := b.check(runs, args...)
	return err
}

func (b *bench) versusSpin(n, runs int) error {
	theirs, err := spin(n)
	if err != nil {
		return err
	}
	ours, err := b.check(runs, "-n", fmt.Sprint(n))
	if err == nil {
		fmt.Printf("  %.1f times SPIN's speed, in 1/%.1f of its memory\n", theirs.seconds/ours.seconds, theirs.mebibytes/ours.mebibytes)
	}
	return err
}

// workers takes turns between the two settings, so that a change in the machine's
// load falls on both.
func (b *bench) workers() error {
	var runs [2][]measurement
	for range 3 {
		for i := range runs {
			m, err := b.checkOnce("-n", "30", "--workers", fmt.Sprint(i+1))
			if err != nil {
				return err
			}
			runs[i] = append(runs[i], m)
		}
	}
	one, two := summary(runs[0]), summary(runs[1])
	fmt.Printf("%s\n%s\n  two workers have %.2f times the speed of one\n", one, two, one.seconds/two.seconds)
	return nil
}
