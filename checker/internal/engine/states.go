package engine

import (
	"context"
	"errors"
	"math/bits"

	"bhcheck/internal/durable"
	"bhcheck/store"
)

// ByStates is a search that keeps all its progress in fields and vectors, so that Run can
// be stopped and called again.
type ByStates[K store.Key] struct {
	options Options
	space   Space[K]
	monitor *monitor
	trunk   *trunk[K]
	regions []*region[K] // nil until the trunk is done

	tables durable.Journal
	saved  Saved
}

// NewByStates returns a search that has not begun. It must be closed.
func NewByStates[K store.Key](space Space[K], o Options) *ByStates[K] {
	m := newMonitor(&o, space.Trim)
	return &ByStates[K]{options: o, space: space, monitor: m, trunk: newTrunk(space, m, &o)}
}

// Run returns nil when the search is at its end, or at its first violation.
func (s *ByStates[K]) Run(ctx context.Context) error {
	if err := s.trunk.run(ctx); err != nil || s.options.Target.Fatal(&s.trunk.Found) {
		return err
	}
	if s.regions == nil {
		if err := s.split(); err != nil {
			return err
		}
	}
	return inOrder(ctx, len(s.regions), s.options.Workers, func(ctx context.Context, i int) error {
		return s.regions[i].run(ctx, max(1, s.options.Workers/len(s.regions)))
	})
}

// TrunkDone reports whether the search has got past the trunk.
func (s *ByStates[K]) TrunkDone() bool { return s.trunk.Done }

// Findings merges those of all parts, in their order.
func (s *ByStates[K]) Findings() *Findings {
	all := new(Findings)
	all.merge(&s.trunk.Found)
	for _, r := range s.regions {
		all.merge(&r.Found)
	}
	return all
}

// Close frees the stores.
func (s *ByStates[K]) Close() error {
	errs := []error{s.trunk.store.Close()}
	for _, r := range s.regions {
		errs = append(errs, r.close())
	}
	return errors.Join(errs...)
}

// split makes the regions that are left to explore, and room for them.
func (s *ByStates[K]) split() error {
	t, o := s.trunk, &s.options
	byRegion := t.exits.byRegion()
	groups, err := arrange(byRegion[:], o, t.Found.States)
	if err != nil {
		return err
	}
	common := &regionOptions{
		target: o.Target, watch: o.Target.Conditions &^ t.Found.MetMask, shortest: !t.Diverted && !o.Plan.Sliced,
		rules: o.Rules, moveBits: max(leastMoveBits, bits.Len(uint(o.Rules.MostMoves))), store: o.Store, dir: o.Dir, note: o.Note,
	}
	s.regions = make([]*region[K], len(groups))
	for i, entries := range groups {
		s.regions[i] = &region[K]{space: s.space, monitor: s.monitor, options: common, entries: entries}
	}
	s.monitor.round = t.Round
	s.monitor.divide(t.store, len(groups), t.exits.entryBytes())
	return nil
}
