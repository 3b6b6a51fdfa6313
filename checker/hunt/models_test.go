package hunt_test

import (
	"slices"
	"testing"

	"bhcheck/algorithms"
	"bhcheck/checker"
	"bhcheck/checker/hunt"
	"bhcheck/internal/catalog"
	"bhcheck/internal/trace"
	"bhcheck/properties"
	"bhcheck/state"
)

func TestSimplifyKeepsFramesAndWaking(t *testing.T) {
	m, err := algorithms.CautiousWalk{}.Model(7)
	if err != nil {
		t.Fatal(err)
	}
	m.Ring, m.Orientation, m.Hole = state.Dynamic, state.Unoriented, state.Emerging
	witness := &state.Scenario{N: 7, Starts: []int{4, 4}, Flipped: []int{0, 1}, Schedule: state.Schedule{
		Wake:    3,
		Missing: []state.Absence{{Edge: 5, From: 1, To: 2}, {Edge: 2, From: 4, To: 6}, {Edge: 6, From: 8, To: 8}},
	}}
	simple, err := hunt.Simplify(t.Context(), m, witness, hunt.Rounds)
	if err != nil {
		t.Fatal(err)
	}
	want, _ := m.Run(t.Context(), witness, nil)
	got, err := m.Run(t.Context(), simple, nil)
	if err != nil || got.Outcome != state.Solved || got.Rounds != want.Rounds || got.Woke != 3 || !slices.Equal(simple.Flipped, witness.Flipped) {
		t.Errorf("%s has %+v, %v; want %+v", simple.Encode(), got, err, want)
	}
}

func TestSearchRefusesEvents(t *testing.T) {
	for _, scheduler := range []state.Scheduler{state.Asynchronous, state.FIFO} {
		_, err := hunt.Search(t.Context(), func(n int) (*model, *spec, error) {
			m, err := algorithms.CautiousWalk{}.Model(n)
			m.Scheduler, m.Ring = scheduler, state.Static
			return m, nil, err
		}, 9, hunt.Options{Objective: hunt.Rounds, MaxPlayed: 1})
		want := "the heuristic needs the synchronous scheduler, and the scheduler is " + string(scheduler)
		if err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func subject(t *testing.T, name string, n int) catalog.Subject {
	t.Helper()
	algorithm, err := catalog.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	s, err := algorithm.AtContext(t.Context(), n, catalog.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSearchReachesTheWorstCaseInOtherModels(t *testing.T) {
	for name, n := range map[string]int{"token-walk": 15, "emerging-pairs": 15, "emerging-pebble": 15, "one-each": 10} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := subject(t, name, n)
			exact, err := s.Check(t.Context(), checker.Options{Workers: 1})
			if err != nil {
				t.Fatal(err)
			}
			result, err := s.Search(t.Context(), hunt.Options{Objective: hunt.Rounds, MaxPlayed: 300_000, Workers: 1})
			if err != nil || result.Cost != exact.Worst.Rounds || result.Counterexample != nil {
				t.Fatalf("got %+v, %v; the worst case is %d", result, err, exact.Worst.Rounds)
			}
			run, err := s.Play(t.Context(), result.Witness, nil, trace.Options{})
			if err != nil || run.Outcome != state.Solved || run.Rounds != result.Cost {
				t.Errorf("the witness of %d replays as %+v, %v", result.Cost, run, err)
			}
		})
	}
}

// A walker goes clockwise to the node that it was told of, and claims the next. It gives up
// at an edge that is missing for longer than its patience, and claims from there.
type walker struct{ patience int }

type walk struct{ left, waited int }

func (walker) Init(int) walk          { return walk{} }
func (walker) Announce(walk) struct{} { return struct{}{} }

func (w walker) Step(m walk, view *state.View[struct{}]) (walk, state.Action) {
	switch {
	case m.left == 1 || m.waited > w.patience:
		return m, state.Action{Terminate: true, Claim: m.left}
	case view.Open(state.Clockwise):
		return walk{left: m.left - 1}, state.Action{Move: state.Clockwise}
	default:
		return walk{m.left, m.waited + 1}, state.Action{}
	}
}

func walkers(n int) (*state.Model[walk, struct{}], *properties.Spec[walk], error) {
	start := state.Start[walk]{Agents: []state.Agent[walk]{{Node: 1, Memory: walk{left: n - 1}}}}
	return &state.Model[walk, struct{}]{
		Algorithm: walker{7*n + 3}, N: n, Agents: 1, Communication: state.Vision, Ring: state.Dynamic,
		Placement: state.Given, Starts: slices.Values([]state.Start[walk]{start}),
	}, nil, nil
}

func TestSearchWaitsOutEveryDeadline(t *testing.T) {
	const n = 20
	result := search(t, walkers, n, hunt.Options{Objective: hunt.Rounds, MaxPlayed: 1_600_000})
	if want := (n-2)*(7*n+4) + 1; result.Cost != want {
		t.Errorf("got %d rounds, want %d", result.Cost, want)
	}
}
