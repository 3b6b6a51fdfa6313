package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"bhcheck/internal/catalog"
	"bhcheck/internal/formula"
	"bhcheck/internal/report"
	"bhcheck/internal/trace"
	"bhcheck/state"
)

type runFlags struct {
	scenario  scenarioFlags
	adversary adversaryFlags
	timeout   timeoutFlag
	output    outputFlags
	maxRounds string
	quiet     bool
}

func (a *app) runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run [SCENARIO]",
		Short: "Play one run, from a scenario file or from flags",
		Long: `Play one run and tell it round by round. Flags override the scenario file, and
"-" reads it from standard input. The output of --json serves as a scenario too.

The run goes on after it is solved, so that a later wrong claim shows, until no
agent is active or both the state and the schedule repeat.

Where the scenario is silent, no edge is missing, no agent is flipped, turns go
in rotation and an emerging hole never wakes. A run in which the hole never
wakes needs no claim, and exits 0. One that starves an agent of turns exits 3.`,
		Example: `  bhcheck run counterexample.json
  bhcheck run -n 8 --starts 1,3,5 --schedule edges.txt
  bhcheck run -n 256 --adversary lower-bound --quiet
  bhcheck run --algorithm divide -n 6 --starts 2,2 --turns 0,0,1
  bhcheck run --algorithm emerging-pairs -n 6 --adversary none --wake 4
  bhcheck run counterexample.json --set variant=standard --quiet`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.run(cmd.Context(), first(args), &f) },
	}
	cmd.Annotations = map[string]string{rewrites: "yes"}
	f.scenario.register(cmd)
	f.adversary.register(cmd)
	f.timeout.register(cmd)
	f.output.register(cmd, "save the run as a scenario `FILE`")
	cmd.Flags().StringVar(&f.maxRounds, "max-rounds", "", "stop as incomplete after this many rounds or events, an `EXPR` in n")
	cmd.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "print only the outcome")
	return cmd
}

func (a *app) run(ctx context.Context, path string, f *runFlags) error {
	ctx, cancel, err := f.timeout.limit(ctx)
	defer cancel()
	if err != nil {
		return err
	}
	scenario, subject, err := f.scenario.load(path, a.stdin)
	if err != nil {
		return err
	}
	adversary, err := f.adversary.parse()
	if err != nil {
		return err
	}
	if adversary == nil && scenario.Starts == nil {
		return errors.New("no starts are given; add the agents' nodes, as in --starts 1,3,5")
	}
	rounds, err := roundLimit(f.maxRounds, scenario.N)
	if err != nil {
		return err
	}
	if err := f.output.check(); err != nil {
		return err
	}

	options := trace.Options{Last: rounds, Judge: true, CutAfterWrong: true}
	if !f.output.json && !f.quiet {
		options.Keep = trace.KeepText
	} else if f.output.trace != "" {
		options.Keep = trace.KeepSchedule
	}
	far := newFarRound(subject.Info(), scenario, adversary)
	if f.maxRounds == "" {
		if options.GiveUp = far.giveUp; subject.Info().Algorithm.Scripted {
			options.Patience = patience(subject.Info()) // its counters may never stop
		}
	}
	run, err := subject.Play(ctx, scenario, adversary, options)
	switch {
	case err != nil:
		return inFile(path, err)
	case run.Fault != nil:
		report.Fault(ctx, a.stderr, subject, scenario)
		return run.Fault
	case far.refusal != nil && run.Outcome == state.Incomplete:
		return inFile(path, far.refusal)
	case run.Stopped && options.Patience > 0 && ctx.Err() == nil:
		a.notef("the run neither ends nor repeats; does a memory field grow without bound? --max-rounds plays it further")
	}
	a.exit = map[state.Outcome]int{
		state.Solved: exitHolds, state.NeverWakes: exitHolds,
		state.WrongClaim: exitViolated, state.NeverSolved: exitViolated,
		state.Incomplete: exitIncomplete, state.Unfair: exitIncomplete,
	}[run.Outcome]
	return errors.Join(a.printRun(ctx, subject, run, f), a.saveTrace(&f.output, scenario))
}

// roundLimit evaluates a --max-rounds that cuts runs short.
func roundLimit(text string, n int) (int, error) {
	if text == "" {
		return state.Forever, nil
	}
	rounds, err := formula.Eval(text, n)
	if err != nil {
		return 0, fmt.Errorf("--max-rounds: %w", err)
	} else if rounds < 1 {
		return 0, fmt.Errorf("--max-rounds is %d at n=%d, and must be at least 1", rounds, n)
	}
	return rounds, nil
}

func (a *app) printRun(ctx context.Context, subject catalog.Subject, run *trace.Run, f *runFlags) error {
	if f.output.json {
		return report.RunJSON(a.out, subject.Info(), run)
	}
	if !f.quiet && ctx.Err() == nil {
		report.Run(a.out, subject.Info(), run)
	}
	run.Conclude(a.out)
	return nil
}
