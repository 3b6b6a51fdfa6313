package engine

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sys/cpu"

	"bhcheck/store"
)

const (
	// The steps of a batch fit in the processor's cache. A region has one worker.
	regionBatch, trunkBatch = 1024, 8192

	// leastBatch is the fewest nodes that are worth waking a worker for.
	leastBatch = 64
)

// A partWorker does its share of a batch.
type partWorker[K store.Key] struct {
	evaluator evaluator[K]
	expander  func() Expander[K]
	hashes    []store.Hash // of its shard, to prefetch

	// Of one batch that is being expanded, and of one that is being committed.
	chunks [2][chunksEach]chunk[K]

	_ cpu.CacheLinePad
}

// chunksEach lets the helpers take over from the leader while it commits.
const chunksEach = 4

// A chunk is some requests of a batch, and what has come of them.
type chunk[K store.Key] struct {
	requests []request
	keys     []K
	pieces   []expandedPiece
	steps    []Step[K]
	probes   []probe // by step
	err      error

	_ cpu.CacheLinePad
}

// newPartWorkers leaves each expander to be made by the goroutine that first needs it. Two
// that were made together would share cache lines.
func newPartWorkers[K store.Key](space Space[K], count int) []partWorker[K] {
	workers := make([]partWorker[K], count)
	for i := range workers {
		workers[i].expander = sync.OnceValue(space.NewExpander)
	}
	return workers
}

type expandedPiece struct {
	Piece
	from point // the state that was asked for
	end  int   // of its steps
}

// expand serves the requests, and then one for each new key, breadth-first. It
// returns the nodes that have got a new edge from an old one. The leader commits each
// batch while the next is expanded.
func (p *part[K]) expand(ctx context.Context, requests []request) (targets []int32, err error) {
	var expanded []*chunk[K]
	old, queue := int32(p.graph.nodes.Len()), slices.Clone(requests)
	for turn := 0; len(queue) > 0 || len(expanded) > 0; turn ^= 1 {
		var taken atomic.Int32
		batch, watch := queue[:min(len(queue), p.batchLen())], p.watch
		busy := p.busy(len(batch))
		chunks := p.cut(batch, busy, turn)
		queue = queue[len(batch):]
		p.team.sideBySide(len(busy), func(i int) {
			for j := 0; i == 0 && j < len(expanded) && err == nil; j++ {
				queue, targets, err = p.commit(expanded[j], queue, targets, old)
			}
			for j := taken.Add(1) - 1; int(j) < len(chunks); j = taken.Add(1) - 1 {
				chunks[j].expand(busy[i].expander(), p.index, watch, p.divides)
			}
		})
		if expanded = chunks; err == nil {
			err = p.poll(ctx, task{})
		}
		if err != nil {
			return nil, err
		}
		p.team.sideBySide(len(busy), func(i int) {
			for shard := i; shard < len(p.index); shard += len(busy) {
				for _, c := range chunks {
					busy[i].insert(p.index, int32(shard), c)
				}
			}
		})
	}
	return targets, nil
}

// cut fills chunks with a batch. Its keys are copied, because a store serves one goroutine.
func (p *part[K]) cut(batch []request, busy []partWorker[K], turn int) (chunks []*chunk[K]) {
	count := min(1, len(batch))
	if len(busy) > 1 {
		count = len(busy) * chunksEach
	}
	for i := range count {
		c := &busy[i%len(busy)].chunks[turn][i/len(busy)]
		c.requests, c.keys = append(c.requests[:0], batch[i*len(batch)/count:(i+1)*len(batch)/count]...), c.keys[:0]
		for _, r := range c.requests {
			c.keys = append(c.keys, p.graph.keys.At(int(r.node)))
		}
		chunks = append(chunks, c)
	}
	return chunks
}

// extend adds an element of arbitrary content, to be filled in. To append a literal would
// copy fresh narrow stores with wide loads, which stalls the processor.
func extend[T expandedPiece | outerEdge | words](items *[]T) *T {
	*items = slices.Grow(*items, 1)[:len(*items)+1]
	return &(*items)[len(*items)-1]
}

func (c *chunk[K]) expand(expander Expander[K], x index[K], watch uint64, divides bool) {
	c.pieces, c.steps, c.probes, c.err = c.pieces[:0], c.steps[:0], c.probes[:0], nil
	for i, r := range c.requests {
		for value := r.lo; value <= r.hi && c.err == nil; {
			begin, piece := len(c.steps), extend(&c.pieces)
			c.steps, c.err = expander.Expand(&piece.Piece, c.steps, &c.keys[i], value, watch)
			if c.err == nil && len(c.steps)-begin > maxSteps {
				c.err = ErrNoGain // a batch of such would fill the memory
			}
			if !divides {
				piece.Region = NoRegion
			} else if piece.Region != NoRegion {
				c.steps, piece.Hi = c.steps[:begin], MaxValue
			}
			piece.from, piece.end, value = point{r.node, value}, len(c.steps), piece.Hi+1
		}
	}
	for i := range c.steps {
		if step := &c.steps[i]; step.Flags&LeadsNowhere == 0 {
			c.probes = append(c.probes, x.probe(&step.To))
		} else {
			c.probes = append(c.probes, probe{shard: none})
		}
	}
}

// insert adds to a shard those of the keys of a chunk that fall to it.
func (w *partWorker[K]) insert(x index[K], shard int32, c *chunk[K]) {
	w.hashes = w.hashes[:0]
	for i := range c.probes {
		if c.probes[i].shard == shard {
			w.hashes = append(w.hashes, c.probes[i].hash)
		}
	}
	x[shard].keys.Prefetch(w.hashes)
	for i := range c.probes {
		if c.probes[i].shard == shard {
			x.add(&c.probes[i], &c.steps[i].To)
		}
	}
}

// commit turns a chunk's steps into edges. It appends a request for each new node,
// and the targets of the edges from nodes below old.
func (p *part[K]) commit(c *chunk[K], next []request, targets []int32, old int32) ([]request, []int32, error) {
	if c.err != nil {
		return nil, nil, c.err
	}
	i, ready := 0, 0
	for j := range c.pieces {
		if i >= ready {
			ready = i + p.index.prefetch(c.probes[i:], p.graph)
		}
		piece := &c.pieces[j]
		p.work++
		e := edge{from: piece.from.node, to: none, span: span{piece.Lo, piece.Hi}}
		if piece.Region != NoRegion {
			// This edge says that no value needs expanding.
			e.lo, p.exits = 0, append(p.exits, exit{e.from, piece.Region})
			p.graph.addEdge(&e)
			p.notePiece(e.from, e.span, 0)
			continue
		}
		p.notePiece(e.from, e.span, piece.end-i)
		if piece.Varies != 0 && piece.Lo < piece.Hi {
			p.varying = append(p.varying, request{e.from, e.span})
		}
		for ; i < piece.end; i++ {
			step := &c.steps[i]
			if step.Flags != 0 || step.Met != 0 {
				if err := p.note(piece.from, step); err != nil {
					return nil, nil, err
				}
			}
			e.to, e.Update, e.choice, e.moves = none, step.Update, step.Choice, step.Moves
			if e.free, e.solved = piece.free(), piece.Solved || step.Flags&Solves != 0; c.probes[i].shard != none {
				var added bool
				if e.to, added = p.index.node(c.probes[i], &step.To, p.graph); added {
					value := step.Apply(piece.from.value)
					next, p.states = append(next, request{e.to, span{value, value}}), p.states+1
				}
				if e.from < old {
					targets = append(targets, e.to)
				}
			}
			if number := p.graph.addEdge(&e); step.Flags&Solves != 0 && !e.free {
				p.solving = append(p.solving, number)
			}
		}
	}
	return next, targets, nil
}

// notePiece keeps the first piece of a node at hand, since few have a second.
func (p *part[K]) notePiece(v int32, piece span, steps int) {
	node := p.graph.nodes.Edit(int(v))
	if node[pieceEnd] != 0 {
		p.divided = append(p.divided, v)
	} else {
		node[pieceLo], node[pieceEnd] = uint32(piece.lo)|uint32(steps)<<valueBits, uint32(piece.hi+1)
	}
}
