package trace

import (
	"slices"

	"bhcheck/state"
)

// Limits that keep a run within what a browser can hold.
const (
	// Up to this many steps each round is kept, with the clocks that tick in it.
	// After that, like quiet rounds share a step.
	detailedSteps = 20_000

	maxSteps  = 50_000
	maxMarks  = 1_000_000 // summed over the steps
	maxRounds = 500_000   // played, so a stretch of idle ones counts once
)

// MaxStates is how many rounds [KeepStates] keeps in full.
const MaxStates = 100_000

// A Step is one round or event, or a stretch of like quiet ones, and the ring after it.
// That of round 0 is the start.
type Step struct {
	Round, Last  int
	state.Choice // as it took effect: Wake is set in one step at most

	Phase   int  // the latest that an agent is in, or 0
	Quiet   bool // only private memory changes, such as a clock
	Solved  bool
	Dormant bool    // the hole has not woken
	Agents  []Agent // by identifier
	Marks   []Mark  // by rising node
}

// An Agent is one agent's part in a [Step].
type Agent struct {
	Status       state.Status
	Node         int             // if it is not active, where it ended
	Transit      state.Direction // in which it has left Node, as the ring sees it
	Ahead        int             // see [state.Agent]
	Flipped      bool            // while it is active
	Pebbles      int
	Role, Memory string // the message that it announces, and all that it remembers
	LastMemory   string // in place of Memory, in the step in which it ends
	Saw, Did     string // empty if it had no turn, and Saw also if it decided nothing
	At           Place  // where it decided
}

// A Place is a line of a script, and the function that has it. It is zero for Go code.
type Place struct {
	Function string
	Line     int
}

// StatusName returns the word for a status.
func StatusName(status state.Status) string {
	return [...]string{state.Active: "active", state.Terminated: "terminated", state.Dead: "dead"}[status]
}

// A Mark is a number of pebbles, or the value on a whiteboard. It is never zero.
type Mark struct {
	Node    int
	Value   state.Mark
	Flipped bool // a flipped agent wrote it
}

// A recorder collects steps, up to the limits.
type recorder struct {
	keep                    Keep
	steps                   []Step
	distinct, rounds, marks int
}

func (r *recorder) add(step Step) {
	r.rounds++
	switch {
	case r.keep == KeepText || r.distinct <= detailedSteps || !step.continues(r.last()):
		r.distinct, r.marks = r.distinct+1, r.marks+len(step.Marks)
	case r.keep == KeepPicture || step.Round > MaxStates:
		step.Round = r.last().Round
		r.steps = r.steps[:len(r.steps)-1]
	}
	r.steps = append(r.steps, step)
}

func (r *recorder) full() bool {
	return r.distinct > maxSteps || r.marks > maxMarks || r.rounds > maxRounds
}

func (r *recorder) last() *Step { return &r.steps[len(r.steps)-1] }

// continues reports whether two steps differ only in private memory.
func (s *Step) continues(previous *Step) bool {
	return s.Quiet && previous.Quiet && s.Missing == previous.Missing && s.Phase == previous.Phase &&
		slices.EqualFunc(s.Agents, previous.Agents, func(a, b Agent) bool { return a.Saw == b.Saw && a.Did == b.Did })
}

// through returns the steps up to a round. Those after it only showed that the run
// repeats.
func (r *recorder) through(round int) []Step {
	for r.last().Round > round {
		r.steps = r.steps[:len(r.steps)-1]
	}
	r.last().Last = round
	return r.steps
}
