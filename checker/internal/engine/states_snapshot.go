package engine

import (
	"fmt"
	"slices"

	"bhcheck/internal/durable"
	"bhcheck/store"
)

// A Snapshot is all of a search's progress that is not in a journal. Its field names,
// and those of its parts, are a file format.
type Snapshot struct {
	Tables  durable.Journal
	Saved   Saved
	Trunk   *trunkProgress   `json:",omitempty"`
	Regions []regionProgress `json:",omitempty"`
}

// Journals returns the names of the files that the snapshot needs.
func (s *Snapshot) Journals() []string {
	if s.Trunk == nil {
		return nil
	}
	files := []string{s.Tables.File, s.Trunk.Journal.File}
	for _, r := range s.Regions {
		files = append(files, r.Journal.File)
	}
	return files
}

// Sound reports whether no store has failed. If one has, nothing may be saved.
func (s *ByStates[K]) Sound() bool {
	return s.trunk.store.Err() == nil && !slices.ContainsFunc(s.regions, func(r *region[K]) bool { return r.store != nil && r.store.Err() != nil })
}

// Save writes the journals of a search that is not running. Unless it is the last, it
// leaves out the regions begun since the one before: most will be done by the next.
func (s *ByStates[K]) Save(last bool) (snapshot Snapshot, err error) {
	dir := s.options.Dir
	s.tables, err = s.tables.Append(dir, func(put func([]byte)) error {
		s.saved = s.space.Save(s.saved, put)
		return nil
	})
	if err == nil {
		err = saveStore(dir, s.trunk.store, &s.trunk.Journal)
	}
	snapshot = Snapshot{Tables: s.tables, Saved: s.saved, Trunk: &s.trunk.trunkProgress}
	for _, r := range s.regions {
		if r.store != nil && !last && !r.wasOpen {
			snapshot.Regions, r.wasOpen = append(snapshot.Regions, regionProgress{}), true
			continue
		}
		if r.store != nil && err == nil {
			err = saveStore(dir, r.store, &r.Journal)
		}
		snapshot.Regions = append(snapshot.Regions, r.regionProgress)
	}
	return snapshot, err
}

// saveStore adds to a journal, or starts a new one when most of it is out of date.
func saveStore(dir string, st *store.Store, journal *durable.Journal) (err error) {
	if journal.Size > 2*st.Size() {
		*journal = durable.Journal{}
	}
	all := journal.Size == 0
	*journal, err = journal.Append(dir, func(put func([]byte)) error { return st.Save(all, put) })
	return err
}

// Restore makes a new search go on from a snapshot whose journals are in source. From
// another folder than its own it takes only the trunk, which it does not count. A
// region reads its journal when its turn comes. A snapshot of an earlier format needs a
// migration.
func (s *ByStates[K]) Restore(snapshot *Snapshot, source string, m Migration[K]) error {
	t, load := s.trunk, s.space.Load
	if m != nil {
		load = m.Load
	}
	err := snapshot.Tables.Read(source, load)
	if err == nil {
		t.store.SetBudget(s.monitor.budget())
		err = snapshot.Trunk.Journal.Read(source, t.store.Load)
	}
	if t.store.Err() != nil {
		return Stop(t.store.Err())
	} else if err != nil {
		return fmt.Errorf("%w (%w)", ErrDamaged, err)
	}
	if t.trunkProgress = *snapshot.Trunk; m != nil {
		if err := t.migrate(m); err != nil {
			return err
		}
	}
	if source != s.options.Dir {
		t.Journal, t.Found.States, t.Found.Transitions = durable.Journal{}, 0, 0
		s.options.Plan.TrunkStates = 0 // it is the very same
		return nil
	}
	if m == nil {
		s.tables, s.saved = snapshot.Tables, snapshot.Saved
	}
	s.monitor.states.Store(t.Found.States)
	if snapshot.Regions != nil {
		if err := s.split(); err != nil {
			return err
		}
	}
	for i, progress := range snapshot.Regions {
		s.regions[i].regionProgress = progress
		s.monitor.states.Add(progress.Found.States)
		if progress.Done {
			s.monitor.regionsDone.Add(1)
		}
		if m != nil {
			if err := s.regions[i].migrate(m); err != nil {
				return err
			}
		}
	}
	return nil
}

// restore fills a region that has just been opened from its journal, and reports
// whether it had a sound one.
func (r *region[K]) restore() bool {
	if r.Journal.Size == 0 {
		return false
	}
	err := r.Journal.Read(r.options.dir, r.store.Load)
	if r.wasOpen = true; err == nil || r.store.Err() != nil {
		return true
	}
	r.options.note(fmt.Sprintf("the checkpoint of a region is damaged (%v); starting that region afresh", err))
	r.monitor.states.Add(-r.Found.States)
	_ = r.close() // it holds nothing of value
	r.regionProgress = regionProgress{}
	r.open()
	return false
}
