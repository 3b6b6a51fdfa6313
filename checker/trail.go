package checker

import (
	"slices"
	"sort"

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

// A waypoint is a hop that outlives the trail: its round, the number of its state
// within that layer, and its two halves.
type waypoint [4]uint32

// prune replaces the trail by the few hops that the given links lead back through.
// Those are in order of falling round and rising number.
func (t *trunk[K]) prune(links []link) {
	slices.SortFunc(links, func(a, b link) int { return b.Round - a.Round })
	var needed []int // in the layer before the round in hand
	for round := t.Round; round > 0 && t.store.Err() == nil; round-- {
		for ; len(links) > 0 && links[0].Round == round; links = links[1:] {
			needed = append(needed, links[0].Hop.parent())
		}
		slices.Sort(needed)
		needed = slices.Compact(needed)
		for i, number := range needed {
			h := t.trail.At(t.LayerStarts[round-1] + number)
			t.waypoints.Append(waypoint{uint32(round - 1), uint32(number), uint32(h >> 32), uint32(h)})
			needed[i] = h.parent()
		}
	}
	t.trail.Free()
	t.LayerStarts = nil
}

// A path is a route spelt out.
type path struct {
	placement int
	choices   []state.Choice
	loop      int
}

// path follows the waypoints back from the stem of a route.
func (t *trunk[K]) path(r *route) (path, error) {
	var choices []state.Choice
	h := r.Stem.Hop
	for round := r.Stem.Round - 1; round >= 0; round-- {
		choices = append(choices, h.choice().Unpack())
		w := t.waypoints.At(sort.Search(t.waypoints.Len()-1, func(i int) bool {
			w := t.waypoints.At(i)
			return int(w[0]) < round || int(w[0]) == round && int(w[1]) >= h.parent()
		}))
		h = hop(w[2])<<32 | hop(w[3])
	}
	slices.Reverse(choices)
	for _, choice := range r.Tail {
		choices = append(choices, choice.Unpack())
	}
	return path{h.parent(), choices, r.Loop}, stop(t.store.Err())
}
