package engine

import (
	"context"
	"slices"
)

// A value is the worst that can still happen from a state: the most rounds until the run
// is solved, above the most moves. The two may be on different runs. Under [Rules.Fair] a
// strongly connected component has one value, and counts as one round.
type value uint64

const (
	unvalued value = 0

	// opened marks a state whose component is not closed. The rest is its place among those.
	opened value = 1 << 63
)

func newValue(rounds, moves int) value { return value(rounds)<<32 | value(moves) }

func (v value) rounds() int { return int(v >> 32) }
func (v value) moves() int  { return int(uint32(v)) }

// A frame is a state whose arcs are being followed.
type frame struct {
	State, Edge, End int
	Rounds, Moves    int // the most over the arcs before Edge that leave its component
}

// components is what Gabow's path-based method keeps beside the stack. Only a fair search
// needs it, since any other ends at its first cycle.
type components struct {
	open  []int // the states that are opened
	roots []int // where in open each tentative component begins

	// Of the one that is being closed: how many of its states have been looked at, the
	// strides of the actors that have none within it so far, and whether one has moves.
	judged  int
	starved []stride
	pumps   bool
}

// pollValued is the number of states between two polls.
const pollValued = 16 * batchLen

// evaluate finds a cycle that is never solved, or else the region's worst case. It
// starts from the deepest states, so that most successors have a value already and
// memory is read in order.
func (r *region[K]) evaluate(ctx context.Context) error {
	if r.options.rules.Fair && r.components == nil {
		r.components, r.Stack, r.Unvalued = new(components), nil, r.visited.Len()
		r.values.Free()
	}
	for r.values.Len() < r.visited.Len() {
		r.values.Append(unvalued)
	}
	for work := 1; (len(r.Stack) > 0 || r.Unvalued > 0) && r.Found.Cycle == nil; work++ {
		if work%pollValued == 0 {
			if err := r.monitor.poll(ctx, r.store, 0, task{valuing, work}); err != nil {
				return err
			}
		}
		if len(r.Stack) > 0 {
			if err := r.advance(ctx); err != nil {
				return err
			}
		} else if r.Unvalued--; r.values.At(r.Unvalued) == unvalued {
			r.push(r.Unvalued)
		}
	}
	if r.Found.Cycle != nil || r.Found.Pump != nil {
		return nil
	}
	if !r.options.rules.Fair {
		r.Found.Rounds = r.worst((*entry[K]).rounds, value.rounds, func(arc) int { return 1 })
	}
	r.Found.Moves = r.worst((*entry[K]).moves, value.moves, func(a arc) int { return a.moves })
	return nil
}

// push starts on a state, unless it owes no claim and so has no arcs.
func (r *region[K]) push(state int) {
	begin, end := r.arcsOf(state)
	if begin == end {
		return
	}
	v := opened
	if c := r.components; c != nil {
		v |= value(len(c.open))
		c.roots, c.open = append(c.roots, len(c.open)), append(c.open, state)
	}
	r.values.Set(state, v)
	r.Stack = append(r.Stack, frame{State: state, Edge: begin, End: end})
}

// advance descends from the top state, or leaves it.
func (r *region[K]) advance(ctx context.Context) error {
	f, c := &r.Stack[len(r.Stack)-1], r.components
	for ; f.Edge < f.End; f.Edge++ {
		a := r.arc(f.Edge)
		switch v := r.valueAfter(a); {
		case v == unvalued && a.target != solved:
			r.push(a.target)
			return nil
		case v&opened == 0:
			f.Rounds, f.Moves = max(f.Rounds, 1+v.rounds()), max(f.Moves, a.moves+v.moves())
		case c == nil:
			r.Found.Cycle = r.lasso(a.target)
			return nil
		default:
			for c.roots[len(c.roots)-1] > int(v&^opened) {
				c.roots = c.roots[:len(c.roots)-1]
			}
		}
	}
	v := newValue(f.Rounds, f.Moves)
	if c == nil {
		r.values.Set(f.State, v)
	} else if root := c.roots[len(c.roots)-1]; c.open[root] != f.State {
		caller := &r.Stack[len(r.Stack)-2]
		caller.Rounds, caller.Moves = max(caller.Rounds, f.Rounds), max(caller.Moves, f.Moves)
	} else {
		if err := r.judgeLoops(ctx, c.open[root:]); err != nil {
			return err
		}
		for _, state := range c.open[root:] {
			r.values.Set(state, max(v, newValue(1, v.moves())))
		}
		c.open, c.roots = c.open[:root], c.roots[:len(c.roots)-1]
	}
	r.Stack = r.Stack[:len(r.Stack)-1]
	return nil
}

func (r *region[K]) valueAfter(a arc) value {
	if a.target == solved {
		return 0
	}
	return r.values.At(a.target)
}

// worstOrigin returns the state from which a cost is greatest, or solved if none has a
// value, and the record with its route up to that state.
//
// If costs count late, every state is tried. No run can have had any cost before the
// worst of them, or the state in which it did would be worse.
func (r *region[K]) worstOrigin(before func(*entry[K]) (link, int), ahead func(value) int) (state int, best Record) {
	state, origins := solved, len(r.entries)
	if r.options.rules.Late {
		origins = r.values.Len()
	}
	for i := range origins {
		var stem link
		v, cost := r.values.At(i), 0
		if i < len(r.entries) {
			stem, cost = before(&r.entries[i])
		}
		if v != unvalued && (state == solved || cost+ahead(v) > best.Cost) {
			state, best = i, Record{cost + ahead(v), Route{Stem: stem}}
		}
	}
	if state >= len(r.entries) {
		best.Route = r.routeTo(state)
	}
	return state, best
}

// worst returns the record in one cost, given how to read that cost from an entry,
// a value and an arc.
func (r *region[K]) worst(before func(*entry[K]) (link, int), ahead func(value) int, along func(arc) int) Record {
	state, best := r.worstOrigin(before, ahead)
	for previous := best.Route.Stem.Hop.choice(); state != solved && r.store.Err() == nil; {
		here := r.values.At(state)
		leaves := func(s stride) bool {
			return r.valueAfter(s.arc) != here && along(s.arc)+ahead(r.valueAfter(s.arc)) == ahead(here)
		}
		// Of equally bad steps, one that keeps the edge is easier to follow.
		way := slices.DeleteFunc(r.strides(state), func(s stride) bool { return s.choice != previous || !leaves(s) })
		if len(way) == 0 {
			way = r.walk(state, func(a arc) bool { return r.valueAfter(a) == here }, leaves)
		}
		if len(way) == 0 {
			break
		}
		best.Route.extend(way)
		state, previous = way[len(way)-1].target, way[len(way)-1].choice
	}
	return best
}
