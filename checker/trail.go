package checker

import (
	"slices"

	"bhcheck/internal/packed"
	"bhcheck/state"
)

// A hop is the last step of a path in the trunk. From the top it holds the moves
// of the whole path, the number of the parent within its layer, and the choice.
type hop uint64

const (
	parentBits = 30
	movesShift = parentBits + packed.ChoiceBits

	// maxUnrolled keeps the moves of a path within a hop.
	maxUnrolled = (1<<(64-movesShift) - 1) / state.MaxAgents
)

func newHop(moves, parent int, choice packed.Choice) hop {
	return hop(moves)<<movesShift | hop(parent)<<packed.ChoiceBits | hop(choice)
}

func (h hop) moves() int            { return int(h >> movesShift) }
func (h hop) parent() int           { return int(h >> packed.ChoiceBits & (1<<parentBits - 1)) }
func (h hop) choice() packed.Choice { return packed.Choice(h & (1<<packed.ChoiceBits - 1)) }

// A link is a path in the trunk, given by its length and its last hop. The hop of a
// path of no rounds has the number of a placement for a parent.
type link struct {
	Round int
	Hop   hop
}

// A path is a route spelt out.
type path struct {
	placement int
	choices   []state.Choice
	loop      int
}

// path follows the trail back from the stem of a route.
func (t *trunk[K]) path(r *route) (path, error) {
	var choices []state.Choice
	h := r.Stem.Hop
	for round := r.Stem.Round; round > 0; round-- {
		choices = append(choices, h.choice().Unpack())
		h = t.trail.At(t.LayerStarts[round-1] + h.parent())
	}
	slices.Reverse(choices)
	for _, choice := range r.Tail {
		choices = append(choices, choice.Unpack())
	}
	return path{h.parent(), choices, r.Loop}, stop(t.store.Err())
}
