package checker

import (
	"errors"

	"bhcheck/checker/internal/engine"
	"bhcheck/checker/internal/space"
	"bhcheck/state"
)

// A check is a series of attempts. The first has every reduction that the model allows. Each
// reduction is checked as it is used, and an attempt that finds one unfit ends with an outcome
// that says so. The next is then made without it.

// A strategy says how one attempt searches. Its field names are a file format.
type strategy struct {
	space.Reductions
	engine.Plan
	Size size

	// Sorted, if it is Anonymous, starts scattered agents in one order only.
	Sorted bool `json:",omitempty"`

	// Guessing searches a script with the memories that a [hooks.Reducer] leaves it.
	// Learning does so with one worker, so that the next guess does not depend on timing.
	Guessing bool `json:",omitempty"`
	Learning bool `json:"-"`

	// Fails means that some run is known to, so the search is for the shortest.
	Fails bool `json:",omitempty"`

	Division int `json:",omitempty"` // see [Result.Division]
}

// A size is what is known of the number of states.
type size string

const (
	// An untried check gets one worker, and saves nothing. It ends at smallStates, where
	// several workers would stop at a point that depends on timing.
	untried size = "untried"
	small   size = "small"

	// Only a large check is worth guessing, counters and a quick search for failures.
	large size = "large"
)

// smallStates is the most states in a small check. It takes some hundredths of a second.
const smallStates = 50_000

// An outcome is how an attempt has ended.
type outcome int

const (
	final       outcome = iota // with the result of the check, or its error
	provedSmall                // with a result that is still to be saved, or cut into shares
	provedLarge
	failed // some run does, and the shortest may be another
	noGain
	needsIDs
	needsFrames
	seesPeers
	wrongGuess // and it has learnt nothing from that
	learnt     // from a wrong guess
	otherCut
	damaged
)

var outcomes = map[error]outcome{
	engine.ErrFails: failed, engine.ErrNoGain: noGain, engine.ErrOtherCut: otherCut, engine.ErrDamaged: damaged,
	space.ErrNeedsIDs: needsIDs, space.ErrNeedsFrames: needsFrames, space.ErrSeesPeers: seesPeers,
}

func outcomeOf(err error) outcome {
	for cause, o := range outcomes {
		if errors.Is(err, cause) {
			return o
		}
	}
	return final
}

// firstStrategy returns that of a check that has no checkpoint.
func (j *job[M, S]) firstStrategy() strategy {
	m, o := j.model, &j.options
	s := strategy{Plan: engine.Plan{Sliced: o.Slice.Count > 0}, Size: small, Division: division}
	if o.NoReduce {
		return s
	} else if !j.isOneOff() || o.MaxStates == 0 || o.MaxStates > j.smallStates() {
		s.Size = untried
	}
	kinds := make(map[M]bool)
	for id := range m.Agents {
		kinds[m.NewAgent(id, 0).Memory] = true
	}
	alike := len(kinds) == 1
	s.NoTies = len(kinds) == m.Agents // so sorting is unlikely to pay for trying identifiers
	// Only a When is sure to see neither a direction on the ring, nor who is on a node.
	unoriented, blind := m.Orientation == state.Unoriented, !j.seesRing()
	s.Anonymous = m.Agents > 1 && (j.spec.Anonymous || j.target.Conditions == 0)
	s.Mirrored, s.Reflected = unoriented && blind, unoriented && blind
	if m.Events() && s.Anonymous && s.Mirrored {
		// Fairness tells sorted agents apart by their places, which a mirror would confuse.
		s.Anonymous, s.Mirrored = alike, !alike
	}
	s.Sorted = alike && m.Placement == state.Scattered
	s.Joined = m.Scheduler == state.Asynchronous && m.Hole != state.Emerging && blind
	s.SkipHarmless, s.Divided = true, true
	s.Unrolled = !m.Events() && m.Hole != state.Emerging // or else costs are not depths
	s.Counted = !m.Events()
	return s
}

// after returns the strategy that follows one, given how that has ended and whether its
// search had got past the trunk.
func (s strategy) after(o outcome, pastTrunk bool) strategy {
	// Shares fit together only under one strategy. All of them change it alike in the trunk,
	// but one that does so later has to do the whole check.
	s.Sliced, s.Learning = s.Sliced && !pastTrunk, o == wrongGuess
	switch o {
	case provedSmall:
		s.Size = small
	case provedLarge:
		s.Size, s.Guessing = large, true
	case failed:
		s.Fails = true
		s.Counted, s.Joined, s.Divided, s.Sliced = false, false, false, false
	case noGain:
		s.Counted = false
	case needsIDs:
		s.Anonymous = false
	case needsFrames:
		s.Reflected = false
	case seesPeers:
		s.Joined = false
	case otherCut:
		s.Sliced = false
	}
	return s
}
