package recording

import (
	"slices"

	"bhcheck/internal/trace"
	"bhcheck/state"
)

// Limits that keep a recording within what a browser can hold.
const (
	// Up to this many steps each round is kept, with the clocks that tick in it.
	// After that, like quiet rounds share a step.
	detailedSteps = 20_000

	maxSteps  = 50_000
	maxMarks  = 1_000_000 // summed over the steps
	maxFrames = 500_000
)

// A Step is one round, or a stretch of like quiet ones, and the ring after it.
type Step struct {
	Round, Last int
	Missing     int // an edge, or state.NoEdge
	Phase       int // the latest that an agent is in, or 0
	Quiet       bool
	Agents      []Agent // by identifier
	Marks       []Mark  // by rising node
}

// An Agent is one agent's part in a [Step].
type Agent struct {
	Status       state.Status
	Node         int // if it is not active, where it ended
	Role, Memory string
	Saw, Did     string // empty if it had no turn
}

// StatusName returns the word for a status.
func StatusName(status state.Status) string {
	return [...]string{state.Active: "active", state.Terminated: "terminated", state.Dead: "dead"}[status]
}

// A Mark is a number of pebbles, or the value on a whiteboard. It is never zero.
type Mark struct {
	Node  int
	Value state.Mark
}

// A recorder turns frames into steps.
type recorder struct {
	communication state.Communication
	steps         []Step
	frames, marks int
}

// add takes the next frame, and reports whether there is room for another.
func (r *recorder) add(f *trace.Frame, sights []trace.Sight) bool {
	step := r.step(f, sights)
	if len(r.steps) > detailedSteps && step.continues(r.last()) {
		step.Round = r.last().Round
		*r.last() = step
	} else {
		r.steps = append(r.steps, step)
		r.marks += len(step.Marks)
	}
	r.frames++
	return len(r.steps) <= maxSteps && r.marks <= maxMarks && r.frames <= maxFrames
}

func (r *recorder) last() *Step { return &r.steps[len(r.steps)-1] }

func (r *recorder) step(f *trace.Frame, sights []trace.Sight) Step {
	step := Step{Round: f.Round, Last: f.Last, Missing: f.Choice.Missing, Quiet: f.Quiet()}
	for id, a := range f.After.Agents {
		agent := Agent{Status: a.Status, Node: a.Node, Role: a.Memory.Role, Memory: a.Memory.Memory}
		if a.Status != state.Active && f.Round == 0 {
			agent.Node = f.After.BlackHole // it starts dead
		} else if a.Status != state.Active {
			agent.Node = r.last().Agents[id].Node
		}
		step.Agents = append(step.Agents, agent)
	}
	for i := range f.Turns {
		turn := &f.Turns[i]
		agent := &step.Agents[turn.ID]
		agent.Saw, agent.Did = describe(sights[turn.ID], r.communication), f.Deed(turn)
		if turn.Died {
			agent.Node = turn.Target
		}
		step.Phase = max(step.Phase, sights[turn.ID].Phase)
	}
	for node, value := range f.After.Marks {
		if value != 0 {
			step.Marks = append(step.Marks, Mark{node, value})
		}
	}
	return step
}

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
