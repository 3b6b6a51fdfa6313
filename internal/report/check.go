package report

import (
	"context"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strings"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/formula"
	"bhcheck/properties"
)

// A Check reports the checks of one algorithm on a rising list of sizes.
type Check struct {
	Out   io.Writer
	JSON  bool
	Slice checker.Slice
	results
	titles

	told *checker.Counterexample // by Interject
}

// Add reports the next size at once.
func (c *Check) Add(subject catalog.Subject, result *checker.Result) error {
	check := checked{subject, result}
	c.results = append(c.results, check)
	if c.JSON {
		return writeJSON(c.Out, newCheckRecord(check, c.Slice))
	}
	if c.head(c.Out, subject.Info()) {
		if c.Slice.Count > 0 {
			fmt.Fprintf(c.Out, "This is only share %d of %d: what holds here may fail in another.\n", c.Slice.Index, c.Slice.Count)
		}
		fmt.Fprintf(c.Out, "\n%s  %17s  %15s\n", checkHeading(), "memories", "messages")
	}
	fmt.Fprintf(c.Out, "%s  %17s  %15s\n", check.row(), withBits(result.Memories), withBits(result.Messages))
	return nil
}

func withBits(count int) string {
	if count == 0 {
		return "-"
	}
	return fmt.Sprintf("%s (%d bit)", formula.Grouped(int64(count)), bitsFor(count))
}

// bitsFor returns how many bits tell count values apart.
func bitsFor(count int) int { return bits.Len(uint(count - 1)) }

// Interject tells the first counterexample, which the last size added has, since more sizes are to come.
func (c *Check) Interject(ctx context.Context) error {
	if c.JSON {
		return nil
	}
	defer fmt.Fprintln(c.Out)
	c.told, c.titles = c.results[len(c.results)-1].Counterexample(), titles{}
	return c.tell(ctx, c.Out)
}

// Finish sums up all sizes, and tells the first counterexample if that is still to do.
func (c *Check) Finish(ctx context.Context) error {
	if c.JSON || len(c.results) == 0 {
		return nil
	}
	fmt.Fprintln(c.Out, "\nProperties")
	columns(c.Out, "  ", c.propertyVerdicts())
	c.coverage()
	if c.told != nil {
		fmt.Fprintf(c.Out, "\nThe counterexample at n=%d is told above.\n", c.told.Scenario.N)
		tellViolation(c.Out, c.told)
		return nil
	}
	return c.tell(ctx, c.Out)
}

// where lists the sizes whose result passes a test.
func (c *Check) where(test func(checked) bool) string {
	var ns []int
	for _, check := range c.results {
		if test(check) {
			ns = append(ns, check.subject.Info().N)
		}
	}
	return formula.FormatSizes(ns)
}

func (c *Check) propertyVerdicts() (rows [][2]string) {
	for _, check := range c.results {
		for _, p := range check.Properties {
			if check.applies(p.Name) && !slices.ContainsFunc(rows, func(row [2]string) bool { return row[0] == p.Name }) {
				rows = append(rows, [2]string{p.Name, c.verdicts(p.Name)})
			}
		}
	}
	return rows
}

// applies is false for a bound that is not declared, and so only repeats termination.
func (c checked) applies(property string) bool {
	info := c.subject.Info()
	bound, isBound := map[string]properties.Bound{properties.RoundBound: info.RoundBound, properties.MoveBound: info.MoveBound}[property]
	_, declared := bound.Limit()
	return !isBound || declared || !slices.ContainsFunc(c.Properties, func(p checker.PropertyResult) bool { return p.Name == properties.Termination })
}

// verdicts says at which sizes a property has each verdict.
func (c *Check) verdicts(property string) string {
	has := func(check checked, test func(checker.PropertyResult) bool) bool {
		return slices.ContainsFunc(check.Properties, func(p checker.PropertyResult) bool { return p.Name == property && test(p) })
	}
	text := c.byVerdict(func(check checked, verdict checker.Verdict) bool {
		return has(check, func(p checker.PropertyResult) bool { return p.Verdict == verdict })
	})
	unapplied := c.where(func(check checked) bool {
		return has(check, func(p checker.PropertyResult) bool { return check.unapplied(p) != "" })
	})
	if unapplied != "" {
		text += "; it never applied for n=" + unapplied
	}
	return text
}

// byVerdict says which sizes have each verdict, the worst first.
func (c *Check) byVerdict(has func(checked, checker.Verdict) bool) string {
	var parts []string
	for _, verdict := range []checker.Verdict{checker.Violated, checker.Holds, checker.Incomplete} {
		if ns := c.where(func(check checked) bool { return has(check, verdict) }); ns != "" {
			parts = append(parts, fmt.Sprintf("%s for n=%s", verdict, ns))
		}
	}
	return strings.Join(parts, "; ")
}

func (c *Check) coverage() {
	i := slices.IndexFunc(c.results, func(check checked) bool { return check.Coverage != nil })
	if i < 0 {
		return
	}
	var rows [][2]string
	for _, goal := range c.results[i].Coverage {
		text := "NEVER reached"
		goal.Reached = true
		if ns := c.where(func(r checked) bool { return slices.Contains(r.Coverage, goal) }); ns != "" {
			text = "reached for n=" + ns
		}
		rows = append(rows, [2]string{goal.Name, text})
	}
	fmt.Fprintf(c.Out, "\nCoverage for n=%s\n", c.where(func(r checked) bool { return r.Coverage != nil }))
	columns(c.Out, "  ", rows)
}
