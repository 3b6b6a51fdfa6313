package space

import "sync/atomic"

// A side is an edge of a node, or none. It indexes what happens when that edge is
// missing, and what happens when the black hole lies beyond it.
type side uint8

const (
	noSide side = iota
	clockwise
	counterClockwise
	sides

	here = sides // the black hole is the node itself
)

// The key of a reaction is a group: word 0 is the node's mark, and each later word a
// member's identifier (0 in an anonymous space) above its local state. Word 1 also has these.
const (
	onFlippedMark = 1 << 31
	beforeTheHole = 1 << 30 // the members are in transit to it, and it is awake

	idMask = 1<<4 - 1
)

// A piece is what the agents on one node do, for each edge that may be missing. It is the
// same on every node, and for the values of the counter up to hi, from where the one
// before ends.
type piece[K Key] struct {
	hi        int32
	cut       bool        // only because no more values were tried
	matters   [sides]bool // the outcomes differ from those on a whole ring
	contested bool
	anchor    uint8 // clockwise distance to a member's anchor, or noAnchor
	counts    bool  // some member follows the counter
	unfit     uint8 // if not 0, it has no outcomes, for that reason among unfitReasons
	next      atomic.Pointer[piece[K]]
	outcomes  [sides]outcome[K]
}

// unfitReasons count only once a state has the piece: no run may have those before its own.
var unfitReasons = []error{nil, ErrNeedsIDs, ErrNeedsFrames}

const noAnchor = MaxNodes

// An outcome is one way in which a round, or the turn of one member, can go for a group.
type outcome[K Key] struct {
	// Word 0 is the new mark. Each later word is a member's displacement, modulo
	// 256, above its new local state; or its claim, modulo n, above terminated.
	next K

	// The counts are as if the black hole were far, and lack the claims. In place of
	// the extras they have the bits below, which keeps a piece small.
	counts counts
	extra  *extra[K]
}

const (
	extraOn      = anExtra               // << each side of the black hole with which extra matters
	claims       = anExtra << (here + 1) // some member terminates
	flipsTheMark = claims << 1           // the new mark is a flipped one
)

// picks are the conditions whose When is true, by the side of the black hole.
type picks [here + 1]uint64

// An extra is the part of an outcome that few have.
type extra[K Key] struct {
	picked picks
	other  *outcome[K] // another turn, or another way to settle a contest or a tie
}

// setExtra gives the outcome an extra, if it needs one.
func (o *outcome[K]) setExtra(picked picks, other *outcome[K]) {
	for s, conditions := range picked {
		if conditions != 0 || other != nil {
			o.counts |= extraOn << s
		}
	}
	if picked != (picks{}) || other != nil {
		o.extra = &extra[K]{picked, other}
	}
}

func (o *outcome[K]) other() *outcome[K] {
	if o.extra == nil {
		return nil
	}
	return o.extra.other
}

func (o *outcome[K]) mark() mark { return mark(o.next[0]) | mark(o.counts/flipsTheMark&1)*flippedMark }
