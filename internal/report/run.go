package report

import (
	"context"
	"fmt"
	"io"
	"slices"

	"bhcheck/internal/catalog"
	"bhcheck/properties"
	"bhcheck/state"
)

// A Run is one scenario that has been played.
type Run struct {
	Subject  catalog.Subject
	Scenario *state.Scenario
	state.Result
	Broken []properties.Violation // invariants
}

type runRecord struct {
	Algorithm string                 `json:"algorithm"`
	N         int                    `json:"n"`
	BlackHole int                    `json:"black_hole"`
	Starts    []int                  `json:"starts"`
	Outcome   state.Outcome          `json:"outcome"`
	Rounds    *int                   `json:"rounds,omitempty"`
	Moves     *int                   `json:"moves,omitempty"`
	Claims    []state.Claim          `json:"claims"`
	Played    int                    `json:"played"`
	Repeats   state.Span             `json:"repeats,omitzero"`
	Broken    []properties.Violation `json:"broken,omitempty"`
}

// WriteJSON writes the result as one object.
func (r *Run) WriteJSON(w io.Writer) error {
	record := &runRecord{
		Algorithm: r.Subject.Info().Algorithm.Name, N: r.Scenario.N,
		BlackHole: r.Scenario.BlackHole, Starts: r.Scenario.Starts, Outcome: r.Outcome,
		Claims: append([]state.Claim{}, r.Claims...), Played: r.Played, Repeats: r.Repeats, Broken: r.Broken,
	}
	if r.Rounds > 0 {
		record.Rounds, record.Moves = &r.Rounds, &r.Moves
	}
	return writeJSON(w, record)
}

// Tell writes the run round by round.
func (r *Run) Tell(ctx context.Context, w io.Writer) error {
	fmt.Fprintf(w, "%s, n=%d\n", title(r.Subject.Info()), r.Scenario.N)
	return tell(ctx, w, r.Subject, r.Scenario, r.Played, r.Repeats.From)
}

// Conclude writes the outcome, on the last line.
func (r *Run) Conclude(w io.Writer) {
	for _, v := range r.Broken {
		fmt.Fprintf(w, "%s is violated: %s.\n", v.Property, v.Reason)
	}
	if r.Outcome == state.NeverSolved && r.Repeats.From > 0 {
		fmt.Fprintln(w, unfairness)
	}
	fmt.Fprintf(w, "%s: %s.\n", r.Outcome, r.reason())
}

func (r *Run) reason() string {
	switch r.Outcome {
	case state.WrongClaim:
		wrong := r.Claims[slices.IndexFunc(r.Claims, func(c state.Claim) bool { return !c.Correct })]
		return properties.WrongClaim(wrong, r.Scenario.BlackHole)
	case state.NeverSolved:
		return properties.NeverSolved(r.Result)
	case state.Incomplete:
		if r.Rounds == 0 {
			return fmt.Sprintf("stopped after round %d, with no claim so far", r.Played)
		}
		return fmt.Sprintf("stopped after round %d with agents still active; before that, %s", r.Played, r.solution())
	default:
		return r.solution()
	}
}

func (r *Run) solution() string {
	return fmt.Sprintf("agent %d locates the black hole, node %d, in %s and %s",
		r.Claims[0].Agent, r.Claims[0].Node, count(r.Rounds, "round"), count(r.Moves, "move"))
}
