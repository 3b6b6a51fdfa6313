package checker

import (
	"reflect"
	"sync"
)

// A Tally counts, by the names of a strategy's fields, the reductions under which large
// searches have got to their ends.
type Tally struct {
	mu     sync.Mutex
	counts map[string]int
}

// Of returns the count of one.
func (t *Tally) Of(reduction string) int { return t.counts[reduction] }

// AsLarge makes a check of more than one state count as large. The tally may be nil.
func AsLarge(o Options, t *Tally) Options {
	o.smallStates, o.attempted = 1, func(s strategy, err error) {
		if t == nil || err != nil || s.Size != large {
			return
		}
		t.mu.Lock()
		defer t.mu.Unlock()
		if t.counts == nil {
			t.counts = make(map[string]int)
		}
		for field, value := range reflect.ValueOf(s.Reductions).Fields() {
			if value.Bool() {
				t.counts[field.Name]++
			}
		}
	}
	return o
}

// WithReach sets after how many states any counterexample will do.
func WithReach(o Options, states int64) Options {
	o.reach = states
	return o
}
