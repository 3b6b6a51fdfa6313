package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/formula"
	"bhcheck/properties"
	"bhcheck/state"
)

// results are the checks of one command, in order.
type results []checked

type checked struct {
	subject catalog.Subject
	*checker.Result
}

const checkColumns = "%4s  %-10s  %12s  %11s  %15s"

func checkHeading() string {
	return fmt.Sprintf(checkColumns, "n", "verdict", "worst rounds", "worst moves", "states")
}

func (c checked) row() string {
	rounds, moves := c.costs("-")
	return fmt.Sprintf(checkColumns, strconv.Itoa(c.subject.Info().N), c.Verdict, rounds, moves, formula.Grouped(c.States))
}

func (c checked) costs(none string) (rounds, moves string) {
	return newWorstRecord(c.subject.Info(), c.Worst).cells(none)
}

func (c checked) unbounded() bool { return c.Worst != nil && c.Worst.Unbounded != nil }

// failingRun returns the scenario of the counterexample, or nil. It names the property only
// if a replay might tell another first, so that most files keep an earlier format.
func (c checked) failingRun() *state.Scenario {
	counterexample := c.Counterexample()
	if counterexample == nil {
		return nil
	}
	scenario, property := *counterexample.Scenario, counterexample.Property
	all := len(c.Properties) == len(c.subject.Info().Properties)
	if property != properties.Safety && (!all || !isOfWholeRuns(property)) {
		scenario.Property = property
	}
	return &scenario
}

// isOfWholeRuns reports whether a property is about how runs end, and not about each round.
func isOfWholeRuns(property string) bool {
	return slices.Contains([]string{properties.Termination, properties.RoundBound, properties.MoveBound}, property)
}

// unapplied returns a warning if a script's invariant holds only for want of a round
// to judge, and otherwise "".
func (c checked) unapplied(p checker.PropertyResult) string {
	for _, declared := range c.subject.Info().Properties {
		if p.NeverApplied && declared.Name == p.Name && declared.Place != "" {
			return fmt.Sprintf("%s: the invariant %s never applied, since its when picks no round", declared.Place, p.Name)
		}
	}
	return ""
}

// warnings returns those of the subject, and those of this one check.
func (c checked) warnings() []string {
	return slices.Concat(c.subject.Info().Warnings, results{c}.Warnings())
}

// Warnings names the invariants that hold, and have applied in none of the checks.
func (r results) Warnings() []string {
	var names []string
	warnings, applied := make(map[string]string), make(map[string]bool)
	for _, check := range r {
		for _, p := range check.Properties {
			if warning := check.unapplied(p); warning == "" {
				applied[p.Name] = applied[p.Name] || p.Verdict != checker.Incomplete
			} else if warnings[p.Name] == "" {
				names, warnings[p.Name] = append(names, p.Name), warning
			}
		}
	}
	var never []string
	for _, name := range names {
		if !applied[name] {
			never = append(never, warnings[name])
		}
	}
	return never
}

// Verdict combines those of all checks.
func (r results) Verdict() checker.Verdict {
	verdict := checker.Holds
	for _, check := range r {
		verdict = verdict.And(check.Verdict)
	}
	return verdict
}

// Trace returns the first counterexample, or else the last witness, or else nil. The
// witness is that of the most rounds if there is one, and otherwise that of the most moves.
func (r results) Trace() *state.Scenario {
	var witness *state.Scenario
	for _, check := range r {
		if scenario := check.failingRun(); scenario != nil {
			return scenario
		}
		if check.Worst != nil {
			witness = cmp.Or(check.Worst.RoundsWitness, check.Worst.MovesWitness, witness)
		}
	}
	return witness
}

// tell tells the first counterexample, or else the last witness of unbounded moves, if
// there is either.
func (r results) tell(ctx context.Context, w io.Writer) error {
	for _, check := range r {
		if counterexample := check.Counterexample(); counterexample != nil {
			fmt.Fprintln(w)
			return Counterexample(ctx, w, check.subject, counterexample)
		}
	}
	for _, check := range slices.Backward(r) {
		if check.unbounded() {
			fmt.Fprintln(w)
			return tellUnbounded(ctx, w, check.subject, check.Worst)
		}
	}
	return nil
}
