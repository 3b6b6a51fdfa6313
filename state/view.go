package state

import "iter"

// A View is all that an agent perceives in one round. It holds no node number
// and no memory.
//
// The checker notes whether a step calls [View.ID] or [View.Peers]. A step that
// calls neither cannot depend on identifiers, and is cheaper to check.
type View[S comparable] struct {
	n, id      int
	missing    Direction // the side whose edge is missing, or Stay
	pebbles    int
	carried    int
	whiteboard Mark
	peers      []peer[S]
	usedIDs    bool
}

type peer[S comparable] struct {
	id      int
	message S
}

// N returns the size of the ring, as the agent is told it.
func (v *View[S]) N() int { return v.n }

// ID returns the agent's own identifier.
func (v *View[S]) ID() int {
	v.usedIDs = true
	return v.id
}

// Open reports whether the edge in direction d is present in this round.
func (v *View[S]) Open(d Direction) bool { return d != Stay && d != v.missing }

// Pebbles returns the number of pebbles lying on the node.
func (v *View[S]) Pebbles() int { return v.pebbles }

// Carried returns the number of pebbles that the agent carries.
func (v *View[S]) Carried() int { return v.carried }

// Whiteboard returns the value on the node's whiteboard.
func (v *View[S]) Whiteboard() Mark { return v.whiteboard }

// Others returns the number of other active agents on the node.
func (v *View[S]) Others() int { return len(v.peers) }

// Count returns how many of the other agents on the node announced message.
func (v *View[S]) Count(message S) int {
	count := 0
	for i := range v.peers {
		if v.peers[i].message == message {
			count++
		}
	}
	return count
}

// Peers yields the identifier and message of each other active agent on the
// node, by rising identifier. In the [Vision] model every message is zero.
func (v *View[S]) Peers() iter.Seq2[int, S] {
	return func(yield func(int, S) bool) {
		for _, p := range v.peers {
			v.usedIDs = true
			if !yield(p.id, p.message) {
				return
			}
		}
	}
}
