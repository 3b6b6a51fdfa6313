package engine

import (
	"runtime"
	"sync/atomic"
	"time"
)

// linger is how long a helper looks for more work before it sleeps. Tasks are so short
// that waking it for each would take as long as they do.
const linger = time.Millisecond

// A team is goroutines that help one leader with its tasks.
type team struct {
	wake  chan struct{}
	tasks atomic.Pointer[tasks]
}

// tasks are the calls of do with 0 to count-1.
type tasks struct {
	do          func(i int)
	count       int32
	taken, done atomic.Int32
}

// newTeam starts the helpers, who stay until close.
func newTeam(helpers int) *team {
	t := &team{wake: make(chan struct{}, helpers)}
	for range helpers {
		go t.help()
	}
	return t
}

func (t *team) close() { close(t.wake) }

func (t *team) help() {
	for range t.wake {
		for since := time.Now(); time.Since(since) < linger; runtime.Gosched() {
			if t.tasks.Load().work() {
				since = time.Now()
			}
		}
	}
}

// sideBySide calls do with 0 to count-1, and returns when all the calls have.
func (t *team) sideBySide(count int, do func(i int)) {
	all := &tasks{do: do, count: int32(count)}
	all.taken.Store(1) // the first is always the leader's, and its data stay in one cache
	t.tasks.Store(all)
	for range count - 1 {
		select {
		case t.wake <- struct{}{}:
		default:
		}
	}
	do(0)
	for all.work(); all.done.Load() < all.count-1; {
		runtime.Gosched()
	}
}

// work does tasks until none is left, and reports whether it did any.
func (t *tasks) work() (worked bool) {
	for t.taken.Load() < t.count {
		if i := t.taken.Add(1) - 1; i < t.count {
			t.do(int(i))
			t.done.Add(1)
			worked = true
		}
	}
	return worked
}
