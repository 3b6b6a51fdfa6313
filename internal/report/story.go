package report

import (
	"context"
	"fmt"
	"io"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/trace"
	"bhcheck/properties"
	"bhcheck/state"
)

const unfairness = "The adversary settles every contest for a pebble or a whiteboard; it is not assumed to be fair."

// Counterexample tells a failing run. Its last line says what went wrong.
func Counterexample(ctx context.Context, w io.Writer, subject catalog.Subject, c *checker.Counterexample) error {
	var repeats state.Span
	switch c.Property {
	case properties.Termination, properties.RoundBound, properties.MoveBound:
		// The run is known to end or to repeat, unless it is solved by then.
		result, _, err := subject.Run(ctx, c.Scenario, c.Round)
		if err == nil && result.Rounds == 0 {
			result, _, err = subject.Run(ctx, c.Scenario, state.Forever)
			repeats = result.Repeats
		}
		if err != nil {
			return err
		}
	}
	fmt.Fprintf(w, "Counterexample to %s at n=%d, %s long\n", c.Property, c.Scenario.N, count(c.Round, "round"))
	if err := tell(ctx, w, subject, c.Scenario, c.Round, repeats.From); err != nil {
		return err
	}
	if repeats.From > 0 {
		fmt.Fprintln(w, unfairness)
	}
	fmt.Fprintf(w, "%s is violated: %s.\n", c.Property, c.Reason)
	return nil
}

// Fault tells a run up to the round in which an agent breaks the rules.
func Fault(ctx context.Context, w io.Writer, subject catalog.Subject, scenario *state.Scenario) {
	fmt.Fprintf(w, "This run at n=%d leads to an error\n", scenario.N)
	_ = tell(ctx, w, subject, scenario, state.Forever, 0) // it ends with the error that the caller has
}

// tell narrates a run through the round last, and ends with a blank line.
func tell(ctx context.Context, w io.Writer, subject catalog.Subject, scenario *state.Scenario, last, loopFrom int) error {
	info := subject.Info()
	narrator := &trace.Narrator{Out: w, Communication: info.Communication, Last: last, LoopFrom: loopFrom, ShowMemory: info.Algorithm.ShowMemory}
	err := subject.Play(ctx, scenario, narrator.Tell)
	narrator.Flush()
	fmt.Fprintln(w)
	return err
}
