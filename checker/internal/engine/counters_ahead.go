package engine

import (
	"context"
	"slices"

	"bhcheck/store"
)

// sparseValues is the number of values for each key below which a part looks ahead.
const sparseValues = 8

// A lookahead follows newly reached values forwards, without their costs, and expands the
// pieces that they come to. A pass would find only the next such pieces, and carry all costs
// again for the sake of each. It takes values about one by one, so it pays where keys have few.
type lookahead[K store.Key] struct {
	*part[K]
	fresh   [][]span  // for some nodes, the values that their costs do not show yet
	places  []int32   // by node: where in fresh, plus one
	pending []request // reached, and yet to be followed
	spans   []span    // a buffer
	sieves  []sieve
}

// lookAhead begins with requests that have been served. It returns those and all that it has
// served itself, and the nodes that have got new edges.
func (p *part[K]) lookAhead(ctx context.Context, served []request) (all []request, targets []int32, err error) {
	l := &lookahead[K]{part: p, sieves: make([]sieve, len(p.workers))}
	for _, r := range served {
		for s := range p.graph.runs(p.runs[:0], r.node).spans {
			if s.hi >= r.lo {
				l.pending = append(l.pending, request{r.node, span{max(s.lo, r.lo), s.hi}})
			}
		}
	}
	for left := sparseValues * p.graph.nodes.Len(); len(l.pending) > 0; {
		var requests, waiting []request
		asked := make(map[int32]bool)
		for len(l.pending) > 0 {
			batch := l.pending[:min(len(l.pending), p.batchLen())]
			l.pending, left = l.pending[len(batch):], left-len(batch)
			for _, s := range l.follow(batch) {
				for _, r := range s.waiting {
					if gap, _ := p.graph.gap(r.node, r.span); !asked[r.node] {
						requests, asked[r.node] = append(requests, gap), true
					}
				}
				waiting = append(waiting, s.waiting...)
				for _, r := range s.reached {
					l.reach(r)
				}
			}
			if err := p.poll(ctx, task{looking, len(l.fresh)}); err != nil || left <= 0 {
				return served, targets, err
			}
		}
		more, err := p.expand(ctx, requests)
		if err != nil {
			return nil, nil, err
		}
		served, targets, l.pending = append(served, requests...), append(targets, more...), waiting
	}
	return served, targets, nil
}

// A sieve finds, for one worker, where some values of nodes lead.
type sieve struct {
	waiting []request // those from the first that has no piece on
	reached []request // and not yet shown by the costs
	runs    runs
	spans   []span
}

func (l *lookahead[K]) follow(batch []request) []sieve {
	sieves := l.sieves[:len(l.readers(len(batch)))]
	l.team.sideBySide(len(sieves), func(i int) {
		s := sieves[i] // a copy, which shares no cache line
		s.waiting, s.reached = s.waiting[:0], s.reached[:0]
		for _, r := range batch[i*len(batch)/len(sieves) : (i+1)*len(batch)/len(sieves)] {
			if gap, ok := l.graph.gap(r.node, r.span); ok {
				s.waiting, r.hi = append(s.waiting, request{r.node, span{gap.lo, r.hi}}), gap.lo-1
			}
			l.sift(&s, r)
		}
		sieves[i] = s
	})
	return sieves
}

// sift takes some values of a node along its edges.
func (l *lookahead[K]) sift(s *sieve, r request) {
	var e edge
	for next := l.graph.head(r.node, firstOut); next != none; next = e.nextOut {
		l.graph.edge(next, &e)
		from := r.and(e.span)
		if from.lo > from.hi || e.to == none {
			continue
		} else if e.to == e.from && e.countsUp() {
			from.hi = e.hi
		}
		s.spans, s.runs = append(s.spans[:0], e.image(from)), s.runs[:0]
		for known := range l.graph.view(&s.runs, e.to).spans {
			s.spans = without(s.spans, known)
		}
		for _, values := range s.spans {
			s.reached = append(s.reached, request{e.to, values})
		}
	}
}

// reach notes those of some values that are new.
func (l *lookahead[K]) reach(r request) {
	if l.places = append(l.places, make([]int32, l.graph.nodes.Len()-len(l.places))...); l.places[r.node] == 0 {
		l.fresh = append(l.fresh, nil)
		l.places[r.node] = int32(len(l.fresh))
	}
	fresh := &l.fresh[l.places[r.node]-1]
	l.spans = append(l.spans[:0], r.span)
	for _, known := range *fresh {
		l.spans = without(l.spans, known)
	}
	for _, s := range l.spans {
		if i := slices.IndexFunc(*fresh, func(f span) bool { return f.hi+1 == s.lo || s.hi+1 == f.lo }); i >= 0 {
			(*fresh)[i] = (*fresh)[i].hull(s)
		} else {
			*fresh = append(*fresh, s)
		}
		l.pending = append(l.pending, request{r.node, s})
	}
}

// without takes a span out of some others that have no value in common.
func without(spans []span, gone span) []span {
	for i, s := range slices.Backward(spans) {
		if s.and(gone).len() == 0 {
			continue
		}
		spans = slices.Delete(spans, i, i+1)
		for _, rest := range [...]span{{s.lo, gone.lo - 1}, {gone.hi + 1, s.hi}} {
			if rest.len() > 0 {
				spans = append(spans, rest)
			}
		}
	}
	return spans
}
