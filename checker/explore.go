package checker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"bhcheck/checker/internal/engine"
	"bhcheck/checker/internal/space"
	"bhcheck/store"
)

var errDue = errors.New("a checkpoint is due")

// explore searches with the narrowest keys that hold the agents.
func (a *attempt[M, S]) explore(ctx context.Context, options engine.Options) (*exploration[M], error) {
	switch agents := a.model.Agents; {
	case agents <= space.NarrowAgents:
		return exploreWith[space.Narrow](ctx, a, options)
	case agents <= space.WideAgents:
		return exploreWith[space.Wide](ctx, a, options)
	default:
		return exploreWith[space.Widest](ctx, a, options)
	}
}

func exploreWith[K store.Key, M, S comparable](ctx context.Context, a *attempt[M, S], options engine.Options) (*exploration[M], error) {
	graph := space.New[K](a.searched, a.roots, a.conditions, a.strategy.Reductions)
	e := &exploration[M]{found: new(engine.Findings), follow: graph.Follow, close: func() error { return nil }}
	explore, m := exploreStates[K, M, S], a.saved.takeManifest()
	if a.strategy.Counted {
		explore = exploreCounters[K, M, S]
	}
	var migration engine.Migration[K]
	if m != nil && m.Strategy == nil {
		migration = graph.Migration()
	}
	err := explore(ctx, a, e, graph, options, m, migration)
	if stop, _ := errors.AsType[engine.StopError](err); errors.Is(err, space.ErrFull) ||
		errors.Is(err, store.ErrBudget) && 8*graph.Bytes() > options.Store.Budget {
		err = engine.Stop(nameLargestField(stop.Cause, graph.Memories()))
	}
	e.applied = graph.Applied()
	return e, err
}

// exploreStates searches state by state, from the manifest if there is one, with pauses to
// save. Share 0 also saves at the end, for the other shares to read.
func exploreStates[K store.Key, M, S comparable](
	ctx context.Context, a *attempt[M, S], e *exploration[M], graph *space.Space[K, M, S], options engine.Options,
	m *manifest, migration engine.Migration[K],
) error {
	s := engine.NewByStates(graph, options)
	save := func(last bool) error {
		if !s.Sound() {
			return nil
		}
		return a.save(graph.Applied(), func(m *manifest) (err error) {
			m.Snapshot, err = s.Save(last)
			return err
		})
	}
	e.spell, e.close, e.save = s.Spell, s.Close, func() error { return save(true) }
	e.census = func() (int, int) { return graph.Census(nil) }
	defer func() { e.found, a.pastTrunk = s.Findings(), s.TrunkDone() }()
	if m != nil && m.Trunk == nil {
		return engine.ErrDamaged
	} else if m != nil {
		if err := s.Restore(&m.Snapshot, a.saved.source, migration); err != nil {
			return err
		}
	}
	if a.saved.dir == "" {
		return s.Run(ctx)
	}
	for trunkOnly := a.strategy.Sliced && a.options.Slice.Index == 0; ; {
		untilDue, cancel := context.WithTimeoutCause(ctx, a.saved.every(), errDue)
		err := s.Run(untilDue)
		cancel()
		due := errors.Is(err, errDue)
		if isStop(err) || err == nil && trunkOnly {
			if err := save(!due); err != nil {
				return err
			}
		}
		if !due {
			return err
		}
	}
}

// countedProgress is that of a search by counters: the regions that are done. The trunk
// is explored again, which takes about as long as saving and reading it would.
type countedProgress struct {
	Tables  [][]byte
	Summary *engine.Summary
}

// exploreCounters searches all the values of a key at once.
func exploreCounters[K store.Key, M, S comparable](
	ctx context.Context, a *attempt[M, S], e *exploration[M], graph *space.Space[K, M, S], options engine.Options,
	m *manifest, migration engine.Migration[K],
) error {
	done, load := engine.NewSummary(), graph.Load
	if migration != nil {
		load = migration.Load
	}
	if m != nil && m.Counted == nil {
		return engine.ErrDamaged
	} else if m != nil {
		for _, record := range m.Counted.Tables {
			if err := load(record); err != nil {
				return fmt.Errorf("%w (%w)", engine.ErrDamaged, err)
			}
		}
		if done = m.Counted.Summary; migration != nil {
			engine.MigrateSummary(done, migration)
		}
	}
	saved := time.Now()
	e.save = func() error {
		return a.save(graph.Applied(), func(m *manifest) error {
			m.Counted, saved = &countedProgress{Summary: done}, time.Now()
			graph.Save(engine.Saved{}, func(record []byte) { m.Counted.Tables = append(m.Counted.Tables, slices.Clone(record)) })
			return nil
		})
	}
	s := engine.NewByCounters(graph, options, done)
	err := s.Run(ctx, func() error {
		if time.Since(saved) < a.saved.every() {
			return nil
		}
		return e.save()
	})
	if a.pastTrunk, e.close, e.found.States = s.TrunkDone(), s.Close, s.States(); isStop(err) {
		return cmp.Or(e.save(), err)
	} else if err != nil {
		return err
	}

	var values map[uint32]engine.Values
	slice := a.options.Slice
	e.found, values, err = s.Findings(slice.Index == 0 || slice.TrunkDir == "" || !a.strategy.Sliced) // or else share 0 counts it
	e.spell = func(route *engine.Route) (*engine.Route, error) { return route, nil }
	e.census = func() (int, int) { return graph.Census(values) }
	return err
}
