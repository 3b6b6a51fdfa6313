package engine

import (
	"context"
	"slices"

	"bhcheck/store"
)

// An evaluator finds the costs of some components of a level. It changes nothing in
// the part but their marks.
type evaluator[K store.Key] struct {
	part  *part[K]
	share level

	costs                     runs
	kept                      []keptCosts
	requests                  []request
	states, transitions, work int64 // that it has added
	endless                   bool
	err                       error

	// Buffers.
	tables []table
	table  table
	runs   runs
	inner  []edge
	outer  []outerEdge
}

// keptCosts are those of one node.
type keptCosts struct {
	end     int
	reached span
}

// An outerEdge comes into a component, with the costs at its source.
type outerEdge struct {
	span
	Update
	cost   cost
	solved bool
	source runs
}

func (x *evaluator[K]) run(ctx context.Context) {
	x.costs, x.kept, x.requests = x.costs[:0], x.kept[:0], x.requests[:0]
	x.states, x.transitions, x.work, x.endless, x.err = 0, 0, 0, false, nil
	for rest, ready := x.share, 0; len(rest) > 0 && x.err == nil; {
		if done := len(x.share) - len(rest); done >= ready {
			ready = done + x.part.graph.prefetch(rest)
		}
		var component level
		component, rest = rest.cut(1)
		if len(component) == 1 && x.evaluateSingle(nodeOf(component[0])) {
			continue
		}
		x.err = x.evaluate(ctx, component)
		for i := 0; i < len(component) && x.err == nil; i++ {
			x.err = x.keep(nodeOf(component[i]), &x.tables[i])
		}
	}
}

// evaluateSingle is evaluate and keep for a node that one value alone reaches. It reports
// false if that is not plain to see.
func (x *evaluator[K]) evaluateSingle(v int32) bool {
	var e edge
	g, value, most := x.part.graph, int32(none), unreached
	for next := g.head(v, firstIn); next != none; next = e.nextIn {
		g.edge(next, &e)
		from := g.node(e.from)
		s := from.reached().and(e.span)
		if e.from == v {
			return false
		} else if s.lo > s.hi {
			continue
		}
		c, ok := from.single()
		if e.Relative && !ok || value != none && value != e.Apply(s.lo) {
			return false
		} else if !ok {
			x.runs = x.runs[:0]
			if c = g.view(&x.runs, e.from).greatest(s, &x.table); !c.reached() {
				continue
			}
		}
		if value, most = e.Apply(s.lo), most.max(c.plus(e.cost())); e.solved {
			most = cost{}
		}
	}
	node, reached := g.node(v), span{value, value}
	if value == none || int(v) < len(x.part.entries) || most.rounds > maxCount || reached.and(node.piece()) != reached {
		return false
	}
	if node.reached().len() == 0 {
		x.transitions += node.steps()
	}
	w := extend((*[]words)(&x.costs))
	w[0], w[1], w[2], w[3] = uint32(value), uint32(value), uint32(most.rounds), uint32(most.moves)
	x.kept, x.work = append(x.kept, keptCosts{len(x.costs), reached}), x.work+1
	return true
}

// evaluate fills the first tables with the costs of a component.
func (x *evaluator[K]) evaluate(ctx context.Context, component level) error {
	marks := x.part.marks
	for i, item := range component {
		marks[nodeOf(item)] = ^int32(i)
	}
	for len(x.tables) < len(component) {
		x.tables = append(x.tables, table{})
	}
	tables := x.tables[:len(component)]
	x.inner = x.inner[:0]
	for i, item := range component {
		x.gather(nodeOf(item), &tables[i])
	}
	for _, item := range component {
		marks[nodeOf(item)] = finished
	}
	if slices.ContainsFunc(x.inner, func(e edge) bool { return !e.countsUp() }) {
		return x.evaluateByState(ctx, tables)
	} else if len(x.inner) > 0 {
		x.work += countUp(tables, x.inner) / valuesPerWork
	}
	return nil
}

// keep adds the costs of a node to the results.
func (x *evaluator[K]) keep(v int32, t *table) error {
	var before int64
	g, begin := x.part.graph, len(x.costs)
	node := *g.node(v)
	if node.reached().len() > 0 {
		x.runs = g.runs(x.runs[:0], v)
		before = x.runs.count(allValues)
	}
	reached, count := t.store(&x.costs)
	costs := x.costs[begin:]
	if len(costs) > 0 && costs[0][2] > maxCount {
		return ErrNoGain
	}
	x.states, x.transitions = x.states+count-max(1, before), x.transitions+(count-before)*node.steps()
	x.work += 1 + int64(t.len()/valuesPerWork)
	if x.kept = append(x.kept, keptCosts{len(x.costs), reached}); reached.and(node.piece()) != reached {
		x.requests = g.uncovered(x.requests, v, costs)
	}
	return nil
}

// gather fills the table of a node with the costs from its entry and from other
// components. It adds the other edges to x.inner, with places in the component for nodes.
func (x *evaluator[K]) gather(v int32, t *table) {
	var (
		e     edge
		entry runs
		p     = x.part
	)
	if int(v) < len(p.entries) {
		entry = p.entries[v]
	}
	hull := entry.hull(allValues)
	x.outer, x.runs = x.outer[:0], x.runs[:0]
	for next := p.graph.head(v, firstIn); next != none; next = e.nextIn {
		if p.graph.edge(next, &e); p.marks[e.from] < 0 {
			e.from, e.to = ^p.marks[e.from], ^p.marks[v]
			x.inner, hull = append(x.inner, e), hull.hull(e.image(e.span))
			continue
		}
		if reached := p.graph.node(e.from).reached().and(e.span); reached.lo <= reached.hi {
			hull = hull.hull(e.image(reached))
			o := extend(&x.outer)
			o.span, o.Update, o.cost, o.solved, o.source = reached, e.Update, e.cost(), e.solved, p.graph.view(&x.runs, e.from)
		}
	}
	t.reset(hull)
	entry.raise(t, allValues, 0, cost{})
	solved := false
	for i := range x.outer {
		e := &x.outer[i]
		if solved = e.solved; e.Relative {
			e.source.raise(t, e.span, e.Value, e.cost)
		} else {
			t.raise(e.Value, e.source.greatest(e.span, &x.table).plus(e.cost))
		}
	}
	for i := 0; solved && i < len(t.costs); i++ {
		if t.costs[i].reached() {
			t.costs[i] = cost{}
		}
	}
}

// countUp carries costs along edges that each add one to the value, and returns how
// many it has carried.
func countUp(tables []table, edges []edge) (carried int64) {
	value := int32(MaxValue)
	for i := range tables {
		if j := slices.IndexFunc(tables[i].costs, cost.reached); j >= 0 {
			value = min(value, tables[i].lo+int32(j))
		}
	}
	for value <= MaxValue {
		// The first edges are those that all values from value through last have.
		active, last := 0, int32(MaxValue)
		for i := range edges {
			s := edges[i].and(tables[edges[i].from].span)
			if s.lo > value {
				last = min(last, s.lo-1)
			} else if s.hi >= value {
				edges[active], edges[i], active, last = edges[i], edges[active], active+1, min(last, s.hi)
			}
		}
		for carried += int64(active) * int64(last-value+1); active > 0 && value <= last; value++ {
			for i := range edges[:active] {
				e := &edges[i]
				if c := tables[e.from].costs[value-tables[e.from].lo]; c.reached() {
					tables[e.to].raise(value+1, c.plus(e.cost()))
				}
			}
		}
		value = last + 1
	}
	return carried
}
