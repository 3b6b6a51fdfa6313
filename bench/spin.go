//go:build linux

package main

import (
	"embed"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

//go:embed *.pml
var models embed.FS

// A yardstick is a built-in algorithm that has a model for SPIN, in a file of its name.
// The flags are those in the head of that file.
type yardstick struct {
	name     string
	gcc, pan []string
}

var (
	gatherLocate = yardstick{"gather-locate", []string{"-DNOREDUCE"}, []string{"-m20000"}}
	bounce       = yardstick{"bounce", []string{"-DNOREDUCE"}, []string{"-m200000"}}
	divide       = yardstick{"divide", nil, []string{"-E", "-m200000"}}
)

// A match is one size of a yardstick.
type match struct {
	yardstick
	n         int
	tableBits int // sizes SPIN's hash table to its number of states
	spinRuns  int
}

var (
	stored    = regexp.MustCompile(`(\S+) states, stored`)
	noErrors  = regexp.MustCompile(`errors: 0\b`)
	cutsShort = regexp.MustCompile(`Search not completed|depth too small`)
)

// spin measures SPIN's search for a wrong claim, and prints the result. The time to
// generate and compile the verifier does not count.
func (c match) spin() (measurement, error) {
	dir, err := os.MkdirTemp("", "bhcheck-spin-")
	if err != nil {
		return measurement{}, err
	}
	defer os.RemoveAll(dir)
	if err := c.compile(dir); err != nil {
		return measurement{}, err
	}
	runs := make([]measurement, c.spinRuns)
	for i := range runs {
		if runs[i], err = c.verify(dir); err != nil {
			return measurement{}, err
		}
	}
	m := summary(runs)
	fmt.Println(m)
	return m, nil
}

func (c match) compile(dir string) error {
	model, err := models.ReadFile(c.name + ".pml")
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(dir, "model.pml"), model, 0o666); err != nil {
		return err
	}
	gcc := []string{"gcc", "-O2", "-DSAFETY", "-DNOBOUNDCHECK", "-DNOFAIR", "-DMEMLIM=20000", "-o", "pan", "pan.c"}
	for _, command := range [][]string{{"spin", fmt.Sprintf("-DN=%d", c.n), "-a", "model.pml"}, append(gcc, c.gcc...)} {
		if _, _, err := measure(dir, command...); err != nil {
			return fmt.Errorf("this part needs spin and gcc: %w", err)
		}
	}
	return nil
}

func (c match) verify(dir string) (measurement, error) {
	m, output, err := measure(dir, slices.Concat([]string{"./pan", fmt.Sprintf("-w%d", c.tableBits)}, c.pan)...)
	if err != nil {
		return m, err
	}
	states := stored.FindSubmatch(output)
	if states == nil || !noErrors.Match(output) || cutsShort.Match(output) {
		return m, fmt.Errorf("SPIN did not search to the end:\n%s", output)
	}
	m.name, m.answer = fmt.Sprintf("SPIN, %s, n=%d, safety only", c.name, c.n), string(states[1])+" states"
	return m, nil
}
