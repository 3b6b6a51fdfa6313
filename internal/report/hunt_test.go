package report_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"bhcheck/checker/hunt"
	"bhcheck/internal/catalog"
	"bhcheck/internal/report"
	"bhcheck/state"
)

func TestAWitnessThatIsCutShortIsNotExplained(t *testing.T) {
	algorithm, err := catalog.Open(catalog.Default)
	if err != nil {
		t.Fatal(err)
	}
	subject, err := algorithm.AtContext(t.Context(), 9, catalog.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	table := &report.Hunt{Out: &out, Objective: hunt.Rounds}
	witness := &state.Scenario{N: 9, Starts: []int{1, 2, 3}}
	if err := table.Add(report.Finding{Subject: subject, Result: hunt.Result{Witness: witness}}); err != nil {
		t.Fatal(err)
	}
	ended, stop := context.WithCancelCause(t.Context())
	cause := errors.New("enough")
	stop(cause)
	untold, ok := errors.AsType[*report.UntoldError](table.Finish(ended))
	if !ok || !errors.Is(untold, cause) || strings.Contains(out.String(), "Witness") {
		t.Errorf("got %v after\n%s", untold, &out)
	}
	if err := table.Finish(t.Context()); err != nil || !strings.Contains(out.String(), "Witness at n=9") {
		t.Errorf("got %v after\n%s", err, &out)
	}
}
