package engine

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"unsafe"

	"bhcheck/store"
)

// ByCounters is a search with all the values of a key at once. It is not for [Rules.Fair].
type ByCounters[K store.Key] struct {
	space   Space[K]
	options Options
	monitor *monitor

	trunk      *part[K]
	trunkDone  bool
	trunkFound *Summary
	starts     map[point]int // the first placement of each
	regions    [][]countedEntry[K]
	idle       chan []partWorker[K] // each with one worker, whose buffers serve region after region

	mu    sync.Mutex
	found *Summary // by the regions
}

// A countedEntry is an exit of the trunk, copied out because a store serves one goroutine.
type countedEntry[K store.Key] struct {
	node  int32
	key   K
	costs runs
}

// NewByCounters returns a search that leaves out the regions that are done. It must be closed.
func NewByCounters[K store.Key](space Space[K], options Options, done *Summary) *ByCounters[K] {
	s := &ByCounters[K]{space: space, options: options, found: done, idle: make(chan []partWorker[K], options.Workers)}
	s.monitor = newMonitor(&options, space.Trim)
	s.monitor.add(done.States, len(done.Regions))
	s.trunk = newPart(newPartWorkers(space, options.Workers), s.monitor, &options, options.Target.Conditions)
	s.trunk.divides = true
	return s
}

// Run explores the space. After each region it adds to the summary that
// [NewByCounters] was given, and calls save, from one goroutine at a time.
func (s *ByCounters[K]) Run(ctx context.Context, save func() error) error {
	if err := s.runTrunk(ctx); err != nil {
		return err
	}
	s.trunkDone = true
	s.space.Narrow(s.trunk.watch)
	for range min(s.options.Workers, len(s.regions)) {
		s.idle <- newPartWorkers(s.space, 1)
	}
	done := slices.Clone(s.found.Regions)
	err := inOrder(ctx, len(s.regions), s.options.Workers, func(ctx context.Context, region int) error {
		if slices.Contains(done, region) {
			return nil
		}
		found, err := s.runRegion(ctx, region, s.monitor)
		if err != nil {
			return err
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		s.found.add(found)
		s.monitor.add(0, 1)
		return save()
	})
	if err != nil {
		return err
	}
	return s.retrace(ctx)
}

func (s *ByCounters[K]) runTrunk(ctx context.Context) error {
	t, number := s.trunk, 0
	s.starts = make(map[point]int)
	for start, err := range s.space.Starts() {
		if number++; err == nil && number%pollEvery == 0 {
			err = t.poll(ctx, task{listing, number})
		}
		if err != nil {
			return err
		}
		var free runs
		(&table{span{start.Value, start.Value}, []cost{{}}}).store(&free)
		at := point{t.enter(start.Key, free), start.Value}
		if _, known := s.starts[at]; !known {
			s.starts[at] = number - 1
		}
	}
	if err := t.run(ctx); err != nil {
		return err
	}
	s.trunkFound = t.summarize(s.space)
	s.monitor.add(s.trunkFound.States-t.reported, 0)
	err := s.split()
	return cmp.Or(t.failure(), err, Stop(t.closeIndex()))
}

// split sorts the trunk's exits into regions, and makes room for those.
func (s *ByCounters[K]) split() (err error) {
	t, o := s.trunk, &s.options
	byRegion, held := make([][]countedEntry[K], NoRegion), t.heldBytes()
	for _, x := range t.exits {
		e := countedEntry[K]{x.node, t.graph.keys.At(int(x.node)), t.graph.runs(nil, x.node)}
		byRegion[x.region] = append(byRegion[x.region], e)
		held += int64(unsafe.Sizeof(e)) + int64(cap(e.costs))*int64(unsafe.Sizeof(words{}))
	}
	s.regions, err = arrange(byRegion, o, s.trunkFound.States)
	s.monitor.divide(t.graph.store, len(s.regions), held)
	return err
}

func (s *ByCounters[K]) runRegion(ctx context.Context, region int, m *monitor) (_ *Summary, err error) {
	if ctx.Err() != nil {
		return nil, Stop(context.Cause(ctx))
	}
	workers := <-s.idle
	p := newPart(workers, m, &s.options, s.trunk.watch)
	defer func() {
		workers[0].evaluator.part = nil
		s.idle <- workers
		err = cmp.Or(err, Stop(p.close()))
	}()
	for _, e := range s.regions[region] {
		p.enter(e.key, e.costs)
	}
	if err := p.run(ctx); err != nil {
		return nil, err
	}
	if p.work > p.states+freeWork {
		return nil, ErrNoGain // the other regions are likely to be the same
	}
	s.mu.Lock()
	worst, met := s.found.Worst, maps.Clone(s.found.Met)
	s.mu.Unlock()
	found := p.summarize(s.space)
	found.add(p.trace(region, worst, met))
	found.Regions = []int{region}
	return found, p.failure()
}

// TrunkDone reports whether the search has got past the trunk.
func (s *ByCounters[K]) TrunkDone() bool { return s.trunkDone }

// States returns how many states the search has met so far.
func (s *ByCounters[K]) States() int64 { return s.monitor.states.Load() }

// Findings returns those of a search that has run to its end, and the values of each
// local state. The trunk's work counts only with countTrunk.
func (s *ByCounters[K]) Findings(countTrunk bool) (*Findings, map[uint32]Values, error) {
	all := NewSummary()
	if all.add(s.trunkFound); !countTrunk {
		all.States, all.Transitions = 0, 0
	}
	all.add(s.found)
	all.add(s.trunk.trace(trunkNumber, all.Worst, all.Met))
	f := &Findings{States: all.States, Transitions: all.Transitions, Endless: all.Endless, Met: make(map[int]*Route)}
	for condition, met := range all.Met {
		f.Met[condition] = new(s.route(met, anyCost))
	}
	for k, record := range [...]*Record{rounds: &f.Rounds, moves: &f.Moves} {
		if worst := all.Worst[k]; worst != nil && !all.Endless {
			*record = Record{Cost: int(worst.Cost), Route: s.route(worst, measure(k))}
		}
	}
	return f, all.Values, s.trunk.failure()
}

// Close frees the stores.
func (s *ByCounters[K]) Close() error { return s.trunk.close() }
