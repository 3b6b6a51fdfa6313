package engine

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"
)

// arrange returns the entries of each region that a search is to explore, in order.
func arrange[E any](byRegion [][]E, o *Options, trunkStates int64) ([][]E, error) {
	groups := middleOut(slices.DeleteFunc(byRegion, func(entries []E) bool { return entries == nil }))
	switch expected := o.Plan.TrunkStates; {
	case !o.Plan.Sliced:
		return groups, nil
	case expected != 0 && (expected != trunkStates || len(groups) == 1): // the entries may be in another order
		return nil, ErrOtherCut
	default:
		return share(groups, o.Share, o.Shares), nil
	}
}

// inOrder explores regions side by side. One that fails cancels only the later ones, so
// the error is that of the earliest, whichever fails first.
func inOrder(ctx context.Context, regions, workers int, explore func(ctx context.Context, region int) error) error {
	contexts := make([]context.Context, regions)
	cancels := make([]context.CancelFunc, regions)
	for i := range regions {
		contexts[i], cancels[i] = context.WithCancel(ctx)
		defer cancels[i]()
	}
	errs := make([]error, regions)
	var group errgroup.Group
	group.SetLimit(workers)
	for i := range regions {
		group.Go(func() error {
			if errs[i] = explore(contexts[i], i); errs[i] != nil {
				for _, cancel := range cancels[i+1:] {
					cancel()
				}
			}
			return nil
		})
	}
	_ = group.Wait() // the errors are in errs
	return cmp.Or(errs...)
}

// middleOut orders regions from the middle of the ring outwards. Neighbours need the
// same new cached steps at the same time, so two workers do better moving apart.
func middleOut[E any](groups [][]E) [][]E {
	ordered := make([][]E, len(groups))
	for i := range groups {
		ordered[i] = groups[(len(groups)-1)/2+(i+1)/2*(i%2*2-1)]
	}
	return ordered
}

// share returns the slice's part of the entries. Regions are dealt back and forth,
// which evens out sizes that fall steadily. An only region is dealt entry by entry.
func share[E any](groups [][]E, index, count int) (mine [][]E) {
	dealt := func(i int) bool { return min(i%(2*count), 2*count-1-i%(2*count)) == index-1 }
	if len(groups) == 1 {
		var entries []E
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
