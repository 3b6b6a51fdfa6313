package script

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"bhcheck/state"
)

// A StoppedError means that a context ended while a script was running. It is no fault
// of the script, and leaves the question open.
type StoppedError struct{ Cause error }

func (e *StoppedError) Error() string { return e.Cause.Error() }

func (e *StoppedError) Unwrap() error { return e.Cause }

const (
	// grace is how long work may go on after its context has ended, so that a check
	// whose calls are quick stops by itself, and saves a checkpoint.
	grace = time.Second

	// patience is how long a cancelled call is waited for. The interpreter cannot
	// cancel a single operation, such as hashing a tuple of 2⁶⁰ shared items.
	patience = 500 * time.Millisecond
)

// A supervisor is what the calls of an instance share with [Supervise].
type supervisor struct {
	overdue   atomic.Pointer[StoppedError] // while it is set, every call is cancelled
	cancelled atomic.Int64                 // how many have been
	running   atomic.Int32                 // calls that began before it was set

	mu    sync.Mutex
	works int // that have not ended
}

// Supervise does work that calls the functions of an instance, which may be nil, and
// sees to it that those calls end soon after ctx does.
//
// If one had to be cancelled, the error is a [*StoppedError], and the value is void from
// that call on: the model has taken it for a fault. No memo has the call, and [Instance.Err]
// keeps it out of checkpoints. A call that does not end even so is left running, and
// the value is zero. Works that overlap are cancelled together.
func Supervise[T any](ctx context.Context, in *Instance, work func() (T, error)) (T, error) {
	if in == nil {
		return work()
	}
	s, late := &in.supervisor, ctx.Err() != nil
	cancelled := in.enter()
	if late {
		s.cancel(ctx)
	}
	result, done := new(outcome[T]), make(chan struct{})
	go func() {
		defer close(done)
		result.value, result.err = work()
	}()
	select {
	case <-done:
	case <-ctx.Done():
	}
	if !late && !endsWithin(done, grace) {
		s.cancel(ctx)
	}
	for !endsWithin(done, patience) {
		if s.running.Load() > 0 {
			in.void(s.overdue.Load())
			return *new(T), s.overdue.Load()
		}
	}
	defer in.leave()
	if s.cancelled.Load() > cancelled {
		return result.value, s.overdue.Load()
	}
	return result.value, result.err
}

func (s *supervisor) cancel(ctx context.Context) {
	s.overdue.CompareAndSwap(nil, &StoppedError{context.Cause(ctx)})
}

// enter counts a work, and returns how many calls have been cancelled before it.
func (in *Instance) enter() int64 {
	s := &in.supervisor
	s.mu.Lock()
	defer s.mu.Unlock()
	s.works++
	return s.cancelled.Load()
}

// leave makes the instance usable again after the last work.
func (in *Instance) leave() {
	s := &in.supervisor
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.works--; s.works > 0 {
		return
	}
	if stopped := s.overdue.Swap(nil); stopped != nil && errors.Is(in.Err(), stopped) {
		in.failure.Store(nil)
	}
}

func endsWithin(done <-chan struct{}, limit time.Duration) bool {
	select {
	case <-done:
		return true
	case <-time.After(limit):
		return false
	}
}

// void notes that a call has been cancelled, as a failure that no run leads to.
func (in *Instance) void(stopped *StoppedError) {
	in.supervisor.cancelled.Add(1)
	in.fail(stopped, func(state.Act[Memory]) bool { return false }, func(_, _ *state.Config[Memory]) error { return nil })
}
