// Package falsify is a quick, seeded and incomplete search for a failing run.
//
// It draws from the choices that the plain model offers, and notes the situations that
// they lead to: what the agents show, see and do, and roughly where. Later trials branch
// off from the earliest and the latest known way into a rare situation. So the search
// homes in on an algorithm's deadlines without reading a memory.
package falsify

import (
	"cmp"
	"context"
	"hash/maphash"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"

	"bhcheck/internal/scenarios"
	"bhcheck/properties"
	"bhcheck/state"
)

// batchSize is how many trials are drawn before any of them is learnt from. It is
// fixed, so that the number of workers changes nothing.
const batchSize = 8

// restartUnit is the least number of rounds between restarts.
const restartUnit = 1_200_000

// Options say what to look for.
type Options struct {
	// Properties are the names of those to break; none means all. A bound counts as
	// broken only by a run that never solves.
	Properties []string

	Workers int    // 0 means one for each processor
	Seed    uint64 // picks the sequence of trials
}

// A Failure is a run that [properties.Audit] has confirmed. It has the black hole at
// node 0, and need not be the shortest.
type Failure struct {
	properties.Violation
	Scenario *state.Scenario
}

// A Search is one sequence of trials, which depends only on the model, the spec, the
// properties and the seed. It serves one goroutine.
type Search[M, S comparable] struct {
	model   *state.Model[M, S]
	spec    *properties.Spec[M]
	target  target[M]
	seed    uint64
	workers int

	hashSeed maphash.Seed
	placer   *scenarios.Placer[M, S]
	archive  archive[M]
	trials   uint64
	played   int64
	failure  *Failure

	restarts, restartAt int64
}

// New returns a search that has played nothing yet.
func New[M, S comparable](model *state.Model[M, S], spec *properties.Spec[M], options Options) (*Search[M, S], error) {
	if err := cmp.Or(model.Validate(), spec.Validate()); err != nil {
		return nil, err
	}
	target, err := newTarget(spec, options.Properties)
	if err != nil {
		return nil, err
	}
	s := &Search[M, S]{model: model, spec: spec, target: target, seed: options.Seed, hashSeed: maphash.MakeSeed()}
	if s.workers = options.Workers; s.workers <= 0 {
		s.workers = runtime.GOMAXPROCS(0)
	}
	if s.placer, err = scenarios.NewPlacer(model, rand.New(rand.NewPCG(s.seed, 0))); err != nil {
		return nil, err
	}
	return s, nil
}

// Played returns the number of rounds that the trials have taken so far.
func (s *Search[M, S]) Played() int64 { return s.played }

// Run goes on until it has a failure, or has played at least effort rounds in all its
// calls together. It returns nil if it has none by then, or if ctx ends first; another
// call then goes on as if there had been no break.
func (s *Search[M, S]) Run(ctx context.Context, effort int64) *Failure {
	for s.failure == nil && s.played < effort {
		if s.played >= s.restartAt {
			s.restart()
		}
		batch := s.draw()
		s.play(ctx, batch)
		failure := s.firstFailure(ctx, batch)
		if ctx.Err() != nil {
			return nil
		}
		for _, t := range batch {
			if t.origin != nil {
				t.origin.spent += t.played
			}
			s.archive.learn(t.sightings)
			s.played += int64(t.played)
		}
		s.trials, s.failure = s.trials+batchSize, failure
	}
	return s.failure
}

// restart empties the archive, which can fill with runs that lead nowhere. The times
// between restarts go 1, 2, 1, 4, 1, 2, 1, 8, so that every length gets its share.
func (s *Search[M, S]) restart() {
	s.restarts++
	s.archive, s.restartAt = newArchive[M](), s.played+restartUnit*(s.restarts&-s.restarts)
}

// draw returns the next trials, and leaves the search as it is.
func (s *Search[M, S]) draw() []*trial[M, S] {
	batch := make([]*trial[M, S], batchSize)
	for i := range batch {
		rng := rand.New(rand.NewPCG(s.seed, s.trials+uint64(i)+1))
		t := &trial[M, S]{search: s, rng: rng, limit: s.limit()}
		if len(s.archive.entries) > 0 && rng.IntN(8) > 0 {
			t.origin = s.archive.pick(rng)
			t.from = t.origin.point
		}
		batch[i] = t
	}
	return batch
}

// limit returns the round at which a run is cut off, as a memory may grow for ever. It
// starts low, so that a small effort stays small on a large ring.
func (s *Search[M, S]) limit() int {
	bound, _ := s.spec.MaxRounds.Limit()
	enough := max(1024, 16*s.model.N*s.model.N, bound)
	return int(min(int64(enough), 4096+s.played/16))
}

func (s *Search[M, S]) play(ctx context.Context, batch []*trial[M, S]) {
	var (
		workers sync.WaitGroup
		taken   atomic.Int32
	)
	work := func() {
		for i := taken.Add(1) - 1; i < batchSize; i = taken.Add(1) - 1 {
			batch[i].play(ctx)
		}
	}
	for range min(s.workers, batchSize) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
}

func (s *Search[M, S]) firstFailure(ctx context.Context, batch []*trial[M, S]) *Failure {
	for _, t := range batch {
		if t.suspect == nil {
			continue
		}
		if failure := s.confirm(ctx, t.suspect); failure != nil {
			return failure
		}
	}
	return nil
}
