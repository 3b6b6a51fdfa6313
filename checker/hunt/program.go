package hunt

import "bhcheck/state"

// maxSteps is the length of the longest program.
const maxSteps = 10

// A program is a start and an adversary that make sense on a ring of any size,
// so that what works on a small ring can be tried on a large one. Each step lasts
// until its cue, and the last one forever.
type program struct {
	starts  [state.AgentLimit]measure
	flipped [state.AgentLimit]bool
	steps   [maxSteps]step
	length  int
}

// A measure is a count, or a clockwise distance from the black hole, that grows with
// the ring.
type measure struct{ halves, offset int }

func (m measure) at(n int) int { return m.halves*n/2 + m.offset }

// node returns the measure as a node, or as an edge.
func (m measure) node(n, blackHole int) int { return ((blackHole+m.at(n))%n + n) % n }

// measureOf returns the measure with the given halves that is value at n.
func measureOf(value, n, halves int) measure { return measure{halves, value - halves*n/2} }

// A step says which edge to hold, and until when.
type step struct {
	hold    hold
	edge    measure      // for holdEdge
	agent   int          // for the holds that follow it
	winners state.Choice // with nothing else in it
	sleeps  bool         // an emerging hole wakes in the first step that lacks this, or in the last
	stall   stall
	until   cue
}

// A stall says whether a step pauses whenever an edge can keep all agents waiting. The
// pause ends just before one would show a change, or else a round earlier, in case it
// decides in one round what it shows in the next.
type stall uint8

const (
	stallNever stall = iota
	stallFully
	stallNearly
)

type hold uint8

const (
	holdNothing hold = iota
	holdEdge
	holdAhead  // the agent's clockwise edge, as the step begins
	holdBehind // its other edge
	holdAgent  // in each round, the edge that the agent would cross
	holds
)

// A cue comes when a signal has changed a number of times.
type cue struct {
	signal signal
	agent  int     // for signalMove and the signals that follow it
	node   measure // for signalArrival
	times  measure
}

// A signal is something about a configuration that anyone can see.
type signal uint8

const (
	signalRound   signal = iota // it changes in every round
	signalAnyMove               // where the agents are
	signalLoss                  // how many are active
	signalMeeting               // how many pairs share a node
	signalMove                  // where the agent is
	signalArrival               // whether it is on the node
	signalMark                  // what is on its node
	signalMessage               // what it announces
	signals
)

// weight measures how special a program is to one size. Of two that cost the same,
// the lighter is more likely to work on a larger ring.
func (p *program) weight(agents int) int {
	weight := 0
	for _, start := range p.starts[:agents] {
		weight += start.weight()
	}
	for i, s := range p.steps[:p.length] {
		weight += 4
		if s.hold == holdEdge {
			weight += s.edge.weight()
		}
		if s.winners != (state.Choice{}) {
			weight++
		}
		if s.stall != stallNever {
			weight++
		}
		if i < p.length-1 {
			weight += s.until.times.weight()
			if s.until.signal == signalArrival {
				weight += s.until.node.weight()
			}
		}
	}
	return weight
}

// weight counts the middle of the ring as a less likely landmark than the black hole.
func (m measure) weight() int { return max(m.offset, -m.offset) + 3*(m.halves&1) }
