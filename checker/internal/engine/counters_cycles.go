package engine

import (
	"context"
	"slices"
)

// evaluateByState carries costs along the inner edges of a component. Its keys lead to
// one another but its states need not, so it takes each after all that lead to it. The
// nodes of points are places in the component.
func (x *evaluator[K]) evaluateByState(ctx context.Context, tables []table) error {
	var (
		reached []point
		waiting = make([][]int32, len(tables)) // by place and value, for so many steps
		out     = make([][]edge, len(tables))
	)
	for _, e := range x.inner {
		out[e.from] = append(out[e.from], e)
	}
	for place, t := range tables {
		waiting[place] = make([]int32, len(t.costs))
		for i, c := range t.costs {
			if c.reached() {
				reached = append(reached, point{int32(place), t.lo + int32(i)})
			}
		}
	}
	count := func(at point) *int32 { return &waiting[at.node][at.value-tables[at.node].lo] }
	follow := func(from point, use func(e *edge, to point)) {
		for i, edges := 0, out[from.node]; i < len(edges); i++ {
			if e := &edges[i]; e.lo <= from.value && from.value <= e.hi {
				use(e, point{e.to, e.Apply(from.value)})
			}
		}
	}
	for i := 0; i < len(reached); i++ { //nolint:intrange // the loop adds states
		follow(reached[i], func(_ *edge, to point) {
			if *count(to)++; !tables[to.node].at(to.value).reached() {
				tables[to.node].raise(to.value, cost{})
				reached = append(reached, to)
			}
		})
		if i%pollEvery == 0 && ctx.Err() != nil {
			return Stop(context.Cause(ctx))
		}
	}
	if x.work += int64(len(reached) / 4); x.inner[0].free {
		return nil
	}

	total := len(reached)
	ready := slices.DeleteFunc(reached, func(at point) bool { return *count(at) > 0 })
	for i := 0; i < len(ready); i++ { //nolint:intrange // the loop adds states
		before := tables[ready[i].node].at(ready[i].value)
		follow(ready[i], func(e *edge, to point) {
			tables[to.node].raise(to.value, before.plus(e.cost()))
			if *count(to)--; *count(to) == 0 {
				ready = append(ready, to)
			}
		})
	}
	if x.endless = x.endless || len(ready) < total; x.endless && x.part.target.Termination {
		return ErrFails
	}
	return nil
}
