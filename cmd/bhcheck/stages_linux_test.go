package main

import (
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestTimeLimitHoldsWhileAScriptIsRead(t *testing.T) {
	const step = "def step(me, view):\n  claim(-1)\n"
	pipe := filepath.Join(t.TempDir(), "pipe.star")
	if err := syscall.Mkfifo(pipe, 0o666); err != nil {
		t.Fatal(err)
	}
	var all []*process
	for _, script := range []string{
		pipe,
		writeScript(t, slowFunction+"algorithm(1, 'vision', 'scattered')\nslow()\n"+step),
		writeScript(t, slowFunction+"algorithm(1, 'vision', lambda n: slow() and [[1]])\n"+step),
		writeScript(t, slowFunction+"algorithm(1, 'vision', 'scattered')\ndef init(me, id):\n  slow()\n"+step),
	} {
		for _, name := range []string{"check", "prove"} {
			all = append(all, start(t, name, script, "--timeout", "100ms"))
		}
	}
	for _, p := range all {
		p.expect(t, exitIncomplete, "incomplete", "the time limit of")
	}
}

func TestInterruptHoldsWhileAScriptIsRead(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe.star")
	if err := syscall.Mkfifo(pipe, 0o666); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"check", "prove"} {
		p := start(t, name, pipe)
		writer, err := os.OpenFile(pipe, os.O_WRONLY, 0) // returns once it is being read
		if err != nil {
			t.Fatal(err)
		}
		p.signal(t, os.Interrupt)
		p.expect(t, exitIncomplete, "incomplete: interrupted")
		if err := writer.Close(); err != nil {
			t.Fatal(err)
		}
	}
}

// Each of these would take several times the budget. The margin is for a busy machine.
func TestBudgetHoldsOutsideASearch(t *testing.T) {
	const budget = 100 << 20
	table := writeScript(t, "algorithm(1, 'vision', lambda n: [[1]])\nTABLE = [[i, str(i)] for i in range(30000)]\n"+
		"def step(me, view):\n  claim(TABLE[0][0] - 1)\n")
	for _, args := range [][]string{{"check", table, "-n", "4..255"}, {"prove", "gather-split", "--from", "300"}} {
		p := start(t, append(args, "--memory", fmt.Sprint(budget))...)
		p.expect(t, exitIncomplete, "incomplete", "the memory budget is used up (100 MiB)")
		if peak := p.ProcessState.SysUsage().(*syscall.Rusage).Maxrss << 10; peak > 2*budget {
			t.Errorf("%v peaks at %d MiB", args, peak>>20)
		}
	}
}
