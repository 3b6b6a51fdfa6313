package checker_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"

	"bhcheck/algorithms"
	"bhcheck/checker"
	"bhcheck/properties"
	"bhcheck/properties/lemmas"
	"bhcheck/state"
	"bhcheck/store"
)

// A counting automaton also has a clock and a count, on which it waits in several ways.
// Its hint picks either, or is wrong.
type counting struct {
	*automaton
	deadline, limit int
	hint            int
}

func (c counting) Announce(m automatonMemory) int {
	if c.seed%7 == 0 && m.Count > 1 {
		return 1
	}
	return m.Mood
}

func (c counting) Step(m automatonMemory, view *state.View[int]) (automatonMemory, state.Action) {
	early, blocked := m.Clock < c.deadline, 0
	if !view.Open(state.Clockwise) {
		blocked = 1
	}
	hash := mix(c.seed, m.Stage, m.Mood, blocked, view.Others(), cmp.Compare(m.Clock, c.deadline/2))
	m.Clock = min(m.Clock+1, c.deadline)
	switch kind := hash % 8; {
	case kind < 3 && m.Count < c.limit:
		m.Count, m.Mood = m.Count+1+int(kind/2), m.Mood^int(hash>>8&1)
	case kind == 3 && early && m.Count > 0:
		m.Count--
	case kind < 6 && early:
	default:
		if hash>>9&1 == 0 {
			m.Count = 0
		}
		return c.automaton.Step(m, view)
	}
	return m, state.Action{}
}

func (c counting) Counter(m automatonMemory) (counter, value int) {
	counter = [...]int{1, 1, 2, 1 + m.Stage%2, 1 + min(1, m.Clock/c.deadline), 3, 4, 5}[c.hint]
	return counter, [...]int{1: m.Clock, 2: m.Count, 3: m.Distance, 4: m.Clock, 5: 5 / (2 - m.Stage)}[counter]
}

func (counting) WithCounter(m automatonMemory, counter, value int) automatonMemory {
	*[...]*int{1: &m.Clock, 2: &m.Count, 3: &m.Distance, 4: &m.Count, 5: &m.Stage}[counter] = value
	return m
}

func randomCountingModel(seed uint64) (*state.Model[automatonMemory, int], *properties.Spec[automatonMemory]) {
	dice := rand.New(rand.NewPCG(seed, 2))
	communication := []state.Communication{state.Pebble, state.Whiteboard, state.FaceToFace, state.Vision}[seed%4]
	model, spec := randomModel(dice.Uint64(), communication)
	for a := model.Algorithm.(*automaton); model.Agents > 2+int(seed%15/14) || a.delay > 0 || model.Agents == 3 && (a.stalls || a.n > 4); a = model.Algorithm.(*automaton) {
		model, spec = randomModel(dice.Uint64(), communication)
	}
	c := counting{model.Algorithm.(*automaton), 3 + dice.IntN(8), 1 + dice.IntN(4), dice.IntN(8)}
	if model.Algorithm = c; model.Agents == 1 {
		c.deadline, c.limit = 6*c.deadline, 4*c.limit
		model.Algorithm = c
	}
	spec.MaxRounds = properties.AtMost(5 + dice.IntN(30))
	clock, count := dice.IntN(c.deadline+1), dice.IntN(c.limit+2)
	spec.Goals = append(spec.Goals,
		properties.Goal[automatonMemory]{Name: "moves-on-time", When: func(a state.Act[automatonMemory]) bool {
			return a.Moved && a.Before.Clock == clock && a.After.Count == count
		}},
		properties.Goal[automatonMemory]{
			Name: "waits-on-time",
			When: func(a state.Act[automatonMemory]) bool { return !a.Moved },
			If: func(_, after *state.Config[automatonMemory]) bool {
				return slices.ContainsFunc(after.Agents, func(a state.Agent[automatonMemory]) bool {
					return a.Memory.Clock == clock && a.Memory.Count == count && a.Memory.Stage == 1
				})
			},
		})
	return model, spec
}

// agreeAsLarge checks each property by itself on the path of a large check.
func agreeAsLarge[M, S comparable](t *testing.T, model *state.Model[M, S], spec *properties.Spec[M], want truth, tally *checker.Tally) {
	t.Helper()
	for i, name := range spec.Names() {
		if name == properties.RoundBound && model.Events() {
			continue
		}
		result := check(t, model, spec, checker.AsLarge(checker.Options{Properties: []string{name}, Workers: 1 + i%3, MaxStates: 500_000}, tally))
		if complaint := want.dispute(name, spec.MaxRounds, spec.MaxMoves, result); complaint != "" {
			t.Errorf("%s: %s", name, complaint)
		}
	}
}

func seeds(count uint64) uint64 {
	if testing.Short() {
		return count / 10
	}
	return count
}

func TestRandomCountersAgreeWithPlainExplorer(t *testing.T) {
	t.Parallel()
	var tally checker.Tally
	for seed := range seeds(120) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			model, spec := randomCountingModel(seed)
			agreeAsLarge(t, model, spec, explorePlainly(t, model, spec), &tally)
		})
	}
	if counted := tally.Of("Counted"); counted < int(seeds(120)) {
		t.Errorf("only %d checks were settled by counters", counted)
	}
}

// unvouched hides all but the hint, so that every value of a counter is tried.
type unvouched struct {
	state.Algorithm[algorithms.Memory, algorithms.Role]
	state.Counted[algorithms.Memory]
	state.Anchored[algorithms.Memory]
}

func TestCountersOfGatherLocate(t *testing.T) {
	t.Parallel()
	for _, g := range []algorithms.GatherLocate{
		algorithms.NewGatherLocate(5), {Phase1: 16, Phase2: 0, Threshold: 6}, {Phase1: 3, Phase2: 2, Threshold: 8}, {},
		{Phase1: 17, Phase2: 40, Threshold: 9, Variant: algorithms.CountAttemptsOnly},
	} {
		model, err := g.Model(5)
		if err != nil {
			t.Fatal(err)
		}
		spec := lemmas.GatherLocate(g, 5)
		want := explorePlainly(t, model, spec)
		agreeAsLarge(t, model, spec, want, nil)
		model.Algorithm = unvouched{g, g, g}
		agreeAsLarge(t, model, spec, want, nil)
	}
}

// Every form of a search by counters gives one result, and covers the same states.
func TestCountersInAnyForm(t *testing.T) {
	t.Parallel()
	n := 14
	if testing.Short() {
		n = 9
	}
	model, spec := gatherLocate(t, n, algorithms.Standard)
	var tally checker.Tally
	options := checker.AsLarge(checker.Options{Census: true, Workers: 1}, &tally)
	want := check(t, model, spec, options)
	for _, kind := range []store.Options{{}, {Kind: store.Badger, Budget: 24 << 20, Dir: t.TempDir()}} {
		options.Workers, options.Store = options.Workers+2, kind
		if diff := gocmp.Diff(want, check(t, model, spec, options), sameResults); diff != "" {
			t.Errorf("%d workers and the store %+v:\n%s", options.Workers, kind, diff)
		}
	}
	if counted := tally.Of("Counted"); counted != 3 {
		t.Errorf("%d of 3 checks were by counters", counted)
	}

	g := algorithms.NewGatherLocate(n)
	tried := *model
	tried.Algorithm = unvouched{g, g, g}
	if got := check(t, &tried, spec, checker.Options{Census: true}); answers(got) != answers(want) || got.States != want.States || got.Memories != want.Memories {
		t.Errorf("trying every value gives %+v, want %+v", got, want)
	}

	model, spec = gatherLocate(t, 7, algorithms.Standard)
	resumeInSteps(t, model, spec, checker.AsLarge(checker.Options{Census: true}, nil), 9)
	if sliced, whole := agreeInSlices(t, model, spec, checker.AsLarge(checker.Options{}, nil), 3, t.TempDir()); sliced != whole {
		t.Errorf("the slices cover %d states, and the whole check %d", sliced, whole)
	}
	for seed := range seeds(40) {
		model, spec := randomCountingModel(seed)
		agreeInSlices(t, model, spec, checker.AsLarge(checker.Options{Properties: spec.Names()[seed%2:][:1]}, nil), 2, "")
	}
}

func TestSharesOfDifferentVersions(t *testing.T) {
	model, spec := gatherLocate(t, 6, algorithms.Standard)
	share := func(index int, beside *checker.Result) *checker.Result {
		return check(t, model, spec, checker.AsLarge(checker.Options{Slice: checker.Slice{Index: index, Count: 2, Beside: beside}}, nil))
	}
	const firstTrunk = 6313 // the states in that of the first release
	trunk := &checker.Result{Share: true, States: firstTrunk}
	old := share(1, trunk)
	if got := checker.Merge([]*checker.Result{old, share(2, nil)}); got.Verdict != checker.Incomplete || got.Stopped == nil {
		t.Errorf("shares that do not fit give %+v", got)
	}
	if got := checker.Merge([]*checker.Result{old, share(2, trunk)}); !old.Share || got.Verdict != checker.Holds || got.Worst.Rounds != 215 {
		t.Errorf("shares that fit give %+v", got)
	}
	if got := share(2, &checker.Result{Share: true, States: firstTrunk + 1}); got.Share || got.Worst.Rounds != 215 {
		t.Errorf("beside another trunk a share gives %+v, want the whole check", got)
	}
}

func TestFailureOutOfReach(t *testing.T) {
	t.Parallel()
	model, spec := gatherLocate(t, 9, algorithms.KeepPebble)
	options := checker.WithReach(checker.Options{Properties: []string{properties.Safety}, Workers: 1}, 20_000)
	found := check(t, model, spec, options)
	c := found.Counterexample()
	if c == nil || !c.MayNotBeShortest {
		t.Fatalf("got %+v", found)
	}
	if run, err := model.Run(t.Context(), c.Scenario, nil); err != nil || run.Outcome != state.WrongClaim {
		t.Errorf("the counterexample gives %+v, %v", run, err)
	}
	options.Workers = 4
	if diff := gocmp.Diff(found, check(t, model, spec, options), sameResults); diff != "" {
		t.Errorf("four workers:\n%s", diff)
	}
	options.Shortest = true
	plain := check(t, model, spec, checker.Options{Properties: options.Properties, NoReduce: true}).Counterexample()
	if got := check(t, model, spec, options).Counterexample(); got.MayNotBeShortest || got.Round != plain.Round || c.Round < got.Round {
		t.Errorf("the shortest is %+v, want %d rounds, and at most %d", got, plain.Round, c.Round)
	}
}
