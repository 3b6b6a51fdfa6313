package packed

import (
	"math/bits"

	"bhcheck/state"
)

// A Step is one round from a state.
type Step[K Key] struct {
	To     K
	Met    uint64 // the watched conditions that it meets
	Choice Choice
	Moves  uint8
	Flags  Flags
}

// Flags say what is notable about a step.
type Flags uint8

// The flags.
const (
	Idle       Flags = 1 << iota // nothing changes
	Final                        // no agent is active afterwards
	Solves                       // it has the first correct claim
	WrongClaim                   // it has a wrong claim
	Stuck                        // it is Idle or Final, and there is no correct claim
	Fault                        // an agent breaks the rules, so the step leads nowhere
)

// A Choice is a [state.Choice] in ChoiceBits bits: the winners, above the missing
// edge plus one.
type Choice uint16

// ChoiceBits is the width of a [Choice].
const ChoiceBits = 8 + state.MaxAgents

// Unpack returns the choice in full.
func (c Choice) Unpack() state.Choice {
	return state.Choice{Missing: int(c&0xFF) - 1, Winners: state.AgentSet(c >> 8)}
}

// A tally counts what happens in a round, a byte for each kind of event. Tallies
// add and subtract, so one group's part in a round can be replaced in one go.
type tally uint64

// One event of each kind.
const (
	aMove    tally = 1 << (8 * iota)
	aWinner        // times an AgentSet
	aChange        // a group that is not idle
	anActive       // an agent that is active afterwards
	aCorrectClaim
	aWrongClaim
	aFault
	aRarity // a group whose outcome has a rarity that applies
)

func (t tally) count(event tally) uint8 { return uint8(t >> bits.TrailingZeros64(uint64(event))) }

// ordinary reports whether a round has no flag and no rarity.
func (t tally) ordinary() bool {
	return t < aCorrectClaim && t.count(aChange) > 0 && t.count(anActive) > 0
}

// flags returns those of a round from a state that is solved or not.
func (t tally) flags(solved bool) (flags Flags) {
	if t.count(aFault) > 0 {
		return Fault
	}
	if t.count(aChange) == 0 {
		flags |= Idle
	}
	if t.count(anActive) == 0 {
		flags |= Final
	}
	switch {
	case !solved && t.count(aCorrectClaim) > 0:
		flags |= Solves
	case !solved && flags != 0:
		flags |= Stuck
	}
	if t.count(aWrongClaim) > 0 {
		flags |= WrongClaim
	}
	return flags
}
