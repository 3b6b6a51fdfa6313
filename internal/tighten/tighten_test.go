package tighten_test

import (
	"context"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/tighten"
)

type outcome struct {
	Param   string
	Passed  int
	Verdict checker.Verdict
	Refuted bool
}

// At n=5 the threshold starts from 10, and phase1 from 30.
func TestInTurn(t *testing.T) {
	for name, test := range map[string]struct {
		fail, stop []int
		want       []outcome
	}{
		"a gap hides what passes below it": {
			fail: []int{7, 29},
			want: []outcome{{"threshold", 8, checker.Holds, true}, {"phase1", 30, checker.Holds, true}},
		},
		"everything passes": {
			want: []outcome{{"threshold", 0, checker.Holds, false}, {"phase1", 0, checker.Holds, false}},
		},
		"the default fails":       {fail: []int{10}, want: []outcome{{"threshold", 11, checker.Violated, true}}},
		"a limit is not a result": {stop: []int{8}, fail: []int{3}, want: []outcome{{"threshold", 9, checker.Incomplete, false}}},
	} {
		t.Run(name, func(t *testing.T) {
			algorithm, err := catalog.Open("gather-locate")
			if err != nil {
				t.Fatal(err)
			}
			subject, err := algorithm.At(5, catalog.Settings{})
			if err != nil {
				t.Fatal(err)
			}
			var got []outcome
			check := func(_ context.Context, s catalog.Subject, param string, value int) (*checker.Result, error) {
				values, err := algorithm.Evaluate(5, s.Info().Params)
				if values.Numbers[param] != value || len(got) > 0 && values.Numbers[got[0].Param] != got[0].Passed {
					t.Errorf("%s=%d is checked with %v, after %v", param, value, values.Numbers, got)
				}
				switch {
				case slices.Contains(test.fail, value):
					failed := checker.PropertyResult{Verdict: checker.Violated, Counterexample: new(checker.Counterexample)}
					return &checker.Result{Verdict: checker.Violated, Properties: []checker.PropertyResult{failed}}, err
				case slices.Contains(test.stop, value):
					return &checker.Result{Verdict: checker.Incomplete, Stopped: checker.ErrMaxStates}, err
				default:
					return &checker.Result{Verdict: checker.Holds}, err
				}
			}
			for r, err := range tighten.InTurn(t.Context(), subject, []string{"threshold", "phase1"}, check) {
				if err != nil {
					t.Fatal(err)
				}
				got = append(got, outcome{r.Param, r.Passed, r.Verdict(), r.Counterexample != nil})
			}
			if diff := cmp.Diff(test.want, got); diff != "" {
				t.Error(diff)
			}
		})
	}
}
