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
	first int // the number of states[0]
	watch uint64

	states  []K
	regions []uint8 // of the states; nil if they are not wanted
	ends    []int   // those of states[i] end before steps[ends[i]]
	steps   []packed.Step[K]
	hashes  []store.Hash // of the steps' targets
	err     error
	done    chan struct{}
}

func (b *batch[K]) expand(x *packed.Expander[K]) {
	x.Watch = b.watch
	b.ends, b.steps, b.hashes = b.ends[:0], b.steps[:0], b.hashes[:0]
	for i := range b.states {
		if b.steps, b.err = x.Expand(b.steps, &b.states[i]); b.err != nil {
			return
		}
		b.ends = append(b.ends, len(b.steps))
		if b.regions != nil {
			b.regions[i] = x.Region()
		}
	}
	for i := range b.steps {
		b.hashes = append(b.hashes, store.HashOf(&b.steps[i].To))
	}
}

// A crew expands batches in parallel, and hands them to its leader in order. Only
// the leader adds to the visited set, so states get the same numbers, and runs are
// found in the same order, for any number of workers.
type crew[K packed.Key] struct {
	expander *packed.Expander[K] // the leader's
	window   []batch[K]
	jobs     chan *batch[K]
	helpers  errgroup.Group
}

// newCrew returns a crew whose leader is the calling goroutine.
func newCrew[K packed.Key](space *packed.Space[K], workers int, wantRegions bool) *crew[K] {
	c := &crew[K]{expander: space.NewExpander(), window: make([]batch[K], 1+8*(workers-1))}
	c.jobs = make(chan *batch[K], len(c.window))
	for i := range c.window {
		c.window[i].done = make(chan struct{}, 1)
		if wantRegions {
			c.window[i].regions = make([]uint8, batchLen)
		}
	}
	for range workers - 1 {
		c.helpers.Go(func() error {
			expander := space.NewExpander()
			for b := range c.jobs {
				b.expand(expander)
				b.done <- struct{}{}
			}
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
			b.expand(c.expander)
		} else {
			c.await(b)
		}
		if b.err != nil {
			return b.err
		}
		if err := commit(b); err != nil {
			return err
		}
	}
	return nil
}

// await helps with other batches until b is done.
func (c *crew[K]) await(b *batch[K]) {
	for len(b.done) == 0 {
		select {
		case <-b.done:
			return
		case other := <-c.jobs:
			other.expand(c.expander)
			other.done <- struct{}{}
		}
	}
	<-b.done
}
