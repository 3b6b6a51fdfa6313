package engine

import (
	"slices"
	"sort"

	"bhcheck/state"
)

// A hop is the last step of a path in the trunk. From the top it holds the moves
// of the whole path, the number of the parent within its layer, and the choice.
type hop uint64

const (
	parentBits = 30
	movesShift = parentBits + ChoiceBits

	// maxUnrolled keeps the moves of a path within a hop.
	maxUnrolled = (1<<(64-movesShift) - 1) / state.AgentLimit
)

func newHop(moves, parent int, choice Choice) hop {
	return hop(moves)<<movesShift | hop(parent)<<ChoiceBits | hop(choice)
}

func (h hop) moves() int     { return int(h >> movesShift) }
func (h hop) parent() int    { return int(h >> ChoiceBits & (1<<parentBits - 1)) }
func (h hop) choice() Choice { return Choice(h & (1<<ChoiceBits - 1)) }

// A link is a path in the trunk, given by its length and its last hop. The hop of a
// path of no rounds has the number of a placement for a parent.
type link struct {
	Round int
	Hop   hop
}

// A waypoint is a hop that outlives the trunk: its round, the number of its state
// within that layer, and its two halves.
type waypoint [4]uint32

// prune keeps only the few hops that the given links lead back through.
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
			h := t.hops.At(t.LayerStarts[round-1] + number)
			t.waypoints.Append(waypoint{uint32(round - 1), uint32(number), uint32(h >> 32), uint32(h)})
			needed[i] = h.parent()
		}
	}
	t.hops.Free()
	t.LayerStarts = nil
}

// Spell returns a route with no stem in the trunk.
func (s *ByStates[K]) Spell(r *Route) (*Route, error) {
	var choices []Choice
	t := s.trunk
	h := r.Stem.Hop
	for round := r.Stem.Round - 1; round >= 0; round-- {
		choices = append(choices, h.choice())
		if m := t.Migrated; m != nil && (round < m.Round || round == m.Round && h.parent() < m.Number) {
			choices[len(choices)-1] |= Migrated
		}
		w := t.waypoints.At(sort.Search(t.waypoints.Len()-1, func(i int) bool {
			w := t.waypoints.At(i)
			return int(w[0]) < round || int(w[0]) == round && int(w[1]) >= h.parent()
		}))
		h = hop(w[2])<<32 | hop(w[3])
	}
	slices.Reverse(choices)
	spelt := *r
	spelt.Stem, spelt.Tail = link{Hop: newHop(0, h.parent(), 0)}, slices.Concat(choices, r.Tail)
	return &spelt, Stop(t.store.Err())
}
