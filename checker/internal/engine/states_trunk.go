package engine

import (
	"context"
	"fmt"
	"slices"

	"bhcheck/internal/durable"
	"bhcheck/store"
)

// staleShare bounds what unrolling may waste; see trunk.worthUnrolling.
const staleShare = 8

// The trunk is the start of the graph, unrolled: layer r holds the states that
// round r can end in, and a state that recurs in a later round is explored again.
// Only two layers are kept, the most moves so far ride along with each state, and
// what remains of a past state is one hop.
//
// States leave the trunk through its exits, when they enter a region or when
// unrolling no longer pays.
type trunk[K store.Key] struct {
	space   Space[K]
	monitor *monitor
	plan    Plan
	target  Target
	workers int

	trunkProgress
	store  *store.Store
	layers [2]*store.Set[K] // layer r is layers[r%2]
	hops   *store.Vector[hop]
	exits  *exits[K]

	waypoints *store.Vector[waypoint] // those that are needed in the end
	locals    []uint32                // a buffer
}

type trunkProgress struct {
	Seeded, Done bool
	Round        int   // the layer being expanded
	Cursor       int   // the next placement, or the next state of that layer
	LayerStarts  []int // in hops
	Diverted     bool  // some state has left for a region, so the order is not breadth-first

	// A state is fresh if it has a local state that no earlier layer has.
	KnownLocals, NextKnownLocals int
	Fresh, Stale                 int

	// The steps from the states before this one were taken in an earlier format.
	Migrated *place `json:",omitempty"`

	Found   Findings
	Journal durable.Journal
}

// A place is that of a state in the trunk.
type place struct{ Round, Number int }

func newTrunk[K store.Key](space Space[K], m *monitor, o *Options) *trunk[K] {
	st := store.New(o.Store)
	return &trunk[K]{
		space: space, monitor: m, plan: o.Plan, target: o.Target, workers: o.Workers,

		trunkProgress: trunkProgress{LayerStarts: []int{0}},
		store:         st,
		layers:        [2]*store.Set[K]{store.NewSet[K](st), store.NewSet[K](st)},
		hops:          store.NewVector[hop](st),
		exits:         newExits[K](st),
		waypoints:     store.NewVector[waypoint](st),
	}
}

func (t *trunk[K]) run(ctx context.Context) error {
	if t.Done {
		return nil
	}
	if err := t.seed(ctx); err != nil {
		return err
	}
	workers := newPool(t.space, t.workers)
	defer workers.close()
	commit := func(b *batch[K]) error { return t.commit(ctx, b) }
	for t.Cursor > 0 || t.worthUnrolling() {
		layer := t.layers[t.Round%2]
		if t.Cursor == 0 {
			t.layers[(t.Round+1)%2].Reset(layer.Len())
			t.LayerStarts = append(t.LayerStarts, t.hops.Len())
			t.NextKnownLocals = t.space.Locals()
		}
		t.monitor.round = t.Round
		if err := workers.expand(layer, t.Cursor, layer.Len(), t.target.Conditions&^t.Found.MetMask, commit); err != nil {
			return err
		}
		t.Round, t.Cursor, t.KnownLocals = t.Round+1, 0, t.NextKnownLocals
		if t.target.Fatal(&t.Found) && t.Diverted {
			return ErrFails
		}
	}
	t.finish()
	return Stop(t.store.Err())
}

// seed fills layer 0.
func (t *trunk[K]) seed(ctx context.Context) error {
	if t.Seeded {
		return nil
	}
	number := -1
	for start, err := range t.space.Starts() {
		switch number++; {
		case err != nil:
			return err
		case number < t.Cursor && ctx.Err() == nil:
			continue
		case number < t.Cursor:
			return Stop(context.Cause(ctx))
		case number >= 1<<parentBits:
			return Stop(fmt.Errorf("there are more than %d placements", 1<<parentBits))
		}
		if _, isNew := t.layers[0].Add(&start.Key, store.HashOf(&start.Key)); isNew {
			t.hops.Append(newHop(0, number, 0))
		}
		if t.Cursor++; t.Cursor%batchLen == 0 {
			if err := t.monitor.poll(ctx, t.store, 0, task{listing, t.Cursor}); err != nil {
				return err
			} else if limit := t.monitor.options.MaxStates; limit > 0 && int64(t.layers[0].Len()) > limit {
				return Stop(ErrMaxStates) // as it will be by these alone
			}
		}
	}
	t.Seeded, t.Cursor = true, 0
	return Stop(t.store.Err())
}

// worthUnrolling reports whether to expand another layer. A fresh state cannot
// have been explored before, so only the work on stale ones can be wasted.
func (t *trunk[K]) worthUnrolling() bool {
	if !t.plan.Unrolled {
		return t.plan.Divided && t.Round == 0 // only to sort the starts into regions
	}
	return t.layers[t.Round%2].Len() > 0 && !t.target.Fatal(&t.Found) &&
		t.Stale <= t.Fresh/staleShare && t.Round < maxUnrolled
}

// commit puts the successors of a batch into the next layer.
func (t *trunk[K]) commit(ctx context.Context, b *batch[K]) error {
	next, nextStart := t.layers[(t.Round+1)%2], t.LayerStarts[t.Round+1]
	next.Prefetch(b.result.hashes)
	i, expanded, transitions := 0, 0, 0
	for j := range b.result.pieces {
		piece := &b.result.pieces[j]
		end := piece.end
		from, arrival := &b.states[j], t.hops.At(t.LayerStarts[t.Round]+b.first+j)
		if t.plan.Divided && (piece.Region != NoRegion || !t.plan.Unrolled) {
			t.exits.add(from, piece.Region, link{t.Round, arrival})
			t.Diverted, i = t.Diverted || piece.Region != NoRegion, end
			continue
		}
		if t.locals = t.space.LocalsOf(append(t.locals[:0], 0), from); int(slices.Max(t.locals)) >= t.KnownLocals {
			t.Fresh++
		} else {
			t.Stale++
		}
		expanded, transitions = expanded+1, transitions+end-i
		for ; i < end; i++ {
			step := &b.result.steps[i]
			h := newHop(arrival.moves()+int(step.Moves), b.first+j, step.Choice)
			if step.Flags != 0 || step.Met != 0 {
				if t.note(step, link{t.Round + 1, h}); step.Flags&LeadsNowhere != 0 {
					continue
				}
			}
			if number, added := next.Add(&step.To, b.result.hashes[i]); added {
				t.hops.Append(h)
			} else if t.store.Err() == nil && h.moves() > t.hops.At(nextStart+number).moves() {
				t.hops.Set(nextStart+number, h)
			}
		}
	}
	t.Cursor += len(b.result.pieces)
	t.Found.States += int64(expanded)
	t.Found.Transitions += int64(transitions)
	return t.monitor.poll(ctx, t.store, expanded, task{})
}

func (t *trunk[K]) note(step *Step[K], l link) {
	f := &t.Found
	if step.Flags&notable != 0 || step.Met != 0 {
		f.note(step.Flags, step.Met, func() Route { return Route{Stem: l} })
	}
	if step.Flags&Solves == 0 {
		return
	}
	if l.Round > f.Rounds.Cost {
		f.Rounds = Record{l.Round, Route{Stem: l}}
	}
	if l.Hop.moves() > f.Moves.Cost || f.Moves.Route.Empty() {
		f.Moves = Record{l.Hop.moves(), Route{Stem: l}}
	}
}

// finish makes exits of the last layer, and frees all that they do not need.
func (t *trunk[K]) finish() {
	if layer := t.layers[t.Round%2]; !t.target.Fatal(&t.Found) {
		for i := range layer.Len() {
			t.exits.add(new(layer.At(i)), NoRegion, link{t.Round, t.hops.At(t.LayerStarts[t.Round] + i)})
		}
	}
	t.layers[0].Free()
	t.layers[1].Free()
	links := t.exits.links()
	for _, r := range t.Found.routes() {
		links = append(links, r.Stem)
	}
	t.prune(links)
	t.Done = true
}
