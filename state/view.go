package state

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
)

// A View is all that an agent perceives in one round. It holds no node number
// and no memory. To ask it for what the model withholds is a [RuleError].
//
// The checker notes whether a step calls [View.ID], [View.Peers] or [View.Aligned]. A step
// that calls none of them cannot depend on identifiers, and is cheaper to check.
type View[S comparable] struct {
	assumptions Assumptions
	n, id       int
	missing     Direction // the side whose edge is missing, or Stay
	pebbles     int
	carried     int
	whiteboard  Mark
	peers       []peer[S]

	lost, boardOpposed bool
	usedIDs, usedPeers bool
	ordered            bool         // order has sorted the peers
	texts              map[S]string // of messages; it serves all the views of one Player
}

// maxTexts bounds the memory that an algorithm with ever new messages can take.
const maxTexts = 1 << 12

type peer[S comparable] struct {
	id      int
	message S
	opposed bool // its frame is not the viewer's
}

// N returns the size of the ring, as the agent is told it.
func (v *View[S]) N() int {
	if v.assumptions.UnknownN {
		panic(errors.New("it reads n, which is unknown to agents"))
	}
	return v.n
}

// ID returns the agent's own identifier.
func (v *View[S]) ID() int {
	if v.assumptions.Anonymous {
		panic(errors.New("it reads its identifier, and agents have none"))
	}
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

// BoardAligned reports whether the whiteboard is blank, or was last written by an agent
// with the same clockwise.
func (v *View[S]) BoardAligned() bool { return !v.boardOpposed }

// Lost reports whether the agent's take or write in its previous step lost a contest.
func (v *View[S]) Lost() bool {
	if !v.assumptions.TellsLosers {
		panic(errors.New("it asks whether it has lost a contest, and the model lacks TellsLosers"))
	}
	return v.lost
}

// Others returns the number of other active agents on the node.
func (v *View[S]) Others() int {
	v.usedPeers = true
	return len(v.peers)
}

// Count returns how many of the other agents on the node announced message.
func (v *View[S]) Count(message S) int {
	v.usedPeers = true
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
//
// Anonymous agents have [NoID], and come in an order that depends only on their
// messages and frames.
func (v *View[S]) Peers() iter.Seq2[int, S] {
	v.usedPeers = true
	return func(yield func(int, S) bool) {
		v.order()
		for _, p := range v.peers {
			v.usedIDs = true
			if !yield(p.id, p.message) {
				return
			}
		}
	}
}

// Aligned reports whether the agent that comes i-th in [View.Peers], from 0, has the
// same clockwise.
func (v *View[S]) Aligned(i int) bool {
	v.usedPeers, v.usedIDs = true, true // identifiers decide the order
	v.order()
	return !v.peers[i].opposed
}

// order hides who is who. Messages have no order of their own, so their text serves.
func (v *View[S]) order() {
	if !v.assumptions.Anonymous || v.ordered {
		return
	}
	v.ordered = true
	slices.SortFunc(v.peers, func(a, b peer[S]) int {
		switch {
		case a.message != b.message:
			return cmp.Compare(v.text(a.message), v.text(b.message))
		case a.opposed == b.opposed:
			return 0
		case a.opposed:
			return -1
		default:
			return 1
		}
	})
}

func (v *View[S]) text(message S) string {
	text, ok := v.texts[message]
	if !ok {
		if v.texts == nil || len(v.texts) == maxTexts {
			v.texts = map[S]string{}
		}
		text = fmt.Sprintf("%#v", message)
		v.texts[message] = text
	}
	return text
}
