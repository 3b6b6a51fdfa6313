package packed

import "bhcheck/state"

// A side is an edge of a node, or none. It indexes what happens when that edge is
// missing, and what happens when the black hole lies beyond it.
type side uint8

const (
	noSide side = iota
	clockwise
	counterClockwise
	sides
)

// A reaction is what the agents on one node do, for each edge that may be missing.
// It is the same on every node.
//
// Its key is a group: word 0 is the node's mark, and each later word a member's
// identifier (0 in an anonymous space) above its local state.
type reaction[K Key] [sides]outcome[K]

// An outcome is one way in which a round can go for a group.
type outcome[K Key] struct {
	// Word 0 is the new mark. Each later word is a member's new local state,
	// or terminated, below the clockwise distance that it moves or claims.
	next K

	moves   uint8
	anchor  uint8 // clockwise distance to a member's anchor, or noAnchor
	winners state.AgentSet
	flags   Flags // Idle or Fault
	matters bool  // it differs from the outcome on a whole ring

	rare *rarity[K]
}

const noAnchor = MaxNodes

// A rarity is the part of an outcome that few have.
type rarity[K Key] struct {
	picked [sides]uint64 // the conditions whose When is true
	other  *outcome[K]   // another way to settle a contest or a tie
}

func (o *outcome[K]) other() *outcome[K] {
	if o.rare == nil {
		return nil
	}
	return o.rare.other
}

func (o *outcome[K]) picked() (picked [sides]uint64) {
	if o.rare != nil {
		picked = o.rare.picked
	}
	return picked
}

// sameEffect compares two outcomes, whoever won and whatever others follow them.
func (o *outcome[K]) sameEffect(p *outcome[K]) bool {
	return o.next == p.next && o.moves == p.moves && o.flags == p.flags && o.picked() == p.picked()
}

// sameEffects compares two outcomes and all that follow them.
func (o *outcome[K]) sameEffects(p *outcome[K]) bool {
	for o != nil && p != nil && o.sameEffect(p) {
		o, p = o.other(), p.other()
	}
	return o == nil && p == nil
}
