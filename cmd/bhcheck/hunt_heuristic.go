package main

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"bhcheck/checker"
	"bhcheck/checker/hunt"
	"bhcheck/internal/catalog"
	"bhcheck/internal/progress"
	"bhcheck/internal/report"
)

// heuristicTime is what each size gets when no limit is given.
const heuristicTime = 10 * time.Second

// heuristicHunter shares --timeout equally among a number of sizes.
func (a *app) heuristicHunter(f *huntFlags, objective hunt.Objective, search checker.Options, sizes int) hunter {
	options := hunt.Options{
		Objective: objective, Seed: f.seed, Properties: search.Properties, Workers: search.Workers,
		MaxPlayed: search.MaxStates, BlackHole: f.blackHole, Starts: f.starts,
	}
	var share timeoutFlag
	if f.search.timeout > 0 {
		share.timeout = max(f.search.timeout/time.Duration(sizes), 1)
	} else if options.MaxPlayed == 0 {
		share.timeout = heuristicTime
	}
	return func(ctx context.Context, subject catalog.Subject) (report.Catch, error) {
		limited, cancel, err := share.limit(ctx)
		if err != nil {
			return report.Catch{}, err
		}
		defer cancel()
		result, err := a.guess(limited, subject, options)
		if err != nil {
			return report.Catch{}, err
		}
		// Running out of time is how this search ends; only an interrupt cuts it short.
		catch := report.Catch{Subject: subject, Result: *result, Stopped: context.Cause(ctx)}
		if catch.Stopped == nil && result.Witness == nil && result.Counterexample == nil {
			catch.Stopped = errors.New("no run was played to its end within the limit")
		}
		if catch.Stopped != nil {
			a.notef("n=%d is incomplete: %v", subject.Info().N, catch.Stopped)
		}
		return catch, nil
	}
}

// guess runs one heuristic search, showing progress.
func (a *app) guess(ctx context.Context, subject catalog.Subject, options hunt.Options) (*hunt.Result, error) {
	var best atomic.Int64
	options.Progress = func(cost int) { best.Store(int64(cost)) }
	n := subject.Info().N

	a.flush()
	stop := progress.Watch(a.stderr, func() progress.Status {
		return progress.Status{Text: fmt.Sprintf("n=%d: %s %s so far", n, report.Grouped(best.Load()), options.Objective)}
	})
	result, err := subject.Search(ctx, options)
	stop()

	if fault, ok := errors.AsType[*checker.FaultError](err); ok {
		report.Fault(ctx, a.stderr, subject, fault.Scenario)
	}
	return result, err
}
