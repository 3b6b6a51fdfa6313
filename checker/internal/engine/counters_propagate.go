package engine

import "context"

// pollEvery is the work between two polls.
const pollEvery = 4096

// propagate works out the costs of all nodes that the changed ones lead to. It returns
// a request for each of them, and of the served ones, that has a value with no piece.
func (p *part[K]) propagate(ctx context.Context, changed []int32, served []request) (requests []request, err error) {
	levels, err := p.levels(ctx, changed)
	polled := p.work
	for _, rest := range levels {
		for len(rest) > 0 && err == nil {
			var batch level
			batch, rest = rest.cut(p.batchLen())
			if requests, err = p.evaluate(ctx, batch, requests); err == nil && p.work > polled+pollEvery {
				polled, err = p.work, p.poll(ctx, task{valuing, int(p.work)})
			}
		}
	}
	if err != nil {
		return nil, err
	}
	for _, r := range served {
		if p.marks[r.node] == unseen {
			p.runs = p.graph.runs(p.runs[:0], r.node)
			requests = p.graph.uncovered(requests, r.node, p.runs)
		}
	}
	for _, l := range levels {
		for _, item := range l {
			p.marks[nodeOf(item)] = unseen
		}
	}
	return requests, p.poll(ctx, task{})
}

// evaluate has the workers find the costs of a batch, and stores those.
func (p *part[K]) evaluate(ctx context.Context, batch level, requests []request) ([]request, error) {
	busy := p.readers(len(batch))
	for i := range busy {
		v := &busy[i].evaluator
		v.part = p
		v.share, batch = batch.cut(len(batch) / (len(busy) - i))
	}
	p.team.sideBySide(len(busy), func(i int) { busy[i].evaluator.run(ctx) })
	for i := range busy {
		v := &busy[i].evaluator
		if p.endless = p.endless || v.endless; v.err != nil {
			return nil, v.err
		}
		begin := 0
		for j, item := range v.share {
			kept := &v.kept[j]
			p.graph.setRuns(nodeOf(item), v.costs[begin:kept.end], kept.reached)
			begin = kept.end
		}
		p.transitions += v.transitions
		p.states, p.work, requests = p.states+v.states, p.work+v.work, append(requests, v.requests...)
	}
	return requests, nil
}

// uncovered appends a request for the first values of a node that have no piece.
func (g *graph[K]) uncovered(requests []request, v int32, costs runs) []request {
	for s := range costs.spans {
		if r, ok := g.gap(v, s); ok {
			return append(requests, r)
		}
	}
	return requests
}

// gap returns the first values within a span at which a node has no piece.
func (g *graph[K]) gap(v int32, s span) (r request, ok bool) {
	var e edge
	for s.lo <= s.hi {
		r = request{v, s}
		covered := g.node(v).piece()
		for next := g.head(v, firstOut); covered.and(span{s.lo, s.lo}).len() == 0; next = e.nextOut {
			if next == none {
				return r, true
			}
			if g.edge(next, &e); e.lo > s.lo {
				r.hi = min(r.hi, e.lo-1)
			}
			covered = e.span
		}
		s.lo = covered.hi + 1
	}
	return r, false
}
