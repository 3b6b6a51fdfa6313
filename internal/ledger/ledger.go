// Package ledger says where the rounds and moves of a run go.
package ledger

import (
	"context"

	"bhcheck/state"
)

// A Ledger accounts for a run through its first correct claim.
type Ledger struct {
	Rounds, Moves int
	Spells        []Entry // by the missing edge, which may be state.NoEdge
	Phases        []Entry // by the phase, or 0 after the last; nil if there are none
	Ends          []End
}

// An Entry is a stretch of rounds that have a Key in common, and their moves.
type Entry struct {
	Key int
	state.Span
	Moves int
}

// An End is the last turn of an agent.
type End struct {
	Round, Agent int
	From, Target int // nodes
	Died         bool
}

// phased is an algorithm that can tell from a memory which phase, counted from 1, an
// agent is in. 0 is none.
type phased[M comparable] interface{ Phase(memory M) int }

// Of plays a scenario that has a correct claim.
func Of[M, S comparable](ctx context.Context, model *state.Model[M, S], scenario *state.Scenario) (*Ledger, error) {
	l := new(Ledger)
	algorithm, hasPhases := model.Algorithm.(phased[M])
	result, err := model.Run(ctx, scenario, func(round *state.Round[M], after *state.Config[M]) bool {
		span, moves, phase := state.Span{From: round.Number, To: round.Last}, round.Moves(), 0
		for i := range round.Turns {
			t := &round.Turns[i]
			if t.Died || t.Action.Terminate {
				l.Ends = append(l.Ends, End{round.Number, t.ID, t.Node, t.Target, t.Died})
			}
			if hasPhases {
				phase = max(phase, algorithm.Phase(t.Before))
			}
		}
		l.Spells = book(l.Spells, Entry{round.Choice.Missing, span, moves})
		l.Phases = book(l.Phases, Entry{phase, span, moves})
		return !after.Solved
	})
	if len(l.Phases) == 1 && l.Phases[0].Key == 0 {
		l.Phases = nil
	}
	l.Rounds, l.Moves = result.Rounds, result.Moves
	return l, err
}

func book(entries []Entry, e Entry) []Entry {
	if len(entries) == 0 || entries[len(entries)-1].Key != e.Key {
		return append(entries, e)
	}
	last := &entries[len(entries)-1]
	last.To, last.Moves = e.To, last.Moves+e.Moves
	return entries
}
