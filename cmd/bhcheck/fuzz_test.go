package main

import (
	"strconv"
	"testing"

	"bhcheck/internal/catalog"
	"bhcheck/internal/input"
	"bhcheck/internal/sweep"
	"bhcheck/internal/viewer"
)

// FuzzFlagValues feeds one text to the small parsers behind the flags.
func FuzzFlagValues(f *testing.F) {
	for _, seed := range []string{"010", "1,000", "2.5e3", "fixed:3", "170..215", "1:2/8", "phase1=6n,min(n,5)"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if want, err := strconv.Atoi(text); err == nil && input.PlainNumber(text) != strconv.Itoa(want) {
			t.Errorf("the number is read as %s", input.PlainNumber(text))
		} else if plain := input.PlainNumber(text); input.PlainNumber(plain) != plain {
			t.Errorf("%s is not plain", plain)
		}
		if adversary, err := catalog.ParseAdversary(text); err == nil && adversary.Argument == "" && adversary.Value != 0 {
			t.Errorf("it is the adversary %+v", adversary)
		}
		if export, err := viewer.ParseExport("a.svg", text); (export == nil) == (err == nil) {
			t.Errorf("it is the export %v, %v", export, err)
		}
		if task, err := sweep.ParseTask(text); err == nil && (task.Index < 0 || task.Index >= task.Width) {
			t.Errorf("it is the task %+v", task)
		}
		if grid, err := sweep.Combinations([]string{text}); err == nil && len(grid) == 0 {
			t.Error("it is an empty grid")
		}
	})
}
