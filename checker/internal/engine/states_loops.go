package engine

import (
	"context"
	"slices"
)

// A stride is an arc with what its step says.
type stride struct {
	arc
	from   int
	choice Choice
	actor  uint32
}

// strides returns those from a state that owes a claim. It goes by targets, since a
// migrated checkpoint has its arcs in another order.
func (r *region[K]) strides(state int) (strides []stride) {
	begin, end := r.arcsOf(state)
	for _, step := range r.steps(state) {
		s := stride{arc{solved, int(step.Moves)}, state, step.Choice, step.Actor}
		for i := begin; i < end && s.target == solved && step.Flags&(Solves|LeadsNowhere) == 0; i++ {
			if target := r.arc(i).target; target != solved && r.visited.At(target) == step.To {
				s.target = target
			}
		}
		strides = append(strides, s)
	}
	return strides
}

func (r *Route) extend(strides []stride) {
	for _, s := range strides {
		r.Tail = append(r.Tail, s.choice)
	}
}

// walk returns a shortest way from a state along allowed arcs, and then a last stride.
func (r *region[K]) walk(from int, allowed func(arc) bool, last func(stride) bool) []stride {
	arrivals := map[int]stride{from: {}}
	for queue := []int{from}; len(queue) > 0 && r.store.Err() == nil; queue = queue[1:] {
		for _, s := range r.strides(queue[0]) {
			if last(s) {
				way := []stride{s}
				for s.from != from {
					s = arrivals[s.from]
					way = append(way, s)
				}
				slices.Reverse(way)
				return way
			}
			if _, seen := arrivals[s.target]; !seen && allowed(s.arc) {
				arrivals[s.target], queue = s, append(queue, s.target)
			}
		}
	}
	return nil // the store has failed, which the caller will notice
}

// lasso returns a route into the cycle that the stack holds from repeated on. It enters
// at the state nearest to the entries, and takes any short cut within the cycle.
func (r *region[K]) lasso(repeated int) *Route {
	cycle, start := make(map[int]bool), repeated
	for _, f := range r.Stack[slices.IndexFunc(r.Stack, func(f frame) bool { return f.State == repeated }):] {
		cycle[f.State], start = true, min(start, f.State)
	}
	closes := func(s stride) bool { return s.target == start }
	return r.loop(start, func(a arc) bool { return cycle[a.target] }, []func(stride) bool{closes})
}

// judgeLoops looks for a fair cycle in a component that is still open, and else for one with
// moves. A fair run can stay in it exactly if every actor of one of its states has a step
// within it.
func (r *region[K]) judgeLoops(ctx context.Context, component []int) error {
	if len(component) == 1 && !r.mayRecur(component[0]) {
		return nil
	}
	c, nearest := r.components, slices.Min(component)
	inside := func(a arc) bool { return r.valueAfter(a)&opened != 0 }
	if c.judged == 0 {
		c.starved, c.pumps = r.strides(nearest), false
	}
	for c.judged < len(component) && len(c.starved) > 0 {
		for _, s := range r.strides(component[c.judged]) {
			if inside(s.arc) {
				c.pumps = c.pumps || s.moves > 0
				c.starved = slices.DeleteFunc(c.starved, func(other stride) bool { return other.actor == s.actor })
			}
		}
		if c.judged++; c.judged%pollValued == 0 {
			if err := r.monitor.poll(ctx, r.store, 0, task{valuing, c.judged}); err != nil {
				return err
			}
		}
	}
	c.judged = 0
	if len(c.starved) == 0 {
		var turns []func(stride) bool
		for _, s := range r.strides(nearest) {
			turns = append(turns, func(other stride) bool { return other.actor == s.actor })
		}
		r.Found.Cycle = r.loop(nearest, inside, turns)
	} else if c.pumps && r.Found.Pump == nil {
		r.Found.Pump = r.loop(nearest, inside, []func(stride) bool{func(s stride) bool { return s.moves > 0 }})
		r.Found.Pump.Unfair = true
	}
	return nil
}

// mayRecur reports whether all the arcs of a state lead back to it, or one with moves does.
func (r *region[K]) mayRecur(state int) bool {
	all := true
	for i, end := r.arcsOf(state); i < end; i++ {
		if a := r.arc(i); a.target != state {
			all = false
		} else if a.moves > 0 {
			return true
		}
	}
	return all
}

// loop returns a route to a state, and round from there along arcs that are inside, with a
// stride of each wanted kind.
func (r *region[K]) loop(start int, inside func(arc) bool, wanted []func(stride) bool) *Route {
	var done []stride
	at := start
	extend := func(last func(stride) bool) {
		if done = append(done, r.walk(at, inside, func(s stride) bool { return inside(s.arc) && last(s) })...); done != nil {
			at = done[len(done)-1].target
		}
	}
	for _, kind := range wanted {
		if !slices.ContainsFunc(done, kind) {
			extend(kind)
		}
	}
	if at != start {
		extend(func(s stride) bool { return s.target == start })
	}
	route := r.routeTo(start)
	route.extend(done)
	route.Loop = len(done)
	return &route
}
