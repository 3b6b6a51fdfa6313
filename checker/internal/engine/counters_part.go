package engine

import (
	"cmp"
	"context"
	"errors"
	"math"

	"bhcheck/store"
)

// A part is the trunk or a region: all that can be reached from some entries.
//
// It grows in passes. Each expands the pieces that are known to be reached, and all
// new keys after them. It then works out which values reach each key, at what cost,
// and that shows which further pieces are reached.
type part[K store.Key] struct {
	graph   *graph[K]
	index   index[K]
	workers []partWorker[K]
	team    *team
	monitor *monitor
	target  Target
	watch   uint64 // the conditions that are not met yet
	divides bool   // a key with a region is an exit, and is not expanded

	entries []runs // of the first nodes
	exits   []exit
	solving []int32     // the edges that have the first correct claim
	varying []request   // the pieces that must be judged at every value
	met     map[int]end // by condition
	endless bool        // some run has no correct claim, so the costs mean nothing

	// A node counts as one state until it has costs.
	states, reported int64
	work             int64

	// The transitions are counted as if each node had only its first piece. These have more.
	transitions int64
	divided     []int32

	marks []int32 // by node, for finding components

	// Buffers.
	table table
	runs  runs
}

type exit struct {
	node   int32
	region uint8
}

// A point is one state.
type point struct{ node, value int32 }

// An end is the last step of a path.
type end struct {
	from   point
	choice Choice
}

// A request asks for the pieces of some values, all of which are reached.
type request struct {
	node int32
	span
}

func newPart[K store.Key](workers []partWorker[K], m *monitor, o *Options, watch uint64) *part[K] {
	return &part[K]{
		graph: newGraph[K](o.Store), index: newIndex[K](len(workers), o.Store), workers: workers, team: newTeam(len(workers) - 1),
		monitor: m, target: o.Target, watch: watch, met: make(map[int]end),
	}
}

// batchLen returns how many nodes are worked on between two polls. It does not depend
// on the workers, and so neither does the point at which a search gives up.
func (p *part[K]) batchLen() int {
	if p.divides {
		return trunkBatch
	}
	return regionBatch
}

// busy returns the workers that are worth waking for so many nodes.
func (p *part[K]) busy(nodes int) []partWorker[K] {
	return p.workers[:min(len(p.workers), 1+nodes/leastBatch)]
}

// readers is busy for work on the graph, which they can share only while it is in memory.
func (p *part[K]) readers(nodes int) []partWorker[K] {
	if p.graph.store.OnDisk() {
		return p.workers[:1]
	}
	return p.busy(nodes)
}

// enter adds to the entries, before anything is explored, and returns the key's node.
func (p *part[K]) enter(key K, rs runs) int32 {
	probe := p.index.probe(&key)
	p.index.add(&probe, &key)
	v, added := p.index.node(probe, &key, p.graph)
	if added {
		p.entries, p.states = append(p.entries, rs), p.states+1
	} else if int(v) < len(p.entries) { // or else the store has failed
		p.table.reset(rs.hull(allValues).hull(p.entries[v].hull(allValues)))
		rs.raise(&p.table, allValues, 0, cost{})
		p.entries[v].raise(&p.table, allValues, 0, cost{})
		p.entries[v] = p.entries[v][:0]
		p.table.store(&p.entries[v])
	}
	return v
}

// run explores the part to its end.
func (p *part[K]) run(ctx context.Context) error {
	err := p.grow(ctx)
	if err == nil {
		err = p.judge(ctx)
	}
	if err == nil {
		err = p.poll(ctx, task{name: counting})
	}
	// What was read from a failed store means nothing, errors included.
	return cmp.Or(p.failure(), err)
}

func (p *part[K]) grow(ctx context.Context) error {
	var (
		requests []request
		changed  []int32
	)
	for v, rs := range p.entries {
		first := rs.hull(allValues).lo
		requests, changed = append(requests, request{int32(v), span{first, first}}), append(changed, int32(v))
	}
	for first := true; len(requests) > 0; first = false {
		sparse := !first && p.states < sparseValues*int64(p.graph.nodes.Len())
		targets, err := p.expand(ctx, requests)
		if err == nil && sparse {
			requests, changed, err = p.lookAhead(ctx, requests)
		}
		if err != nil {
			return err
		}
		if requests, err = p.propagate(ctx, append(changed, targets...), requests); err != nil {
			return err
		}
		changed = nil
	}
	return nil
}

// note takes in what is notable about a step.
func (p *part[K]) note(from point, step *Step[K]) error {
	t, stuck := &p.target, step.Flags&Stuck != 0
	if step.Flags&Fault != 0 || step.Met&t.Invariants != 0 || t.Safety && step.Flags&WrongClaim != 0 || t.Termination && stuck {
		return ErrFails
	}
	p.endless = p.endless || stuck
	for condition := 0; step.Met&p.watch != 0; condition++ {
		if bit := uint64(1) << condition; step.Met&p.watch&bit != 0 {
			p.met[condition], p.watch = end{from, step.Choice}, p.watch&^bit
		}
	}
	return nil
}

const (
	// A unit of work, such as expanding a piece, costs about as much as two states do one
	// by one. The gain shows only late in a pass, so a part gets the benefit of the doubt.
	workPerState, freeWork = 3, 200_000
	valuesPerWork          = 32

	// maxCount keeps numbers of edges and costs within 31 bits.
	maxCount = math.MaxInt32 / 8
)

// poll reports progress, shares out the budget, and says whether the part must stop.
func (p *part[K]) poll(ctx context.Context, t task) error {
	if budget := p.monitor.budget(); budget > 0 {
		budget -= p.heldBytes()
		rest := budget
		for _, s := range p.index {
			s.store.SetBudget(max(budget/2/int64(len(p.index)), 1))
			rest -= s.store.Used()
		}
		p.graph.store.SetBudget(max(rest, 1))
	}
	err := p.monitor.count(ctx, p.states-p.reported, t)
	p.reported = p.states
	if err == nil && (p.work > workPerState*p.states+freeWork || max(p.graph.edges.Len(), p.graph.tables.Len()) > 4*maxCount) {
		err = ErrNoGain
	}
	return cmp.Or(p.failure(), err)
}

// heldBytes estimates the memory that cannot move to disk.
func (p *part[K]) heldBytes() int64 { return 12*int64(p.graph.nodes.Len()) + 64*int64(len(p.entries)) }

func (p *part[K]) failure() error {
	err := p.graph.store.Err()
	for _, s := range p.index {
		err = cmp.Or(err, s.store.Err())
	}
	return Stop(err)
}

// closeIndex frees all that only growing needs.
func (p *part[K]) closeIndex() (err error) {
	for _, s := range p.index {
		err = errors.Join(err, s.store.Close())
	}
	if p.team != nil {
		p.team.close()
	}
	p.index, p.workers, p.team, p.marks, p.varying = nil, nil, nil, nil, nil
	return err
}

func (p *part[K]) close() error { return errors.Join(p.closeIndex(), p.graph.store.Close()) }
