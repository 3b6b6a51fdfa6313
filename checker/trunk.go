package checker

import (
	"context"
	"fmt"

	"bhcheck/internal/journal"
	"bhcheck/internal/packed"
	"bhcheck/store"
)

// staleShare bounds what unrolling may waste; see trunk.worthUnrolling.
const staleShare = 8

// The trunk is the start of the graph, unrolled: layer r holds the states that
// round r can end in, and a state that recurs in a later round is explored again.
// Only two layers are kept, the most moves so far ride along with each state, and
// what remains of a past state is one hop in the trail.
//
// States leave the trunk through its exits, when they enter a region or when
// unrolling no longer pays.
type trunk[K packed.Key] struct {
	*search[K]
	trunkProgress
	store  *store.Store
	layers [2]*store.Set[K] // layer r is layers[r%2]
	trail  *store.Vector[hop]
	exits  *exits[K]

	waypoints *store.Vector[waypoint] // what is left of the trail in the end
}

type trunkProgress struct {
	Seeded, Done bool
	Round        int   // the layer being expanded
	Cursor       int   // the next placement, or the next state of that layer
	LayerStarts  []int // in the trail
	Diverted     bool  // some state has left for a region, so the order is not breadth-first

	// A state is fresh if it has a local state that no earlier layer has.
	KnownLocals, NextKnownLocals int
	Fresh, Stale                 int

	Found   findings
	Journal journal.Mark
}

func newTrunk[K packed.Key](s *search[K]) *trunk[K] {
	st := store.New(s.Store)
	return &trunk[K]{
		search:        s,
		trunkProgress: trunkProgress{LayerStarts: []int{0}},
		store:         st,
		layers:        [2]*store.Set[K]{store.NewSet[K](st), store.NewSet[K](st)},
		trail:         store.NewVector[hop](st),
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
	crew := newCrew(t.space, t.Workers, t.plan.Divided)
	defer crew.dismiss()
	commit := func(b *batch[K]) error { return t.commit(ctx, b) }
	for t.Cursor > 0 || t.worthUnrolling() {
		layer := t.layers[t.Round%2]
		if t.Cursor == 0 {
			t.layers[(t.Round+1)%2].Reset(layer.Len())
			t.LayerStarts = append(t.LayerStarts, t.trail.Len())
			t.NextKnownLocals = t.space.Locals()
		}
		if err := crew.expand(layer, t.Cursor, layer.Len(), t.conditionMask&^t.Found.MetMask, commit); err != nil {
			return err
		}
		t.Round, t.Cursor, t.KnownLocals = t.Round+1, 0, t.NextKnownLocals
		if t.fatal(&t.Found) && t.Diverted {
			return errNotShortest
		}
	}
	t.finish()
	return stop(t.store.Err())
}

// seed fills layer 0.
func (t *trunk[K]) seed(ctx context.Context) error {
	if t.Seeded {
		return nil
	}
	number := -1
	for key, err := range t.space.Starts() {
		if number++; err != nil {
			return err
		} else if number < t.Cursor {
			continue
		} else if number >= 1<<parentBits {
			return stop(fmt.Errorf("there are more than %d placements", 1<<parentBits))
		}
		if _, isNew := t.layers[0].Add(&key, store.HashOf(&key)); isNew {
			t.trail.Append(newHop(0, number, 0))
		}
		if t.Cursor++; t.Cursor%batchLen == 0 {
			if err := t.poll(ctx, t.store, 0); err != nil {
				return err
			}
		}
	}
	t.Seeded, t.Cursor = true, 0
	return stop(t.store.Err())
}

// worthUnrolling reports whether to expand another layer. A fresh state cannot
// have been explored before, so only the work on stale ones can be wasted.
func (t *trunk[K]) worthUnrolling() bool {
	return t.plan.Unrolled && t.layers[t.Round%2].Len() > 0 && !t.fatal(&t.Found) &&
		t.Stale <= t.Fresh/staleShare && t.Round < maxUnrolled
}

// commit puts the successors of a batch into the next layer.
func (t *trunk[K]) commit(ctx context.Context, b *batch[K]) error {
	next, nextStart := t.layers[(t.Round+1)%2], t.LayerStarts[t.Round+1]
	next.Prefetch(b.hashes)
	i, expanded, transitions := 0, 0, 0
	for j := range b.states {
		end := int(b.ends[j])
		from, arrival := &b.states[j], t.trail.At(t.LayerStarts[t.Round]+b.first+j)
		if t.plan.Divided && b.regions[j] != packed.NoRegion {
			t.exits.add(from, b.regions[j], link{t.Round, arrival})
			t.Diverted, i = true, end
			continue
		}
		if packed.Newer(from, t.KnownLocals) {
			t.Fresh++
		} else {
			t.Stale++
		}
		expanded, transitions = expanded+1, transitions+end-i
		for ; i < end; i++ {
			step := &b.steps[i]
			h := newHop(arrival.moves()+int(step.Moves), b.first+j, step.Choice)
			if step.Flags != 0 || step.Met != 0 {
				if t.note(step, link{t.Round + 1, h}); step.Flags&leadsNowhere != 0 {
					continue
				}
			}
			if number, added := next.Add(&step.To, b.hashes[i]); added {
				t.trail.Append(h)
			} else if t.store.Err() == nil && h.moves() > t.trail.At(nextStart+number).moves() {
				t.trail.Set(nextStart+number, h)
			}
		}
	}
	t.Cursor += len(b.states)
	t.Found.States += int64(expanded)
	t.Found.Transitions += int64(transitions)
	return t.poll(ctx, t.store, expanded)
}

// leadsNowhere marks the steps whose target need not be explored.
const leadsNowhere = packed.Idle | packed.Final | packed.Fault

func (t *trunk[K]) note(step *packed.Step[K], l link) {
	f := &t.Found
	if step.Flags&notable != 0 || step.Met != 0 {
		f.note(step.Flags, step.Met, func() route { return route{Stem: l} })
	}
	if step.Flags&packed.Solves == 0 {
		return
	}
	if l.Round > f.Rounds.Cost {
		f.Rounds = record{l.Round, route{Stem: l}}
	}
	if l.Hop.moves() > f.Moves.Cost || f.Moves.Route.empty() {
		f.Moves = record{l.Hop.moves(), route{Stem: l}}
	}
}

// finish makes exits of the last layer, and frees all that they do not need.
func (t *trunk[K]) finish() {
	if layer := t.layers[t.Round%2]; !t.fatal(&t.Found) {
		for i := range layer.Len() {
			t.exits.add(new(layer.At(i)), packed.NoRegion, link{t.Round, t.trail.At(t.LayerStarts[t.Round] + i)})
		}
	}
	t.layers[0].Free()
	t.layers[1].Free()
	t.prune(append(t.exits.links(), t.Found.links()...))
	t.Done = true
}

// bytes returns the memory that the trunk holds while regions are explored.
func (t *trunk[K]) bytes() int64 { return t.store.Used() + t.exits.entryBytes() }
