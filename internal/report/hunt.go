package report

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"bhcheck/checker"
	"bhcheck/checker/hunt"
	"bhcheck/internal/catalog"
	"bhcheck/internal/formula"
	"bhcheck/state"
)

// A Hunt reports the costliest runs of one algorithm on a rising list of sizes.
type Hunt struct {
	Out       io.Writer
	JSON      bool
	Objective hunt.Objective
	Exact     bool // or else each cost is a lower bound

	findings []Finding
	titles
}

// A Finding is what a hunt found at one size. Stopped says what cut it short, if anything.
type Finding struct {
	Subject catalog.Subject
	hunt.Result
	Checked *checker.Result // of an exact hunt
}

// worst returns the exact worst case, or nil.
func (c *Finding) worst() *checker.Worst {
	if c.Checked == nil {
		return nil
	}
	return c.Checked.Worst
}

// found reports whether the hunt has an answer. If no run costs anything, that has no witness.
func (c *Finding) found() bool { return c.Witness != nil || c.worst() != nil }

func (c *Finding) unbounded() bool { return c.worst() != nil && c.worst().Unbounded != nil }

// hasCost reports whether the answer is the number Cost.
func (c *Finding) hasCost() bool { return c.found() && !c.unbounded() }

func (c *Finding) verdict() checker.Verdict {
	switch {
	case c.Counterexample != nil:
		return checker.Violated
	case c.Stopped != nil || !c.found():
		return checker.Incomplete
	default:
		return checker.Holds
	}
}

type huntRecord struct {
	Algorithm string            `json:"algorithm"`
	N         int               `json:"n"`
	Params    map[string]string `json:"params,omitempty"`
	departures
	Objective hunt.Objective `json:"objective"`
	Value     *int           `json:"value,omitempty"`
	unboundedRecord
	Exact          bool                  `json:"exact"`
	Bound          *int                  `json:"bound,omitempty"`
	Verdict        checker.Verdict       `json:"verdict,omitempty"`
	Fit            *formula.Polynomial   `json:"fit,omitempty"`
	Witness        *state.Scenario       `json:"witness,omitempty"`
	Counterexample *counterexampleRecord `json:"counterexample,omitempty"`
	Stopped        string                `json:"stopped,omitempty"`
	Warnings       []string              `json:"warnings,omitempty"`
}

// cost writes the value for a table.
func (r *huntRecord) cost(none string) string {
	if r.Unbounded {
		return unbounded
	}
	return cell(r.Value, none)
}

// row leaves out the column of a bound that is not declared.
func (h *Hunt) row(record *huntRecord, n, cost, bound, verdict string) {
	if record.Bound != nil {
		verdict = fmt.Sprintf("%14s  %s", bound, verdict)
	}
	fmt.Fprintf(h.Out, "%4s  %16s  %s\n", n, cost, verdict)
}

// Add reports the next size at once.
func (h *Hunt) Add(c Finding) error {
	h.findings = append(h.findings, c)
	record := h.record(&c)
	if h.JSON {
		record.Fit = formula.Fit(h.costs())
		return writeJSON(h.Out, record)
	}
	if h.head(h.Out, c.Subject.Info()) {
		fmt.Fprintln(h.Out)
		h.row(record, "n", h.heading(), "declared bound", "verdict")
	}
	verdict := string(record.Verdict)
	if v := c.Counterexample; v != nil {
		verdict = fmt.Sprintf("%s is violated at n=%d", v.Property, v.Scenario.N)
	} else if verdict == "" {
		verdict = "no violation met"
	}
	h.row(record, strconv.Itoa(record.N), record.cost("-"), cell(record.Bound, "-"), verdict)
	return nil
}

func (h *Hunt) record(c *Finding) *huntRecord {
	info := c.Subject.Info()
	record := &huntRecord{
		Algorithm: info.Algorithm.Name, N: info.N, Params: info.Params, departures: departuresOf(info),
		Objective: h.Objective, Exact: h.Exact && c.found(),
		Witness: c.Witness, Counterexample: newCounterexampleRecord(c.Counterexample), Warnings: info.Warnings,
	}
	if c.Checked != nil {
		record.Warnings = checked{c.Subject, c.Checked}.warnings()
	}
	if c.hasCost() {
		record.Value = &c.Cost
	} else if c.unbounded() {
		record.unboundedRecord = unboundedRecord{true, c.worst().Unbounded}
	}
	bound := info.RoundBound
	if h.Objective == hunt.Moves {
		bound = info.MoveBound
	}
	if limit, ok := bound.Limit(); ok {
		record.Bound = &limit
	}
	// A heuristic can refute a property, but never establish one.
	if verdict := c.verdict(); h.Exact || verdict != checker.Holds {
		record.Verdict = verdict
	}
	record.Stopped = stopped(c.Stopped)
	return record
}

// cell writes a number, or else the text for none.
func cell(number *int, none string) string {
	if number == nil {
		return none
	}
	return strconv.Itoa(*number)
}

func (h *Hunt) heading() string {
	if h.Exact {
		return "worst " + string(h.Objective)
	}
	return string(h.Objective) + ", at least"
}

func (h *Hunt) costs() []formula.Point {
	var points []formula.Point
	for _, c := range h.findings {
		if c.hasCost() {
			points = append(points, formula.Point{N: c.Subject.Info().N, Value: c.Cost})
		}
	}
	return points
}

// Verdict combines those of all sizes. A heuristic that ran its course and met no
// violation counts as Holds.
func (h *Hunt) Verdict() checker.Verdict {
	verdict := checker.Holds
	for _, c := range h.findings {
		verdict = verdict.And(c.verdict())
	}
	return verdict
}

// Warnings is [Check.Warnings].
func (h *Hunt) Warnings() []string {
	var checks results
	for _, c := range h.findings {
		if c.Checked != nil {
			checks = append(checks, checked{c.Subject, c.Checked})
		}
	}
	return checks.Warnings()
}

// shown returns the first finding with a counterexample, or else the last with a
// witness, or else nil.
func (h *Hunt) shown() *Finding {
	if i := slices.IndexFunc(h.findings, func(c Finding) bool { return c.Counterexample != nil }); i >= 0 {
		return &h.findings[i]
	}
	for _, c := range slices.Backward(h.findings) {
		if c.Witness != nil {
			return &c
		}
	}
	return nil
}

// Trace returns the first counterexample, or else the last witness, or else nil.
func (h *Hunt) Trace() *state.Scenario {
	switch c := h.shown(); {
	case c == nil:
		return nil
	case c.Counterexample != nil:
		return c.Counterexample.Scenario
	default:
		return c.Witness
	}
}

// Finish gives the formula, and explains the run that Trace returns. If ctx ends first,
// the error is an [*UntoldError].
func (h *Hunt) Finish(ctx context.Context) error {
	c := h.shown()
	if h.JSON || c == nil {
		return nil
	}
	if !h.Exact {
		fmt.Fprintln(h.Out,
			"\nA heuristic gives a lower bound: the worst case may be greater, and no property is proved.")
	}
	if costs := h.costs(); len(costs) > 1 {
		fmt.Fprintln(h.Out)
		growth(h.Out, h.heading(), costs)
	}
	fmt.Fprintln(h.Out)
	switch {
	case c.Counterexample != nil:
		return c.refute(ctx, h.Out)
	case c.unbounded():
		return tellUnbounded(ctx, h.Out, c.Subject, c.worst())
	default:
		return explain(ctx, h.Out, c.Subject, c.Witness)
	}
}

// refute tells the counterexample, round by round if that is not too much to read.
func (c *Finding) refute(ctx context.Context, w io.Writer) (err error) {
	const longest = 1000
	v, subject := c.Counterexample, c.Subject
	if info := subject.Info(); v.Scenario.N != info.N {
		fmt.Fprintf(w, "This failure is on a smaller ring that the search used; it did not meet one at n=%d.\n", info.N)
		if subject, err = info.Algorithm.AtContext(ctx, v.Scenario.N, info.Settings); err != nil {
			return untold(ctx, err)
		}
	}
	if v.Round <= longest || subject.Info().TellAll {
		return Counterexample(ctx, w, subject, v)
	}
	fmt.Fprintf(w, "The counterexample at n=%d is %d %ss long; --trace saves it, and run tells it.\n",
		v.Scenario.N, v.Round, subject.Info().Assumptions.Unit())
	tellViolation(w, v)
	return nil
}

// growth says which formula a column follows, if any.
func growth(w io.Writer, name string, points []formula.Point) {
	switch fit := formula.Fit(points); {
	case fit == nil:
		fmt.Fprintf(w, "%s: no polynomial fits these sizes with points to spare\n", name)
	case fit.SlopeChanges:
		fmt.Fprintf(w, "%s: %s for n=%s only; the slope keeps changing at the earlier sizes, "+
			"so do not expect it to hold at larger ones\n",
			name, fit.Text, formula.FormatSizes(fit.Sizes))
	default:
		fmt.Fprintf(w, "%s: %s for n=%s (a conjecture at other sizes)\n",
			name, fit.Text, formula.FormatSizes(fit.Sizes))
	}
}
