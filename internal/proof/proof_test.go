package proof_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bhcheck/algorithms"
	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/proof"
	"bhcheck/internal/trace"
	"bhcheck/state"
)

func open(tb testing.TB, name string, assignments ...string) catalog.Subject {
	tb.Helper()
	algorithm, err := catalog.Open(name)
	if err != nil {
		tb.Fatal(err)
	}
	settings := catalog.Settings{Params: make(map[string]string)}
	for _, assignment := range assignments {
		name, value, _ := strings.Cut(assignment, "=")
		settings.Params[name] = value
	}
	subject, err := algorithm.At(7, settings)
	if err != nil {
		tb.Fatal(err)
	}
	return subject
}

func prove(tb testing.TB, subject catalog.Subject, options proof.Options) *proof.Result {
	tb.Helper()
	result, err := proof.Prove(tb.Context(), subject, options)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

func read(tb testing.TB, path string) string {
	tb.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

// save returns the path of a new file with the text.
func save(tb testing.TB, name, text string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

// edit returns the path of a copy of a script, with pairs of old and new text replaced.
func edit(tb testing.TB, path string, pairs ...string) string {
	tb.Helper()
	text := read(tb, path)
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(text, pair[0]) {
			tb.Fatalf("%s has no %q", path, pair[0])
		}
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	return save(tb, "edited.star", text)
}

// A cost is how long a case takes. The tests of CI go up to seconds, and those of minutes
// run only if BHCHECK_SLOW is set.
type cost int

const (
	instant cost = iota
	seconds
	minutes
)

func (c cost) afford(t *testing.T) {
	t.Helper()
	if c > instant && testing.Short() || c > seconds && os.Getenv("BHCHECK_SLOW") == "" {
		t.Skip("it takes too long")
	}
}

const (
	twoPairs = "../../examples/two_pairs.star"
	pendulum = "testdata/pendulum.star"
	vision   = "testdata/vision.star"
)

func TestProved(t *testing.T) {
	for _, c := range []struct {
		command      string
		from, degree int
		cost
	}{
		{twoPairs, 4, 1, instant},
		{vision, 4, 1, instant},
		{"testdata/board.star", 4, 1, instant},
		{"testdata/contest.star", 4, 1, instant},
		{"testdata/tokens.star", 4, 1, instant},
		{"testdata/swings.star", 4, 2, instant},
		{"cautious-walk", 4, 1, instant},
		{"cautious-pendulum", 4, 2, instant},
		{"gather-locate phase1=6n-14", 4, 2, seconds},
		{"gather-locate threshold=2n-4", 4, 2, seconds},
		{"gather-locate-whiteboard", 4, 2, seconds},
		{"../../examples/gather_locate_program.star", 4, 2, seconds},
		{"../../examples/cautious_walk_program.star", 4, 1, instant},
		{"../../examples/gather_locate.star", 4, 2, minutes},
		{"gather-split", 5, 1, minutes},
	} {
		t.Run(c.command, func(t *testing.T) {
			c.afford(t)
			words := strings.Fields(c.command)
			result := prove(t, open(t, words[0], words[1:]...), proof.Options{})
			if result.Verdict != proof.Proved || result.From != c.from || result.Degree != c.degree {
				t.Errorf("%s from n=%d with degree %d, want a proof from %d with degree %d: %v", result.Verdict, result.From, result.Degree, c.from, c.degree, result.Stopped)
			}
			for n := result.From; n < result.Symbolic; n++ {
				if !slices.Contains(result.Checked, n) {
					t.Errorf("n=%d is neither proved nor checked", n)
				}
			}
		})
	}
}

func TestViolated(t *testing.T) {
	for _, c := range []struct {
		command string
		n       int
		cost
	}{
		{"cautious-pendulum threshold=n+10", 15, instant},
		{"gather-locate phase1=5n", 15, seconds},
		{"gather-locate phase2=20n", 23, minutes},
		{"f2f-chase", 4, instant},
	} {
		t.Run(c.command, func(t *testing.T) {
			c.afford(t)
			words := strings.Fields(c.command)
			result := prove(t, open(t, words[0], words[1:]...), proof.Options{})
			if result.Verdict != checker.Violated || result.Counterexample.Scenario.N != c.n {
				t.Fatalf("%s at n=%d, want a violation at %d: %v", result.Verdict, result.Subject.Info().N, c.n, result.Stopped)
			}
			run, err := result.Subject.Play(t.Context(), result.Counterexample.Scenario, nil, trace.Options{Judge: true})
			if err != nil || run.Outcome == state.Solved {
				t.Errorf("the counterexample does not replay: %v", err)
			}
		})
	}
}

func TestNoWrongVariantIsProved(t *testing.T) {
	for _, variant := range algorithms.Variants()[1:] {
		subject := open(t, "gather-locate", "variant="+string(variant))
		if result := prove(t, subject, proof.Options{}); result.Verdict != checker.Violated {
			t.Errorf("%s: %s", variant, result.Verdict)
		}
		// Here no small ring gives it away.
		if result := prove(t, subject, proof.Options{From: 300}); result.Verdict != checker.Incomplete {
			t.Errorf("%s from n=300: %s", variant, result.Verdict)
		}
	}
}

func TestNamesDoNotMatter(t *testing.T) {
	renamed := edit(t, pendulum, "departure", "clock", "offset", "u1", "absences", "größe", "role", "n", "threshold", "phase1", "THRESHOLD", "Q")
	for _, value := range []string{"2n-4", "n+10"} {
		var summaries []string
		for _, subject := range []catalog.Subject{open(t, pendulum, "threshold="+value), open(t, renamed, "phase1="+value)} {
			r := prove(t, subject, proof.Options{})
			summaries = append(summaries, fmt.Sprint(r.Verdict, r.Degree, r.Symbolic, r.Locations, r.Checked, r.Subject.Info().N))
		}
		if summaries[0] != summaries[1] {
			t.Errorf("with %s the results differ: %q", value, summaries)
		}
	}
}

func TestFromSkipsSmallRings(t *testing.T) {
	subject := open(t, vision, "limit=2n-22")
	if result := prove(t, subject, proof.Options{From: 20}); result.Verdict != proof.Proved {
		t.Errorf("from n=20: %s: %v", result.Verdict, result.Stopped)
	}
	if result := prove(t, subject, proof.Options{From: 19}); result.Verdict != checker.Violated {
		t.Errorf("from n=19: %s: %v", result.Verdict, result.Stopped)
	}
}

func TestLocationsOfLargeRingsOnly(t *testing.T) {
	rests := edit(t, vision, "steps = 0", "steps = 0, rested = False",
		"def step(me, view):\n", "def step(me, view):\n    if n > 500 and not me.rested:\n        me.rested = True\n        return\n")
	if result := prove(t, open(t, rests), proof.Options{}); result.Verdict != proof.Proved || result.Degree != 1 {
		t.Errorf("%s with degree %d: %v", result.Verdict, result.Degree, result.Stopped)
	}
}

func TestSafeWithoutTermination(t *testing.T) {
	stalls := open(t, edit(t, vision, "def step(me, view):\n", "def step(me, view):\n    if n > 1000:\n        return\n"))
	result := prove(t, stalls, proof.Options{SearchStates: 1})
	if result.Verdict != checker.Incomplete || result.Properties[0].Verdict != proof.Proved || result.Properties[1].Verdict != checker.Incomplete {
		t.Errorf("%s, with %v: %v", result.Verdict, result.Properties, result.Stopped)
	}
	if result := prove(t, stalls, proof.Options{Check: checker.Options{Properties: []string{"safety"}}}); result.Verdict != proof.Proved || result.Degree != 0 {
		t.Errorf("safety alone: %s with degree %d: %v", result.Verdict, result.Degree, result.Stopped)
	}
}

func TestEndsWithItsContext(t *testing.T) {
	for _, stage := range []string{"checking", "reading", "learning", "guessing", "making", "looking", "verifying"} {
		ctx, cancel := context.WithCancelCause(t.Context())
		returned := make(chan struct{})
		result, err := proof.Prove(ctx, open(t, twoPairs), proof.Options{Progress: func(text string) {
			if strings.HasPrefix(text, stage) {
				cancel(os.ErrDeadlineExceeded)
				<-returned // as a stage that never looks at its context
			}
		}})
		close(returned)
		if cancel(nil); err != nil || result.Verdict != checker.Incomplete ||
			!errors.Is(result.Stopped, os.ErrDeadlineExceeded) ||
			!strings.Contains(result.Stopped.Error(), "while "+stage) {
			t.Errorf("stopped while %s: %+v, %v", stage, result, err)
		}
	}
}

func TestCertificateEndsWithItsContext(t *testing.T) {
	result := prove(t, open(t, twoPairs), proof.Options{})
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(os.ErrDeadlineExceeded)
	if _, err := result.Certificate(ctx, "a title"); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkProve(b *testing.B) {
	for _, name := range []string{"cautious-pendulum", "gather-locate", "gather-split"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if result := prove(b, open(b, name), proof.Options{}); result.Verdict != proof.Proved {
					b.Fatal(result.Stopped)
				}
			}
		})
	}
}
