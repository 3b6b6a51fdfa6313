package viewer

import (
	"errors"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"bhcheck/internal/testenv"
	"bhcheck/internal/trace"
	"bhcheck/state"
)

func at(t *testing.T, text string, round int) *position {
	t.Helper()
	subject, scenario := testenv.Scenario(t, text)
	p, err := positionAt(t.Context(), subject, scenario, round)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestHoldUnrollsTheLoopAndDropsTheFuture(t *testing.T) {
	p := at(t, `{"n": 12, "black_hole": 0, "starts": [1, 2, 3], "missing": [{"edge": 2, "from": 2, "to": 2}], "loop": {"from": 1, "to": 2}}`, 4)
	second := state.Absence{Edge: 2, From: 2, To: 2}
	for _, test := range []struct {
		edge, rounds int
		want         []state.Absence
	}{
		{state.NoEdge, 1, []state.Absence{second, {Edge: 2, From: 4, To: 4}}},
		{2, 3, []state.Absence{second, {Edge: 2, From: 4, To: 7}}},
		{5, state.Forever, []state.Absence{second, {Edge: 2, From: 4, To: 4}, {Edge: 5, From: 5, To: state.Forever}}},
	} {
		scenario, err := p.hold(state.Choice{Missing: test.edge}, test.rounds)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(state.Schedule{Missing: test.want}, scenario.Schedule, cmpopts.IgnoreUnexported(second)); diff != "" {
			t.Errorf("edge %d for %d rounds (-want +got):\n%s", test.edge, test.rounds, diff)
		}
	}
}

// Taking the worst option in each round must cost just what the labels promised.
func TestOptionsLeadToTheWorstCase(t *testing.T) {
	rounds, moves := func(w *worstCase) int { return w.Rounds }, func(w *worstCase) int { return w.Moves }
	for _, test := range []struct {
		scenario string
		cost     func(*worstCase) int
		want     int
	}{
		{`{"n": 4, "black_hole": 2, "starts": [3, 0, 1]}`, rounds, 103},
		{`{"algorithm": "token-walk", "n": 6, "black_hole": 2, "starts": [3, 4, 5], "flipped": [1]}`, rounds, 13},
		{`{"algorithm": "divide", "n": 6, "black_hole": 1, "starts": [5, 5]}`, moves, 27},
		{`{"algorithm": "emerging-pebble", "n": 6, "black_hole": 3, "starts": [4, 4, 4]}`, moves, 22},
	} {
		p := at(t, test.scenario, 0)
		if worst, err := p.worst(t.Context()); err != nil || test.cost(worst) != test.want {
			t.Fatalf("%s: the worst case is %+v, %v; want %d", test.scenario, worst, err, test.want)
		}
		for settled := false; !settled; {
			options, err := p.options(t.Context(), 1)
			if err != nil {
				t.Fatal(err)
			}
			// Of equals it takes the last, which wakes the hole if any does.
			slices.Reverse(options)
			best := slices.MaxFunc(options, func(a, b ratedChoice) int { return test.cost(a.Worst) - test.cost(b.Worst) })
			if test.cost(best.Worst) != test.want {
				t.Fatalf("%s: after %v the worst option costs %d, want %d", test.scenario, p.prefix.Choices, test.cost(best.Worst), test.want)
			}
			p = p.after(best.Choice)
			outcome, err := p.settled(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			settled = outcome != nil // and then its cost, which came from playing, was the option's
		}
	}
}

func TestWorstForcesAFailure(t *testing.T) {
	for variant, want := range map[string]state.Outcome{"keep-pebble": state.WrongClaim, "count-attempts-only": state.NeverSolved} {
		p := at(t, `{"params": {"variant": "`+variant+`"}, "n": 4, "black_hole": 0, "starts": [1, 2, 3]}`, 0)
		worst, err := p.worst(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		result, err := p.subject.Play(t.Context(), worst.RoundsWitness, nil, trace.Options{})
		if err != nil || worst.Outcome != want || result.Outcome != want {
			t.Errorf("%s: promised %s and played %s, %v; want %s", variant, worst.Outcome, result.Outcome, err, want)
		}
	}
}

func TestLargeRingHasOptionsWithoutWorstCases(t *testing.T) {
	p := at(t, `{"n": 300, "black_hole": 0, "starts": [1, 2, 299]}`, 0)
	var want []ratedChoice
	for _, edge := range []int{state.NoEdge, 0, 1, 2, 298, 299} {
		want = append(want, ratedChoice{Choice: state.Choice{Missing: edge}})
	}
	if options, err := p.options(t.Context(), 1); err != nil || !cmp.Equal(options, want) {
		t.Errorf("the options are %+v, %v", options, err)
	}
	if _, err := p.worst(t.Context()); !errors.Is(err, errTooLarge) {
		t.Errorf("the worst case fails with %v, want errTooLarge", err)
	}
}

// What a held edge is said to cost must be what the worst run after it costs.
func TestOptionsHoldTheirEdge(t *testing.T) {
	p := at(t, `{"n": 5, "black_hole": 0, "starts": [1, 2, 3]}`, 0)
	for _, rounds := range []int{20, state.Forever} {
		options, err := p.options(t.Context(), rounds)
		if err != nil {
			t.Fatal(err)
		}
		for _, o := range options[1:] {
			witness := o.Worst.RoundsWitness
			run, err := p.subject.Play(t.Context(), witness, nil, trace.Options{})
			if held := witness.Missing[0]; err != nil || run.Rounds != o.Worst.Rounds || held.Edge != o.Missing || held.To < rounds {
				t.Errorf("edge %d for %d rounds is said to cost %d, and its run %s costs %d, %v", o.Missing, rounds, o.Worst.Rounds, witness.Encode(), run.Rounds, err)
			}
		}
	}
}
