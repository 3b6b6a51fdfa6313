package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/spf13/cobra"

	"bhcheck/checker"
	"bhcheck/checker/impossibility"
	"bhcheck/internal/catalog"
	"bhcheck/internal/report"
	"bhcheck/state"
)

func (a *app) impossibilityCommand() *cobra.Command {
	var f impossibilityFlags
	cmd := &cobra.Command{
		Use:   "impossibility [ALGORITHM]",
		Short: "Check that no algorithm can work in a model, or defeat a given one",
		Long: `Check that no deterministic algorithm lets scattered agents find the black hole:

  by default                          three who talk only face to face, on a
                                      static ring
  --ring dynamic --orientation none   three with no common orientation
  --ring dynamic --agents 2           two, with or without one

The last two allow identifiers, pebbles and whiteboards. Given an ALGORITHM, build
the run that defeats it, and replay that.

` + basicOnly("The static ring") + `

Exit code 0 means that the theorem holds or the algorithm is defeated, and 3 that
this is not established.`,
		Example: `  bhcheck impossibility
  bhcheck impossibility -n 4..32
  bhcheck impossibility --slice 5/18 --json
  bhcheck impossibility f2f-pincer --trace defeat.json
  bhcheck impossibility --ring dynamic --orientation none -n 4..32
  bhcheck impossibility bounce --set agents=3 --ring dynamic`,
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, cancel, err := f.timeout.limit(cmd.Context())
			defer cancel()
			if err := cmp.Or(f.check(len(args) > 0), f.output.check(), err); err != nil {
				return err
			}
			switch {
			case len(args) > 0:
				return a.defeat(ctx, args[0], &f)
			case f.ring == state.Dynamic:
				return a.checkDynamicTheorem(ctx, &f)
			default:
				return a.checkTheorem(ctx, &f)
			}
		},
	}
	f.register(cmd)
	return cmd
}

func (a *app) checkTheorem(ctx context.Context, f *impossibilityFlags) error {
	ns, options, err := f.theorem()
	if err != nil {
		return err
	}
	table := &report.Theorem{Out: a.out, JSON: f.output.json, Detail: len(ns) == 1}
	if options.Shares > 1 {
		table.Share = fmt.Sprintf("%d/%d", options.Share, options.Shares)
	}
	for _, n := range ns {
		begun := ctx.Err() == nil
		result, err := impossibility.Check(ctx, n, options)
		if err != nil {
			return err
		}
		if result.Stopped != nil && (begun || n == ns[0]) {
			a.notef("n=%d is incomplete: %v", n, result.Stopped)
		}
		_ = table.Add(result) // execute reports a failed write
		a.flush()
	}
	table.Finish()
	a.conclude(table.Verdict())
	return nil
}

func (a *app) checkDynamicTheorem(ctx context.Context, f *impossibilityFlags) error {
	ns, err := f.subject.parseSizes(checker.MaxNodes)
	if err != nil {
		return err
	}
	table := &report.DynamicTheorem{Out: a.out, JSON: f.output.json, Detail: len(ns) == 1, Team: f.team}
	for _, n := range ns {
		begun := ctx.Err() == nil
		result, err := impossibility.CheckDynamic(ctx, n, f.team)
		if err != nil {
			return err
		}
		if result.Stopped != nil && (begun || n == ns[0]) {
			a.notef("n=%d is incomplete: %v", n, result.Stopped)
		}
		_ = table.Add(result) // execute reports a failed write
		a.flush()
	}
	table.Finish()
	a.conclude(table.Verdict())
	return nil
}

func (a *app) defeat(ctx context.Context, algorithm string, f *impossibilityFlags) error {
	f.subject.ring = string(f.ring)
	subjects, err := f.subject.subjects(algorithm, checker.MaxNodes)
	if err != nil {
		return err
	}
	options, err := f.attacks(subjects)
	if err != nil {
		return err
	}
	table := &report.Attacks{Out: a.out, JSON: f.output.json, Detail: len(subjects) == 1}
	for i, subject := range subjects {
		begun := ctx.Err() == nil
		attack, err := a.attack(ctx, subject, options[i])
		if _, ok := errors.AsType[*checker.FaultError](err); ok {
			return a.saveFault(&f.output, a.tellFault(ctx, subject, err))
		} else if err != nil {
			return fmt.Errorf("%s: %w%s", subject.Info().Algorithm.Name, err, dynamicHint(subject.Info()))
		}
		switch n := subject.Info().N; {
		case attack.Stopped != nil && (begun || i == 0):
			a.notef("n=%d is incomplete: %v", n, attack.Stopped)
		case attack.Stopped == nil && attack.Failure == nil && attack.Count != nil && attack.Count.Fates[impossibility.Undecided] > 0:
			a.notef("n=%d is incomplete: runs neither end nor repeat by round %d; raise --max-rounds, or bound the memory", n, attack.MaxRounds)
		}
		if err := table.Add(subject, attack); err != nil {
			break // execute reports it
		}
	}
	a.conclude(table.Verdict())
	// What was found before an interrupt is still told in full.
	return errors.Join(table.Finish(context.WithoutCancel(ctx)), a.saveTrace(&f.output, table.Trace()))
}

// dynamicHint ends the refusal of an algorithm that only a dynamic ring can defeat.
func dynamicHint(info catalog.Info) string {
	tooFew := info.Agents <= 2 || info.Agents == 3 && info.Assumptions.Orientation == state.Unoriented
	if info.Ring == state.Static && info.Placement == state.Scattered && tooFew {
		return "; add --ring dynamic, where such a team is too small"
	}
	return ""
}

// attack defeats one subject, showing progress.
func (a *app) attack(ctx context.Context, subject catalog.Subject, options impossibility.DefeatOptions) (*impossibility.Attack, error) {
	status := report.Status{Text: fmt.Sprintf("n=%d: placements", subject.Info().N)}
	var latest atomic.Pointer[report.Status]
	latest.Store(&status)
	options.Progress = func(done, total int) { latest.Store(&report.Status{Text: status.Text, Done: done, Total: total}) }

	a.flush()
	defer report.ShowProgress(a.stderr, func() report.Status { return *latest.Load() })()
	return subject.Defeat(ctx, options)
}
