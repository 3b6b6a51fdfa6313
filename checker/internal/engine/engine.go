// Package engine explores a graph of states: first the trunk, and then each of the regions
// that it leads into, by itself. It knows no algorithm and no rule of a round.
//
// [ByStates] finds the first path to each kind of step, a cycle, or the longest paths.
// [ByCounters] takes all the values of a key at once. It finds that nothing fails, with the
// longest paths and a path to each goal, or else only that something does.
package engine

import (
	"errors"

	"bhcheck/store"
)

// Why a search ends without an answer.
var (
	ErrMaxStates = errors.New("the limit on states is reached")
	ErrFails     = errors.New("some run fails, and the search cannot tell the shortest")
	ErrNoGain    = errors.New("the counters save nothing")
	ErrDamaged   = errors.New("the checkpoint is damaged")
	ErrOtherCut  = errors.New("the other shares are of another trunk")
)

// A StopError ends a search through no fault of the input.
type StopError struct{ Cause error }

func (e StopError) Error() string { return e.Cause.Error() }

func (e StopError) Unwrap() error { return e.Cause }

// Stop wraps an error, if there is one, in a [StopError].
func Stop(err error) error {
	if err == nil {
		return nil
	}
	return StopError{err}
}

// A Plan says how a search saves memory.
type Plan struct {
	// Unrolled keeps only two rounds' states while agents count rounds.
	Unrolled bool

	// Divided explores each region by itself, and Sliced only a share of them.
	// Neither is breadth-first, so they can show that there is a violation but not
	// which is the shortest.
	Divided, Sliced bool

	// TrunkStates, unless it is 0, is the size of the trunk that the other shares have.
	TrunkStates int64 `json:",omitempty"`
}

// Rules say how to read a graph. Neither Fair nor Late goes with [Plan.Unrolled].
type Rules struct {
	// Fair excuses the cycles in which some agent takes no step. Steps then cost no rounds.
	Fair bool

	// Late means that costs count from the first state of a run that is not [Piece.Dormant].
	Late bool

	// MostMoves is the most that one step can have.
	MostMoves int
}

// Options configure a search.
type Options struct {
	Plan   Plan
	Rules  Rules
	Target Target

	Share, Shares int // of a sliced search; share 0 is the trunk alone
	Workers       int
	MaxStates     int64 // 0 means no limit
	Store         store.Options
	Dir           string // of the journals

	Progress func(Progress) // may be nil
	Note     func(string)
}
