package catalog_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/trace"
	"bhcheck/properties"
	"bhcheck/state"
)

func subjectAt(tb testing.TB, name string, n int, settings catalog.Settings) catalog.Subject {
	tb.Helper()
	algorithm, err := catalog.Open(name)
	if err != nil {
		tb.Fatal(err)
	}
	subject, err := algorithm.At(n, settings)
	if err != nil {
		tb.Fatal(err)
	}
	return subject
}

func checkAt(tb testing.TB, name string, n int, settings catalog.Settings) *checker.Result {
	tb.Helper()
	result, err := subjectAt(tb, name, n, settings).Check(tb.Context(), checker.Options{})
	if err != nil {
		tb.Fatalf("%s at n=%d: %v", name, n, err)
	}
	return result
}

// upTo returns the largest size to check: -short takes the smaller one.
func upTo(short, long int) int {
	if testing.Short() {
		return short
	}
	return long
}

// worstAt requires every property to hold, and returns the worst rounds and moves.
func worstAt(t *testing.T, name string, n int) [2]int {
	t.Helper()
	result := checkAt(t, name, n, catalog.Settings{})
	if result.Verdict != checker.Holds {
		t.Fatalf("%s at n=%d: %s: %+v", name, n, result.Verdict, result.Counterexample())
	}
	return [2]int{result.Worst.Rounds, result.Worst.Moves}
}

func TestWorstCases(t *testing.T) {
	for name, want := range map[string]func(n int) [2]int{
		"cautious-pendulum":                 func(n int) [2]int { return [2]int{n*n - n + 5, n*n - 2*n + 3} },
		"backward-cp":                       func(n int) [2]int { return [2]int{n*n - n + 4, n*n - 2*n + 2} },
		"cautious-walk":                     func(n int) [2]int { return [2]int{3*n - 3, 4*n - 7} },
		"../../examples/cautious_walk.star": func(n int) [2]int { return [2]int{3*n - 3, 4*n - 7} },

		"../../examples/cautious_walk_program.star": func(n int) [2]int { return [2]int{3*n - 3, 4*n - 7} },
	} {
		for n := 4; n <= upTo(7, 16); n++ {
			if got := worstAt(t, name, n); got != want(n) {
				t.Errorf("%s at n=%d: rounds and moves are %v, want %v", name, n, got, want(n))
			}
		}
	}
}

func TestDoubleOscillation(t *testing.T) {
	for n := 4; n <= upTo(10, 20); n++ {
		rounds := worstAt(t, "double-oscillation", n)[0]
		if bound := 4 * math.Pow(float64(n), 1.5); n >= 9 && float64(rounds) > bound {
			t.Errorf("n=%d: %d rounds, want at most %.0f", n, rounds, bound)
		}
	}
}

func TestBackwardCPStartsInBothWays(t *testing.T) {
	subject := subjectAt(t, "backward-cp", 6, catalog.Settings{})
	for _, starts := range [][]int{{2, 0, 0}, {4, 2, 4}, {4, 4, 5}, {4, 3, 3}} {
		result, err := subject.Play(t.Context(), &state.Scenario{N: 6, BlackHole: 2, Starts: starts}, nil, trace.Options{})
		if err != nil || result.Outcome != state.Solved {
			t.Errorf("starts %v: %s, %v", starts, result.Outcome, err)
		}
	}
	for _, starts := range [][]int{{3, 3, 3}, {2, 2, 3}, {3, 3, 5}} {
		if _, err := subject.Play(t.Context(), &state.Scenario{N: 6, BlackHole: 2, Starts: starts}, nil, trace.Options{Last: 1}); err == nil {
			t.Errorf("starts %v are accepted", starts)
		}
	}
}

func TestTwoAgentsFailOnADynamicRing(t *testing.T) {
	for n := 4; n <= 8; n++ {
		got := checkAt(t, "cautious-walk", n, catalog.Settings{Ring: state.Dynamic}).Counterexample()
		if got == nil || got.Property != properties.Termination {
			t.Errorf("n=%d: got %+v, want a counterexample to termination", n, got)
		}
	}
}

// summary is all that two forms of one algorithm must agree on.
func summary(result *checker.Result) (lines []string) {
	for _, p := range result.Properties {
		lines = append(lines, fmt.Sprint(p.Name, " ", p.Verdict))
	}
	if c := result.Counterexample(); c != nil && c.Property == properties.Safety {
		lines = append(lines, fmt.Sprint("wrong in round ", c.Round))
	}
	if result.Worst != nil {
		lines = append(lines, fmt.Sprint(result.Worst.Rounds, " rounds, ", result.Worst.Moves, " moves"))
	}
	return lines
}

func TestOtherFormsOfGatherLocate(t *testing.T) {
	const script = "../../examples/gather_locate.star"
	for n := 4; n <= upTo(6, 14); n++ {
		want := checkAt(t, "gather-locate", n, catalog.Settings{})
		got := checkAt(t, script, n, catalog.Settings{})
		if diff := cmp.Diff(summary(want), summary(got)); diff != "" {
			t.Errorf("n=%d (-built-in +script):\n%s", n, diff)
		}
		if got := worstAt(t, "gather-locate-whiteboard", n); got != [2]int{want.Worst.Rounds, want.Worst.Moves} {
			t.Errorf("n=%d: rounds and moves on whiteboards are %v, want %+v", n, got, want.Worst)
		}
	}
	for _, settings := range []catalog.Settings{
		{Params: map[string]string{"phase1": "6n-15"}},
		{Params: map[string]string{"threshold": "2n-5"}},
		{Params: map[string]string{"phase2": "3"}},
		{Ring: state.Static},
		{ToldN: "4"},
	} {
		want, got := checkAt(t, "gather-locate", 7, settings), checkAt(t, script, 7, settings)
		if diff := cmp.Diff(summary(want), summary(got)); diff != "" {
			t.Errorf("%+v (-built-in +script):\n%s", settings, diff)
		}
	}
}

// The program has the lemmas of the built-in, and not its goals.
func TestGatherLocateAsAProgram(t *testing.T) {
	for _, params := range []map[string]string{nil, {"phase1": "6n-15"}, {"phase1": "6n-14"}, {"threshold": "2n-5"}, {"phase2": "3"}} {
		for _, n := range []int{4, 7} {
			settings := catalog.Settings{Params: params}
			want, got := checkAt(t, "gather-locate", n, settings), checkAt(t, "../../examples/gather_locate_program.star", n, settings)
			if diff := cmp.Diff(summary(want), summary(got)); diff != "" {
				t.Errorf("%v at n=%d (-built-in +program):\n%s", params, n, diff)
			}
		}
	}
}

func TestOneEachAsAProgram(t *testing.T) {
	for _, scheduler := range []state.Scheduler{state.Synchronous, state.Asynchronous} {
		settings := catalog.Settings{Overrides: state.Overrides{Scheduler: scheduler}}
		want, got := checkAt(t, "one-each", 5, settings), checkAt(t, "../../examples/one_each_program.star", 5, settings)
		if got.Verdict != checker.Holds || got.Worst.Rounds != want.Worst.Rounds || got.Worst.Moves != want.Worst.Moves {
			t.Errorf("%s: got %v, want %v", scheduler, summary(got), summary(want))
		}
	}
}

// CautiousPendulum needs only an upper bound on n, for its threshold.
func TestToldSize(t *testing.T) {
	for told, want := range map[string]checker.Verdict{"n+3": checker.Holds, "n-2": checker.Holds, "n-3": checker.Violated} {
		if got := checkAt(t, "cautious-pendulum", 8, catalog.Settings{ToldN: told}).Verdict; got != want {
			t.Errorf("told %s: %s, want %s", told, got, want)
		}
	}
}
