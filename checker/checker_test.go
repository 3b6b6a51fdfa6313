package checker_test

import (
	"context"
	"errors"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bhcheck/algorithms"
	"bhcheck/checker"
	"bhcheck/properties"
	"bhcheck/state"
	"bhcheck/store"
)

// sameResults compares scenarios as users would see them.
var sameResults = cmp.Transformer("text", func(s state.Scenario) string { return string(s.Encode()) })

// few returns the items, or only the first of them in a short test. The race detector
// makes a search twenty times as slow.
func few[T comparable](items ...T) []T {
	if testing.Short() {
		return items[:1]
	}
	return items
}

func TestResultsDependOnNeitherWorkersNorStore(t *testing.T) {
	t.Parallel()
	for _, variant := range few(algorithms.Standard, algorithms.KeepPebble, algorithms.ScoutsNeverPair) {
		for _, noReduce := range []bool{false, true} {
			model, spec := gatherLocate(t, 8, variant)
			want := check(t, model, spec, checker.Options{Workers: 1, NoReduce: noReduce})
			dir := t.TempDir()
			for _, options := range []checker.Options{
				{Workers: 2}, {Workers: 7},
				{Workers: 2, Store: store.Options{Kind: store.Memory, Budget: 1 << 30}},
				{Workers: 3, Store: store.Options{Kind: store.Badger, Dir: dir}},
				{Workers: 1, Store: store.Options{Kind: store.Auto, Dir: dir, Budget: 7 << 20}},
			} {
				options.NoReduce = noReduce
				if diff := cmp.Diff(want, check(t, model, spec, options), sameResults); diff != "" {
					t.Errorf("%s with %+v:\n%s", variant, options, diff)
				}
			}
			if left, _ := os.ReadDir(dir); len(left) > 0 {
				t.Errorf("%s is left behind", left[0].Name())
			}
		}
	}
}

func TestLimitsLeaveEverythingUndecided(t *testing.T) {
	model, spec := gatherLocate(t, 8, algorithms.Standard)
	all := check(t, model, spec, checker.Options{}).States
	errImpatient := errors.New("out of patience")
	cancelAfter := func(states int64) (context.Context, checker.Options) {
		ctx, cancel := context.WithCancelCause(t.Context())
		t.Cleanup(func() { cancel(nil) })
		return ctx, checker.Options{Progress: func(p checker.Progress) {
			if p.States >= states {
				cancel(errImpatient)
			}
		}}
	}
	expect := func(ctx context.Context, options checker.Options, cause error) {
		t.Helper()
		got, err := checker.Check(ctx, model, spec, options)
		if err != nil {
			t.Fatal(err)
		}
		if got.Verdict != checker.Incomplete || !errors.Is(got.Stopped, cause) || got.Worst != nil || got.Coverage != nil {
			t.Errorf("got %+v, want it stopped by %q", got, cause)
		}
		for _, p := range got.Properties {
			if p.Verdict != checker.Incomplete {
				t.Errorf("stopped by %q, %s is %s", cause, p.Name, p.Verdict)
			}
		}
	}
	for _, states := range []int64{1, all / 3, all - 1} {
		expect(t.Context(), checker.Options{MaxStates: states}, checker.ErrMaxStates)
		ctx, options := cancelAfter(states)
		expect(ctx, options, errImpatient)
	}
	expect(t.Context(), checker.Options{Store: store.Options{Kind: store.Memory, Budget: 1 << 18}}, store.ErrBudget)
	expect(t.Context(), checker.Options{Store: store.Options{Kind: store.Badger, Dir: "no/such/folder"}}, os.ErrNotExist)
	if got := check(t, model, spec, checker.Options{MaxStates: all}); got.Verdict != checker.Holds {
		t.Errorf("with room for every state the verdict is %s", got.Verdict)
	}
}

// A rule is an algorithm with no messages, given by its step.
type rule[M comparable] func(M, *state.View[struct{}]) (M, state.Action)

func (rule[M]) Init(int) (memory M) { return memory }
func (rule[M]) Announce(M) struct{} { return struct{}{} }
func (r rule[M]) Step(memory M, view *state.View[struct{}]) (M, state.Action) {
	return r(memory, view)
}

func (r rule[M]) model(agents int) *state.Model[M, struct{}] {
	return &state.Model[M, struct{}]{Algorithm: r, N: 6, Agents: agents, Communication: state.Pebble, Ring: state.Dynamic, Placement: state.Scattered}
}

func TestLassoLoopsOverSeveralRounds(t *testing.T) {
	// Each agent starts two nodes from the black hole, and paces away and back.
	pace := rule[bool](func(out bool, view *state.View[struct{}]) (bool, state.Action) {
		direction := map[bool]state.Direction{false: state.Clockwise, true: state.CounterClockwise}[out]
		if !view.Open(direction) {
			return out, state.Action{Terminate: true, Claim: map[bool]int{false: -2, true: -3}[out]}
		}
		return !out, state.Action{Move: direction}
	}).model(1)
	got := check(t, pace, nil, checker.Options{From: &checker.Prefix{BlackHole: 3, Starts: []int{5}}})
	c := got.Counterexample()
	if c == nil || c.Reason != "rounds 1-2 repeat forever, and no agent makes a correct claim" || got.Properties[0].Verdict != checker.Holds {
		t.Fatalf("got %+v with %+v", got, c)
	}
}

func TestFaultComesWithARun(t *testing.T) {
	model := rule[int](func(round int, view *state.View[struct{}]) (int, state.Action) {
		return min(round+1, 9), state.Action{Drop: round > 1 && !view.Open(state.Clockwise)}
	}).model(2)
	_, err := checker.Check(t.Context(), model, nil, checker.Options{})
	fault, ok := errors.AsType[*checker.FaultError](err)
	if !ok || !strings.Contains(err.Error(), "round 4: ") || !strings.Contains(err.Error(), "drops a pebble that it does not carry") {
		t.Fatalf("got error %v", err)
	}
	if _, again := model.Run(t.Context(), fault.Scenario, nil); again == nil || again.Error() != err.Error() {
		t.Errorf("the scenario replays with error %v", again)
	}
}

func TestNondeterminismIsNamed(t *testing.T) {
	var calls atomic.Int64
	model := rule[int64](func(int64, *state.View[struct{}]) (int64, state.Action) { return calls.Add(1), state.Action{} }).model(2)
	if _, err := checker.Check(t.Context(), model, nil, checker.Options{}); err == nil || !strings.Contains(err.Error(), "not deterministic") {
		t.Errorf("got error %v", err)
	}
}

func TestRunawayCounterIsNamed(t *testing.T) {
	type memory struct{ Parity, Ticks int }
	model := rule[memory](func(m memory, _ *state.View[struct{}]) (memory, state.Action) {
		return memory{m.Ticks % 2, m.Ticks + 1}, state.Action{}
	}).model(1)
	got := check(t, model, nil, checker.Options{Store: store.Options{Kind: store.Memory, Budget: 2 << 20}})
	if got.Verdict != checker.Incomplete || !strings.Contains(got.Stopped.Error(), "field Ticks") {
		t.Errorf("got %s, stopped by %v", got.Verdict, got.Stopped)
	}
}

func TestCensus(t *testing.T) {
	model := rule[int](func(round int, _ *state.View[struct{}]) (int, state.Action) {
		return (round + 1) % 5, state.Action{}
	}).model(2)
	got := check(t, model, nil, checker.Options{Census: true, Properties: []string{properties.Safety}})
	if got.Memories != 5 || got.Messages != 1 {
		t.Errorf("%d memories and %d messages, want 5 and 1", got.Memories, got.Messages)
	}
}

// The worst case after a prefix is the worst over the next round's choices.
func TestWorstCaseFromAPrefix(t *testing.T) {
	model, spec := gatherLocate(t, 6, algorithms.Standard)
	prefix := checker.Prefix{BlackHole: 4, Starts: []int{0, 5, 2}}
	for range few(1, 2, 3, 4, 5) {
		whole := check(t, model, spec, checker.Options{From: &prefix}).Worst
		if run, err := model.Run(t.Context(), whole.MovesWitness, nil); err != nil || run.Moves != whole.Moves || whole.MovesWitness.BlackHole != 4 {
			t.Fatalf("the witness of %d moves replays as %+v, %v", whole.Moves, run, err)
		}
		rounds, moves := 0, 0
		prefix.Choices = append(prefix.Choices, state.Choice{})
		for edge := state.NoEdge; edge < model.N; edge++ {
			prefix.Choices[len(prefix.Choices)-1].Missing = edge
			part := check(t, model, spec, checker.Options{From: &prefix}).Worst
			rounds, moves = max(rounds, part.Rounds), max(moves, part.Moves)
		}
		if rounds != whole.Rounds || moves != whole.Moves {
			t.Fatalf("after %v: %d and %d by choice, %d and %d in all", prefix.Choices, rounds, moves, whole.Rounds, whole.Moves)
		}
	}
}

func TestBadOptions(t *testing.T) {
	model, spec := gatherLocate(t, 4, algorithms.Standard)
	for want, options := range map[string]checker.Options{
		`did you mean "safety"?`:   {Properties: []string{"savety"}},
		"-1 workers":               {Workers: -1},
		"negative":                 {MaxStates: -1},
		`unknown kind of store`:    {Store: store.Options{Kind: "tape"}},
		"starts on the black hole": {From: &checker.Prefix{Starts: []int{0, 1, 2}}},
	} {
		if _, err := checker.Check(t.Context(), model, spec, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got error %v, want %q", options, err, want)
		}
	}
	model, spec = gatherLocate(t, 256, algorithms.Standard)
	if _, err := checker.Check(t.Context(), model, spec, checker.Options{}); err == nil || !strings.Contains(err.Error(), "4 to 255") {
		t.Errorf("n=256: got error %v", err)
	}
}

// A lateReader reads n only after a long wait, which its hint lets a search skip.
type lateReader struct{ rule[int] }

func (lateReader) Counter(clock int) (counter, value int) { return 1, clock }
func (lateReader) WithCounter(_, _, value int) int        { return value }

func TestAssumptionsHoldInEverySearch(t *testing.T) {
	waits := rule[int](func(clock int, view *state.View[struct{}]) (int, state.Action) {
		if clock < 600 {
			return clock + 1, state.Action{}
		} else if !view.Open(state.Clockwise) {
			view.N()
		}
		return clock, state.Action{}
	})
	model := waits.model(1)
	model.Algorithm, model.UnknownN = lateReader{waits}, true
	options := checker.AsLarge(checker.Options{Properties: []string{properties.Safety}}, nil)
	if _, err := checker.Check(t.Context(), model, nil, options); err == nil || !strings.Contains(err.Error(), "it reads n") {
		t.Errorf("got error %v", err)
	}
}
