package report

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/sizes"
	"bhcheck/state"
)

// A Check reports the checks of one algorithm on a rising list of sizes.
type Check struct {
	Out  io.Writer
	JSON bool

	checks []checked
}

type checked struct {
	subject catalog.Subject
	n       int
	*checker.Result
}

const checkRow = "%4s  %-10s  %12s  %11s  %15s\n"

// Add reports the next size at once.
func (c *Check) Add(subject catalog.Subject, result *checker.Result) error {
	info := subject.Info()
	c.checks = append(c.checks, checked{subject, info.N, result})
	if c.JSON {
		return writeJSON(c.Out, NewCheckRecord(info, result))
	}
	if len(c.checks) == 1 {
		fmt.Fprintf(c.Out, "%s\n\n"+checkRow, title(info), "n", "verdict", "worst rounds", "worst moves", "states")
	}
	rounds, moves := "-", "-"
	if result.Worst != nil {
		rounds, moves = strconv.Itoa(result.Worst.Rounds), strconv.Itoa(result.Worst.Moves)
	}
	fmt.Fprintf(c.Out, checkRow, strconv.Itoa(info.N), result.Verdict, rounds, moves, Grouped(result.States))
	return nil
}

// Verdict combines those of all sizes.
func (c *Check) Verdict() checker.Verdict {
	verdict := checker.Holds
	for _, check := range c.checks {
		verdict = verdict.And(check.Verdict)
	}
	return verdict
}

// Trace returns the first counterexample, or else the last witness of the most
// rounds, or else nil.
func (c *Check) Trace() *state.Scenario {
	var witness *state.Scenario
	for _, check := range c.checks {
		if counterexample := check.Counterexample(); counterexample != nil {
			return counterexample.Scenario
		}
		if check.Worst != nil {
			witness = check.Worst.RoundsWitness
		}
	}
	return witness
}

// Finish sums up all sizes, and tells the first counterexample.
func (c *Check) Finish(ctx context.Context) error {
	if c.JSON || len(c.checks) == 0 {
		return nil
	}
	c.properties()
	c.coverage()
	for _, check := range c.checks {
		if counterexample := check.Counterexample(); counterexample != nil {
			fmt.Fprintln(c.Out)
			return Counterexample(ctx, c.Out, check.subject, counterexample)
		}
	}
	return nil
}

// where lists the sizes whose result passes a test.
func (c *Check) where(test func(*checker.Result) bool) string {
	var ns []int
	for _, check := range c.checks {
		if test(check.Result) {
			ns = append(ns, check.n)
		}
	}
	return sizes.Format(ns)
}

func (c *Check) properties() {
	var rows [][2]string
	for _, p := range c.checks[0].Properties {
		var parts []string
		for _, verdict := range []checker.Verdict{checker.Violated, checker.Holds, checker.Incomplete} {
			ns := c.where(func(r *checker.Result) bool {
				return slices.ContainsFunc(r.Properties, func(q checker.PropertyResult) bool { return q.Name == p.Name && q.Verdict == verdict })
			})
			if ns != "" {
				parts = append(parts, fmt.Sprintf("%s for n=%s", verdict, ns))
			}
		}
		rows = append(rows, [2]string{p.Name, strings.Join(parts, "; ")})
	}
	fmt.Fprintln(c.Out, "\nProperties")
	columns(c.Out, "  ", rows)
}

func (c *Check) coverage() {
	i := slices.IndexFunc(c.checks, func(check checked) bool { return check.Coverage != nil })
	if i < 0 {
		return
	}
	var rows [][2]string
	for _, goal := range c.checks[i].Coverage {
		text := "NEVER reached"
		goal.Reached = true
		if ns := c.where(func(r *checker.Result) bool { return slices.Contains(r.Coverage, goal) }); ns != "" {
			text = "reached for n=" + ns
		}
		rows = append(rows, [2]string{goal.Name, text})
	}
	fmt.Fprintf(c.Out, "\nCoverage for n=%s\n", c.where(func(r *checker.Result) bool { return r.Coverage != nil }))
	columns(c.Out, "  ", rows)
}
