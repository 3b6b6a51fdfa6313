package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"bhcheck/checker"
	"bhcheck/internal/formula"
	"bhcheck/internal/report"
)

type checkFlags struct {
	subject subjectFlags
	search  searchFlags
	output  outputFlags
}

func (f *checkFlags) register(cmd *cobra.Command, defaultSizes string) {
	f.subject.register(cmd, defaultSizes)
	f.search.register(cmd)
	f.output.register(cmd, "save the first counterexample, or else the last costliest run, as a scenario `FILE`")
}

// checkOnlyFlags are those of check, with the ones that no other command shares.
type checkOnlyFlags struct {
	checkFlags
	slice           string
	shortest, watch bool
}

func (a *app) checkCommand() *cobra.Command {
	var f checkOnlyFlags
	cmd := &cobra.Command{
		Use:   "check [ALGORITHM]",
		Short: "Check every placement and schedule, and give the exact worst case",
		Long: `Check an algorithm on every placement, black-hole position and choice of the
adversary. If it is correct, give its exact worst-case rounds and moves. If not,
tell a failing run; for safety and for lemmas it is a shortest one, unless it
says otherwise.

The algorithm declares its model, which --ring, --orientation, --scheduler,
--hole and --success change. The asynchronous scheduler needs a static ring. Its
runs are made of events, and cost only moves. The scheduler fifo is the same, but
no agent can overtake another.`,
		Example: `  bhcheck check
  bhcheck check -n 20 --json
  bhcheck check -n 12 --max-rounds '5n^2+7n-8' --trace worst.json
  bhcheck check -n 4 --set variant=no-join-crossing --property safety
  bhcheck check -n 4 --orientation none --property safety
  bhcheck check one-each -n 4..5 --scheduler asynchronous
  bhcheck check mine.star --watch`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.watch {
				return a.watch(cmd, first(args), &f)
			}
			return a.check(cmd.Context(), first(args), &f)
		},
	}
	f.register(cmd, "4..12")
	cmd.Flags().StringVar(&f.slice, "slice", "", "do only share `I/M` of each check")
	cmd.Flags().BoolVar(&f.shortest, "shortest", false, "search for the shortest counterexample, however long that takes")
	cmd.Flags().BoolVar(&f.watch, "watch", false, "check again whenever the script is saved, until you press Ctrl-C")
	return cmd
}

func (f *checkOnlyFlags) options() (checker.Options, error) {
	options, err := f.search.options(f.subject.properties)
	if err != nil {
		return options, err
	}
	if options.Census, options.Shortest = true, f.shortest; f.slice != "" {
		if options.Slice.Index, options.Slice.Count, err = formula.ParseSlice(f.slice); err != nil {
			return options, fmt.Errorf("--slice: %w", err)
		}
	}
	return options, f.output.check()
}

func (a *app) check(ctx context.Context, algorithm string, f *checkOnlyFlags) error {
	limited, cancel, err := f.search.limit(ctx)
	defer cancel()
	if err != nil {
		return err
	}
	subjects, err := f.subject.subjects(algorithm, checker.MaxNodes)
	if err != nil {
		return err
	}
	options, err := f.options()
	if err != nil {
		return err
	}

	table := &report.Check{Out: a.out, JSON: f.output.json, Slice: options.Slice}
	var unreported error // why a run is not saved or not told
	for i, subject := range subjects {
		violated := table.Verdict() == checker.Violated
		result, err := a.search(limited, subject, options)
		switch {
		case err != nil && violated:
			return errors.Join(unreported, err) // --trace keeps the counterexample
		case err != nil:
			return a.saveFault(&f.output, err)
		case errors.Is(context.Cause(ctx), errSaved):
			return errSaved
		}
		unwritten := table.Add(subject, result) // execute reports it
		if !violated && result.Verdict == checker.Violated {
			unreported = a.saveTrace(&f.output, table.Trace())
			if i < len(subjects)-1 {
				unreported = errors.Join(unreported, a.tell(limited, &f.search.limitFlags, table.Interject))
			}
		}
		if unwritten != nil {
			break
		}
	}
	if a.conclude(table.Verdict()); table.Verdict() != checker.Violated {
		unreported = a.saveTrace(&f.output, table.Trace())
	}
	err = errors.Join(unreported, a.tell(limited, &f.search.limitFlags, table.Finish))
	a.warn(table.Warnings())
	if err == nil && table.Verdict() == checker.Violated {
		a.hintAtViewer(f.output.trace)
	}
	return err
}

// tell writes a report on work under ctx. A limit that cuts it short is no error, but
// leaves the command incomplete, unless it has found a violation.
func (a *app) tell(ctx context.Context, limits *limitFlags, write func(context.Context) error) error {
	ctx, cancel := limits.telling(ctx)
	defer cancel()
	err := write(ctx)
	if _, cut := errors.AsType[*report.UntoldError](err); !cut {
		return err
	}
	if a.notef("incomplete: %v", err); a.exit == exitHolds {
		a.exit = exitIncomplete
	}
	return nil
}

func (a *app) hintAtViewer(trace string) {
	if trace == "" {
		a.notef("to see the counterexample, add --trace bad.json and then run: bhcheck view bad.json")
		return
	}
	a.notef("to see the counterexample, run: %s", commandOn("view", trace))
}
