package checker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"

	"bhcheck/internal/journal"
	"bhcheck/internal/packed"
	"bhcheck/store"
)

var (
	errDue     = errors.New("a checkpoint is due")
	errDamaged = errors.New("the checkpoint is damaged")
)

// tables is the part of a [packed.Codec] that does not depend on the memory's type.
type tables interface {
	Save(packed.Saved, func(record []byte)) packed.Saved
	Load(record []byte) error
}

// identify returns all that the saved work of a share depends on.
func (j *job[M, S]) identify(index int) string {
	var goals []string
	for _, goal := range j.spec.Goals {
		goals = append(goals, goal.Name)
	}
	limit := func(limit int, ok bool) string { return map[bool]string{true: fmt.Sprint(limit), false: "none"}[ok] }
	m := j.model
	identity := fmt.Sprintf("%s; n=%d told=%d agents=%d %s %s %s; properties=%q goals=%q rounds=%s moves=%s; reduce=%t census=%t slice=%d/%d",
		j.Checkpoint.Identity, m.N, m.ToldN, m.Agents, m.Communication, m.Ring, m.Placement, j.names, goals,
		limit(j.spec.MaxRounds.Limit()), limit(j.spec.MaxMoves.Limit()), !j.NoReduce, j.Census, index, j.Slice.Count)
	if j.From != nil {
		identity += fmt.Sprintf("; from=%v", *j.From)
	}
	return identity
}

// openVault gives the job its vault.
func (j *job[M, S]) openVault() (err error) {
	if j.Checkpoint.Dir != "" && !packed.Savable[M]() {
		return fmt.Errorf("a checkpoint cannot hold memories of type %v: it takes only numbers, booleans, strings, and arrays and structs of those", reflect.TypeFor[M]())
	}
	if j.vault, err = openVault(j.Checkpoint, j.model.N, j.Slice, j.identify); err == nil {
		j.Store.Dir = cmp.Or(j.Store.Dir, j.vault.dir)
	}
	return err
}

// runAndKeep is run, from the checkpoint if there is one, with pauses to save.
func (s *search[K]) runAndKeep(ctx context.Context) error {
	if err := s.restore(); err != nil {
		return err
	}
	if s.vault.dir == "" {
		return s.run(ctx)
	}
	for {
		lap, cancel := context.WithTimeoutCause(ctx, cmp.Or(s.vault.Every, defaultEvery), errDue)
		err := s.run(lap)
		cancel()
		due := errors.Is(err, errDue)
		_, stopped := errors.AsType[stopError](err)
		if (stopped || err == nil && s.trunkOnly()) && s.sound() {
			if saveErr := s.save(!due); saveErr != nil {
				return stop(fmt.Errorf("cannot save a checkpoint: %w", saveErr))
			}
		}
		if !due {
			return err
		}
	}
}

// trunkOnly reports whether the search is there to leave its trunk to other shares.
func (s *search[K]) trunkOnly() bool { return s.plan.Sliced && s.Slice.Index == 0 }

// sound reports whether no store has failed. If one has, the last checkpoint stands.
func (s *search[K]) sound() bool {
	for _, r := range s.regions {
		if r.store != nil && r.store.Err() != nil {
			return false
		}
	}
	return s.trunk.store.Err() == nil
}

// save writes a checkpoint while no worker runs. Unless it is the last, it leaves
// out the regions begun since the one before: most will be done by the next.
func (s *search[K]) save(last bool) (err error) {
	s.tablesMark, err = journal.Append(s.vault.dir, s.tablesMark, func(put func([]byte)) error {
		s.saved = s.tables.Save(s.saved, put)
		return nil
	})
	if err == nil {
		err = s.saveStore(s.trunk.store, &s.trunk.Journal)
	}
	m := &manifest{Plan: s.plan, Tables: s.tablesMark, Saved: s.saved, Trunk: &s.trunk.trunkProgress}
	for _, r := range s.regions {
		if r.store != nil && !last && !r.seasoned {
			m.Regions, r.seasoned = append(m.Regions, regionProgress{}), true
			continue
		}
		if r.store != nil && err == nil {
			err = s.saveStore(r.store, &r.Journal)
		}
		m.Regions = append(m.Regions, r.regionProgress)
	}
	if err != nil {
		return err
	}
	return s.vault.write(m)
}

// saveStore adds to a journal, or starts a new one when most of it is out of date.
func (s *search[K]) saveStore(st *store.Store, mark *journal.Mark) (err error) {
	if mark.Size > 2*st.Size() {
		*mark = journal.Mark{}
	}
	all := mark.Size == 0
	*mark, err = journal.Append(s.vault.dir, *mark, func(put func([]byte)) error { return st.Save(all, put) })
	return err
}

// restore takes over the vault's checkpoint. A region reads its own journal when its
// turn comes.
func (s *search[K]) restore() error {
	v := s.vault
	m := v.manifest
	if v.manifest = nil; m == nil {
		return nil
	}
	err := journal.Read(v.source, m.Tables, s.tables.Load)
	if err == nil {
		s.setBudget(s.trunk.store)
		err = journal.Read(v.source, m.Trunk.Journal, s.trunk.store.Load)
	}
	if s.trunk.store.Err() != nil {
		return stop(s.trunk.store.Err())
	} else if err != nil {
		v.forget(err)
		return errDamaged
	}
	s.trunk.trunkProgress = *m.Trunk
	if v.source != v.dir {
		s.trunk.Journal = journal.Mark{}
		return nil
	}
	s.tablesMark, s.saved = m.Tables, m.Saved
	s.states.Store(m.Trunk.Found.States)
	if m.Regions != nil {
		s.regions = s.trunk.split()
	}
	for i, progress := range m.Regions {
		s.regions[i].regionProgress = progress
		s.states.Add(progress.Found.States)
		if progress.Done {
			s.regionsDone.Add(1)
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
	err := journal.Read(r.vault.dir, r.Journal, r.store.Load)
	if r.seasoned = true; err == nil || r.store.Err() != nil {
		return true
	}
	r.vault.note(fmt.Sprintf("the checkpoint of a region is damaged (%v); starting that region afresh", err))
	r.states.Add(-r.Found.States)
	_ = r.close() // it holds nothing of value
	r.regionProgress = regionProgress{}
	r.open()
	return false
}
