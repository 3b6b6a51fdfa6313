package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"bhcheck/checker"
	"bhcheck/checker/hunt"
	"bhcheck/internal/catalog"
	"bhcheck/internal/input"
	"bhcheck/internal/report"
	"bhcheck/properties"
	"bhcheck/state"
)

type huntFlags struct {
	checkFlags
	growth growthFlags

	maximize  string
	heuristic bool
	seed      uint64
	blackHole int
	starts    []int

	changed func(flag string) bool
}

// A hunter hunts at one size.
type hunter func(context.Context, catalog.Subject) (report.Finding, error)

func (a *app) huntCommand() *cobra.Command {
	var f huntFlags
	cmd := &cobra.Command{
		Use:   "hunt [ALGORITHM] -n SIZES",
		Short: "Find the costliest run, and how its cost grows",
		Long: `Find the run that takes the most rounds or moves, and explain it. Over a range
of sizes, also find the polynomial that the costs follow, if there is one.

The answer is exact, for n up to 255. With --heuristic it is a lower bound, for
n up to 4096: a seeded search that runs until --timeout (default 10s a size), or
until it has played --max-states rounds. It needs the synchronous scheduler.`,
		Example: `  bhcheck hunt -n 12 --maximize moves --trace worst.json
  bhcheck hunt -n 4..20 --csv rounds.csv --plot rounds.svg
  bhcheck hunt -n 10 --black-hole 4 --starts 0,1,7
  bhcheck hunt divide -n 4..12
  bhcheck hunt -n 500 --heuristic --timeout 1m --seed 7`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.hunt(cmd.Context(), first(args), &f) },
	}
	f.subject.register(cmd, "")
	f.search.register(cmd)
	f.output.register(cmd, "save the first counterexample, or else the last witness, as a scenario `FILE`")
	f.growth.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.maximize, "maximize", "",
		"the `COST`: rounds or moves (default: rounds, or moves if asynchronous)")
	flags.BoolVar(&f.heuristic, "heuristic", false, "search for a lower bound, on rings too large to check")
	flags.Uint64Var(&f.seed, "seed", 0, "the heuristic's `SEED` (default 0)")
	flags.IntSliceVar(&f.starts, "starts", nil, "hunt only from these `NODES`, by identifier, such as 1,3,5")
	flags.IntVar(&f.blackHole, "black-hole", 0, "the black hole's `NODE`, with --starts (default 0)")
	complete(cmd, "maximize", oneOf(string(hunt.Rounds), string(hunt.Moves)))
	f.changed = flags.Changed
	return cmd
}

func (a *app) hunt(ctx context.Context, algorithm string, f *huntFlags) error {
	limited, cancel, err := f.search.limit(ctx)
	defer cancel()
	if err != nil {
		return err
	}
	subjects, err := f.subjects(algorithm)
	if err != nil {
		return err
	}
	table := &report.Hunt{Out: a.out, JSON: f.output.json, Exact: !f.heuristic}
	if table.Objective, err = f.objective(subjects); err != nil {
		return err
	}
	judged := f.subject.judged(properties.Safety, properties.RoundBound, properties.MoveBound)
	options, err := f.search.options(append(judged, properties.Termination))
	if err != nil {
		return err
	}
	if err := cmp.Or(f.output.check(), f.growth.check()); err != nil {
		return err
	}

	find := a.exactHunter(f, table.Objective, options)
	if f.heuristic {
		find = a.heuristicHunter(f, table.Objective, options, len(subjects))
	}
	for _, subject := range subjects {
		found, err := find(limited, subject)
		if err != nil {
			return a.saveFault(&f.output, err)
		}
		if err := table.Add(found); err != nil {
			break // execute reports it
		}
	}
	a.conclude(table.Verdict())
	// The files come first: explaining a long witness takes time.
	saved := errors.Join(a.saveTrace(&f.output, table.Trace()), a.saveGrowth(&f.growth, table))
	err = errors.Join(saved, a.tell(limited, &f.search.limitFlags, table.Finish))
	a.warn(table.Warnings())
	return err
}

// subjects also rejects the flags that would have no effect, and a placement that
// does not fit every size.
func (f *huntFlags) subjects(algorithm string) ([]catalog.Subject, error) {
	exhaustive := []string{"no-reduce", "store", "dir"}
	switch i := slices.IndexFunc(exhaustive, f.changed); {
	case f.heuristic && i >= 0:
		return nil, fmt.Errorf("--%s is for an exhaustive search, not for --heuristic", exhaustive[i])
	case !f.heuristic && f.changed("seed"):
		return nil, errors.New("--seed is only for --heuristic")
	case f.starts == nil && f.changed("black-hole"):
		return nil, errors.New("--black-hole needs --starts: without them, every position is alike")
	}
	subjects, err := f.subject.subjects(algorithm, state.MaxNodes)
	if err != nil {
		return nil, err
	}
	for _, subject := range subjects {
		n := subject.Info().N
		if n > checker.MaxNodes && !f.heuristic {
			return nil, fmt.Errorf(
				"-n: n=%d is out of range: an exact hunt takes rings of %d to %d nodes, and --heuristic up to %d",
				n, state.MinNodes, checker.MaxNodes, state.MaxNodes)
		}
		if assumed := subject.Info().Assumptions; assumed.Events() && f.heuristic {
			return nil, fmt.Errorf(
				"--heuristic needs the %s scheduler, and the scheduler is %s; leave it out for an exact hunt",
				state.Synchronous, assumed.Scheduler)
		}
		if f.starts == nil {
			continue
		}
		if err := subject.Admits(f.blackHole, f.starts); err != nil {
			return nil, fmt.Errorf("n=%d: %w", n, err)
		}
	}
	return subjects, nil
}

// objective returns the cost that --maximize names, or else rounds if there are any.
func (f *huntFlags) objective(subjects []catalog.Subject) (hunt.Objective, error) {
	untimed := slices.IndexFunc(subjects, func(s catalog.Subject) bool { return !s.Info().HasRounds() })
	timed := untimed < 0
	if !f.changed("maximize") && timed {
		return hunt.Rounds, nil
	} else if !f.changed("maximize") {
		return hunt.Moves, nil
	}
	objective, err := input.Match("cost", f.maximize, []hunt.Objective{hunt.Rounds, hunt.Moves})
	if err != nil {
		return "", fmt.Errorf("--maximize: %w", err)
	} else if objective == hunt.Rounds && !timed {
		scheduler := subjects[untimed].Info().Assumptions.Scheduler
		return "", catalog.NoRounds(scheduler, "--maximize rounds", "--maximize moves")
	}
	return objective, nil
}

// judged returns the properties that --property names, or else the given ones, and
// those of the bounds that a flag sets.
func (f *subjectFlags) judged(defaults ...string) []string {
	names := defaults
	if len(f.properties) > 0 {
		names = slices.Clone(f.properties)
	}
	if f.maxRounds != "" {
		names = append(names, properties.RoundBound)
	}
	if f.maxMoves != "" {
		names = append(names, properties.MoveBound)
	}
	return names
}
