package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"sync/atomic"

	"github.com/spf13/cobra"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/durable"
	"bhcheck/internal/proof"
	"bhcheck/internal/report"
	"bhcheck/state"
)

type proveFlags struct {
	model  modelFlags
	limits limitFlags
	output outputFlags

	from        int
	properties  []string
	certificate string
}

func (a *app) proveCommand() *cobra.Command {
	var f proveFlags
	cmd := &cobra.Command{
		Use:   "prove [ALGORITHM]",
		Short: "Prove safety and termination for every ring size",
		Long: `Prove that an algorithm is safe and terminates on every ring from some size, and
bound the degree of its cost. If that fails, look for a ring on which it is
wrong, or else say what could not be shown.

A proof takes every synchronous model with up to ` + strconv.Itoa(state.MaxAgents) + " agents.",
		Example: `  bhcheck prove
  bhcheck prove mine.star --certificate mine.smt2
  bhcheck prove --set phase1=5n --trace bad.json`,
		Args: optional("algorithm"), ValidArgsFunction: completeAlgorithm,
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("from") && f.from < state.MinNodes {
				return fmt.Errorf("--from: %d is too small: a ring has at least %d nodes", f.from, state.MinNodes)
			}
			return a.prove(cmd.Context(), first(args), &f)
		},
	}
	f.model.register(cmd)
	f.limits.register(cmd)
	f.output.register(cmd, "save the counterexample, or the run to an error, as a scenario `FILE`")
	flags := cmd.Flags()
	flags.IntVar(&f.from, "from", 0, "prove it from `N` nodes on (default: the least ring that the agents fit on)")
	flags.StringSliceVar(&f.properties, "property", nil, "prove only the property `NAME`: safety or termination")
	flags.StringVar(&f.certificate, "certificate", "", "save the proof as an SMT-LIB `FILE` for z3 or cvc5")
	flags.Lookup("max-states").Usage = "stop as incomplete if one ring has more than `N` states"
	cobra.CheckErr(flags.MarkHidden("told-n"))
	complete(cmd, "property", oneOf(proof.Properties()...))
	return cmd
}

// subject builds the algorithm on some ring, so that bad input shows before any work.
func (f *proveFlags) subject(name string) (subject catalog.Subject, err error) {
	ctx, cancel := f.model.loading()
	defer cancel()
	algorithm, err := catalog.OpenContext(ctx, name, f.from)
	if err != nil {
		return nil, err
	}
	var settings catalog.Settings
	if err := f.model.apply(&settings); err != nil {
		return nil, err
	}
	if subject, err = algorithm.Sample(ctx); err != nil {
		return nil, err
	}
	if subject, err = f.model.build(ctx, algorithm, cmp.Or(f.from, proof.LeastRing(subject.Info())), settings); err != nil {
		return nil, err
	}
	return subject, matchProperties(f.properties, subject)
}

// checkOutputs finds out before long work whether its results could be saved.
func (f *proveFlags) checkOutputs() error {
	switch f.certificate {
	case "":
		return f.output.check()
	case "-":
		return errors.New("--certificate takes the name of a file")
	default:
		return cmp.Or(f.output.check(), durable.CheckWritable(f.certificate))
	}
}

func (a *app) prove(ctx context.Context, algorithm string, f *proveFlags) error {
	timed, cancel, err := f.limits.limit(ctx)
	defer cancel()
	if err != nil {
		return err
	}
	subject, err := f.subject(algorithm)
	if err := cmp.Or(err, f.checkOutputs()); err != nil {
		return err
	}
	options := proof.Options{From: f.from}
	if options.Check, err = f.limits.enforce(checker.Options{Properties: f.properties}); err != nil {
		return err
	}
	limited, unwatch := watchMemory(timed, f.limits.memory)
	defer unwatch()

	result, err := a.proveAloud(limited, subject, options)
	if fault, ok := errors.AsType[*proof.FaultError](err); ok {
		return a.saveFault(&f.output, a.tellFault(limited, fault.Subject, err))
	} else if err != nil {
		return err
	}
	if a.conclude(result.Verdict); result.Verdict == proof.Proved {
		a.conclude(checker.Holds)
	}
	var scenario *state.Scenario
	if result.Counterexample != nil {
		scenario = result.Counterexample.Scenario
	}
	err = errors.Join(a.saveTrace(&f.output, scenario), a.tell(timed, &f.limits, func(ctx context.Context) error {
		if f.output.json {
			return report.ProofJSON(a.out, result)
		}
		return report.Proof(ctx, a.out, result)
	}))
	if err == nil && scenario != nil {
		a.hintAtViewer(f.output.trace)
	}
	return errors.Join(err, a.saveCertificate(limited, f.certificate, result))
}

// proveAloud is [proof.Prove], with its stages shown as progress.
func (a *app) proveAloud(ctx context.Context, subject catalog.Subject, options proof.Options) (*proof.Result, error) {
	var stage atomic.Pointer[string]
	stage.Store(new("starting"))
	options.Progress = func(text string) { stage.Store(&text) }
	defer report.ShowProgress(a.stderr, func() report.Status { return report.Status{Text: *stage.Load()} })()
	return proof.Prove(ctx, subject, options)
}

func (a *app) saveCertificate(ctx context.Context, path string, result *proof.Result) error {
	if path == "" {
		return nil
	} else if result.Verdict != proof.Proved {
		a.notef("%s is not written: there is no proof", path)
		return nil
	}
	a.flush()
	text, err := result.Certificate(ctx, report.ProofTitle(result))
	if err != nil {
		a.notef("incomplete: %s is not written: %v", path, err)
		a.conclude(checker.Incomplete)
		return nil
	}
	return durable.WriteFile(path, text)
}
