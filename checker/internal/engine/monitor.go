package engine

import (
	"cmp"
	"context"
	"sync/atomic"

	"bhcheck/store"
)

// Progress says how far a search has got.
type Progress struct {
	States               int64
	Round                int
	Regions, RegionsDone int

	// Task is what is being done if it finds no new states, and Done how much of that is.
	Task string
	Done int64
}

// The tasks.
const (
	listing  = "listing placements"
	looking  = "following counters to their thresholds"
	ordering = "ordering the states"
	counting = "counting memories"
	valuing  = "finding the worst case"
	judging  = "judging invariants and goals"
)

// A monitor counts the work of all parts of a search, and holds them to its limits.
type monitor struct {
	options Options
	trim    func(limit int64) int64 // as in [Space]

	// These change only while no region is at work.
	round, regions int
	reserved       int64 // of the budget, for the finished trunk

	states, regionsDone atomic.Int64
}

func newMonitor(o *Options, trim func(limit int64) (bytes int64)) *monitor {
	return &monitor{options: *o, trim: trim}
}

// add counts work, and reports it to nobody.
func (m *monitor) add(states int64, regionsDone int) {
	m.states.Add(states)
	m.regionsDone.Add(int64(regionsDone))
}

// A task is work other than exploring, and how much of it is done. The zero one is none.
type task struct {
	name string
	done int
}

// count counts new states, and says whether the search must stop.
func (m *monitor) count(ctx context.Context, added int64, t task) error {
	states := m.states.Add(added)
	if m.options.Progress != nil {
		m.options.Progress(Progress{states, m.round, m.regions, int(m.regionsDone.Load()), t.name, int64(t.done)})
	}
	if m.options.MaxStates > 0 && states > m.options.MaxStates {
		return Stop(ErrMaxStates)
	}
	return Stop(context.Cause(ctx))
}

// budget returns one part's share of what the space leaves, or 0 for no limit.
func (m *monitor) budget() int64 {
	budget := m.options.Store.Budget
	if budget == 0 {
		return 0
	}
	return max(1, (budget-m.trim(budget/2)-m.reserved)/int64(max(1, min(m.options.Workers, m.regions))))
}

// leastTrunkBudget covers the pages that a store keeps in any case.
const leastTrunkBudget = 1 << 20

// divide makes room for the regions, beside the trunk's store and so many more bytes.
func (m *monitor) divide(trunk *store.Store, regions int, held int64) {
	if o := m.options.Store; o.Budget > 0 && o.Kind != store.Memory {
		trunk.SetBudget(max(o.Budget/8, leastTrunkBudget))
	}
	m.regions, m.reserved = regions, trunk.Used()+held
}

// poll is count for a part that has one store.
func (m *monitor) poll(ctx context.Context, st *store.Store, added int, t task) error {
	err := m.count(ctx, int64(added), t)
	st.SetBudget(m.budget())
	return cmp.Or(Stop(st.Err()), err)
}
