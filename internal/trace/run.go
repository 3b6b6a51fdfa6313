// Package trace plays a scenario and keeps what happened, as text and numbers. The
// text trace, the viewer and the figures all read that record, with no model at hand.
package trace

import (
	"iter"
	"slices"

	"bhcheck/properties"
	"bhcheck/state"
)

// A Run is a scenario that has been played. [Keep] says which parts it has.
type Run struct {
	Title         string
	Script        string   // the algorithm's text, if it is a script
	Warnings      []string // on that script, and on how it was chosen
	Scenario      *state.Scenario
	Communication state.Communication
	Ring          state.Ring
	state.Assumptions

	// Result.Stopped means that a limit was reached, or that an agent breaks the
	// rules in the next round, as Fault then says.
	state.Result
	Fault  error
	Broken []properties.Violation // the first of each invariant

	Violations []properties.Violation // of any property, so Broken is among them
	Repeatable state.Span             // that of the scenario, if it is true

	Costs
	Steps  []Step  // from the start, round 0, through round Played
	Events []Event // by round

	again iter.Seq[Step] // in place of Steps, for a text too long to keep
}

// InTurns reports whether the run is made of events, in which one agent has a turn.
func (r *Run) InTurns() bool { return r.Assumptions.Events() }

// HasQueues reports whether the agents on a link keep their order.
func (r *Run) HasQueues() bool { return r.Scheduler == state.FIFO }

// BoardsHaveFrames reports whether it matters who has written on a whiteboard.
func (r *Run) BoardsHaveFrames() bool {
	return r.Orientation == state.Unoriented && r.Communication == state.Whiteboard
}

// shortestIdle is the fewest rounds that are worth folding.
const shortestIdle = 4

// Idle returns the stretches in which nothing changes that an agent could show to
// another. Only its last round may hold an event, other than the adversary's.
func (r *Run) Idle() []state.Span {
	eventful := make(map[int]bool)
	for _, e := range r.Events {
		if e.Kind == NewPhase || e.Kind == Loop {
			eventful[e.Round-1] = true // these happen as the round begins
		} else if e.Kind != NewEdge {
			eventful[e.Round] = true
		}
	}
	var spans []state.Span
	for _, step := range r.Steps {
		switch last := len(spans) - 1; {
		case !step.Quiet:
		case last >= 0 && spans[last].To == step.Round-1 && !eventful[step.Round-1]:
			spans[last].To = step.Last
		default:
			spans = append(spans, state.Span{From: step.Round, To: step.Last})
		}
	}
	return slices.DeleteFunc(spans, func(s state.Span) bool { return s.To-s.From+1 < shortestIdle })
}
