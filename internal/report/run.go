package report

import (
	"context"
	"fmt"
	"io"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/formula"
	"bhcheck/internal/trace"
	"bhcheck/properties"
	"bhcheck/state"
)

type runRecord struct {
	Algorithm string `json:"algorithm"`
	N         int    `json:"n"`
	departures
	BlackHole int                    `json:"black_hole"`
	Starts    []int                  `json:"starts"`
	Flipped   []int                  `json:"flipped,omitempty"`
	Outcome   state.Outcome          `json:"outcome"`
	Rounds    *int                   `json:"rounds,omitempty"`
	Moves     *int                   `json:"moves,omitempty"`
	Claims    []state.Claim          `json:"claims"`
	Played    int                    `json:"played"`
	Repeats   state.Span             `json:"repeats,omitzero"`
	Woke      int                    `json:"woke,omitempty"`
	Starved   []int                  `json:"starved,omitempty"`
	Broken    []properties.Violation `json:"broken,omitempty"`
	Warnings  []string               `json:"warnings,omitempty"`
}

// RunJSON writes the result of a run as one object.
func RunJSON(w io.Writer, info catalog.Info, r *trace.Run) error {
	record := &runRecord{
		Algorithm: r.Scenario.Algorithm, N: r.Scenario.N, departures: departuresOf(info),
		BlackHole: r.Scenario.BlackHole, Starts: r.Scenario.Starts, Flipped: r.Scenario.Flipped,
		Outcome: r.Outcome, Woke: r.Woke, Starved: r.Starved,
		Claims: append([]state.Claim{}, r.Claims...), Played: r.Played, Repeats: r.Repeats, Broken: r.Broken, Warnings: info.Warnings,
	}
	if r.SolvedIn() > 0 {
		if record.Moves = &r.Moves; info.HasRounds() {
			record.Rounds = &r.Rounds
		}
	}
	return writeJSON(w, record)
}

// style shows a script's memories, since its messages may tell little.
func style(info catalog.Info) trace.Style {
	return trace.Style{Memory: info.Algorithm.Scripted, All: info.TellAll}
}

// Run writes a run round by round.
func Run(w io.Writer, info catalog.Info, r *trace.Run) {
	fmt.Fprintf(w, "%s, n=%d\n", title(info), info.N)
	r.Tell(w, style(info))
}

// An UntoldError means that a context ended before a run was told to its end.
type UntoldError struct{ Cause error }

func (e *UntoldError) Error() string { return "the run is not told in full: " + e.Cause.Error() }

func (e *UntoldError) Unwrap() error { return e.Cause }

// untold returns an [*UntoldError] if ctx has ended, and otherwise err. A replay that is
// cut short looks like a shorter run.
func untold(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return &UntoldError{context.Cause(ctx)}
	}
	return err
}

// Counterexample tells a failing run. Its last line says what went wrong, even if ctx ends.
func Counterexample(ctx context.Context, w io.Writer, subject catalog.Subject, c *checker.Counterexample) error {
	options := trace.Options{Keep: trace.KeepText, Last: c.Round}
	if isOfWholeRuns(c.Property) {
		// The run is known to end or to repeat, unless it is solved by then.
		options.Last, options.UntilSolved = 0, true
	}
	length := formula.Count(c.Round, subject.Info().Assumptions.Unit())
	fmt.Fprintf(w, "Counterexample to %s at n=%d, %s long\n", c.Property, c.Scenario.N, length)
	defer tellViolation(w, c)
	run, err := subject.Play(ctx, c.Scenario, nil, options)
	if err := untold(ctx, err); err != nil {
		return err
	}
	if run.Played = c.Round; !options.UntilSolved {
		run.Repeats = state.Span{} // what follows is beside the point
	}
	run.Tell(w, style(subject.Info()))
	run.TellFairness(w)
	if c.MayNotBeShortest {
		fmt.Fprintln(w, "This run comes from a quick search, and there may be a shorter one; check --shortest looks for it.")
	}
	return untold(ctx, nil)
}

func tellViolation(w io.Writer, c *checker.Counterexample) {
	fmt.Fprintln(w, trace.Violated(c.Violation))
}

// Fault tells a run up to the round in which an agent breaks the rules.
func Fault(ctx context.Context, w io.Writer, subject catalog.Subject, scenario *state.Scenario) {
	fmt.Fprintf(w, "This run at n=%d leads to an error\n", scenario.N)
	if run, err := subject.Play(ctx, scenario, nil, trace.Options{Keep: trace.KeepText}); untold(ctx, err) == nil {
		run.Tell(w, style(subject.Info()))
	}
}
