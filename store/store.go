// Package store keeps the visited set of a search, and the vectors that go with
// it, within a memory budget. What does not fit moves to an embedded badger
// database, a page at a time. The package knows keys, not rings.
package store

import (
	"errors"
	"fmt"
)

// A Kind says where a store keeps its pages.
type Kind string

// The kinds of store. All give the same answers.
const (
	Auto   Kind = "auto"   // in memory, and on badger past the budget
	Memory Kind = "memory" // in memory, and fail past the budget
	Badger Kind = "badger" // on badger, with the budget as a cache
)

// Options configure a [Store]. The zero value is Auto with no budget.
type Options struct {
	Kind   Kind
	Budget int64  // in bytes; 0 means no limit
	Dir    string // where badger's temporary folder goes; "" is the system's
}

// Validate reports the first thing that is wrong with the options.
func (o Options) Validate() error {
	switch {
	case o.Kind != "" && o.Kind != Auto && o.Kind != Memory && o.Kind != Badger:
		return fmt.Errorf("unknown kind of store %q", o.Kind)
	case o.Budget < 0:
		return fmt.Errorf("the memory budget is negative: %d", o.Budget)
	}
	return nil
}

// ErrBudget means that what must stay in memory has outgrown the budget.
var ErrBudget = errors.New("the memory budget is used up")

// A Store owns sets and vectors, and serves one goroutine.
//
// Its hot methods return no error. After a failure they stay safe to call and
// may return zeros, so check [Store.Err] before trusting what was read.
type Store struct {
	options   Options
	used      int64 // bytes in memory
	vectors   []pager
	disk      disk // nil until a page has to go there
	evictions int
	err       error
}

// forgiveAfter is the number of evictions after which a miss counts half.
const forgiveAfter = 1024

// A pager is a vector of any element type, as its store sees it.
type pager interface {
	// slack rises with the memory that evict could free, and falls with how often
	// pages have been missed of late. It is 0 if no page can go.
	slack() int64
	// forgive makes the misses so far count half.
	forgive()
	// evict moves one page to disk.
	evict()

	Free()
	size() int64
	save(all bool, put func(record []byte))
	restore(record []byte) (fits bool)
}

// New returns an empty store. It touches the disk only when a page goes there.
func New(options Options) *Store {
	return &Store{options: options, err: options.Validate()}
}

// Err returns the store's first failure.
func (s *Store) Err() error { return s.err }

// Used returns the number of bytes that the store holds in memory.
func (s *Store) Used() int64 { return s.used }

// OnDisk reports whether any page has gone there. Until one has, reading changes nothing,
// so several goroutines may read at once.
func (s *Store) OnDisk() bool { return s.disk != nil }

// SetBudget changes the budget, and moves pages to disk to meet it.
func (s *Store) SetBudget(bytes int64) {
	s.options.Budget = bytes
	s.reserve(0)
}

// Close frees the store's sets and vectors, and removes all that it has written.
func (s *Store) Close() error {
	for _, v := range s.vectors {
		v.Free()
	}
	if s.disk == nil {
		return nil
	}
	d := s.disk
	s.disk = nil
	s.fail(errors.New("the store is closed"))
	return d.remove()
}

// reserve accounts for bytes about to be allocated, and makes room for them.
func (s *Store) reserve(bytes int64) {
	s.used += bytes
	for s.err == nil && s.options.Budget > 0 && s.used > s.options.Budget {
		victim, most := pager(nil), int64(0)
		for _, v := range s.vectors {
			if slack := v.slack(); slack > most {
				victim, most = v, slack
			}
		}
		if victim == nil || s.options.Kind == Memory {
			s.fail(ErrBudget)
			return
		}
		victim.evict()
		if s.evictions++; s.evictions%forgiveAfter == 0 {
			for _, v := range s.vectors {
				v.forgive()
			}
		}
	}
}

// write saves a page, and reports whether that worked.
func (s *Store) write(id pageID, data []byte) bool {
	if s.err == nil && s.disk == nil {
		s.disk, s.err = openDisk(s.options)
	}
	if s.err == nil {
		s.fail(s.disk.write(id, data))
	}
	return s.err == nil
}

func (s *Store) read(id pageID, data []byte) {
	if s.err == nil {
		s.fail(s.disk.read(id, data))
	}
	if s.err != nil {
		clear(data)
	}
}

func (s *Store) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}
