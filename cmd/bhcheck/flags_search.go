package main

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/input"
	"bhcheck/internal/report"
	"bhcheck/store"
)

// searchFlags tune an exhaustive search.
type searchFlags struct {
	limitFlags
	noReduce   bool
	store, dir string
	every      time.Duration
}

func (f *searchFlags) register(cmd *cobra.Command) {
	f.limitFlags.register(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&f.noReduce, "no-reduce", false, "turn the reductions off; the answers stay the same")
	flags.StringVar(&f.store, "store", string(store.Auto), "keep states in memory, on badger, or `auto`: in memory up to the budget")
	flags.StringVar(&f.dir, "dir", "", "keep checkpoints in `DIR`, and resume from them")
	flags.DurationVar(&f.every, "checkpoint-every", 0, "with --dir, the `DURATION` between checkpoints (default 12s)")
	complete(cmd, "store", oneOf(string(store.Auto), string(store.Memory), string(store.Badger)))
}

// options returns the flags as options, and puts the memory budget in force.
func (f *searchFlags) options(properties []string) (checker.Options, error) {
	kind, err := input.Match("store", f.store, []store.Kind{store.Auto, store.Memory, store.Badger})
	if err != nil {
		return checker.Options{}, err
	}
	if f.every != 0 && f.dir == "" {
		return checker.Options{}, errors.New("--checkpoint-every needs --dir")
	}
	return f.enforce(checker.Options{
		Properties: properties, NoReduce: f.noReduce,
		Store:      store.Options{Kind: kind},
		Checkpoint: checker.Checkpoint{Dir: f.dir, Every: f.every},
	})
}

// search checks one subject, showing progress and saying why it stopped early.
func (a *app) search(ctx context.Context, subject catalog.Subject, options checker.Options) (*checker.Result, error) {
	n, begun := subject.Info().N, ctx.Err() == nil
	options.Checkpoint.Identity, options.Checkpoint.Note = subject.Info().Identity(), a.noteOnce
	var latest atomic.Pointer[checker.Progress]
	latest.Store(new(checker.Progress))
	options.Progress = func(p checker.Progress) { latest.Store(&p) }

	a.flush()
	began := time.Now()
	stop := report.ShowProgress(a.stderr, func() report.Status { return report.SearchStatus(subject.Info(), latest.Load(), time.Since(began)) })
	result, err := subject.Check(ctx, options)
	// Each worker holds a region, so fewer may fit where these did not.
	for err == nil && errors.Is(result.Stopped, store.ErrBudget) && min(options.Workers, latest.Load().Regions) > 1 {
		together := min(options.Workers, latest.Load().Regions)
		options.Workers = together / 2
		a.noteOnce(fmt.Sprintf("n=%d: the budget has no room for %d regions at once; trying again with --workers %d", n, together, options.Workers))
		latest.Store(new(checker.Progress))
		result, err = subject.Check(ctx, options)
	}
	stop()

	switch {
	case err != nil:
		return nil, a.tellFault(ctx, subject, err)
	case errors.Is(result.Stopped, store.ErrBudget):
		a.notef("n=%d is incomplete: %v; raise --memory, or try --store auto", n, result.Stopped)
	case result.Stopped != nil && (begun || !a.toldStop):
		a.notef("n=%d is incomplete: %v", n, result.Stopped)
		a.toldStop = ctx.Err() != nil
	}
	return result, nil
}
