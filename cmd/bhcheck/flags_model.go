package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"bhcheck/internal/catalog"
	"bhcheck/internal/formula"
	"bhcheck/state"
)

// sampleSize is the ring that examples use.
const sampleSize = 12

// asDeclared ends the usage of a flag that overrides a declaration.
const asDeclared = " (default: as the algorithm declares)"

// modelFlags change an algorithm, its ring or its assumptions.
type modelFlags struct {
	set         []string
	ring, toldN string

	cmd    *cobra.Command
	warned map[string]bool
}

func (f *modelFlags) register(cmd *cobra.Command) {
	f.cmd, f.warned = cmd, make(map[string]bool)
	cmd.Flags().StringArrayVar(&f.set, "set", nil, "set a parameter to an expression in n or a variant, as `NAME=VALUE`; repeatable")
	cmd.Flags().StringVar(&f.ring, "ring", "", "the `KIND` of ring: dynamic or static"+asDeclared)
	cmd.Flags().StringVar(&f.toldN, "told-n", "", "tell the agents that the ring has `M` nodes, a number or an expression in n")
	complete(cmd, "set", completeParams)
	complete(cmd, "ring", oneOf(string(state.Dynamic), string(state.Static)))
	registerAssumptions(cmd)
}

// loading returns the context in which a script's top level runs: the command's, with
// its --timeout and --memory if it has them.
func (f *modelFlags) loading() (context.Context, context.CancelFunc) {
	var limit timeoutFlag
	if timeout, err := f.cmd.Flags().GetDuration("timeout"); err == nil && timeout > 0 {
		limit.timeout = max(timeout, time.Second) // so that a slip in the input still shows
	}
	ctx, cancel, _ := limit.limit(f.cmd.Context()) // it is not negative
	memory, _ := f.cmd.Flags().GetString("memory")
	ctx, unwatch := watchMemory(ctx, memory)
	return ctx, func() {
		unwatch()
		cancel()
	}
}

// build returns the algorithm at one size, and shows the warnings on its script once.
func (f *modelFlags) build(ctx context.Context, algorithm *catalog.Algorithm, n int, settings catalog.Settings) (catalog.Subject, error) {
	subject, err := algorithm.AtContext(ctx, n, settings)
	if err != nil {
		return nil, err
	}
	for _, warning := range subject.Info().Warnings[len(settings.Warnings):] {
		if !f.warned[warning] {
			f.warned[warning] = true
			f.cmd.PrintErrln("bhcheck: warning:", warning)
		}
	}
	return subject, nil
}

// apply changes settings by the flags.
func (f *modelFlags) apply(settings *catalog.Settings) (err error) {
	settings.Warnings = append(settings.Warnings, flagWarnings(f.cmd)...)
	settings.TellAll, _ = f.cmd.Flags().GetBool(fullFlag) // not every command has it
	if settings.Params == nil {
		settings.Params = make(map[string]string)
	}
	seen := make(map[string]bool)
	for _, assignment := range f.set {
		name, value, ok := strings.Cut(assignment, "=")
		if name = strings.ToLower(strings.TrimSpace(name)); !ok {
			return fmt.Errorf("--set: %.60q is not of the form NAME=VALUE", assignment)
		} else if seen[name] {
			return fmt.Errorf("--set: %.60s is set twice", name)
		}
		seen[name], settings.Params[name] = true, value
	}
	if f.toldN != "" {
		settings.ToldN = f.toldN
	}
	if f.ring != "" {
		settings.Ring, err = state.ParseRing(f.ring)
	}
	return cmp.Or(err, overrideAssumptions(f.cmd, &settings.Overrides))
}

// subjectFlags pick an algorithm's sizes, properties and bounds.
type subjectFlags struct {
	modelFlags
	sizes               string
	properties          []string
	maxRounds, maxMoves string
}

func (f *subjectFlags) register(cmd *cobra.Command, defaultSizes string) {
	f.modelFlags.register(cmd)
	flags := cmd.Flags()
	flags.StringVarP(&f.sizes, "sizes", "n", defaultSizes, "ring `SIZES`: 12, 4..12 or 8,12,16")
	flags.StringSliceVar(&f.properties, "property", nil, "check only the property `NAME`; repeatable")
	flags.StringVar(&f.maxRounds, "max-rounds", "", "the bound on rounds, an `EXPR` in n"+asDeclared)
	flags.StringVar(&f.maxMoves, "max-moves", "", "the bound on moves, an `EXPR` in n"+asDeclared)
	complete(cmd, "property", completeProperties)
	cmd.Args, cmd.ValidArgsFunction = optional("algorithm"), completeAlgorithm
}

// subjects builds the algorithm at every size, so that bad input shows before any
// work starts. It also corrects the letter case of f.properties.
func (f *subjectFlags) subjects(name string, largest int) ([]catalog.Subject, error) {
	ctx, cancel := f.loading()
	defer cancel()
	ns, sizesErr := f.parseSizes(largest)
	algorithm, err := catalog.OpenContext(ctx, name, append(ns, 0)[0])
	if err != nil && strings.EqualFold(filepath.Ext(name), ".json") {
		return nil, fmt.Errorf("%s takes an algorithm; to play a scenario, write: %s", f.cmd.Name(), commandOn("run", name))
	} else if err := cmp.Or(err, sizesErr); err != nil {
		return nil, err
	}
	if !f.cmd.Flags().Changed("sizes") {
		ns = slices.DeleteFunc(ns, func(n int) bool { return n < algorithm.Least })
	}
	settings := catalog.Settings{MaxRounds: f.maxRounds, MaxMoves: f.maxMoves}
	if err := f.apply(&settings); err != nil {
		return nil, err
	}
	subjects := make([]catalog.Subject, len(ns))
	for i, n := range ns {
		if subjects[i], err = f.build(ctx, algorithm, n, settings); err != nil {
			return nil, err
		}
	}
	return subjects, matchProperties(f.properties, subjects[0])
}

// matchProperties corrects the letter case of names, if the subject has them all.
func matchProperties(names []string, subject catalog.Subject) (err error) {
	for i, name := range names {
		if names[i], err = subject.Info().MatchProperty(name); err != nil {
			return err
		}
	}
	return nil
}

func (f *subjectFlags) parseSizes(largest int) ([]int, error) {
	if f.sizes == "" {
		return nil, fmt.Errorf("no ring size is given; add -n %d or -n 4..%[1]d", sampleSize)
	}
	ns, err := formula.ParseSizes(f.sizes, largest)
	if err != nil {
		return nil, fmt.Errorf("-n: %w", err)
	}
	return ns, nil
}

// sample builds an algorithm as it declares itself.
func sample(ctx context.Context, name string) (catalog.Subject, error) {
	algorithm, err := catalog.OpenContext(ctx, name, 0)
	if err != nil {
		return nil, err
	}
	return algorithm.Sample(ctx)
}

func completeProperties(args []string) []string {
	subject, err := sample(context.Background(), first(args))
	if err != nil {
		return nil
	}
	return subject.Info().PropertyNames()
}

// paramsOf returns the parameters of the algorithm that args name, if it opens.
func paramsOf(args []string) []catalog.Param {
	algorithm, err := catalog.Open(first(args))
	if err != nil {
		return nil
	}
	return algorithm.Params
}

func completeParams(args []string) (values []string) {
	for _, p := range paramsOf(args) {
		if p.Choices == nil {
			values = append(values, p.Name+"="+p.Default)
		}
		for _, choice := range p.Choices {
			values = append(values, p.Name+"="+choice.Name)
		}
	}
	return values
}
