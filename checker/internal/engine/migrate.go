package engine

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"bhcheck/internal/durable"
	"bhcheck/store"
)

// A Migration reads a checkpoint of format 1 or 2 into a space.
type Migration[K store.Key] interface {
	// Load takes the next record of the old tables.
	Load(record []byte) error

	// Translate returns the key that now stands for the same state.
	Translate(old K) (K, error)

	// Local does the same for the number of a local state.
	Local(old uint32) uint32
}

func translate[K store.Key](m Migration[K], sets ...*store.Set[K]) error {
	for _, set := range sets {
		for i := range set.Len() {
			key, err := m.Translate(set.At(i))
			if err != nil {
				return fmt.Errorf("%w (%w)", ErrDamaged, err)
			}
			set.Replace(i, key)
		}
	}
	return nil
}

func (f *Findings) migrate() {
	for _, r := range f.routes() {
		for i := range r.Tail {
			r.Tail[i] |= Migrated
		}
	}
}

func (t *trunk[K]) migrate(m Migration[K]) error {
	if t.Journal = (durable.Journal{}); t.Seeded {
		t.Migrated = &place{t.Round, t.Cursor}
	}
	t.Found.migrate()
	return translate(m, t.layers[0], t.layers[1], t.exits.keys)
}

// migrate opens a region that is under way, since its journal will not outlast the next save.
func (r *region[K]) migrate(m Migration[K]) error {
	if r.Found.migrate(); r.Done || r.Journal.Size == 0 {
		return nil
	}
	if r.open(); !r.restore() {
		r.seed()
		return nil
	}
	r.Journal = durable.Journal{}
	return translate(m, r.visited)
}

// MigrateSummary brings one of format 2 up to date, once m has loaded its tables.
func MigrateSummary[K store.Key](s *Summary, m Migration[K]) {
	for _, f := range s.findings() {
		f.Migrated = true
	}
	old := s.Values
	s.Values = make(map[uint32]Values)
	for local, values := range old {
		s.add(&Summary{Values: map[uint32]Values{m.Local(local): values}})
	}
}

func (s *Summary) findings() []*finding {
	all := slices.AppendSeq(slices.Clone(s.Worst[:]), maps.Values(s.Met))
	return slices.DeleteFunc(all, func(f *finding) bool { return f == nil })
}

// retrace finds the migrated paths that have stayed the best again, in their regions.
func (s *ByCounters[K]) retrace(ctx context.Context) error {
	for _, f := range s.found.findings() {
		if !f.Migrated || !slices.Contains(s.found.findings(), f) {
			continue
		} else if f.Region >= len(s.regions) {
			return ErrDamaged
		}
		uncounted := newMonitor(&Options{Store: s.options.Store, Workers: 1}, s.space.Trim)
		uncounted.reserved = s.monitor.reserved
		found, err := s.runRegion(ctx, f.Region, uncounted)
		if err != nil {
			return err
		}
		s.found.add(&Summary{Worst: found.Worst, Met: found.Met})
	}
	if slices.ContainsFunc(s.found.findings(), func(f *finding) bool { return f.Migrated }) {
		return ErrDamaged
	}
	return nil
}
