// Package recording keeps a whole run as text and numbers, so that it can be drawn
// and stepped through in any order with no model at hand.
package recording

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"bhcheck/internal/catalog"
	"bhcheck/internal/report"
	"bhcheck/state"
)

// A Run is a scenario that has been played.
type Run struct {
	Info     catalog.Info
	Scenario *state.Scenario

	// Result.Stopped means that the run is longer than a recording can be, or that
	// an agent breaks the rules in the next round, as Fault then says.
	state.Result
	Fault error

	Verdict string  // the last lines of "bhcheck run"
	Steps   []Step  // from the start, round 0, through round Played
	Events  []Event // by round
}

// Record plays a scenario. An agent that breaks the rules is no error here: the
// rounds that lead up to that are worth seeing.
func Record(ctx context.Context, subject catalog.Subject, scenario *state.Scenario) (*Run, error) {
	run := &Run{Info: subject.Info(), Scenario: scenario}
	recorder := &recorder{communication: run.Info.Communication}
	err := subject.Inspect(ctx, scenario, recorder.add)
	if _, broke := errors.AsType[*state.RuleError](err); broke {
		run.Fault = err
	} else if err != nil {
		return nil, err
	}

	summary := &report.Run{Subject: subject, Scenario: scenario, Result: state.Result{Outcome: state.Incomplete, Stopped: true}}
	if last := recorder.last().Last; last > 0 {
		if summary.Result, summary.Broken, err = subject.Run(ctx, scenario, last); err != nil {
			return nil, err
		}
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	run.Result, run.Steps = summary.Result, recorder.through(summary.Played)
	run.Verdict, run.Events = run.verdict(summary), run.events(summary.Broken)
	return run, nil
}

func (r *Run) verdict(summary *report.Run) string {
	if r.Fault != nil {
		return fmt.Sprintf("error: %v.", r.Fault)
	}
	var text strings.Builder
	summary.Conclude(&text)
	if r.Stopped {
		text.WriteString("The rest of the run is too long to show; bhcheck run plays all of it.")
	}
	return strings.TrimSpace(text.String())
}

// Title names the algorithm, its settings and the size of the ring.
func (r *Run) Title() string {
	parts := []string{r.Info.Algorithm.Name}
	for _, name := range slices.Sorted(maps.Keys(r.Info.Params)) {
		parts = append(parts, name+"="+r.Info.Params[name])
	}
	if r.Info.Ring == state.Static {
		parts = append(parts, "static ring")
	}
	parts = append(parts, fmt.Sprintf("n=%d", r.Info.N))
	if r.Scenario.ToldN != 0 {
		parts = append(parts, fmt.Sprintf("told a size of %d", r.Scenario.ToldN))
	}
	return strings.Join(parts, ", ")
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
