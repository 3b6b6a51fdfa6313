package report

import (
	"slices"

	"bhcheck/checker"
	"bhcheck/internal/figure"
	"bhcheck/internal/formula"
	"bhcheck/internal/trace"
	"bhcheck/properties"
	"bhcheck/state"
)

// A Table is a [Check] for a page, which lays it out itself.
type Table struct {
	Verdict    checker.Verdict `json:"verdict"`
	Summary    string          `json:"summary"` // the sizes that have each verdict
	Rows       []Row           `json:"rows"`
	Properties [][2]string     `json:"properties"` // each name, with its verdicts
}

// A Row is one size. A cost that it does not have is empty.
type Row struct {
	Title   string          `json:"title"`
	N       int             `json:"n"`
	Verdict checker.Verdict `json:"verdict"`
	Failure string          `json:"failure,omitempty"`
	Rounds  string          `json:"rounds"`
	Moves   string          `json:"moves"`
	States  string          `json:"states"`

	Counterexample *state.Scenario `json:"counterexample,omitempty"`
	RoundsWitness  *state.Scenario `json:"roundsWitness,omitempty"`
	MovesWitness   *state.Scenario `json:"movesWitness,omitempty"`
}

// Table returns the sizes that have been added.
func (c *Check) Table() *Table {
	table := &Table{Verdict: c.Verdict(), Properties: c.propertyVerdicts()}
	table.Summary = c.byVerdict(func(check checked, verdict checker.Verdict) bool { return check.Verdict == verdict })
	for _, check := range c.results {
		info := check.subject.Info()
		row := Row{Title: title(info), N: info.N, Verdict: check.Verdict, States: formula.Grouped(check.States), Counterexample: check.failingRun()}
		if row.Rounds, row.Moves = check.costs(""); check.Worst != nil {
			row.RoundsWitness, row.MovesWitness = check.Worst.RoundsWitness, check.Worst.MovesWitness
		}
		if counterexample := check.Counterexample(); counterexample != nil {
			row.Failure = trace.Violated(counterexample.Violation)
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

// Charts returns one for each cost that is known at two sizes or more.
func (c *Check) Charts() []*figure.Chart {
	var rounds, moves costs
	for _, check := range c.results {
		info := check.subject.Info()
		if worst := newWorstRecord(info, check.Worst); worst != nil {
			rounds.add(info.N, worst.Rounds, info.RoundBound)
			moves.add(info.N, worst.Moves, info.MoveBound)
		}
	}
	return slices.DeleteFunc([]*figure.Chart{rounds.chart("rounds"), moves.chart("moves")},
		func(chart *figure.Chart) bool { return len(chart.Cost.Points) < 2 })
}

// costs are the worst cases of one kind, and the bounds on them.
type costs struct{ worst, bounds []formula.Point }

func (c *costs) add(n int, worst *int, bound properties.Bound) {
	if worst == nil {
		return
	}
	c.worst = append(c.worst, formula.Point{N: n, Value: *worst})
	if limit, ok := bound.Limit(); ok {
		c.bounds = append(c.bounds, formula.Point{N: n, Value: limit})
	}
}

func (c *costs) chart(unit string) *figure.Chart {
	return &figure.Chart{Unit: unit, Cost: series("worst "+unit, c.worst), Bound: series("bound", c.bounds)}
}
