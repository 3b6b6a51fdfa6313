package proof

import (
	"slices"

	"bhcheck/internal/automaton"
	"bhcheck/state"
)

// A scope gives the forms of an automaton their meaning, for one agent on one path.
type scope struct {
	*location
	counters []row // each is nil if it is dead
	locals   []row // likewise, or if it needs one that is
}

// form returns a linear form as a row, or nil if it needs a dead counter.
func (s scope) form(linear *automaton.Linear) row {
	r := make(row, s.width())
	copy(r, linear[:automaton.FirstCounter])
	for position := automaton.FirstCounter; position < len(linear); position++ {
		if linear[position] == 0 {
			continue
		}
		var value row
		switch {
		case position >= automaton.FirstLocal:
			value = s.locals[position-automaton.FirstLocal]
		case position >= automaton.FirstQuotient:
			value = s.unit(s.firstQuotient + position - automaton.FirstQuotient)
		default:
			value = s.counters[position-automaton.FirstCounter]
		}
		if value == nil {
			return nil
		}
		r = r.Plus(linear[position], value)
	}
	return r
}

// follow returns the scope on a path, in a part that has its quotients, and its guards. The
// agent has heard the numbers of each peer.
func (s scope) follow(p part, path *automaton.Path, heard [][]row) (_ part, _ scope, guards []row) {
	for _, local := range path.Locals {
		var value row
		if local.Heard {
			value = heard[local.Peer][local.Number]
		} else if value = s.form(&local.Dividend); value != nil {
			p, value = p.divide(value, local.Divisor)
		}
		s.locals = append(s.locals, value)
	}
	for i := range path.Guards {
		guards = append(guards, s.form(&path.Guards[i]))
	}
	return p, s, guards
}

// enter returns the part in which an agent takes a path, and its scope there, unless a
// guard needs a dead counter.
func (r round) enter(p part, agent int, path *automaton.Path, heard [][]row) (_ part, _ scope, ok bool) {
	p, s, guards := r.from.scope(agent).follow(p, path, heard)
	if slices.ContainsFunc(guards, func(guard row) bool { return guard == nil }) {
		return p, s, false
	}
	return p.meet(guards), s, true
}

// An act is the transition that an agent takes.
type act struct {
	*automaton.Transition
	scope
}

// announce splits by the messages on the next site, and then goes on. The agents of the
// sites before it have acted, and those sites are settled.
func (r round) announce(p part, acts []act, settled []settlement) {
	if len(settled) == len(r.from.sites) {
		r.move(p, acts, settled)
		return
	}
	for _, m := range r.choice.reactions[len(settled)].meetings {
		within, numbers := p, make([][]row, len(m.said))
		for i, said := range m.said {
			next, s, ok := r.enter(within, len(acts)+i, &said.Path, nil)
			if !ok {
				r.stop(p, errDead)
				return
			}
			within = next
			for j := range said.Numbers {
				numbers[i] = append(numbers[i], s.form(&said.Numbers[j]))
			}
		}
		switch {
		case within.Empty():
		case m.err != nil:
			r.stop(within, m.err)
		default:
			r.decide(within, gathering{m, numbers, len(acts)}, acts, settled)
		}
	}
}

// A gathering is a meeting in a part.
type gathering struct {
	meeting
	numbers [][]row // in each agent's message
	first   int     // of the agents of the location
}

// decide splits by the transition of the next agent of a site, and then goes on.
func (r round) decide(p part, g gathering, acts []act, settled []settlement) {
	site, i := len(settled), len(acts)-g.first
	if i == len(g.said) {
		actions := make([]state.Action, i)
		for j, a := range acts[g.first:] {
			actions[j] = onMarks(a.Transition)
		}
		if after := r.settle(r.from.sites[site], actions, r.choice.reactions[site].winners); after.err != nil {
			r.stop(p, after.err)
		} else {
			r.announce(p, acts, append(slices.Clip(settled), after))
		}
		return
	}
	heard := make([][]row, len(g.peers[i]))
	for j, peer := range g.peers[i] {
		heard[j] = g.numbers[peer]
	}
	for j := range g.steps[i] {
		t := &g.steps[i][j]
		switch within, s, ok := r.enter(p, len(acts), &t.Path, heard); {
		case !ok:
			r.stop(p, errDead)
			return
		case within.Empty():
		case t.Err != nil:
			r.stop(within, t.Err)
		default:
			r.decide(within, g, append(slices.Clip(acts), act{t, s}), settled)
		}
	}
}
