package main

import (
	"bufio"
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/report"
	"bhcheck/state"
)

func writeScript(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "mine.star")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func savedSize(t *testing.T, path string) int {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	scenario, err := state.ParseScenario(data)
	if err != nil {
		t.Fatal(err)
	}
	return scenario.N
}

// wrongAtFour ends where a step on the larger rings goes on.
const wrongAtFour = "algorithm(1, 'vision', lambda n: [[1]])\ndef step(me, view):\n  if n == 4: return claim(1)\n  "

func TestCounterexampleDoesNotWaitForLaterSizes(t *testing.T) {
	script := writeScript(t, wrongAtFour+"xs = list(range(90000))\n  [-1 in xs for _ in xs]\n")
	trace := filepath.Join(t.TempDir(), "bad.json")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	out, exit := new(transcript), make(chan int, 1)
	go func() { exit <- execute(ctx, []string{"check", script, "-n", "4,5", "--trace", trace}, nil, out, out) }()
	out.await(t, "safety is violated: in round 1")
	if n := savedSize(t, trace); n != 4 {
		t.Errorf("the saved run has n=%d", n)
	}
	interrupt()
	out.await(t, "5  incomplete")
	out.await(t, "The counterexample at n=4 is told above.")
	if code := <-exit; code != exitViolated {
		t.Errorf("exit code %d", code)
	}
}

func TestLaterErrorKeepsTheCounterexample(t *testing.T) {
	trace := filepath.Join(t.TempDir(), "bad.json")
	var out strings.Builder
	args := []string{"check", writeScript(t, wrongAtFour+"fail('later')\n"), "-n", "4,5", "--trace", trace}
	if code := execute(t.Context(), args, nil, &out, &out); code != exitBadInput || savedSize(t, trace) != 4 {
		t.Errorf("exit code %d, with n=%d saved:\n%s", code, savedSize(t, trace), &out)
	}
}

func TestTellingEndsAfterItsGrace(t *testing.T) {
	algorithm, err := catalog.Open("gather-locate")
	if err != nil {
		t.Fatal(err)
	}
	subject, err := algorithm.At(4, catalog.Settings{Params: map[string]string{"variant": "keep-pebble"}})
	if err != nil {
		t.Fatal(err)
	}
	result, err := subject.Check(t.Context(), checker.Options{})
	if err != nil {
		t.Fatal(err)
	}
	interrupted, interrupt := context.WithCancelCause(t.Context())
	interrupt(errInterrupted)
	for _, c := range []struct {
		slow          bool
		before, after int // exit codes
	}{{false, exitViolated, exitViolated}, {true, exitViolated, exitViolated}, {true, exitHolds, exitIncomplete}} {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			var out strings.Builder
			a := &app{out: bufio.NewWriter(&out), stderr: &out, exit: c.before}
			err := a.tell(interrupted, new(limitFlags), func(ctx context.Context) error {
				if c.slow {
					<-ctx.Done()
				}
				return report.Counterexample(ctx, a.out, subject, result.Counterexample())
			})
			a.flush()
			says := func(text string) bool { return strings.Contains(out.String(), text) }
			if err != nil || a.exit != c.after || !says("safety is violated") || says("WRONGLY") == c.slow ||
				says("incomplete: the run is not told in full: interrupted") != c.slow {
				t.Errorf("%+v: exit code %d, %v:\n%s", c, a.exit, err, &out)
			}
		})
	}
}
