package engine

import (
	"context"
	"slices"

	"bhcheck/store"
)

// A trial is a piece with conditions that may be met at some of its values only.
type trial[K store.Key] struct {
	request
	key    K
	values runs
}

// judge tries such conditions on every value that is reached.
func (p *part[K]) judge(ctx context.Context) error {
	const perWorker = 64
	trials := make([]trial[K], perWorker*len(p.workers))
	done := 0
	for batch := range slices.Chunk(p.varying, len(trials)) {
		done += len(batch)
		for i, r := range batch {
			trials[i] = trial[K]{r, p.graph.keys.At(int(r.node)), p.graph.runs(trials[i].values[:0], r.node)}
		}
		p.team.sideBySide(len(p.workers), func(i int) {
			p.workers[i].chunks[0][0].judge(p.workers[i].expander(), trials[i*len(batch)/len(p.workers):(i+1)*len(batch)/len(p.workers)], p.watch)
		})
		for i := range p.workers {
			c := &p.workers[i].chunks[0][0]
			for j := 0; j < len(c.pieces) && c.err == nil; j++ {
				c.err = p.note(c.pieces[j].from, &c.steps[j])
			}
			if c.err != nil {
				return c.err
			}
		}
		if err := p.poll(ctx, task{judging, done}); err != nil {
			return err
		}
	}
	return nil
}

// judge keeps the first step to meet each condition, and a piece that says where from.
func (c *chunk[K]) judge(expander Expander[K], trials []trial[K], watch uint64) {
	var (
		steps  []Step[K]
		values []int32
		met    uint64
	)
	c.pieces, c.steps, c.err = c.pieces[:0], c.steps[:0], nil
	for i := 0; i < len(trials) && c.err == nil; i++ {
		t := &trials[i]
		values = values[:0]
		for s := range t.values.spans {
			for value := max(s.lo, t.lo); value <= min(s.hi, t.hi); value++ {
				values = append(values, value)
			}
		}
		if len(values) == 0 {
			continue // the store has failed
		}
		met, c.err = expander.Meets(&t.key, values, watch)
		for j := 0; j < len(values) && met&watch != 0 && c.err == nil; j++ {
			steps, c.err = expander.Expand(new(Piece), steps[:0], &t.key, values[j], watch)
			for _, step := range steps {
				if step.Met&watch != 0 {
					c.pieces, c.steps = append(c.pieces, expandedPiece{from: point{t.node, values[j]}}), append(c.steps, step)
					watch &^= step.Met
				}
			}
		}
	}
}
