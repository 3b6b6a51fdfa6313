package report

import (
	"context"
	"fmt"
	"io"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/trace"
	"bhcheck/state"
)

// unbounded stands in a table for a cost that has no greatest value.
const unbounded = "unbounded"

type worstRecord struct {
	Rounds *int `json:"rounds,omitempty"`
	Moves  *int `json:"moves,omitempty"`
	unboundedRecord
}

type unboundedRecord struct {
	Unbounded  bool        `json:"unbounded,omitempty"`
	Repeatable *state.Span `json:"repeatable,omitempty"` // events of the witness
}

// newWorstRecord keeps the costs that exist in the model. It takes nil to nil.
func newWorstRecord(info catalog.Info, worst *checker.Worst) *worstRecord {
	if worst == nil {
		return nil
	}
	record := &worstRecord{unboundedRecord: unboundedRecord{worst.Unbounded != nil, worst.Unbounded}}
	if info.HasRounds() {
		record.Rounds = &worst.Rounds
	}
	if !record.Unbounded {
		record.Moves = &worst.Moves
	}
	return record
}

// cells writes the costs for a table, with none for those that are missing. The record
// may be nil.
func (r *worstRecord) cells(none string) (rounds, moves string) {
	switch {
	case r == nil:
		return none, none
	case r.Unbounded:
		return cell(r.Rounds, none), unbounded
	default:
		return cell(r.Rounds, none), cell(r.Moves, none)
	}
}

// tellUnbounded tells the witness of unbounded moves, through the events that can be repeated.
func tellUnbounded(ctx context.Context, w io.Writer, subject catalog.Subject, worst *checker.Worst) error {
	run, err := subject.Play(ctx, worst.MovesWitness, nil, trace.Options{Keep: trace.KeepText, Last: worst.Unbounded.To})
	if err := untold(ctx, err); err != nil {
		return err
	}
	fmt.Fprintf(w, "The moves are unbounded at n=%d\n", subject.Info().N)
	run.Tell(w, style(subject.Info()))
	fmt.Fprintln(w, trace.Unbounded(*worst.Unbounded))
	return untold(ctx, nil)
}
