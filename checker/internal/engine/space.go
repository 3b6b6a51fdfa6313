package engine

import (
	"iter"
	"math"

	"bhcheck/store"
)

// MaxValue is the largest value of a counter. The least is 0.
const MaxValue = 1<<22 - 1

// A Space is a graph whose states are a key and the value of one counter, which is
// always 0 in a search [ByStates]. All goroutines share it.
type Space[K store.Key] interface {
	// Starts yields the first states, always in the same order.
	Starts() iter.Seq2[State[K], error]

	// NewExpander returns an expander for one goroutine.
	NewExpander() Expander[K]

	// Narrow promises that only these conditions will be watched from now on. No
	// expander may be at work.
	Narrow(watch uint64)

	// Locals returns how many local states of agents have been numbered so far, and
	// LocalsOf appends the numbers of those in a key.
	Locals() int
	LocalsOf(numbers []uint32, key *K) []uint32

	// Counts reports whether a local state follows the counter of its state.
	Counts(local uint32) bool

	// Trim drops what caches it can if they take more than limit bytes, and then
	// estimates the memory that the space takes.
	Trim(limit int64) (bytes int64)

	// Save puts records of the tables that give keys their meaning, from where the
	// last Save ended. No expander may be at work. Load takes the next such record.
	Save(saved Saved, put func(record []byte)) Saved
	Load(record []byte) error
}

// Saved says how many entries of each table have been saved.
type Saved struct {
	Locals   int
	Markings int `json:"Grounds"`
}

// A State is a key with a value.
type State[K store.Key] struct {
	Key   K
	Value int32
}

// An Expander finds successors.
type Expander[K store.Key] interface {
	// Expand fills in the piece of a state, and appends its steps, in an order that is the
	// same in every run. Two pieces of one key are the same or have no value in common.
	Expand(piece *Piece, steps []Step[K], key *K, value int32, watch uint64) ([]Step[K], error)

	// Meets returns the watched conditions that some step from a key meets, at one of
	// the given values. Those are of one piece.
	Meets(key *K, values []int32, watch uint64) (uint64, error)
}

// A Piece is the values at which a key has the same steps.
type Piece struct {
	Lo, Hi int32
	Region uint8 // a hint, or NoRegion

	// No claim is owed once a run is Solved, or while the hole is Dormant.
	Solved, Dormant bool

	// Varies holds the conditions that the steps may meet at some values only. Step.Met
	// is true of the value that was asked for.
	Varies uint64
}

// free reports whether the steps add to no cost.
func (p *Piece) free() bool { return p.Solved || p.Dormant }

// NoRegion is the region of a state that belongs in the trunk.
const NoRegion = math.MaxUint8

// A Step is one round from a piece.
type Step[K store.Key] struct {
	To     K
	Met    uint64 // the watched conditions that it meets
	Choice Choice
	Moves  uint8
	Flags  Flags

	// Actor, under [Rules.Fair], says who takes the step. It must stay the same for an
	// agent that can take one and takes none, and may be shared only by agents that can
	// swap places.
	Actor uint32

	Update
}

// An Update says what a step does to the counter.
type Update struct {
	Value    int32
	Relative bool // Value is added, and not assigned
}

// Apply returns the value after the step.
func (u Update) Apply(value int32) int32 {
	if u.Relative {
		return value + u.Value
	}
	return u.Value
}

// Flags say what is notable about a step.
type Flags uint8

// The flags.
const (
	Idle       Flags = 1 << iota // nothing changes
	Final                        // no agent is active afterwards
	Solves                       // it solves the run
	WrongClaim                   // it has a wrong claim
	Stuck                        // it is Idle or Final, and a claim is still owed
	Fault                        // an agent breaks the rules, so the step leads nowhere
)

// LeadsNowhere marks the steps whose target need not be explored.
const LeadsNowhere = Idle | Final | Fault

// A Choice tells the steps from one state apart, in ChoiceBits bits. Of equally costly
// paths, one that keeps its choice is preferred.
type Choice uint16

const (
	// ChoiceBits is the width of a [Choice] in a step.
	ChoiceBits = 14

	// Migrated marks a choice on a route that a checkpoint of format 1 or 2 has made.
	Migrated Choice = 1 << 15
)
