package trace

import (
	"fmt"
	"io"
	"strings"

	"bhcheck/internal/formula"
	"bhcheck/properties"
	"bhcheck/state"
)

// TellFairness writes how fair a run is that repeats forever, if its agents take turns or
// can contend for something.
func (r *Run) TellFairness(w io.Writer) {
	switch marks := r.Communication == state.Pebble || r.Communication == state.Whiteboard; {
	case r.Repeats.From == 0, r.Starved != nil:
	case r.InTurns():
		fmt.Fprintln(w, "The run is fair: every active agent has a turn in the events that repeat.")
	case marks && len(r.Scenario.Starts) > 1:
		fmt.Fprintf(w, "The adversary settles every contest for a %s; it is not assumed to be fair.\n", r.Communication)
	}
}

// Conclude writes the outcome, on the last line.
func (r *Run) Conclude(w io.Writer) {
	for _, v := range r.Violations {
		if !r.isOutcome(v) {
			fmt.Fprintln(w, Violated(v))
		}
	}
	if r.Repeatable.From > 0 {
		fmt.Fprintln(w, Unbounded(r.Repeatable))
	}
	if r.Outcome == state.NeverSolved {
		r.TellFairness(w)
	}
	r.tellOutcome(w)
}

// isOutcome reports whether the outcome tells of a violation. A wrong claim stands for the
// lack of a correct one too, unless that is what the scenario is to show.
func (r *Run) isOutcome(v properties.Violation) bool {
	return v.Reason == r.Reason() || v.Property == properties.Termination && r.Scenario.Property != v.Property
}

func (r *Run) tellOutcome(w io.Writer) {
	fmt.Fprintf(w, "%s: %s.\n", r.Outcome, r.Reason())
}

// Reason says why the run has its outcome.
func (r *Run) Reason() string {
	switch reasons := properties.Reasons(r.Assumptions); r.Outcome {
	case state.WrongClaim:
		wrong, _ := r.wrongClaim()
		return reasons.WrongClaim(wrong, r.Scenario.BlackHole)
	case state.NeverSolved:
		return reasons.NeverSolved(r.Result)
	case state.NeverWakes:
		return fmt.Sprintf("from %s on the run repeats forever with the hole dormant, so the agents owe nothing", r.at(r.Repeats.From))
	case state.Unfair:
		return fmt.Sprintf("from %s on the run repeats forever with no turn for %s, so the agents owe nothing", r.at(r.Repeats.From), agentList(r.Starved))
	case state.Incomplete:
		if len(r.Claims) == 0 {
			return fmt.Sprintf("stopped after %s, with no claim so far", r.at(r.Played))
		}
		return fmt.Sprintf("stopped after %s with agents still active; before that, %s", r.at(r.Played), r.solution())
	default:
		return r.solution()
	}
}

// solution words the first claim, which is correct, and the costs if the run is solved.
func (r *Run) solution() string {
	claim := fmt.Sprintf("agent %d locates the black hole, node %d", r.Claims[0].Agent, r.Claims[0].Node)
	if r.SolvedIn() == 0 {
		return claim
	}
	return claim + when(r.Success == state.SuccessOfAll, ", and all agents end") + ", " + r.cost()
}

func (r *Run) cost() string {
	cost := "in " + when(!r.InTurns(), formula.Count(r.Rounds, "round")+" and ") + formula.Count(r.Moves, "move")
	switch {
	case r.Hole != state.Emerging:
		return cost
	case r.Dormant || r.SolvedIn() <= r.Woke:
		return fmt.Sprintf("in %s, before the hole has woken, and so at no cost", r.at(r.SolvedIn()))
	default:
		return fmt.Sprintf("%s after the hole wakes in %s", cost, r.at(r.Woke))
	}
}

// Verdict is the [Run.Failures] and the [Run.Postscript], as one text.
func (r *Run) Verdict() string {
	var lines []string
	for _, failure := range r.Failures() {
		lines = append(lines, failure.Text)
	}
	return strings.TrimSpace(strings.Join(append(lines, r.Postscript()), "\n"))
}

// Postscript is what the [Run.Failures] leave to say of a picture: for a run that has none,
// its outcome.
func (r *Run) Postscript() string {
	var text strings.Builder
	switch {
	case r.Fault != nil:
		return ""
	case r.Outcome == state.WrongClaim, r.Outcome == state.NeverSolved:
		r.TellFairness(&text)
	default:
		r.tellOutcome(&text)
	}
	if r.Stopped {
		text.WriteString("The rest of the run is too long to show; bhcheck run plays all of it.")
	}
	return strings.TrimSpace(text.String())
}
