package engine

import (
	"slices"
	"sync"

	"bhcheck/store"
)

// batchLen is the number of states in a batch. Its steps then fit in the
// processor's cache, and the work dwarfs the cost of handing it over.
const batchLen = 512

// maxResultSteps cuts a result short where states have very many steps.
const maxResultSteps = 32 * batchLen

// batchesEach is how many batches may be under way for each helper. A worker keeps
// twice as many spare results, which is all that it needs unless others are starved.
const batchesEach = 8

// A batch is a run of states with consecutive numbers, and their steps.
type batch[K store.Key] struct {
	first  int // the number of states[0]
	watch  uint64
	states []K

	result *result[K] // set when it is done
	done   chan struct{}
}

// A result belongs to the worker that wrote it, and goes back to that worker.
type result[K store.Key] struct {
	pieces []expandedPiece
	steps  []Step[K]
	hashes []store.Hash // of the steps' targets
	err    error
	home   chan *result[K]
}

// release gives the result back, or to the collector if its worker has enough.
func (b *batch[K]) release() {
	select {
	case b.result.home <- b.result:
	default:
	}
	b.result = nil
}

type worker[K store.Key] struct {
	expander Expander[K]
	spare    chan *result[K]
}

func (w *worker[K]) blank() *result[K] {
	select {
	case r := <-w.spare:
		return r
	default:
		return &result[K]{home: w.spare}
	}
}

func (w *worker[K]) expand(b *batch[K], r *result[K]) {
	r.pieces, r.steps, r.hashes, r.err = r.pieces[:0], r.steps[:0], r.hashes[:0], nil
	for i := 0; i < len(b.states) && len(r.steps) < maxResultSteps && r.err == nil; i++ {
		piece := extend(&r.pieces)
		r.steps, r.err = w.expander.Expand(&piece.Piece, r.steps, &b.states[i], 0, b.watch)
		piece.end = len(r.steps)
	}
	for i := range r.steps {
		r.hashes = append(r.hashes, store.HashOf(&r.steps[i].To))
	}
}

// help expands batches for the leader. Scattered writes to memory that another core
// has read are slow, so it works in private and copies the result in bulk.
func (w *worker[K]) help(jobs <-chan *batch[K]) {
	var private result[K]
	for b := range jobs {
		w.expand(b, &private)
		r := w.blank()
		r.pieces, r.steps = append(r.pieces[:0], private.pieces...), append(r.steps[:0], private.steps...)
		r.hashes, r.err, b.result = append(r.hashes[:0], private.hashes...), private.err, r
		b.done <- struct{}{}
	}
}

// A pool of workers expands batches in parallel, and hands them to its leader in order. Only
// the leader adds to the visited set, so states get the same numbers, and runs are
// found in the same order, for any number of workers.
type pool[K store.Key] struct {
	leader  *worker[K]
	window  []batch[K]
	jobs    chan *batch[K]
	helpers sync.WaitGroup
}

// newPool returns a pool whose leader is the calling goroutine.
func newPool[K store.Key](space Space[K], workers int) *pool[K] {
	width := 1 + batchesEach*(workers-1)
	newWorker := func() *worker[K] { return &worker[K]{space.NewExpander(), make(chan *result[K], 2*batchesEach)} }
	p := &pool[K]{leader: newWorker(), window: make([]batch[K], width), jobs: make(chan *batch[K], width)}
	for i := range p.window {
		p.window[i].done = make(chan struct{}, 1)
	}
	for range workers - 1 {
		p.helpers.Go(func() { newWorker().help(p.jobs) })
	}
	return p
}

// close waits until the helpers have ended.
func (p *pool[K]) close() {
	close(p.jobs)
	p.helpers.Wait()
}

// expand passes the states of set from number from up to to through commit, which
// may add to the set. After an error the pool can only be closed.
func (p *pool[K]) expand(set *store.Set[K], from, to int, watch uint64, commit func(*batch[K]) error) error {
	batches := (to - from + batchLen - 1) / batchLen
	alone := batches == 1 || len(p.window) == 1
	for issued, committed := 0, 0; committed < batches; committed++ {
		for ; issued < batches && issued < committed+len(p.window); issued++ {
			b := &p.window[issued%len(p.window)]
			b.first, b.watch, b.states = from+issued*batchLen, watch, b.states[:0]
			for i := b.first; i < min(to, b.first+batchLen); i++ {
				b.states = append(b.states, set.At(i))
			}
			if !alone {
				p.jobs <- b
			}
		}
		b := &p.window[committed%len(p.window)]
		if alone {
			p.lead(b)
		} else {
			p.await(b)
		}
		if err := p.finish(b, commit); err != nil {
			return err
		}
	}
	return nil
}

// finish commits the result of a batch, and expands whatever that has left out.
func (p *pool[K]) finish(b *batch[K], commit func(*batch[K]) error) error {
	for b.result.err == nil {
		if err := commit(b); err != nil {
			return err
		}
		done := len(b.result.pieces)
		if b.release(); done == len(b.states) {
			return nil
		}
		b.first, b.states = b.first+done, slices.Delete(b.states, 0, done)
		p.lead(b)
	}
	return b.result.err
}

func (p *pool[K]) lead(b *batch[K]) {
	b.result = p.leader.blank()
	p.leader.expand(b, b.result)
}

// await helps with other batches until b is done.
func (p *pool[K]) await(b *batch[K]) {
	for len(b.done) == 0 {
		select {
		case <-b.done:
			return
		case other := <-p.jobs:
			p.lead(other)
			other.done <- struct{}{}
		}
	}
	<-b.done
}
