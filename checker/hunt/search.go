package hunt

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"

	"bhcheck/checker"
	"bhcheck/internal/input"
	"bhcheck/internal/scenarios"
	"bhcheck/properties"
	"bhcheck/state"
)

// A Family returns an algorithm and its properties on a ring of n nodes. [Search] does
// without any smaller ring for which it fails.
type Family[M, S comparable] func(n int) (*state.Model[M, S], *properties.Spec[M], error)

// Options tune a [Search].
type Options struct {
	Objective  Objective
	Seed       uint64
	Properties []string // the only ones to judge; empty means all
	Workers    int      // 0 means one for each core

	// MaxPlayed, if not 0, ends the search once it has played that many rounds in all.
	// Unlike a deadline, it gives the same result on every machine.
	MaxPlayed int64

	// Starts, if not nil, and BlackHole fix the placement.
	BlackHole int
	Starts    []int

	// Progress, if not nil, is told the greatest cost whenever it rises.
	Progress func(cost int)
}

// A Result is what a [Search] found.
type Result struct {
	// Witness is the costliest run, or nil if none was played until it was solved.
	// Its Cost is a lower bound on the worst case.
	Witness *state.Scenario
	Cost    int

	// Counterexample is a run that fails a property, or nil. It is on one of the
	// smaller rings if the failure did not carry over.
	Counterexample *checker.Counterexample

	// Stopped is the cause of the context's end, if that came while a run that seems to
	// fail a property was being replayed.
	Stopped error
}

// trainingSizes are the rings that programs climb. They have no common factor, so that
// a coincidence on one is unlikely on the next.
var trainingSizes = []int{8, 13, 21, 34, 55}

// SmallerSizes returns the sizes that a [Search] on n nodes asks its [Family] for, beside n.
func SmallerSizes(n int) []int {
	return slices.DeleteFunc(slices.Clone(trainingSizes), func(size int) bool { return size >= n })
}

// Search looks for a costly run on n nodes until ctx ends, the work is done or it
// meets a violation there. It knows nothing of the algorithm: it evolves short programs
// for the adversary on rings of rising size, beginning with the exact witness on the
// smallest. The seed fixes the order of the trials, whatever the number of workers.
//
// It takes every synchronous model. If an agent breaks the rules, the error is a
// [*checker.FaultError].
func Search[M, S comparable](ctx context.Context, family Family[M, S], n int, options Options) (*Result, error) {
	switch _, limited := ctx.Deadline(); {
	case options.Objective != Rounds && options.Objective != Moves:
		return nil, fmt.Errorf("unknown objective %q", options.Objective)
	case options.Workers < 0:
		return nil, fmt.Errorf("the number of workers is negative: %d", options.Workers)
	case options.MaxPlayed < 0:
		return nil, fmt.Errorf("the limit on work is negative: %d", options.MaxPlayed)
	case options.MaxPlayed == 0 && !limited && ctx.Done() == nil:
		return nil, errors.New("the search has no limit, so it would never end")
	case options.Workers == 0:
		options.Workers = runtime.GOMAXPROCS(0)
	}
	s := &search[M, S]{Options: options, rng: rand.New(rand.NewPCG(options.Seed, 0)), tried: make(map[program]bool)}
	if err := s.build(family, n); err != nil {
		return nil, err
	}
	if s.run(ctx); s.err != nil {
		return nil, s.err
	}
	return &s.result, nil
}

// build sets up the target and the smaller rings.
func (s *search[M, S]) build(family Family[M, S], n int) error {
	target, err := s.newTester(family, n)
	if err != nil {
		return err
	}
	if s.target = (&population[M, S]{tester: target}); s.Starts != nil {
		target.blackHole, target.starts = s.BlackHole, s.Starts
		if _, err := target.model.Place(s.BlackHole, s.Starts); err != nil {
			return err
		}
	}
	for _, size := range SmallerSizes(n) {
		a, err := s.newTester(family, size)
		if err != nil || a.model.Agents != target.model.Agents {
			continue
		}
		// A bound may be meant for the one size that was asked for.
		a.spec.MaxRounds, a.spec.MaxMoves = properties.Bound{}, properties.Bound{}
		if s.Starts != nil {
			for _, node := range s.Starts {
				a.starts = append(a.starts, ((node-s.BlackHole+n)%n*size+n/2)/n)
			}
			a.starts = a.placer.Nearest(a.starts)
		}
		s.smaller = append(s.smaller, a)
	}
	return nil
}

func (s *search[M, S]) newTester(family Family[M, S], n int) (*tester[M, S], error) {
	model, declared, err := family(n)
	if err != nil {
		return nil, err
	}
	spec := new(properties.Spec[M])
	if declared != nil {
		*spec = *declared
	}
	if err := errors.Join(model.Validate(), spec.Validate()); err != nil {
		return nil, err
	}
	if model.Events() {
		return nil, fmt.Errorf("the heuristic needs the %s scheduler, and the scheduler is %s",
			state.Synchronous, model.Scheduler)
	}
	placer, err := scenarios.NewPlacer(model, s.rng)
	if err != nil {
		return nil, err
	}
	judged := spec.Names()
	for _, name := range s.Properties {
		if !slices.Contains(judged, name) {
			return nil, input.Unknown("property", name, judged)
		}
	}
	skipped := func(name string) bool { return len(s.Properties) > 0 && !slices.Contains(s.Properties, name) }
	spec.Goals = nil
	spec.Invariants = slices.DeleteFunc(slices.Clone(spec.Invariants), func(v properties.Invariant[M]) bool {
		return skipped(v.Name)
	})
	judged = slices.DeleteFunc(judged, skipped)
	return &tester[M, S]{model: model, spec: spec, placer: placer, judged: judged, objective: s.Objective}, nil
}
