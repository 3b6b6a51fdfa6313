package checker

import (
	"errors"
	"slices"

	"bhcheck/internal/packed"
	"bhcheck/store"
)

// A Slice is a share of a check that can be done by itself. The zero Slice is the
// whole check. [Merge] puts the results of all shares together.
//
// Every share needs the trunk, the part of the search before it splits. Share 0 is
// the trunk alone, and leaves it in its checkpoint for the others to read.
type Slice struct {
	Index, Count int

	// TrunkDir is the [Checkpoint.Dir] of share 0. If it is empty, or holds no
	// trunk, a share explores the trunk again.
	TrunkDir string
}

func (s Slice) validate() error {
	if s.Index < 0 || s.Index > s.Count {
		return errors.New("a slice's index must be from 0 to its count")
	}
	return nil
}

// leastTrunkBudget covers the pages that a store keeps in any case.
const leastTrunkBudget = 1 << 20

// split returns the regions that are left to explore, and makes room for them.
func (t *trunk[K]) split() []*region[K] {
	byRegion := t.exits.byRegion()
	groups := middleOut(slices.DeleteFunc(byRegion[:], func(entries []entry[K]) bool { return entries == nil }))
	if t.plan.Sliced {
		groups = t.share(groups)
	}
	regions := make([]*region[K], len(groups))
	for i, entries := range groups {
		regions[i] = &region[K]{search: t.search, entries: entries}
	}
	if t.Store.Budget > 0 && t.Store.Kind != store.Memory {
		t.store.SetBudget(max(t.Store.Budget/8, leastTrunkBudget))
	}
	return regions
}

// middleOut orders regions from the middle of the ring outwards. Neighbours need the
// same new reactions at the same time, so two workers do better moving apart.
func middleOut[K packed.Key](groups [][]entry[K]) [][]entry[K] {
	ordered := make([][]entry[K], len(groups))
	for i := range groups {
		ordered[i] = groups[(len(groups)-1)/2+(i+1)/2*(i%2*2-1)]
	}
	return ordered
}

// share returns the slice's part of the entries. Regions are dealt back and forth,
// which evens out sizes that fall steadily. An only region is dealt entry by entry.
func (t *trunk[K]) share(groups [][]entry[K]) (mine [][]entry[K]) {
	index, count := t.Slice.Index, t.Slice.Count
	dealt := func(i int) bool { return min(i%(2*count), 2*count-1-i%(2*count)) == index-1 }
	if len(groups) == 1 {
		var entries []entry[K]
		for i, e := range groups[0] {
			if dealt(i) {
				entries = append(entries, e)
			}
		}
		if entries != nil {
			mine = append(mine, entries)
		}
		return mine
	}
	for i, entries := range groups {
		if dealt(i) {
			mine = append(mine, entries)
		}
	}
	return mine
}
