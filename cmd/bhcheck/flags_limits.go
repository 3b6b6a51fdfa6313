package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"bhcheck/checker"
	"bhcheck/internal/await"
	"bhcheck/internal/memlimit"
)

// timeoutFlag limits a whole command.
type timeoutFlag struct{ timeout time.Duration }

func (f *timeoutFlag) register(cmd *cobra.Command) {
	cmd.Flags().DurationVar(&f.timeout, "timeout", 0, "stop as incomplete after this `DURATION`, such as 90s or 2h")
}

// limit returns a function to cancel with even after an error.
func (f *timeoutFlag) limit(ctx context.Context) (context.Context, context.CancelFunc, error) {
	if f.timeout < 0 {
		return ctx, func() {}, fmt.Errorf("--timeout: %v is negative", f.timeout)
	}
	if f.timeout == 0 {
		return ctx, func() {}, nil
	}
	ctx, cancel := context.WithTimeoutCause(ctx, f.timeout, fmt.Errorf("the time limit of %v is reached", f.timeout))
	return ctx, cancel, nil
}

// limitFlags say what exhaustive work may use.
type limitFlags struct {
	timeoutFlag
	workers   int
	memory    string
	maxStates int64

	notef func(format string, args ...any)
}

func (f *limitFlags) register(cmd *cobra.Command) {
	f.timeoutFlag.register(cmd)
	f.notef = func(format string, args ...any) { cmd.PrintErrf("bhcheck: "+format+"\n", args...) }
	flags := cmd.Flags()
	flags.IntVar(&f.workers, "workers", 0,
		"search with `N` threads (default: all cores), or as many as --memory has room for")
	flags.StringVar(&f.memory, "memory", "",
		"the process's budget, a `SIZE` such as 2GiB (default: 3/4 of the machine or job)")
	flags.Int64Var(&f.maxStates, "max-states", 0, "stop a size as incomplete after `N` states")
}

// enforce returns the options with these limits, and puts the memory budget in force.
func (f *limitFlags) enforce(options checker.Options) (checker.Options, error) {
	options.Workers, options.MaxStates = f.workers, f.maxStates
	if err := options.Validate(); err != nil {
		return checker.Options{}, err
	}
	budget, loweredBy, err := memoryBudget(f.memory)
	if err != nil {
		return checker.Options{}, err
	} else if loweredBy != "" {
		f.notef("%s lowers --memory to %d MiB", loweredBy, budget>>20)
	}
	options.Workers, options.Store.Budget = memlimit.Enforce(budget, cmp.Or(f.workers, cores()))
	if options.Workers < f.workers {
		f.notef("a budget of %d MiB has room for %d of the %d workers", budget>>20, options.Workers, f.workers)
	}
	return options, nil
}

// memoryBudget reads --memory. If the process may not have that much, it names the limit.
func memoryBudget(memory string) (budget int64, loweredBy string, _ error) {
	if memory == "" {
		return memlimit.Default(), "", nil
	}
	asked, err := memlimit.Parse(memory)
	if err != nil {
		return 0, "", fmt.Errorf("--memory: %w", err)
	}
	budget, loweredBy = memlimit.Grant(asked)
	return budget, loweredBy, nil
}

// watchMemory holds work outside a search to --memory. A slip in that is for enforce to report.
func watchMemory(ctx context.Context, memory string) (context.Context, context.CancelFunc) {
	budget, _, err := memoryBudget(memory)
	if err != nil {
		budget = memlimit.Default()
	}
	return memlimit.Watch(ctx, budget)
}

// tellingGrace is how long a run may still be told after a limit or an interrupt.
const tellingGrace = 3 * time.Second

// telling returns the context in which to tell what work under ctx has found.
func (f *limitFlags) telling(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, release := await.Grace(ctx, tellingGrace)
	ctx, unwatch := watchMemory(ctx, f.memory)
	return ctx, func() {
		unwatch()
		release()
	}
}

// cores returns the default number of workers. Without control groups a Slurm task sees
// all the node's cores, and not only its own.
func cores() int {
	if cpus, err := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK")); err == nil && cpus > 0 {
		return min(cpus, runtime.GOMAXPROCS(0))
	}
	return runtime.GOMAXPROCS(0)
}
