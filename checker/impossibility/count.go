package impossibility

import (
	"cmp"
	"context"
	"sync/atomic"
)

// A Count says how an algorithm fares from all placements, with the black hole at
// node 0, or on a dynamic ring from the two of a [Plan].
type Count struct {
	Placements int          `json:"placements"`
	Failing    int          `json:"failing"`
	Fates      map[Fate]int `json:"fates"`
}

// A tally covers the placements that start agent 0 on one node.
type tally struct {
	fates   map[Fate]int
	failure *Run // the first
	err     error
}

// count plays every placement, and returns the first failure too. The count is nil
// if the end of ctx cut it short.
func (r replayer[M, S]) count(ctx context.Context, options DefeatOptions) (*Count, *Run, error) {
	n := r.model.N
	count := &Count{Placements: (n - 1) * (n - 2) * (n - 3), Fates: make(map[Fate]int)}
	var played atomic.Int64
	advance := func(placements int) {
		if done := played.Add(int64(placements)); options.Progress != nil {
			options.Progress(int(done), count.Placements)
		}
	}

	// Tallies are merged in order, so that the first failure and the first error
	// do not depend on the workers. One that has begun is always finished.
	tallies := make([]tally, n-1)
	var faulty atomic.Bool
	crew := newCrew(options.Workers)
	for i := 0; i < len(tallies) && !faulty.Load(); i++ {
		crew.Go(func() error {
			if tallies[i] = r.tally(ctx, i+1, advance); tallies[i].err != nil {
				faulty.Store(true)
			}
			return nil
		})
	}
	_ = crew.Wait() // the errors are in the tallies

	var failure *Run
	for _, t := range tallies {
		if t.err != nil {
			return nil, nil, t.err
		}
		failure = cmp.Or(failure, t.failure)
		for fate, placements := range t.fates {
			count.Fates[fate] += placements
			if fate.Fails() {
				count.Failing += placements
			}
		}
	}
	if int(played.Load()) < count.Placements {
		count = nil
	}
	return count, failure, nil
}

// tally plays the placements that start agent 0 on first. It tells advance of those
// that the end of ctx cannot have touched.
func (r replayer[M, S]) tally(ctx context.Context, first int, advance func(placements int)) tally {
	t := tally{fates: make(map[Fate]int)}
	for second := 1; second < r.model.N; second++ {
		played := 0
		for third := 1; third < r.model.N; third++ {
			if first == second || first == third || second == third {
				continue
			}
			run, err := r.replay(ctx, placement{first, second, third})
			if t.err = err; err != nil || ctx.Err() != nil {
				return t
			}
			if t.failure == nil && run.Fate.Fails() {
				t.failure = new(run)
			}
			t.fates[run.Fate]++
			played++
		}
		advance(played)
	}
	return t
}
