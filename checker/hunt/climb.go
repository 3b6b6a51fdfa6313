package hunt

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"bhcheck/checker"
	"bhcheck/properties"
	"bhcheck/state"
)

// Work is counted in rounds played, never in time, so that a seed fixes the trials.
const (
	firstBudget   = 1 << 17 // for each ring of the first climb
	doublings     = 6       // later climbs are more of the same, from other beginnings
	batchSize     = 32      // the most trials that run side by side
	witnessStates = 500_000 // the most to spend on the exact witness
)

var errNoReplay = errors.New("a run that the search found does not replay: is the algorithm not a pure function?")

// A search is a call of [Search] under way.
type search[M, S comparable] struct {
	Options
	rng        *rand.Rand
	smaller    []*tester[M, S] // the smaller rings, rising
	transcript *transcript     // of the exact witness on the first, or nil
	target     *population[M, S]
	tried      map[program]bool // on the target, of those that climbed to it

	climbs  int
	played  int64
	failsAt int // the largest ring that has a counterexample
	result  Result
	err     error
}

// A population is a tester and the programs that have done best in it.
type population[M, S comparable] struct {
	*tester[M, S]
	best     pool
	suspects pool  // they violate a property
	credit   int64 // rounds left to play; a long run can leave a debt
}

// run climbs through the rings again and again, each time from new programs and with more
// work. Half of the work goes to the target, which keeps its best from climb to climb.
func (s *search[M, S]) run(ctx context.Context) {
	// With the ring left whole there is soon some result, however large the ring.
	s.try(ctx, s.target, []program{{length: 1}})
	s.study(ctx)
	for ; !s.done(ctx); s.climbs++ {
		// The last climb is cut to size, so that it still gets to the target.
		rings := int64(max(len(s.smaller), 1))
		budget := min(firstBudget<<min(s.climbs, doublings), s.left()/(2*rings)+1)
		var climbers []program
		for _, a := range s.route() {
			r := &population[M, S]{tester: a, credit: budget}
			s.evolve(ctx, r, climbers)
			climbers = slices.Concat(r.suspects.programs(), r.best.programs())
		}
		s.target.credit += budget * rings
		s.evolve(ctx, s.target, slices.DeleteFunc(climbers, func(p program) bool { return s.tried[p] }))
	}
}

// guided reports whether this climb begins with the witness. Every other one does
// without, since what is worst on a small ring may be a dead end on a larger one.
func (s *search[M, S]) guided() bool { return s.climbs%2 == 0 }

// route returns the rings of this climb. For the same reason, unguided climbs begin on
// each ring in turn, the target among them if it is small.
func (s *search[M, S]) route() []*tester[M, S] {
	if s.guided() {
		return s.smaller
	}
	rings := s.smaller
	if s.target.model.N <= slices.Max(trainingSizes) {
		rings = append(slices.Clip(rings), s.target.tester)
	}
	return rings[s.climbs/2%max(len(rings), 1):]
}

func (s *search[M, S]) done(ctx context.Context) bool {
	return ctx.Err() != nil || s.err != nil || s.left() <= 0 || s.failsAt == s.target.model.N
}

// left returns how many more rounds the search may play.
func (s *search[M, S]) left() int64 { return cmp.Or(s.MaxPlayed, math.MaxInt) - s.played }

// study transcribes the exact witness, or the counterexample, of the smallest ring. The
// search can do without, so this gets a quarter of any time limit, and whatever goes wrong
// here is passed over.
func (s *search[M, S]) study(ctx context.Context) {
	a := s.target.tester
	if len(s.smaller) > 0 {
		a = s.smaller[0]
	}
	if a.model.N > trainingSizes[1] || a.blackHole != 0 || s.done(ctx) {
		return
	}
	options := checker.Options{Properties: a.judged, Workers: 1, MaxStates: min(witnessStates, s.left())}
	if a.starts != nil {
		options.From = &checker.Prefix{Starts: a.starts}
	}
	checking := ctx
	if deadline, ok := ctx.Deadline(); ok {
		var cancel context.CancelFunc
		checking, cancel = context.WithTimeout(ctx, time.Until(deadline)/4)
		defer cancel()
	}
	result, err := checker.Check(checking, a.model, a.spec, options)
	if err != nil {
		return
	}
	var scenario *state.Scenario
	if c := result.Counterexample(); c != nil {
		scenario = c.Scenario
		s.confirm(ctx, a, c.Property, scenario)
	} else if result.Worst != nil {
		if _, scenario = s.Objective.Worst(result.Worst); scenario != nil {
			scenario, _ = Simplify(ctx, a.model, scenario, s.Objective)
		}
	}
	if scenario != nil {
		s.transcript = transcribe(ctx, a.model, scenario)
	}
}

// evolve tries the newcomers, and then what it breeds, while the population has credit.
func (s *search[M, S]) evolve(ctx context.Context, r *population[M, S], newcomers []program) {
	n := r.model.N
	// Stalling takes work, which is wasted where a program can play the witness without it.
	b := mutator{s.rng, n, r.model.Agents, r.model.Assumptions, !s.guided() || s.transcript == nil}
	for r.credit > 0 && !s.done(ctx) {
		// A batch shares what is left, so it shrinks well before that runs out.
		batch := make([]program, min(max(min(r.credit, s.left()/8)/int64(4*n*n), 2), batchSize))
		arrived := copy(batch, newcomers)
		newcomers = newcomers[arrived:]
		for i := range batch {
			if i >= arrived {
				batch[i] = s.breed(r, b)
			} else if r == s.target {
				s.tried[batch[i]] = true
			}
		}
		s.try(ctx, r, batch)
	}
}

func (s *search[M, S]) breed(r *population[M, S], b mutator) program {
	switch lot := b.IntN(8); {
	case s.guided() && s.transcript != nil && (lot == 0 || len(r.best) == 0):
		return s.transcript.program(b)
	case lot == 1 && len(r.suspects) > 0:
		return b.mutant(r.suspects.pick(b))
	case lot == 0 || len(r.best) == 0:
		return b.program(r.placer.Draw(b.Rand))
	default:
		return b.mutant(r.best.pick(b))
	}
}

// try plays a batch of programs side by side, and takes the results in order.
func (s *search[M, S]) try(ctx context.Context, r *population[M, S], batch []program) {
	// Patience grows, in case the algorithm is far slower than quadratic.
	patience, share := 32*r.model.N*r.model.N<<min(s.climbs, doublings), int(s.left())/len(batch)
	trials := make([]trial, len(batch))
	var (
		workers sync.WaitGroup
		taken   atomic.Int64
	)
	for range min(s.Workers, len(batch)) {
		workers.Go(func() {
			for i := taken.Add(1) - 1; i < int64(len(batch)); i = taken.Add(1) - 1 {
				trials[i] = r.try(ctx, &batch[i], patience, share)
			}
		})
	}
	workers.Wait()
	for _, t := range trials {
		s.played += int64(t.played)
		r.credit -= int64(t.played)
		s.take(ctx, r, t)
	}
}

func (s *search[M, S]) take(ctx context.Context, r *population[M, S], t trial) {
	if t.err != nil && r == s.target && s.err == nil {
		if s.err = t.err; t.scenario != nil {
			s.err = &checker.FaultError{Scenario: t.scenario, Err: t.err}
		}
	}
	scenario := t.scenario
	if t.scenario = nil; t.violated != "" { // the pools need no schedules
		r.suspects.add(t)
		s.confirm(ctx, r.tester, t.violated, scenario)
	}
	if t.cost < 0 || t.violated == properties.Safety {
		return
	}
	if r == s.target && s.Progress != nil && (len(r.best) == 0 || t.cost > r.best[0].cost) {
		s.Progress(t.cost)
	}
	if r.best.add(t); r == s.target && r.best[0] == t {
		s.result.Witness, s.result.Cost = scenario, t.cost
	}
}

// confirm replays a violation, and keeps it, unless a ring as large has one already.
func (s *search[M, S]) confirm(ctx context.Context, a *tester[M, S], property string, scenario *state.Scenario) {
	if a.model.N <= s.failsAt || s.err != nil {
		return
	}
	switch violation, err := properties.Audit(ctx, a.model, a.spec, property, scenario, state.Forever); {
	case violation != nil:
		s.failsAt = a.model.N
		s.result.Counterexample = &checker.Counterexample{Violation: *violation, Scenario: scenario}
	case ctx.Err() != nil:
		s.result.Stopped = context.Cause(ctx)
	default:
		s.err = cmp.Or(err, errNoReplay)
	}
}
