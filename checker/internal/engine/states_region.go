package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"bhcheck/internal/durable"
	"bhcheck/store"
)

// A region is all that can be reached from some entries. It follows every step,
// also into states that belong to another region by the hint. Regions may thus
// overlap, but none needs anything from another, and every cycle lies within one.
//
// It is explored breadth-first, then valued depth-first, and then dropped.
type region[K store.Key] struct {
	space   Space[K]
	monitor *monitor
	options *regionOptions
	entries []entry[K] // they are states 0, 1, and so on

	regionProgress
	store    *store.Store // nil before and after the work
	wasOpen  bool         // at a checkpoint
	expander Expander[K]
	visited  *store.Set[K]
	parents  *store.Vector[uint32]
	arcs     *store.Vector[uint32] // of the states with no correct claim yet
	ends     *store.Vector[uint32] // those of state i end before arcs[ends[i]]
	values   *store.Vector[value]

	components *components // of a fair valuation, which no checkpoint keeps
}

// regionOptions are the same for all regions of a search.
type regionOptions struct {
	target   Target
	rules    Rules
	moveBits int    // of an arc
	watch    uint64 // the conditions that the trunk has not met
	shortest bool   // the first violation that a region meets is a shortest one
	store    store.Options
	dir      string // of the journals
	note     func(string)
	lastLen  atomic.Int64 // of a region, as a guess at that of the next
}

type regionProgress struct {
	Explored, Done bool
	Cursor         int // the next state to expand
	LevelEnd       int // the first state that is a round further from the entries
	Stack          []frame
	Unvalued       int // states from this number on have a value

	Found   Findings
	Journal durable.Journal
}

// An arc is a step up to the one that solves the run, whose target is solved. It is
// stored as its target plus one, above its moves.
type arc struct{ target, moves int }

// leastMoveBits is part of the format of checkpoints.
const leastMoveBits = 3

func (r *region[K]) arc(i int) arc {
	e, bits := int(r.arcs.At(i)), r.options.moveBits
	return arc{e>>bits - 1, e & (1<<bits - 1)}
}

const solved = -1

func (r *region[K]) open() {
	st := store.New(r.options.store)
	r.store, r.expander, r.visited = st, r.space.NewExpander(), store.NewSet[K](st)
	r.parents, r.arcs = store.NewVector[uint32](st), store.NewVector[uint32](st)
	r.ends, r.values = store.NewVector[uint32](st), store.NewVector[value](st)
	st.SetBudget(r.monitor.budget())
}

func (r *region[K]) seed() {
	r.visited.Reset(int(r.options.lastLen.Load()))
	for i := range r.entries {
		r.visited.Add(&r.entries[i].key, store.HashOf(&r.entries[i].key))
		r.parents.Append(uint32(i))
	}
}

func (r *region[K]) close() error {
	if r.store == nil {
		return nil
	}
	err := r.store.Close()
	*r = region[K]{space: r.space, monitor: r.monitor, options: r.options, entries: r.entries, regionProgress: r.regionProgress}
	return Stop(err)
}

func (r *region[K]) run(ctx context.Context, workers int) error {
	if r.Done {
		return nil
	} else if ctx.Err() != nil {
		return Stop(context.Cause(ctx))
	}
	if r.store == nil {
		if r.open(); !r.restore() {
			r.seed()
		}
	}
	if r.store.Err() != nil {
		return Stop(r.store.Err())
	}
	err := r.explore(ctx, workers)
	switch fatal := r.options.target.Fatal(&r.Found); {
	case err != nil:
	case fatal && !r.options.shortest:
		err = ErrFails
	case fatal || r.Found.Stuck != nil:
	default:
		err = r.evaluate(ctx)
	}
	// What was read from a failed store means nothing, errors included.
	if r.store.Err() != nil {
		return Stop(r.store.Err())
	} else if err != nil {
		return err
	}
	r.regionProgress = regionProgress{Done: true, Found: r.Found}
	r.monitor.regionsDone.Add(1)
	return r.close()
}

// explore expands level after level, until there is none or one has a violation.
func (r *region[K]) explore(ctx context.Context, workers int) error {
	if r.Explored {
		return nil
	}
	pool := newPool(r.space, workers)
	defer pool.close()
	commit := func(b *batch[K]) error { return r.commit(ctx, b) }
	for {
		if r.Cursor == r.LevelEnd {
			if r.Cursor == r.visited.Len() || r.options.target.Fatal(&r.Found) {
				break
			}
			r.LevelEnd = r.visited.Len()
		}
		if err := pool.expand(r.visited, r.Cursor, r.LevelEnd, r.options.watch&^r.Found.MetMask, commit); err != nil {
			return err
		}
	}
	r.visited.DropIndex()
	r.options.lastLen.Store(int64(r.visited.Len()))
	r.Explored, r.Unvalued = true, r.visited.Len()
	return nil
}

// commit adds the successors of a batch to the visited set, and its arcs.
func (r *region[K]) commit(ctx context.Context, b *batch[K]) error {
	r.visited.Prefetch(b.result.hashes)
	i := 0
	for j := range b.result.pieces {
		from, piece := b.first+j, &b.result.pieces[j]
		for ; i < piece.end; i++ {
			step, target := &b.result.steps[i], solved
			if step.Flags&notable != 0 || step.Met != 0 {
				r.note(from, step)
			}
			if step.Flags&LeadsNowhere == 0 {
				var added bool
				if target, added = r.visited.Add(&step.To, b.result.hashes[i]); added {
					r.parents.Append(uint32(from))
				}
			}
			if step.Flags&Solves != 0 {
				target = solved
			}
			// An arc is missing only where a region is stuck, and then it is not valued.
			if !piece.free() && step.Flags&(Stuck|Fault) == 0 {
				r.arcs.Append(uint32(target+1)<<r.options.moveBits | uint32(step.Moves))
			}
		}
		r.ends.Append(uint32(r.arcs.Len()))
	}
	if uint64(r.arcs.Len()) > math.MaxUint32 {
		return Stop(errors.New("one region has more than 2^32 transitions"))
	} else if targetBits := 32 - r.options.moveBits; r.visited.Len() >= 1<<targetBits {
		return Stop(fmt.Errorf("one region has more than 2^%d states", targetBits))
	}
	expanded := len(b.result.pieces)
	r.Cursor += expanded
	r.Found.States += int64(expanded)
	r.Found.Transitions += int64(len(b.result.steps))
	return r.monitor.poll(ctx, r.store, expanded, task{})
}

func (r *region[K]) note(from int, step *Step[K]) {
	r.Found.note(step.Flags, step.Met, func() Route {
		route := r.routeTo(from)
		route.Tail = append(route.Tail, step.Choice)
		return route
	})
}

// routeTo returns a route to a state that is shortest within the region.
func (r *region[K]) routeTo(state int) Route {
	var tail []Choice
	for state >= len(r.entries) {
		parent := int(r.parents.At(state))
		tail = append(tail, r.choiceBetween(parent, state))
		state = parent
	}
	slices.Reverse(tail)
	return Route{Stem: r.entries[state].longest, Tail: tail}
}

func (r *region[K]) choiceBetween(from, to int) Choice {
	key := r.visited.At(to)
	for _, step := range r.steps(from) {
		if step.To == key && step.Flags&LeadsNowhere == 0 {
			return step.Choice
		}
	}
	return 0 // the store has failed, which the caller will notice
}

// steps expands a state for the second time, so that cannot fail.
func (r *region[K]) steps(state int) []Step[K] {
	steps, _ := r.expander.Expand(new(Piece), nil, new(r.visited.At(state)), 0, 0)
	return steps
}

// arcsOf returns where the arcs of a state begin and end.
func (r *region[K]) arcsOf(state int) (begin, end int) {
	if state > 0 {
		begin = int(r.ends.At(state - 1))
	}
	return begin, int(r.ends.At(state))
}
