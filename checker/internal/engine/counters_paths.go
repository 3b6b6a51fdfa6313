package engine

import (
	"slices"
)

// A path leads from a state of an entry, and on through a part.
type path struct {
	Entry, Value int32
	Choices      []Choice
}

// pathThrough returns a path that ends with a step, and has the greatest cost in a measure.
func (p *part[K]) pathThrough(last end, k measure) path {
	found := p.pathTo(last.from, k, last.choice)
	found.Choices = append(found.Choices, last.choice)
	return found
}

// pathTo searches backwards, depth-first. Only with anyCost can it meet a dead end.
func (p *part[K]) pathTo(to point, k measure, following Choice) path {
	type frame struct {
		end
		untried []end
	}
	seen := map[point]bool{to: true}
	stack := []frame{{end: end{to, following}}}
	for fresh := true; len(stack) > 0; {
		f := &stack[len(stack)-1]
		if fresh && p.enters(f.from, k) {
			found := path{Entry: f.from.node, Value: f.from.value}
			for _, f := range slices.Backward(stack[1:]) {
				found.Choices = append(found.Choices, f.choice)
			}
			return found
		} else if fresh {
			f.untried = p.predecessors(f.end, k)
		}
		if fresh = false; len(f.untried) == 0 {
			stack = stack[:len(stack)-1]
			continue
		}
		before := f.untried[0]
		if f.untried = f.untried[1:]; !seen[before.from] {
			seen[before.from], stack, fresh = true, append(stack, frame{end: before}), true
		}
	}
	return path{} // the store has failed, which the caller will notice
}

// load fills p.table with the costs of a node within a span.
func (p *part[K]) load(v int32, within span) *table {
	p.runs = p.runs[:0]
	p.graph.view(&p.runs, v).load(&p.table, within)
	return &p.table
}

func (p *part[K]) costAt(at point) cost {
	return p.load(at.node, span{at.value, at.value}).at(at.value)
}

// enters reports whether a state is an entry's, at its full cost.
func (p *part[K]) enters(at point, k measure) bool {
	if int(at.node) >= len(p.entries) {
		return false
	}
	p.entries[at.node].load(&p.table, span{at.value, at.value})
	entered := p.table.at(at.value)
	return entered.reached() && entered.in(k) == p.costAt(at).in(k)
}

// predecessors returns the steps into the state that a step leaves, of those that give
// it its cost. If any has the same choice, it may return only those, which are easier
// to follow.
func (p *part[K]) predecessors(next end, k measure) []end {
	var want int32
	if k != anyCost {
		want = p.costAt(next.from).in(k)
		if steps := p.stepsInto(next.from, k, want, func(c Choice) bool { return c == next.choice }); steps != nil {
			return steps
		}
	}
	return p.stepsInto(next.from, k, want, func(Choice) bool { return true })
}

func (p *part[K]) stepsInto(to point, k measure, want int32, allowed func(Choice) bool) (steps []end) {
	for e := range p.graph.list(to.node, firstIn) {
		if e.Relative {
			e.span = e.and(span{to.value - e.Value, to.value - e.Value})
		}
		if e.lo > e.hi || e.Apply(e.lo) != to.value || !allowed(e.choice) {
			continue
		}
		t := p.load(e.from, e.span)
		for i, c := range slices.Backward(t.costs) {
			if c.reached() && c.plus(e.cost()).in(k) == want {
				steps = append(steps, end{point{e.from, t.lo + int32(i)}, e.choice})
			}
		}
	}
	slices.Reverse(steps) // the oldest edges and the least values lead back soonest
	return steps
}

// worst returns the greatest cost of a solved run in each measure, and its last step.
func (p *part[K]) worst() (worst [2]int32, ends [2]end) {
	var e edge
	for i, number := range p.solving {
		p.graph.edge(number, &e)
		most, where := p.load(e.from, e.span).greatest()
		for _, k := range [...]measure{rounds, moves} {
			if amount := most.plus(e.cost()).in(k); amount > worst[k] || i == 0 {
				worst[k], ends[k] = amount, end{point{e.from, where[k]}, e.choice}
			}
		}
	}
	return worst, ends
}
