package proof

import (
	"bhcheck/internal/automaton"
	"bhcheck/state"
)

// A choice is all that the adversary decides in a round, as far as it matters.
type choice struct {
	missing []state.Direction // the side whose edge is missing, by site
	guards  []row             // under which one edge can do that

	// Of the ways to deal identifiers, settle contests and wake the hole, or to start, it is
	// this one.
	tie, ties int

	reactions []reaction // by site
	wakes     bool

	family  *automaton.Family // for a start
	flipped state.AgentSet    // of its agents, by position
}

func (s *system) choicesAt(l *location) []choice {
	switch {
	case l.choices != nil:
	case l == s.origin:
		s.chooseStarts(l)
	default:
		s.choose(l, nil)
		for gap := 0; gap <= len(l.sites) && s.ring == state.Dynamic; gap++ {
			if gap > 0 || !l.onHole {
				s.chooseEdges(l, gap)
			}
		}
	}
	return l.choices
}

// chooseEdges adds the choices in which an edge of the gap before a site is missing, and
// one of its ends sees that.
func (s *system) chooseEdges(l *location, gap int) {
	watched := func(site int) bool { return 0 <= site && site < len(l.sites) && len(l.sites[site].agents) > 0 }
	before, after := gap-1, gap
	if l.onHole && gap == len(l.sites) {
		after = 0
	}
	left, right := map[int]state.Direction{before: state.Clockwise}, map[int]state.Direction{after: state.CounterClockwise}
	switch wide := l.gap(gap).Shift(-2); {
	case watched(before) && watched(after):
		s.choose(l, left, wide)
		if s.choose(l, right, wide); before != after {
			s.choose(l, map[int]state.Direction{before: state.Clockwise, after: state.CounterClockwise}, wide.Opposite())
		}
	case watched(before):
		s.choose(l, left)
	case watched(after):
		s.choose(l, right)
	}
}

// choose adds the choices in which these sides are missing.
func (s *system) choose(l *location, sides map[int]state.Direction, guards ...row) {
	missing, options := make([]state.Direction, len(l.sites)), make([][]reaction, len(l.sites))
	for i, here := range l.sites {
		missing[i], options[i] = sides[i], s.react(here, sides[i])
	}
	var all []choice
	eachPick(options, func(picked []reaction) {
		c := choice{missing: missing, guards: guards, reactions: picked}
		if all = append(all, c); l.dormant {
			c.wakes = true
			all = append(all, c)
		}
	})
	l.choices = append(l.choices, numbered(all)...)
}

func numbered(ties []choice) []choice {
	for i := range ties {
		ties[i].tie, ties[i].ties = i, len(ties)
	}
	return ties
}
