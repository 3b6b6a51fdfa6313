// Package hooks lists all that an algorithm may offer the checker beside its steps. No
// hook changes an answer: each is checked where it is used, or else is the project's own.
package hooks

import (
	"context"

	"bhcheck/properties"
	"bhcheck/state"
)

// Hooks are those of one algorithm. Any may be nil.
type Hooks[M, S comparable] struct {
	// Anchor is that of [state.Anchored].
	Anchor func(memory M) (offset int, ok bool)

	// Counter and WithCounter are those of [state.Counted]. SetCounter is the latter in place.
	Counter     func(memory M) (counter, value int)
	WithCounter func(memory M, counter, value int) M
	SetCounter  func(memory *M, counter, value int)

	// UniformThrough vouches for a value of the counter, at least the memory's own, through
	// which the message and the course of every step stay the same, and its results are linear.
	UniformThrough func(memory M, counter int) int

	// StepThrough is Step, and vouches for how far that stays the same as the counter rises.
	StepThrough func(memory M, view *state.View[S], counter int) Stretch[M]

	// Reflect guesses the memory with which an agent that has the other frame acts alike.
	Reflect func(memory M) M

	// Reduce leaves out of a memory what the steps of a [Reduction] leave out.
	Reduce func(memory M) (_ M, keepsPebbles bool)

	// These say whether a call of the named condition's When, or of its other function,
	// depends on a counter.
	WhenReadsCounter  func(name string, act state.Act[M]) bool
	CheckReadsCounter func(name string, before, after *state.Config[M]) bool

	// NewReducer returns nil for a spec whose functions it cannot see into.
	NewReducer func(model *state.Model[M, S], spec *properties.Spec[M]) Reducer[M, S]
}

// A Stretch is a step that is the same for a range of values of a counter.
type Stretch[M comparable] struct {
	After   M
	Action  state.Action
	Through int  // the last value, for the message too
	Follows bool // the counter of After rises with the value; or else After stays as it is
}

// A Reducer guesses what an algorithm's memories can do without. A guess is a text that
// checkpoints keep, and the empty one leaves out nothing.
type Reducer[M, S comparable] interface {
	// Guess returns the same first guess in every process, and afterwards one that allows
	// for all that the reductions have learnt.
	Guess(ctx context.Context) string

	// Migrate returns the guess for a checkpoint of format 2, which names what it has kept.
	Migrate(ctx context.Context, kept []string) string

	// Reduce returns the algorithm under a guess. One that learns must be used in the same
	// order each time, or later guesses would depend on timing.
	Reduce(guess string, learns bool) (*Reduction[M, S], error)
}

// A Reduction has the runs of its algorithm, with fewer memories, until Wrong is true.
// The step that makes it so fails.
type Reduction[M, S comparable] struct {
	Algorithm state.Algorithm[M, S]
	Spec      *properties.Spec[M]
	Wrong     func() bool
}

// Of returns the hooks of an algorithm: those that it lists, or else its methods.
func Of[M, S comparable](algorithm state.Algorithm[M, S]) Hooks[M, S] {
	h := offered(algorithm)
	if with := h.WithCounter; with != nil && h.SetCounter == nil {
		h.SetCounter = func(memory *M, counter, value int) { *memory = with(*memory, counter, value) }
	}
	return h
}

func offered[M, S comparable](algorithm state.Algorithm[M, S]) (h Hooks[M, S]) {
	if a, ok := algorithm.(interface{ Hooks() Hooks[M, S] }); ok {
		return a.Hooks()
	}
	if a, ok := algorithm.(state.Anchored[M]); ok {
		h.Anchor = a.Anchor
	}
	if a, ok := algorithm.(state.Counted[M]); ok {
		h.Counter, h.WithCounter = a.Counter, a.WithCounter
	}
	if a, ok := algorithm.(interface{ SetCounter(*M, int, int) }); ok {
		h.SetCounter = a.SetCounter
	}
	if a, ok := algorithm.(interface{ UniformThrough(M, int) int }); ok {
		h.UniformThrough = a.UniformThrough
	}
	return h
}
