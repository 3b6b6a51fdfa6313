package falsify_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"sync/atomic"
	"testing"

	"bhcheck/algorithms"
	"bhcheck/checker/internal/falsify"
	"bhcheck/internal/script"
	"bhcheck/properties"
	"bhcheck/properties/lemmas"
	"bhcheck/state"
)

const (
	safety      = properties.Safety
	termination = properties.Termination
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func asking(names ...string) falsify.Options { return falsify.Options{Properties: names} }

// find returns a failure of a property, once the plain model has confirmed it.
func find[M, S comparable](t *testing.T, model *state.Model[M, S], spec *properties.Spec[M], property string, effort int64) *falsify.Failure {
	t.Helper()
	failure := must(falsify.New(model, spec, asking(property))).Run(t.Context(), effort)
	if failure == nil {
		t.Fatalf("no failure of %s in %d rounds", property, effort)
	}
	saved := must(state.ParseScenario(failure.Scenario.Encode()))
	violation, err := properties.Audit(t.Context(), model, spec, property, saved, 8*failure.Round)
	if err != nil || violation == nil || *violation != failure.Violation || saved.BlackHole != 0 {
		t.Fatalf("found %+v, and the audit gives %+v, %v for\n%s", failure.Violation, violation, err, saved.Encode())
	}
	return failure
}

func findsNothing[M, S comparable](t *testing.T, model *state.Model[M, S], spec *properties.Spec[M], names ...string) {
	t.Helper()
	const effort = 100_000
	search := must(falsify.New(model, spec, asking(names...)))
	if failure := search.Run(t.Context(), effort); failure != nil {
		t.Errorf("%T: found %+v", model.Algorithm, failure.Violation)
	}
	if played := search.Played(); played < effort || played > 3*effort {
		t.Errorf("%T: played %d rounds for an effort of %d", model.Algorithm, played, effort)
	}
}

func variant(n int, v algorithms.Variant) algorithms.GatherLocate {
	g := algorithms.NewGatherLocate(n)
	g.Variant = v
	return g
}

var noSpec = new(properties.Spec[algorithms.Memory])

func TestFindsEveryBrokenVariant(t *testing.T) {
	const n, effort = 20, 3_000_000
	// One run may resist simplifying, so the absences are judged on average.
	var found, absences atomic.Int64
	t.Cleanup(func() {
		if absences.Load() > 3*found.Load() {
			t.Errorf("the scenarios are not simple: %d have %d absences", found.Load(), absences.Load())
		}
	})
	for v, broken := range map[algorithms.Variant][]string{
		algorithms.NoJoinCrossing:    {safety, termination, "phase1-boundary"},
		algorithms.CountAttemptsOnly: {termination, properties.MoveBound},
		algorithms.ImpatientWaiter:   {safety, termination},
		algorithms.KeepPebble:        {safety, termination},
		algorithms.ScoutsNeverPair:   {termination},
	} {
		g := variant(n, v)
		for _, model := range []*state.Model[algorithms.Memory, algorithms.Role]{must(g.Model(n)), must(g.WhiteboardModel(n))} {
			for _, property := range broken {
				t.Run(fmt.Sprint(v, "/", model.Communication, "/", property), func(t *testing.T) {
					t.Parallel()
					scenario := find(t, model, lemmas.GatherLocate(g, n), property, effort).Scenario
					found.Add(1)
					absences.Add(int64(len(scenario.Missing)))
				})
			}
		}
	}
}

func TestFindsAThresholdThatIsOneTooLow(t *testing.T) {
	const n, effort = 15, 3_000_000
	find(t, must(algorithms.CautiousPendulum{Threshold: 2*n - 5}.Model(n)), noSpec, safety, effort)
}

func TestFindsAPhaseThatIsTooShort(t *testing.T) {
	const n, effort = 15, 3_000_000
	g := algorithms.NewGatherLocate(n)
	g.Phase1 = 6*n - 15
	find(t, must(g.Model(n)), noSpec, safety, effort)
}

func TestFindsFailuresFromGivenStarts(t *testing.T) {
	const n = 12
	find(t, must(algorithms.BackwardCP{Threshold: n}.Model(n)), noSpec, safety, 200_000)
}

func TestFindsFailuresOfAScript(t *testing.T) {
	const n, path = 12, "../../../examples/gather_locate.star"
	values := script.Values{Told: n, Numbers: map[string]int{"phase1": 6 * n, "phase2": 4 * n * n, "threshold": n}}
	instance := must(must(script.Compile(path, must(os.ReadFile(path)))).At(n, values))
	find(t, instance.Model, instance.Spec, safety, 200_000)
}

func TestFindsNothingInCorrectAlgorithms(t *testing.T) {
	const n = 9
	g := algorithms.NewGatherLocate(n)
	findsNothing(t, must(g.Model(n)), lemmas.GatherLocate(g, n))
	findsNothing(t, must(g.WhiteboardModel(n)), lemmas.GatherLocateOnWhiteboards(g, n))
	findsNothing(t, must(algorithms.CautiousWalk{}.Model(n)), lemmas.CautiousWalk(n))
	findsNothing(t, must(algorithms.BackwardCP{Threshold: 2 * n}.Model(n)), lemmas.BackwardCP(n))

	// Neither a bound that is exceeded nor a property that is not asked is reported.
	findsNothing(t, must(g.Model(n)), &properties.Spec[algorithms.Memory]{MaxRounds: properties.AtMost(1)})
	findsNothing(t, must(variant(n, algorithms.CountAttemptsOnly).Model(n)), noSpec, safety)
}

func TestResultDependsOnNeitherWorkersNorBreaks(t *testing.T) {
	const n, effort = 12, 3_000_000
	model := must(variant(n, algorithms.NoJoinCrossing).Model(n))
	whole := must(falsify.New(model, noSpec, falsify.Options{Properties: []string{safety}, Workers: 1}))
	want := whole.Run(t.Context(), effort)
	if want == nil {
		t.Fatal("no failure")
	}

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	pieces := must(falsify.New(model, noSpec, falsify.Options{Properties: []string{safety}, Workers: 4}))
	for _, part := range []int64{1, whole.Played() / 4} {
		if pieces.Run(t.Context(), part) != nil || pieces.Run(ended, effort) != nil {
			t.Fatalf("a failure after %d rounds, and one worker needs %d", pieces.Played(), whole.Played())
		}
	}
	if got := pieces.Run(t.Context(), effort); !reflect.DeepEqual(got, want) || pieces.Played() != whole.Played() {
		t.Errorf("got %+v after %d rounds, want %+v after %d", got, pieces.Played(), want, whole.Played())
	}
}

// A rule is an algorithm whose memory starts as the identifier, and is its message.
type rule func(memory int, view *state.View[int]) (int, state.Action)

func (rule) Init(id int) int         { return id }
func (rule) Announce(memory int) int { return memory }

func (r rule) Step(memory int, view *state.View[int]) (int, state.Action) { return r(memory, view) }

func (r rule) on(ring state.Ring, agents int) *state.Model[int, int] {
	return &state.Model[int, int]{Algorithm: r, N: 8, Agents: agents, Communication: state.Whiteboard, Ring: ring, Placement: state.CoLocated}
}

func TestFindsWhatNeedsAContest(t *testing.T) {
	// Both agents write, and claim their own node if the larger identifier won.
	model := rule(func(memory int, view *state.View[int]) (int, state.Action) {
		return memory, state.Action{Write: view.Whiteboard() == 0, Value: state.Mark(memory + 1), Terminate: view.Whiteboard() == 2}
	}).on(state.Static, 2)
	failure := find(t, model, new(properties.Spec[int]), safety, 10_000)
	if failure.Round != 2 || len(failure.Scenario.Winners) != 1 {
		t.Errorf("%s in\n%s", failure.Reason, failure.Scenario.Encode())
	}
}

func TestFindsALoopOfSeveralChoices(t *testing.T) {
	// The agent stays for as long as its two edges are missing in turn, and else claims.
	// It is told where the black hole is by where it starts.
	model := rule(func(memory int, view *state.View[int]) (int, state.Action) {
		return 1 - memory, state.Action{Terminate: view.Open(state.Direction(2*memory - 1)), Claim: -3}
	}).on(state.Dynamic, 1)
	model.Placement = state.Given
	model.Starts = func(yield func(state.Start[int]) bool) {
		yield(state.Start[int]{Agents: []state.Agent[int]{{Node: 3}}})
	}
	if failure := find(t, model, new(properties.Spec[int]), termination, 100_000); failure.Scenario.Loop == (state.Span{}) {
		t.Errorf("no loop in\n%s", failure.Scenario.Encode())
	}
}

func TestPassesOverWhatItCannotJudge(t *testing.T) {
	growing := rule(func(memory int, _ *state.View[int]) (int, state.Action) { return memory + 1, state.Action{} })
	findsNothing(t, growing.on(state.Dynamic, 2), new(properties.Spec[int]))

	illegal := rule(func(memory int, _ *state.View[int]) (int, state.Action) { return memory, state.Action{Drop: true} })
	findsNothing(t, illegal.on(state.Dynamic, 2), new(properties.Spec[int]))

	findsNothing(t, growing.on(state.Dynamic, 2), &properties.Spec[int]{Invariants: []properties.Invariant[int]{{
		Name:  "panics",
		When:  func(act state.Act[int]) bool { return act.After > 5 },
		Check: func(_, _ *state.Config[int]) error { panic(errors.New("a mistake in the invariant")) },
	}}})
}

func TestRejectsAnUnknownProperty(t *testing.T) {
	_, err := falsify.New(must(algorithms.CautiousWalk{}.Model(5)), noSpec, asking("liveness"))
	if want := `unknown property "liveness"`; err == nil || err.Error() != want {
		t.Errorf("got error %v, want %s", err, want)
	}
}
