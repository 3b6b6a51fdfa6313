package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"bhcheck/checker"
	"bhcheck/checker/hunt"
	"bhcheck/internal/catalog"
	"bhcheck/internal/formula"
	"bhcheck/internal/report"
)

// heuristicTime is what each size gets when no limit is given.
const heuristicTime = 10 * time.Second

// heuristicHunter shares what is left of --timeout equally among a number of sizes.
func (a *app) heuristicHunter(f *huntFlags, objective hunt.Objective, search checker.Options, sizes int) hunter {
	options := hunt.Options{
		Objective: objective, Seed: f.seed, Properties: search.Properties, Workers: search.Workers,
		MaxPlayed: search.MaxStates, BlackHole: f.blackHole, Starts: f.starts,
	}
	return func(ctx context.Context, subject catalog.Subject) (report.Finding, error) {
		var share timeoutFlag
		if deadline, ok := ctx.Deadline(); ok && sizes > 1 {
			share.timeout = max(time.Until(deadline)/time.Duration(sizes), 0).Round(time.Millisecond)
		} else if !ok && options.MaxPlayed == 0 {
			share.timeout = heuristicTime
		}
		sizes--
		ctx, unwatch := watchMemory(ctx, f.search.memory)
		defer unwatch()
		limited, cancel, _ := share.limit(ctx) // it is not negative
		defer cancel()
		result, err := a.searchHeuristically(limited, subject, options)
		if err != nil {
			return report.Finding{}, err
		}
		found := report.Finding{Subject: subject, Result: *result}
		if result.Stopped != nil {
			found.Stopped = fmt.Errorf("a run seems to violate a property, and is not replayed: %w", result.Stopped)
		} else if errors.Is(limited.Err(), context.Canceled) {
			// Running out of time is how this search ends, and anything else cuts it short.
			found.Stopped = context.Cause(limited)
		}
		if found.Stopped == nil && result.Witness == nil && result.Counterexample == nil {
			limit := cmp.Or(context.Cause(limited), fmt.Errorf("the limit of %d rounds is reached", options.MaxPlayed))
			found.Stopped = fmt.Errorf("no run was played to its end: %w", limit)
		}
		if found.Stopped != nil {
			a.notef("n=%d is incomplete: %v", subject.Info().N, found.Stopped)
		}
		return found, nil
	}
}

// searchHeuristically runs one heuristic search, showing progress.
func (a *app) searchHeuristically(
	ctx context.Context, subject catalog.Subject, options hunt.Options,
) (*hunt.Result, error) {
	var best atomic.Int64
	options.Progress = func(cost int) { best.Store(int64(cost)) }
	n := subject.Info().N

	a.flush()
	stop := report.ShowProgress(a.stderr, func() report.Status {
		cost := formula.Grouped(best.Load())
		return report.Status{Text: fmt.Sprintf("n=%d: %s %s so far", n, cost, options.Objective)}
	})
	result, err := subject.Search(ctx, options)
	stop()
	return result, a.tellFault(ctx, subject, err)
}
