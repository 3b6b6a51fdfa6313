package checker

import (
	"golang.org/x/sync/errgroup"

	"bhcheck/internal/packed"
	"bhcheck/store"
)

// batchLen is the number of states in a batch. Its steps then fit in the
// processor's cache, and the work dwarfs the cost of handing it over.
const batchLen = 512

// A batch is a run of states with consecutive numbers, and their steps.
type batch[K packed.Key] struct {
	first  int // the number of states[0]
	watch  uint64
	states []K

	*expansion[K] // set when it is done
	done          chan struct{}
}

// An expansion belongs to the worker that wrote it, and goes back to that worker.
type expansion[K packed.Key] struct {
	regions []uint8 // of the states, if the crew wants them
	ends    []int32 // the steps of states[i] end before steps[ends[i]]
	steps   []packed.Step[K]
	hashes  []store.Hash // of the steps' targets
	err     error
	home    chan *expansion[K]
}

type worker[K packed.Key] struct {
	expander    *packed.Expander[K]
	wantRegions bool
	spare       chan *expansion[K]
}

func (w *worker[K]) blank() *expansion[K] {
	select {
	case e := <-w.spare:
		return e
	default:
		return &expansion[K]{home: w.spare}
	}
}

func (w *worker[K]) expand(b *batch[K], e *expansion[K]) {
	w.expander.Watch = b.watch
	e.regions, e.ends, e.steps, e.hashes = e.regions[:0], e.ends[:0], e.steps[:0], e.hashes[:0]
	for i := range b.states {
		if e.steps, e.err = w.expander.Expand(e.steps, &b.states[i]); e.err != nil {
			return
		}
		e.ends = append(e.ends, int32(len(e.steps)))
		if w.wantRegions {
			e.regions = append(e.regions, w.expander.Region())
		}
	}
	for i := range e.steps {
		e.hashes = append(e.hashes, store.HashOf(&e.steps[i].To))
	}
}

// help expands batches for the leader. Scattered writes to memory that another core
// has read are slow, so it works in private and copies the result in bulk.
func (w *worker[K]) help(jobs <-chan *batch[K]) {
	var private expansion[K]
	for b := range jobs {
		w.expand(b, &private)
		e := w.blank()
		e.regions, e.ends = append(e.regions[:0], private.regions...), append(e.ends[:0], private.ends...)
		e.steps, e.hashes = append(e.steps[:0], private.steps...), append(e.hashes[:0], private.hashes...)
		e.err, b.expansion = private.err, e
		b.done <- struct{}{}
	}
}

// A crew expands batches in parallel, and hands them to its leader in order. Only
// the leader adds to the visited set, so states get the same numbers, and runs are
// found in the same order, for any number of workers.
type crew[K packed.Key] struct {
	leader  *worker[K]
	window  []batch[K]
	jobs    chan *batch[K]
	helpers errgroup.Group
}

// newCrew returns a crew whose leader is the calling goroutine.
func newCrew[K packed.Key](space *packed.Space[K], workers int, wantRegions bool) *crew[K] {
	width := 1 + 8*(workers-1)
	hire := func() *worker[K] {
		return &worker[K]{space.NewExpander(), wantRegions, make(chan *expansion[K], width)}
	}
	c := &crew[K]{leader: hire(), window: make([]batch[K], width), jobs: make(chan *batch[K], width)}
	for i := range c.window {
		c.window[i].done = make(chan struct{}, 1)
	}
	for range workers - 1 {
		c.helpers.Go(func() error {
			hire().help(c.jobs)
			return nil
		})
	}
	return c
}

// dismiss waits until the helpers have ended.
func (c *crew[K]) dismiss() {
	close(c.jobs)
	_ = c.helpers.Wait() // their errors travel in the batches
}

// expand passes the states of set from number from up to to through commit, which
// may add to the set. After an error the crew can only be dismissed.
func (c *crew[K]) expand(set *store.Set[K], from, to int, watch uint64, commit func(*batch[K]) error) error {
	batches := (to - from + batchLen - 1) / batchLen
	alone := batches == 1 || len(c.window) == 1
	for issued, committed := 0, 0; committed < batches; committed++ {
		for ; issued < batches && issued < committed+len(c.window); issued++ {
			b := &c.window[issued%len(c.window)]
			b.first, b.watch, b.states = from+issued*batchLen, watch, b.states[:0]
			for i := b.first; i < min(to, b.first+batchLen); i++ {
				b.states = append(b.states, set.At(i))
			}
			if !alone {
				c.jobs <- b
			}
		}
		b := &c.window[committed%len(c.window)]
		if alone {
			c.lead(b)
		} else {
			c.await(b)
		}
		if b.err != nil {
			return b.err
		}
		if err := commit(b); err != nil {
			return err
		}
		b.home <- b.expansion
	}
	return nil
}

func (c *crew[K]) lead(b *batch[K]) {
	b.expansion = c.leader.blank()
	c.leader.expand(b, b.expansion)
}

// await helps with other batches until b is done.
func (c *crew[K]) await(b *batch[K]) {
	for len(b.done) == 0 {
		select {
		case <-b.done:
			return
		case other := <-c.jobs:
			c.lead(other)
			other.done <- struct{}{}
		}
	}
	<-b.done
}
