//go:build linux

package main

import (
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
)

//go:embed gather-locate.pml
var model []byte

// tableBits sizes SPIN's hash table to its number of states.
var tableBits = map[int]int{8: 20, 20: 25, 30: 27}

var (
	stored    = regexp.MustCompile(`(\S+) states, stored`)
	noErrors  = regexp.MustCompile(`errors: 0\b`)
	cutsShort = regexp.MustCompile(`Search not completed|depth too small`)
)

// spin measures SPIN's search for a wrong claim, and prints the result. The time to
// generate and compile the verifier does not count.
func spin(n int) (m measurement, err error) {
	dir, err := os.MkdirTemp("", "bhcheck-spin-")
	if err != nil {
		return m, err
	}
	defer os.RemoveAll(dir)
	if err := os.WriteFile(filepath.Join(dir, "model.pml"), model, 0o666); err != nil {
		return m, err
	}
	var output []byte
	for _, command := range [][]string{
		{"spin", fmt.Sprintf("-DN=%d", n), "-a", "model.pml"},
		{"gcc", "-O2", "-DSAFETY", "-DNOREDUCE", "-DNOBOUNDCHECK", "-DNOFAIR", "-DMEMLIM=20000", "-o", "pan", "pan.c"},
		{"./pan", "-m20000", fmt.Sprintf("-w%d", tableBits[n])},
	} {
		if m, output, err = measure(dir, command...); err != nil {
			return m, fmt.Errorf("this part needs spin and gcc: %w", err)
		}
	}
	states := stored.FindSubmatch(output)
	if states == nil || !noErrors.Match(output) || cutsShort.Match(output) {
		return m, fmt.Errorf("SPIN did not search to the end:\n%s", output)
	}
	m.name, m.answer = fmt.Sprintf("SPIN, n=%d, safety only", n), string(states[1])+" states"
	fmt.Println(m)
	return m, nil
}
