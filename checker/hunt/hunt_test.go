package hunt_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"bhcheck/algorithms"
	"bhcheck/checker"
	"bhcheck/checker/hunt"
	"bhcheck/properties"
	"bhcheck/state"
)

type (
	model = state.Model[algorithms.Memory, algorithms.Role]
	spec  = properties.Spec[algorithms.Memory]
)

// family returns Gather&Locate after a change, which may be nil.
func family(change func(g *algorithms.GatherLocate, n int)) hunt.Family[algorithms.Memory, algorithms.Role] {
	return func(n int) (*model, *spec, error) {
		g := algorithms.NewGatherLocate(n)
		if change != nil {
			change(&g, n)
		}
		m, err := g.Model(n)
		return m, nil, err
	}
}

func worst(objective hunt.Objective, n int) int {
	if objective == hunt.Moves {
		return n*n + 7*n - 25
	}
	return 5*n*n + 7*n - 7
}

func search[M, S comparable](t *testing.T, f hunt.Family[M, S], n int, options hunt.Options) *hunt.Result {
	t.Helper()
	result, err := hunt.Search(t.Context(), f, n, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func replay[M, S comparable](t *testing.T, f hunt.Family[M, S], scenario *state.Scenario) (state.Outcome, map[hunt.Objective]int) {
	t.Helper()
	m, _, err := f(scenario.N)
	if err != nil {
		t.Fatal(err)
	}
	result, err := m.Run(t.Context(), scenario, nil)
	if err != nil {
		t.Fatal(err)
	}
	return result.Outcome, map[hunt.Objective]int{hunt.Rounds: result.Rounds, hunt.Moves: result.Moves}
}

func TestSearchComesClose(t *testing.T) {
	const n = 13
	for _, objective := range []hunt.Objective{hunt.Rounds, hunt.Moves} {
		result := search(t, family(nil), n, hunt.Options{Objective: objective, MaxPlayed: 170_000})
		if exact := worst(objective, n); result.Cost > exact || 100*result.Cost < 95*exact || result.Counterexample != nil {
			t.Errorf("%s: got %+v, and the worst case is %d", objective, result, exact)
		}
		if outcome, costs := replay(t, family(nil), result.Witness); outcome != state.Solved || costs[objective] != result.Cost {
			t.Errorf("%s: the witness of %d replays as %s, %v", objective, result.Cost, outcome, costs)
		}
	}
}

func TestSearchDependsOnlyOnTheSeed(t *testing.T) {
	found := func(seed uint64, workers int) string {
		options := hunt.Options{Objective: hunt.Rounds, MaxPlayed: 20_000, Seed: seed, Workers: workers}
		var costs []int
		options.Progress = func(cost int) { costs = append(costs, cost) }
		witness := search(t, family(nil), 6, options).Witness
		return fmt.Sprint(costs, string(witness.Encode()))
	}
	if one, three, other := found(1, 1), found(1, 3), found(2, 1); one != three || one == other {
		t.Errorf("one worker: %s\nthree workers: %s\nanother seed: %s", one, three, other)
	}
}

func TestSearchKeepsThePlacement(t *testing.T) {
	options := hunt.Options{Objective: hunt.Moves, MaxPlayed: 170_000, BlackHole: 5, Starts: []int{0, 9, 3}}
	result := search(t, family(nil), 11, options)
	m, _, _ := family(nil)(11)
	exact, err := checker.Check(t.Context(), m, nil, checker.Options{From: &checker.Prefix{BlackHole: 5, Starts: options.Starts}})
	if err != nil {
		t.Fatal(err)
	}
	if w := result.Witness; w.BlackHole != 5 || !slices.Equal(w.Starts, options.Starts) || result.Cost != exact.Worst.Moves {
		t.Errorf("got %d moves, want %d, with %s", result.Cost, exact.Worst.Moves, w.Encode())
	}
}

func TestSearchReportsViolations(t *testing.T) {
	for name, test := range map[string]struct {
		change   func(g *algorithms.GatherLocate, n int)
		property string
		outcome  state.Outcome
		n        int
	}{
		"wrong claim": {func(g *algorithms.GatherLocate, _ int) { g.Variant = algorithms.KeepPebble }, properties.Safety, state.WrongClaim, 13},
		"endless":     {func(g *algorithms.GatherLocate, _ int) { g.Variant = algorithms.CountAttemptsOnly }, properties.Termination, state.NeverSolved, 13},
		"only when small": {func(g *algorithms.GatherLocate, n int) {
			if n == 8 {
				g.Threshold = 3
			}
		}, properties.Safety, state.WrongClaim, 8},
	} {
		c := search(t, family(test.change), 13, hunt.Options{Objective: hunt.Rounds, MaxPlayed: 170_000}).Counterexample
		if c == nil {
			t.Errorf("%s: no counterexample", name)
		} else if outcome, _ := replay(t, family(test.change), c.Scenario); c.Property != test.property || c.Scenario.N != test.n || outcome != test.outcome {
			t.Errorf("%s: %+v replays as %s: %s", name, c.Violation, outcome, c.Scenario.Encode())
		}
	}
}

// A bidder writes its identifier on the whiteboard, and then goes on by who won.
type bidder struct {
	afterwards func(winner state.Mark) state.Action
}

func (bidder) Init(id int) state.Mark       { return state.Mark(id + 1) }
func (bidder) Announce(state.Mark) struct{} { return struct{}{} }

func (b bidder) Step(bid state.Mark, view *state.View[struct{}]) (state.Mark, state.Action) {
	if bid > 0 {
		return 0, state.Action{Write: true, Value: bid}
	}
	return 0, b.afterwards(view.Whiteboard())
}

// The bidders start beside the black hole, and err only if agent 1 wins.
func searchBidders(t *testing.T, mistake state.Action) (*hunt.Result, error) {
	t.Helper()
	algorithm := bidder{func(winner state.Mark) state.Action {
		if winner == 2 {
			return mistake
		}
		return state.Action{Terminate: true, Claim: -1}
	}}
	bidders := func(n int) (*state.Model[state.Mark, struct{}], *properties.Spec[state.Mark], error) {
		start := state.Start[state.Mark]{Agents: []state.Agent[state.Mark]{{Node: 1, Memory: 1}, {Node: 1, Memory: 2}}}
		return &state.Model[state.Mark, struct{}]{
			Algorithm: algorithm, N: n, Agents: 2, Communication: state.Whiteboard, Ring: state.Static,
			Placement: state.Given, Starts: slices.Values([]state.Start[state.Mark]{start}),
		}, nil, nil
	}
	return hunt.Search(t.Context(), bidders, 6, hunt.Options{Objective: hunt.Rounds, MaxPlayed: 10_000})
}

func TestSearchPicksWinners(t *testing.T) {
	result, err := searchBidders(t, state.Action{Terminate: true, Claim: 1})
	if err != nil || result.Counterexample == nil || len(result.Counterexample.Scenario.Winners) != 1 {
		t.Errorf("got %+v, %v", result, err)
	}
	_, err = searchBidders(t, state.Action{Drop: true})
	if fault, ok := errors.AsType[*checker.FaultError](err); !ok || len(fault.Scenario.Winners) != 1 {
		t.Errorf("got %v, want a fault in which agent 1 wins", err)
	}
}

func TestSimplify(t *testing.T) {
	// The agents are far from the edges that flicker at first.
	const n = 16
	witness := &state.Scenario{N: n, Starts: []int{1, 2, 3}}
	for round := 1; round <= 10; round++ {
		witness.Missing = append(witness.Missing, state.Absence{Edge: 11 + round%3, From: round, To: round})
	}
	witness.Missing = append(witness.Missing, state.Absence{Edge: n - 1, From: 3*n - 8, To: state.Forever})
	m, _, _ := family(nil)(n)
	simple, err := hunt.Simplify(t.Context(), m, witness, hunt.Moves)
	if err != nil {
		t.Fatal(err)
	}
	if _, costs := replay(t, family(nil), simple); costs[hunt.Moves] != worst(hunt.Moves, n) || len(simple.Missing) > 1 {
		t.Errorf("%v with %s", costs, simple.Encode())
	}
}

// BenchmarkSearch reports what share of the worst case a search reaches in its time.
func BenchmarkSearch(b *testing.B) {
	for _, test := range []struct {
		n     int
		limit time.Duration
	}{{30, 10 * time.Second}, {90, 10 * time.Second}, {500, time.Minute}} {
		for _, objective := range []hunt.Objective{hunt.Rounds, hunt.Moves} {
			b.Run(fmt.Sprintf("n=%d/%s", test.n, objective), func(b *testing.B) {
				least := worst(objective, test.n)
				for seed := uint64(0); b.Loop(); seed++ {
					ctx, cancel := context.WithTimeout(b.Context(), test.limit)
					result, err := hunt.Search(ctx, family(nil), test.n, hunt.Options{Objective: objective, Seed: seed})
					if cancel(); err != nil {
						b.Fatal(err)
					}
					least = min(least, result.Cost)
				}
				b.ReportMetric(100*float64(least)/float64(worst(objective, test.n)), "%worst")
			})
		}
	}
}
