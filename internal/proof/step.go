package proof

import (
	"errors"
	"slices"

	"bhcheck/internal/automaton"
	"bhcheck/state"
)

// A choice is all that the adversary decides in a round, as far as it matters.
type choice struct {
	missing []state.Direction // the side whose edge is missing, by site
	guards  []row             // under which one edge can do that

	// Of the ways to deal identifiers and settle contests, or to start, it is this one.
	tie, ties int

	reactions []reaction // by site
	ids       []int      // clockwise, for a start
}

// A step is a round from a location, under one choice, where some guards hold.
type step struct {
	from   *location
	choice *choice
	guards []row

	quotients []quotient // its rows have a column for each, after those of from

	to     *location // or nil, if no agent is left
	solved bool
	update []row // for each column of to
	claims []row // the nodes that are claimed, not yet reduced modulo n

	err error // why it is not followed, in which case only the guards count
}

// errDead is a guess of the abstraction that turns out wrong.
var errDead = errors.New("a counter that was taken to be dead is read")

func (s *system) choicesAt(l *location) []choice {
	switch {
	case l.choices != nil:
	case l == s.origin:
		s.chooseStarts(l)
	default:
		s.choose(l, nil)
		for next := 0; next <= len(l.sites) && s.ring == state.Dynamic; next++ {
			// The edges of the gap before a site that its two ends see.
			var left, right map[int]state.Direction
			if next > 0 && len(l.sites[next-1].agents) > 0 {
				left = map[int]state.Direction{next - 1: state.Clockwise}
			}
			if next < len(l.sites) && len(l.sites[next].agents) > 0 {
				right = map[int]state.Direction{next: state.CounterClockwise}
			}
			switch wide := l.gap(next).Shift(-2); {
			case left != nil && right != nil:
				s.choose(l, left, wide)
				s.choose(l, right, wide)
				s.choose(l, map[int]state.Direction{next - 1: state.Clockwise, next: state.CounterClockwise}, wide.Opposite())
			case left != nil:
				s.choose(l, left)
			case right != nil:
				s.choose(l, right)
			}
		}
	}
	return l.choices
}

// choose adds the choices in which these sides are missing.
func (s *system) choose(l *location, sides map[int]state.Direction, guards ...row) {
	missing, options, ties := make([]state.Direction, len(l.sites)), make([][]reaction, len(l.sites)), 1
	for i, here := range l.sites {
		missing[i], options[i] = sides[i], s.react(here, sides[i])
		ties *= len(options[i])
	}
	tie := 0
	eachPick(options, func(picked []reaction) {
		c := choice{missing: missing, guards: guards, tie: tie, ties: ties, reactions: picked}
		l.choices, tie = append(l.choices, c), tie+1
	})
}

// chooseStarts adds a choice for each order of the agents that makes a difference.
func (s *system) chooseStarts(l *location) {
	alike := func(a, b int) bool {
		return a == b || !s.identified && s.Starts[a].Control == s.Starts[b].Control && slices.Equal(s.Starts[a].Counters, s.Starts[b].Counters)
	}
	for _, ids := range arrangements(s.Agents, s.Agents) {
		if !slices.ContainsFunc(l.choices, func(c choice) bool { return len(l.sites) == 1 || slices.EqualFunc(c.ids, ids, alike) }) {
			l.choices = append(l.choices, choice{tie: len(l.choices), ids: ids})
		}
	}
	for i := range l.choices {
		l.choices[i].ties = len(l.choices)
	}
}

// A visitor is told a step, and the configurations that may take it.
type visitor func(*step, polyhedron)

// eachStep visits all steps that some configuration of a region may take.
func (s *system) eachStep(l *location, region polyhedron, visit visitor) {
	for i := range s.choicesAt(l) {
		s.follow(l, &l.choices[i], region, visit)
	}
}

// follow is eachStep for one choice.
func (s *system) follow(l *location, c *choice, region polyhedron, visit visitor) {
	p := part{polyhedron: region}.meet(c.guards)
	r := round{system: s, step: step{from: l, choice: c, solved: l.solved}, visit: visit}
	switch {
	case p.Empty():
	case l == s.origin:
		r.start(p)
	default:
		r.announce(p, nil, nil)
	}
}

// A round is a step that is being worked out. Its methods take it by value, so that
// each case starts from the same.
type round struct {
	*system
	step
	visit visitor
}

func (r round) stop(p part, err error) {
	r.guards, r.quotients, r.err = p.guards, p.quotients, err
	r.visit(&r.step, p.polyhedron)
}

// An arrival is an agent, or a mark if it has no control, at the end of a round.
type arrival struct {
	agent
	mark      state.Mark
	counters  []row // each is nil if it is dead
	variables []row // those, or their quotients by their moduli

	site, move int // where it was, and how far it has gone
	order      int // equal for those on one node, and rising clockwise
}

// arrive returns an agent as an update leaves it, unless that needs a dead counter.
func (r round) arrive(s scope, a agent, update []automaton.Linear) (_ arrival, ok bool) {
	moved := arrival{agent: a, counters: make([]row, len(update))}
	for counter := range update {
		if !r.tracks(a.control, counter) {
			continue
		}
		value := s.form(&update[counter])
		if moved.counters[counter] = value; value == nil {
			return moved, false
		} else if r.wrapping>>counter&1 != 0 {
			moved.laps[counter] = int8(max(-maxLaps, min(r.from.laps.Dot(value), maxLaps)))
		}
	}
	return moved, true
}

func (r round) start(p part) {
	var all []arrival
	for i, id := range r.choice.ids {
		a := agent{control: r.Starts[id].Control}
		if r.identified {
			a.id = id
		}
		if r.Communication == state.Pebble {
			a.carried = 1
		}
		placed, _ := r.arrive(scope{location: r.from}, a, r.Starts[id].Counters) // they read no counter
		placed.site = min(i, len(r.from.sites)-1)
		placed.order = placed.site
		all = append(all, placed)
	}
	r.place(p, all)
}

// move makes the claims, and splits by who meets whom and who dies.
func (r round) move(p part, acts []act, settled []settlement) {
	l := r.from
	closing := make([][2]int, len(l.sites)+1) // whether the gap before a site is entered from each end
	all := make([]arrival, 0, len(acts)+len(settled))
	for i, after := range settled {
		if after.mark != 0 {
			all = append(all, arrival{mark: after.mark, site: i})
		}
		for j, before := range l.sites[i].agents {
			a := acts[0]
			if acts = acts[1:]; a.Action.Terminate {
				distance := a.form(&a.Claim)
				if distance == nil {
					r.stop(p, errDead)
					return
				}
				r.claims, r.solved = append(slices.Clip(r.claims), l.node(i).Plus(1, distance)), true
				continue
			}
			moved, ok := r.arrive(a.scope, agent{control: a.Next, carried: after.carried[j], id: before.id}, a.Update)
			if !ok {
				r.stop(p, errDead)
				return
			}
			moved.site, moved.move = i, displacement(a.Transition)
			all = append(all, moved)
			closing[i+1][0], closing[i][1] = max(closing[i+1][0], moved.move), max(closing[i][1], -moved.move)
		}
	}
	// A gap's case is its width less 1, up to that at which nobody can meet in it.
	gaps := make([]cases, len(closing))
	for i, ends := range closing {
		reach := int64(ends[0] + ends[1])
		if gaps[i] = append(values(l.gap(i).Shift(-1), reach), nil); reach > 0 {
			gaps[i][reach] = []row{l.gap(i).Shift(-reach - 1)}
		}
	}
	p.split(gaps, nil, func(p part, widths []int) {
		// On the ring whose gaps have just these widths, the same agents meet and die.
		nodes, n := make([]int, len(widths)), 0
		for i, width := range widths {
			n += width + 1
			nodes[i] = n
		}
		var left []arrival
		for _, a := range all {
			if a.order = nodes[a.site] + a.move; 0 < a.order && a.order < n {
				left = append(left, a)
			}
		}
		r.place(p, left)
	})
}
