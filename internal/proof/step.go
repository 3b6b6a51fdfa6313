package proof

import (
	"errors"
	"slices"

	"bhcheck/internal/automaton"
	"bhcheck/state"
)

// A step is a round from a location, under one choice, where some guards hold.
type step struct {
	from   *location
	choice *choice
	guards []row

	quotients []quotient // its rows have a column for each, after those of from

	to      *location // or nil, if no agent is left
	located bool      // some claim has been made
	solved  bool
	update  []row // for each column of to
	claims  []row // the nodes that are claimed, not yet reduced modulo n

	err error // why it is not followed, in which case only the guards count
}

// errDead is a guess of the abstraction that turns out wrong.
var errDead = errors.New("a counter that was taken to be dead is read")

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
	r := round{system: s, step: step{from: l, choice: c, located: l.located}, visit: visit}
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
	r.solved = r.located && (r.to == nil || r.Success != state.SuccessOfAll)
	r.guards, r.quotients, r.err = p.guards, p.quotients, err
	r.visit(&r.step, p.polyhedron)
}

// An arrival is an agent, or a mark if it has no control, at the end of a round.
type arrival struct {
	agent
	mark      mark
	counters  []row // each is nil if it is dead
	variables []row // those, or their quotients by their moduli

	site, move int // where it was, and how far it has gone
	node       row // where it is
	order      int // equal for those on one node, and rising clockwise; 0 on the hole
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

// move makes the claims and the updates.
func (r round) move(p part, acts []act, settled []settlement) {
	l := r.from
	closing := make([][2]int, len(l.sites)+1) // whether the gap before a site is entered from each end
	all := make([]arrival, 0, len(acts)+len(settled))
	for i, after := range settled {
		if after.value != 0 {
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
				r.claims, r.located = append(slices.Clip(r.claims), l.node(i).Plus(int64(before.clockwise()), distance)), true
				continue
			}
			moved, ok := r.arrive(a.scope, agent{control: a.Next, carried: after.carried[j], lost: after.lost[j], id: before.id, flipped: before.flipped}, a.Update)
			if !ok {
				r.stop(p, errDead)
				return
			}
			moved.site, moved.move = i, before.clockwise()*displacement(a.Transition)
			all = append(all, moved)
			closing[i+1][0], closing[i][1] = max(closing[i+1][0], moved.move), max(closing[i][1], -moved.move)
		}
	}
	r.cross(p, all, closing)
}

// cross splits by who meets whom and who dies, given the ends from which each gap is entered.
func (r round) cross(p part, all []arrival, closing [][2]int) {
	l := r.from
	if l.onHole {
		closing[len(l.sites)][1], closing[0][1] = closing[0][1], 0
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
		if l.onHole {
			n = -1 // the first gap has no width
		}
		for i, width := range widths {
			n += width + 1
			nodes[i] = n
		}
		var left []arrival
		for _, a := range all {
			a.order = state.Wrap(nodes[a.site]+a.move, n)
			if laps := (nodes[a.site] + a.move - a.order) / n; a.order != 0 || r.sleeps() {
				a.node = l.node(a.site).Shift(int64(a.move)).Plus(-int64(laps), l.unit(size))
				left = append(left, a)
			}
		}
		r.place(p, left)
	})
}

// sleeps reports whether the hole is still dormant after the round.
func (r round) sleeps() bool { return r.from.dormant && !r.choice.wakes }
