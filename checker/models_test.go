package checker_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"bhcheck/algorithms"
	"bhcheck/checker"
	"bhcheck/properties"
	"bhcheck/state"
)

type testModel = state.Model[automatonMemory, int]

// A departure is one choice of a model that is not the paper's.
type departure struct {
	name  string
	apply func(*testModel)
}

var departures = []departure{
	{"unoriented", func(m *testModel) { m.Orientation = state.Unoriented }},
	{"anonymous", func(m *testModel) { m.Anonymous = true }},
	{"unknown-n", func(m *testModel) { m.UnknownN = true }},
	{"pebbles", func(m *testModel) { m.Communication, m.Pebbles = state.Pebble, 3 }},
	{"asynchronous", func(m *testModel) { m.Scheduler, m.Ring = state.Asynchronous, state.Static }},
	{"emerging", func(m *testModel) { m.Hole = state.Emerging }},
	{"all", func(m *testModel) { m.Success = state.SuccessOfAll }},
	{"lost", func(m *testModel) { m.TellsLosers = true }},
	{"fifo", func(m *testModel) { m.Scheduler, m.Ring = state.FIFO, state.Static }},
	{"many", func(m *testModel) { m.Agents = 10 }},
}

// A pacer is an automaton that, in one mood, paces out and back for as long as it sees an
// agent in the other. So some loops are unfair, with and without moves.
type pacer struct {
	*automaton
	moves bool
}

func (p pacer) Step(m automatonMemory, view *state.View[int]) (automatonMemory, state.Action) {
	var action state.Action
	switch {
	case m.Clock != 0:
		action.Move = state.Direction(-m.Clock)
	case m.Mood == 0 || view.Count(0) == 0:
		return p.automaton.Step(m, view)
	case p.moves && (m.Distance-1)%p.n == 0:
		action.Move = state.CounterClockwise
	case p.moves:
		action.Move = state.Clockwise
	}
	if view.Open(action.Move) {
		m.Clock += int(action.Move)
	}
	return m, action
}

func randomOtherModel(seed uint64, chosen ...departure) (*testModel, *properties.Spec[automatonMemory]) {
	dice := rand.New(rand.NewPCG(seed, 2))
	m := &testModel{
		N: 4 + dice.IntN(2), Agents: []int{1, 2, 2, 2, 3, 3}[dice.IntN(6)],
		Communication: []state.Communication{state.Pebble, state.Whiteboard, state.FaceToFace, state.Vision}[dice.IntN(4)],
		Ring:          []state.Ring{state.Dynamic, state.Static}[dice.IntN(2)],
		Placement:     []state.Placement{state.Scattered, state.CoLocated}[dice.IntN(2)],
	}
	for _, d := range chosen {
		d.apply(m)
	}
	a := &automaton{
		seed: dice.Uint64(), stages: 1 + dice.IntN(4), communication: m.Communication, senses: senses(m.TellsLosers),
		informed: dice.IntN(5) != 0, stalls: dice.IntN(3) == 0, lies: dice.IntN(4) == 0, ids: idUse(dice.IntN(4)),
	}
	if m.Anonymous {
		a.ids = noIDs
	}
	if m.Algorithm = a; m.Communication != state.Vision && m.Agents <= 3 && dice.IntN(2) == 0 {
		m.Algorithm = pacer{a, dice.IntN(3) != 0}
	}
	shrink(m, a)
	if a.n = m.N; a.informed {
		oriented := *m
		oriented.Orientation = state.Oriented
		starts := a.informedStarts(oriented)
		if m.Orientation == state.Unoriented {
			// Only opposite the black hole is its distance the same in both frames.
			starts = slices.DeleteFunc(starts, func(s state.Start[automatonMemory]) bool { return s.Agents[0].Node != m.N/2 })
		}
		if m.Agents > 3 && (m.Events() || m.Orientation == state.Unoriented) {
			thin(starts)
		}
		m.Starts, m.Placement = slices.Values(starts), state.Given
	}
	spec := randomSpec(dice, a.stages)
	if dice.IntN(2) == 0 {
		spec.Invariants, spec.Goals = nil, spec.Goals[:1] // which allows the mirror
	}
	return m, spec
}

// shrink keeps a model within reach of the plain explorer.
func shrink(m *testModel, a *automaton) {
	events, unoriented := m.Events(), m.Orientation == state.Unoriented
	if m.Agents > 3 || unoriented && a.informed {
		m.N, m.Placement = 4, state.CoLocated
	}
	if m.Agents > 2 {
		a.stages, a.stalls = min(a.stages, 2), a.stalls && !events && m.Agents == 3
	}
	if m.Agents > 3 && (events || unoriented) {
		a.informed = true
	}
}

// thin leaves only a few of many agents alive, with low and high identifiers.
func thin(starts []state.Start[automatonMemory]) {
	for _, start := range starts {
		for id := 1; id < len(start.Agents)-2; id++ {
			start.Agents[id] = state.Agent[automatonMemory]{Status: state.Dead}
		}
	}
}

func senses(lost bool) func(uint64, *state.View[int]) uint64 {
	return func(hash uint64, view *state.View[int]) uint64 {
		seen := []bool{view.BoardAligned(), lost && view.Lost(), view.Others() > 0 && view.Aligned(0)}
		for i, yes := range seen {
			if yes {
				hash = mix(hash, i)
			}
		}
		return hash
	}
}

// eachCombination calls test with each departure, and each pair, and some seeds for it.
func eachCombination(t *testing.T, seeds uint64, test func(t *testing.T, seed uint64, chosen ...departure)) {
	t.Helper()
	for i, first := range departures {
		for j, second := range departures[i:] {
			t.Run(first.name+"+"+second.name, func(t *testing.T) {
				t.Parallel()
				count := seeds
				if second.name == "many" {
					count = (seeds + 9) / 10
				}
				for seed := range count {
					t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, mix(seed, i, j), first, second) })
				}
			})
		}
	}
}

func TestOtherModelsAgreeWithPlainExplorer(t *testing.T) {
	seeds := uint64(14)
	if testing.Short() {
		seeds = 1
	}
	eachCombination(t, seeds, func(t *testing.T, seed uint64, chosen ...departure) {
		t.Helper()
		model, spec := randomOtherModel(seed, chosen...)
		agree(t, model, spec)
	})
}

// Fairness is the subtlest part, above all for anonymous agents and in a mirror.
func TestFairnessAgreesWithPlainExplorer(t *testing.T) {
	if testing.Short() {
		t.Skip("it needs many seeds to meet each case")
	}
	others := [][]departure{nil, departures[:1], departures[1:2], departures[:2], departures[5:7]}
	for i, other := range slices.Concat(others, others) {
		asynchronous := departures[4+4*(i/len(others))]
		t.Run(fmt.Sprint(asynchronous.name, len(other)), func(t *testing.T) {
			t.Parallel()
			kinds := make(map[[2]bool]int)
			for seed := range uint64(150) {
				model, spec := randomOtherModel(seed, append(slices.Clip(other), asynchronous)...)
				if model.Agents == 2 {
					t.Run(fmt.Sprint(seed), func(t *testing.T) {
						found := agree(t, model, spec)
						kinds[[2]bool{found.terminates, found.unbounded}]++
					})
				}
			}
			if len(kinds) < 4 {
				t.Errorf("the models are too alike; by [terminates unbounded] there are %v", kinds)
			}
		})
	}
}

func TestOtherModelsInAnyForm(t *testing.T) {
	eachCombination(t, 2, func(t *testing.T, seed uint64, chosen ...departure) {
		t.Helper()
		model, spec := randomOtherModel(seed, chosen...)
		options := checker.Options{Properties: []string{properties.Termination}, Workers: 1}
		want := check(t, model, spec, options)

		options.Workers = 4
		if got := check(t, model, spec, checker.AsLarge(options, nil)); !reflect.DeepEqual(got, want) {
			t.Errorf("with several workers the result is %+v, and with one %+v", got, want)
		}
		var shares []*checker.Result
		for options.Slice = (checker.Slice{Count: 3}); options.Slice.Index <= 3; options.Slice.Index++ {
			shares = append(shares, check(t, model, spec, options))
		}
		if got := checker.Merge(shares); got.Verdict != want.Verdict || costsOf(got) != costsOf(want) {
			t.Errorf("the shares give %s and %s, and the whole %s and %s", got.Verdict, costsOf(got), want.Verdict, costsOf(want))
		}
	})
}

func costsOf(r *checker.Result) string {
	if r.Worst == nil {
		return "no worst case"
	}
	return fmt.Sprintf("%d rounds, %d moves, unbounded=%t", r.Worst.Rounds, r.Worst.Moves, r.Worst.Unbounded != nil)
}

func TestOtherModelsResume(t *testing.T) {
	eachCombination(t, 1, func(t *testing.T, seed uint64, chosen ...departure) {
		t.Helper()
		if model, spec := randomOtherModel(seed, chosen...); !testing.Short() || seed%4 == 0 {
			resumeInSteps(t, model, spec, checker.Options{Properties: []string{properties.Termination}}, 3)
		}
	})
}

// The worst case after a prefix is the worst over the next choices, whenever costs begin.
func TestWorstCaseFromAPrefixInOtherModels(t *testing.T) {
	eachCombination(t, 3, func(t *testing.T, seed uint64, chosen ...departure) {
		t.Helper()
		model, _ := randomOtherModel(seed, chosen...)
		var config *state.Config[automatonMemory]
		for start, err := range model.Placements() {
			if err != nil {
				t.Fatal(err)
			}
			config = start.Turned(2) // the last has the most flipped agents
		}
		prefix := checker.Prefix{BlackHole: config.BlackHole, Flipped: flippedIn(config)}
		for _, agent := range config.Agents {
			prefix.Starts = append(prefix.Starts, map[bool]int{true: agent.Node, false: config.BlackHole}[agent.Status == state.Active])
		}
		worstAfter := func(choices ...state.Choice) *checker.Worst {
			prefix.Choices = choices
			return check(t, model, nil, checker.Options{Properties: []string{properties.Termination}, From: &prefix}).Worst
		}
		whole := worstAfter()
		if whole == nil || whole.Unbounded != nil {
			return
		}
		var most checker.Worst
		for round, err := range state.NewPlayer(model).Branches(config) {
			if err != nil {
				t.Fatal(err)
			} else if config.Solved || config.Count(state.Active) == 0 {
				return
			}
			part := worstAfter(round.Choice)
			most.Rounds, most.Moves = max(most.Rounds, part.Rounds), max(most.Moves, part.Moves)
		}
		if most.Rounds != whole.Rounds || most.Moves != whole.Moves {
			t.Errorf("%d and %d by choice, %d and %d in all", most.Rounds, most.Moves, whole.Rounds, whole.Moves)
		}
	})
}

// A walker goes on until it dies.
type walker struct{}

func (walker) Init(int) bool      { return false }
func (walker) Announce(bool) bool { return false }
func (walker) Step(bool, *state.View[bool]) (bool, state.Action) {
	return false, state.Action{Move: state.Clockwise}
}

func walkers(assumptions state.Assumptions) *state.Model[bool, bool] {
	return &state.Model[bool, bool]{
		Algorithm: walker{}, N: 9, Agents: 3, Communication: state.Vision, Ring: state.Static, Placement: state.Scattered, Assumptions: assumptions,
	}
}

func TestSymmetriesSaveStates(t *testing.T) {
	for _, c := range []struct {
		state.Assumptions
		tenths int64 // of a factor
	}{
		{state.Assumptions{Orientation: state.Unoriented}, 19},
		{state.Assumptions{Anonymous: true}, 50},
		{state.Assumptions{Orientation: state.Unoriented, Anonymous: true}, 100},
	} {
		c.Hole = state.Emerging // so that no state is counted once for each round
		options := checker.Options{Properties: []string{properties.Safety}}
		reduced := check(t, walkers(c.Assumptions), nil, options).States
		options.NoReduce = true
		if all := check(t, walkers(c.Assumptions), nil, options).States; 10*all < c.tenths*reduced {
			t.Errorf("with %v there are %d states, and %d with no reductions", c.Departures(), reduced, all)
		}
	}
}

func TestInvariantMayTellAnonymousAgentsApart(t *testing.T) {
	spec := &properties.Spec[bool]{Invariants: []properties.Invariant[bool]{{
		Name: "in-order",
		When: func(a state.Act[bool]) bool { return a.Died },
		Check: func(_, after *state.Config[bool]) error {
			if after.Agents[0].Status == state.Dead && after.Count(state.Active) > 0 {
				return errors.New("agent 0 is not the last to die")
			}
			return nil
		},
	}}}
	result := check(t, walkers(state.Assumptions{Anonymous: true}), spec, checker.Options{Properties: []string{"in-order"}})
	if c := result.Counterexample(); c == nil || c.Round != 1 {
		t.Errorf("the counterexample is %+v, want one of 1 round", c)
	}
}

func BenchmarkEmergingHole(b *testing.B) {
	model, spec := gatherLocate(b, 5, algorithms.Standard)
	model.Hole = state.Emerging
	for b.Loop() {
		if _, err := checker.Check(b.Context(), model, spec, checker.Options{Properties: []string{properties.Safety}}); err != nil {
			b.Fatal(err)
		}
	}
}
