package checker

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"bhcheck/checker/internal/engine"
	"bhcheck/checker/internal/falsify"
	"bhcheck/checker/internal/space"
	"bhcheck/properties"
	"bhcheck/state"
)

const (
	// reach is how many states a search for the shortest counterexample gets before
	// any other will do, and how many rounds the quick search gets to find one.
	reach = 12_000_000

	// Beside a search by counters, the quick search waits until one part has taken so
	// long, and then takes a small share of the time, some rounds at a go. It takes a large
	// one if that gets it through the rounds in which it finds most failures.
	quickDelay               = time.Second
	smallShare, largeShare   = 40, 3
	quickRounds, usualRounds = 10_000, 1_000_000
)

// errOutOfReach ends a search for the shortest counterexample, once another is known.
var errOutOfReach = errors.New("the shortest counterexample is out of reach")

// A quickSearch looks for any failing run beside the attempts on a job. A broken
// algorithm has a far larger graph, in which breadth-first order meets a deep failure
// last.
//
// A search by counters only says whether something fails, so it does not matter when
// this one interrupts it. Any other is interrupted only at fixed numbers of states, so
// that the result does not depend on timing.
type quickSearch[M, S comparable] struct {
	attempt *attempt[M, S]
	search  *falsify.Search[M, S] // nil if there is none

	mu    *sync.Mutex
	parts int       // that had begun or ended when it last looked
	began time.Time // when that last changed
	spent time.Duration
	pace  time.Duration // of one round
	next  int64         // the number of states at which it is due
}

// prepare keeps the search of an earlier attempt, if there is one.
func (q *quickSearch[M, S]) prepare(a *attempt[M, S], model *state.Model[M, S], spec *properties.Spec[M]) {
	o := &a.options
	q.attempt, q.mu, q.parts, q.began, q.spent, q.next = a, new(sync.Mutex), 0, time.Now(), 0, cmp.Or(o.reach, reach)
	if q.search == nil && a.strategy.Size == large && o.From == nil {
		// The exhaustive search reports any error.
		q.search, _ = falsify.New(model, spec, falsify.Options{Properties: a.names, Workers: o.Workers})
	}
}

// run goes on to an effort, with reports on the way.
func (q *quickSearch[M, S]) run(ctx context.Context, p Progress, effort int64) *falsify.Failure {
	for {
		failure := q.search.Run(ctx, min(q.search.Played()+10*quickRounds, effort))
		if failure != nil || q.search.Played() >= effort || ctx.Err() != nil {
			return failure
		}
		if p.Task, p.Done = probing, q.search.Played(); q.attempt.options.Progress != nil {
			q.attempt.options.Progress(p)
		}
	}
}

// takeTurn runs if it is due, and voids the attempt if some run fails.
func (q *quickSearch[M, S]) takeTurn(ctx context.Context, p engine.Progress) {
	if q.search == nil {
		return
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	a := q.attempt
	if a.strategy.Counted {
		if parts := p.Regions + p.RegionsDone; parts > q.parts {
			q.parts, q.began, q.spent = parts, time.Now(), 0
		}
		now, share, played := time.Now(), time.Duration(smallShare), q.search.Played()
		if played < 3*usualRounds && largeShare*usualRounds*q.pace < now.Sub(q.began) {
			share = largeShare
		}
		if share*q.spent < now.Sub(q.began)-quickDelay && played < reach {
			if q.search.Run(ctx, min(played+quickRounds, reach)) != nil {
				a.drop(engine.ErrFails)
			}
			q.spent, q.pace = q.spent+time.Since(now), time.Since(now)/time.Duration(max(1, q.search.Played()-played))
		}
		return
	}
	for ; p.States >= q.next; q.next *= 2 {
		if effort := max(q.next, reach); !a.strategy.Fails && q.run(ctx, Progress(p), effort/16) != nil {
			a.drop(engine.ErrFails)
		} else if a.strategy.Fails && !a.options.Shortest && q.run(ctx, Progress(p), effort) != nil {
			a.drop(errOutOfReach)
		}
	}
}

// settle returns what an attempt came to, but with the quick search's failure in place
// of a shortest one that is out of reach.
func (q *quickSearch[M, S]) settle(ctx context.Context, result *Result, err error) (*Result, error) {
	a, j := q.attempt, q.attempt.job
	stopped := err == nil && result.Stopped != nil && q.search != nil && a.strategy.Fails && !j.options.Shortest
	if !stopped && !errors.Is(err, errOutOfReach) {
		return result, err
	}
	failure := q.run(ctx, Progress{States: a.states}, reach)
	if failure == nil {
		return result, err
	}
	violation, auditErr := properties.Audit(context.WithoutCancel(ctx), j.model, j.spec, failure.Property, failure.Scenario, roundsToRepeat(failure.Round))
	switch {
	case violation == nil:
		return nil, cmp.Or(auditErr, space.ErrNoReplay)
	case result == nil:
		result = Undecided(j.names, nil)
	}
	result.Verdict = Violated
	for i := range result.Properties {
		if p := &result.Properties[i]; p.Name == failure.Property || needsTermination(p.Name) && needsTermination(failure.Property) {
			p.Verdict, p.Counterexample = Violated, &Counterexample{*violation, failure.Scenario, true}
			p.Counterexample.Property = p.Name
		}
	}
	return result, nil
}
