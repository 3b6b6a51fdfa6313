//go:build unix

package main

import (
	"context"
	"testing"
)

const slowFunction = "def slow():\n  xs = list(range(60000))\n  return all([-1 not in xs for _ in xs])\n"

func TestHuntKeepsItsTimeLimitInEveryStage(t *testing.T) {
	const step = "def step(me, view):\n  claim(-1)\n"
	var all []*process
	for _, text := range []string{
		"algorithm(1, 'vision', 'scattered')\nslow()\n" + step,
		"algorithm(1, 'vision', lambda n: slow() and [[1]])\n" + step,
		"algorithm(1, 'vision', lambda n: [[1]])\ndef step(me, view):\n  slow()\n",
	} {
		script := writeScript(t, slowFunction+text)
		all = append(all, start(t, "hunt", script, "-n", "20", "--timeout", "100ms"),
			start(t, "hunt", script, "-n", "20", "--timeout", "100ms", "--heuristic"))
	}
	// Only one of the smaller rings is slow to build.
	script := writeScript(t, slowFunction+"algorithm(1, 'vision', lambda n: (n != 13 or slow()) and [[1]])\n"+step)
	all = append(all, start(t, "hunt", script, "-n", "20", "--timeout", "2s", "--heuristic"))
	for _, p := range all {
		p.expect(t, exitIncomplete, "incomplete", "the time limit of")
	}
}

func TestInterruptEndsTheHeuristic(t *testing.T) {
	ctx, interrupt := context.WithCancelCause(t.Context())
	defer interrupt(nil)
	script := writeScript(t, "algorithm(1, 'vision', lambda n: [[1]])\ndef step(me, view):\n  claim(-1)\n")
	out, exit := new(transcript), make(chan int, 1)
	go func() {
		exit <- execute(ctx, []string{"hunt", script, "-n", "5", "--heuristic", "--timeout", "1h"}, nil, out, out)
	}()
	out.await(t, "n=5: 1 rounds so far")
	interrupt(errInterrupted)
	out.await(t, "n=5 is incomplete: interrupted")
	out.await(t, "Witness at n=5: 1 round")
	if code := <-exit; code != exitIncomplete {
		t.Errorf("exit code %d", code)
	}
}

// Each size's table fits in the budget, and those of the smaller rings together do not.
func TestHeuristicKeepsItsBudget(t *testing.T) {
	script := writeScript(t, "algorithm(1, 'vision', lambda n: [[1]])\nTABLE = [[i, str(i)] for i in range(60000)]\n"+
		"def step(me, view):\n  claim(TABLE[0][0] - 1)\n")
	p := start(t, "hunt", script, "-n", "60", "--heuristic", "--memory", "64MiB", "--timeout", "1m")
	p.expect(t, exitIncomplete, "n=60 is incomplete", "the memory budget is used up (64 MiB)")
}
