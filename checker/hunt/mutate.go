package hunt

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"bhcheck/internal/scenarios"
	"bhcheck/state"
)

// A mutator makes random programs, and random changes to them, for one ring.
type mutator struct {
	*rand.Rand
	n, agents int
	state.Assumptions
	stalls bool // whether it makes steps that do
}

// startingAs returns a program with no steps, which starts on this ring as a scenario does.
func (b mutator) startingAs(start *state.Scenario) (p program) {
	for id, node := range start.Starts {
		p.starts[id], p.flipped[id] = b.measure(node), slices.Contains(start.Flipped, id)
	}
	return p
}

// program returns a program with a few random steps.
func (b mutator) program(start state.Scenario) program {
	p := b.startingAs(&start)
	p.length = 1 + b.IntN(4)
	for i := range p.length {
		p.steps[i] = b.step()
	}
	return p
}

func (b mutator) step() step {
	return step{
		hold: hold(b.IntN(int(holds))), edge: b.place(), agent: b.IntN(b.agents), until: b.cue(),
		sleeps: b.Hole == state.Emerging && b.IntN(4) > 0, stall: b.stall(),
	}
}

func (b mutator) stall() stall {
	if !b.stalls {
		return stallNever
	}
	return [4]stall{stallFully, stallFully, stallNearly}[b.IntN(4)]
}

func (b mutator) cue() cue {
	c := cue{signal: signal(b.IntN(int(signals))), agent: b.IntN(b.agents), node: b.place(), times: measure{offset: 1}}
	switch b.IntN(6) {
	case 0:
		c.times.offset += b.IntN(4)
	case 1:
		c.times = measure{1 + b.IntN(16), b.nudge()}
	}
	return c
}

// place returns a distance from the black hole, most often a short one.
func (b mutator) place() measure {
	switch b.IntN(3) {
	case 0:
		return measure{0, b.IntN(4)}
	case 1:
		return measure{2, -1 - b.IntN(4)}
	default:
		return b.measure(b.IntN(b.n))
	}
}

// measure returns a measure that is value on this ring: a guess at how it grows.
func (b mutator) measure(value int) measure {
	switch b.IntN(4) {
	case 0:
		return measureOf(value, b.n, (2*value+b.n/2)/b.n)
	case 1:
		return measureOf(value, b.n, 2*(value/b.n+b.IntN(2)))
	default:
		return measureOf(value, b.n, 2*((value+b.n/2)/b.n))
	}
}

// nudge returns a change of up to about n either way, most often of 1.
func (b mutator) nudge() int {
	size := 1
	if b.IntN(2) == 0 {
		size += b.IntN(1 << b.IntN(bits.Len(uint(b.n))))
	}
	return size * (2*b.IntN(2) - 1)
}

// mutant returns p with one change or a few.
func (b mutator) mutant(p program) program {
	for more := true; more; more = b.IntN(2) == 0 {
		b.mutate(&p)
	}
	return p
}

func (b mutator) mutate(p *program) {
	i := b.IntN(p.length)
	s, steps := &p.steps[i], p.steps[:p.length]
	switch b.IntN(12) {
	case 0, 1:
		b.adjust(&p.starts[b.IntN(b.agents)])
	case 2:
		if id := b.IntN(b.agents); b.Orientation == state.Unoriented && b.IntN(2) == 0 {
			p.flipped[id] = !p.flipped[id]
		} else {
			p.starts[id] = b.place()
		}
	case 3:
		b.shift(p)
	case 4:
		s.hold, s.edge, s.agent = hold(b.IntN(int(holds))), b.place(), b.IntN(b.agents)
	case 5:
		s.until = b.cue()
	case 6, 7:
		b.adjust([]*measure{&s.edge, &s.until.node, &s.until.times}[b.IntN(3)])
	case 8, 9:
		more := []step{b.step()}
		if b.IntN(3) == 0 { // a step is broken off for one round, and then goes on
			first := *s
			first.until, more[0].until = more[0].until, cue{signal: signalRound, times: measure{offset: 1}}
			more = []step{first, more[0]}
		} else {
			i += b.IntN(2)
		}
		if p.length+len(more) <= maxSteps {
			p.length = len(slices.Insert(steps, i, more...))
		}
	case 10:
		if p.length > 1 {
			p.length = len(slices.Delete(steps, i, i+1))
		}
	default:
		other := b.step()
		if s.winners == other.winners && b.IntN(4) == 0 {
			other.winners = scenarios.DrawWinners(b.Rand, other.winners, b.agents)
		}
		s.winners, s.sleeps, s.stall = other.winners, other.sleeps, other.stall
	}
}

// adjust changes a measure's value, or else how it grows.
func (b mutator) adjust(m *measure) {
	if b.IntN(3) == 0 {
		*m = b.measure(max(m.at(b.n), 0))
	} else {
		m.offset += b.nudge()
	}
}

// shift moves about half of a program's places together, since they often work only
// at their distances from one another.
func (b mutator) shift(p *program) {
	by, pivot := b.nudge(), b.IntN(b.n)
	above := b.IntN(2) == 0
	shift := func(m *measure) {
		if (m.at(b.n) >= pivot) == above {
			m.offset += by
		}
	}
	for id := range b.agents {
		shift(&p.starts[id])
	}
	for i := range p.length {
		shift(&p.steps[i].edge)
		shift(&p.steps[i].until.node)
	}
}
