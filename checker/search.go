package checker

import (
	"context"
	"errors"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"bhcheck/internal/journal"
	"bhcheck/internal/packed"
	"bhcheck/store"
)

// A search explores a space under one plan: first the trunk, and then the regions
// that the trunk leads into. All its progress is in its fields, so that run can be
// stopped and called again.
type search[K packed.Key] struct {
	*brief
	plan    plan
	space   *packed.Space[K]
	trunk   *trunk[K]
	regions []*region[K]

	tables     tables
	tablesMark journal.Mark
	saved      packed.Saved

	states        atomic.Int64
	regionsDone   atomic.Int64
	lastRegionLen atomic.Int64 // a guess at the size of the next
}

func newSearch[K packed.Key](b *brief, p plan, space *packed.Space[K], t tables) *search[K] {
	s := &search[K]{brief: b, plan: p, space: space, tables: t}
	s.trunk = newTrunk(s)
	return s
}

// run returns nil when the search is at its end, or at its first violation.
func (s *search[K]) run(ctx context.Context) error {
	err := s.trunk.run(ctx)
	if err == nil && !s.fatal(&s.trunk.Found) {
		err = s.runRegions(ctx)
	}
	if errors.Is(err, packed.ErrFull) {
		return stop(err)
	}
	return err
}

// runRegions gives each region a worker, or all workers to an only region.
func (s *search[K]) runRegions(ctx context.Context) error {
	if s.regions == nil {
		s.regions = s.trunk.split()
	}
	// A region that fails cancels only the later ones. The earliest failure is
	// then the same whichever happens first.
	contexts := make([]context.Context, len(s.regions))
	cancels := make([]context.CancelFunc, len(s.regions))
	for i := range s.regions {
		contexts[i], cancels[i] = context.WithCancel(ctx)
		defer cancels[i]()
	}
	errs := make([]error, len(s.regions))
	var group errgroup.Group
	group.SetLimit(s.Workers)
	for i, r := range s.regions {
		group.Go(func() error {
			if errs[i] = r.run(contexts[i], max(1, s.Workers/len(s.regions))); errs[i] != nil {
				for _, cancel := range cancels[i+1:] {
					cancel()
				}
			}
			return nil
		})
	}
	_ = group.Wait() // the errors are in errs
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// poll counts new states, and says whether the part that owns st must stop.
func (s *search[K]) poll(ctx context.Context, st *store.Store, added int) error {
	states := s.states.Add(int64(added))
	if s.Progress != nil {
		s.Progress(Progress{states, s.trunk.Round, len(s.regions), int(s.regionsDone.Load())})
	}
	s.setBudget(st)
	switch {
	case st.Err() != nil:
		return stop(st.Err())
	case s.MaxStates > 0 && states > s.MaxStates:
		return stop(ErrMaxStates)
	default:
		return stop(context.Cause(ctx))
	}
}

// setBudget gives a store its part of what the tables leave of the budget.
func (s *search[K]) setBudget(st *store.Store) {
	if s.Store.Budget == 0 {
		return
	}
	free := s.Store.Budget - s.space.Trim(s.Store.Budget/2)
	if st != s.trunk.store {
		free = (free - s.trunk.bytes()) / int64(min(s.Workers, len(s.regions)))
	}
	st.SetBudget(max(1, free))
}

// findings merges those of all parts, in their order.
func (s *search[K]) findings() *findings {
	all := new(findings)
	all.merge(&s.trunk.Found)
	for _, r := range s.regions {
		all.merge(&r.Found)
	}
	return all
}

func (s *search[K]) close() error {
	errs := []error{s.trunk.store.Close()}
	for _, r := range s.regions {
		errs = append(errs, r.close())
	}
	return errors.Join(errs...)
}
