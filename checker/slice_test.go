package checker_test

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bhcheck/algorithms"
	"bhcheck/checker"
	"bhcheck/properties"
	"bhcheck/state"
)

// answers is what the shares of a check must agree on with the whole.
func answers(r *checker.Result) string {
	text := fmt.Sprintln(r.Verdict, r.Coverage, r.Share)
	if r.Worst != nil {
		text += fmt.Sprintln(r.Worst.Rounds, r.Worst.Moves)
	}
	for _, p := range r.Properties {
		text += fmt.Sprintln(p.Name, p.Verdict)
		if p.Name == properties.Safety && p.Counterexample != nil {
			text += fmt.Sprintln(p.Counterexample.Round)
		}
	}
	return text
}

// agreeInSlices returns the states of the shares together and of the whole. With a
// trunkDir, share 0 runs first.
func agreeInSlices[M, S comparable](t *testing.T, model *state.Model[M, S], spec *properties.Spec[M], options checker.Options, count int, trunkDir string) (sliced, whole int64) {
	t.Helper()
	want := check(t, model, spec, options)
	var shares []*checker.Result
	for index := range count + 1 {
		share := options
		if share.Slice = (checker.Slice{Index: index, Count: count, TrunkDir: trunkDir}); index == 0 {
			if share.Checkpoint.Dir = trunkDir; trunkDir == "" {
				continue
			}
		}
		shares = append(shares, check(t, model, spec, share))
	}
	got := checker.Merge(shares)
	if diff := cmp.Diff(answers(want), answers(got)); diff != "" {
		t.Errorf("%+v in %d slices:\n%s", options, count, diff)
	}
	return got.States, want.States
}

func TestSlicesOfGatherLocate(t *testing.T) {
	t.Parallel()
	for _, variant := range few(algorithms.Variants()...) {
		model, spec := gatherLocate(t, 6, variant)
		spec.MaxMoves = properties.AtMost(52)
		agreeInSlices(t, model, spec, checker.Options{}, 3, "")
		agreeInSlices(t, model, spec, checker.Options{NoReduce: true}, 2, t.TempDir())
		agreeInSlices(t, model, spec, checker.Options{Properties: []string{"aggressive-leader-survives"}}, 2, t.TempDir())
	}
	model, spec := gatherLocate(t, 8, algorithms.Standard)
	for _, count := range few(4, 1, 9) {
		if sliced, whole := agreeInSlices(t, model, spec, checker.Options{}, count, t.TempDir()); sliced != whole {
			t.Errorf("%d slices that share a trunk explore %d states, and the whole check %d", count, sliced, whole)
		}
	}
}

func TestSlicesOfRandomAlgorithms(t *testing.T) {
	t.Parallel()
	for seed := range uint64(60) {
		if testing.Short() && seed > 5 {
			break
		}
		model, spec := randomModel(seed, []state.Communication{state.Pebble, state.FaceToFace}[seed%2])
		for _, name := range spec.Names() {
			agreeInSlices(t, model, spec, checker.Options{Properties: []string{name}}, 2+int(seed%4), "")
		}
	}
}

func TestMergeOfAStoppedShare(t *testing.T) {
	model, spec := gatherLocate(t, 6, algorithms.Standard)
	done := check(t, model, spec, checker.Options{Slice: checker.Slice{Index: 1, Count: 2}})
	stopped := check(t, model, spec, checker.Options{Slice: checker.Slice{Index: 2, Count: 2}, MaxStates: 10})
	for _, shares := range [][]*checker.Result{{done, stopped}, {stopped, done}, nil} {
		if got := checker.Merge(shares); got.Verdict != checker.Incomplete || got.Worst != nil || got.Coverage != nil {
			t.Errorf("got %+v", got)
		}
	}
}
