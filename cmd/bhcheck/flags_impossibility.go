package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"bhcheck/checker"
	"bhcheck/checker/impossibility"
	"bhcheck/internal/catalog"
	"bhcheck/internal/formula"
	"bhcheck/state"
)

// faceToFaceTeam is the number of agents in the theorem on static rings.
const faceToFaceTeam = 3

// impossibilityFlags serve all forms of the command: on either ring, with an algorithm
// and without.
type impossibilityFlags struct {
	subject   subjectFlags // only the sizes and the model
	timeout   timeoutFlag
	output    outputFlags
	workers   int
	slice     string
	maxStates int64
	maxRounds string
	noCount   bool

	// check completes these.
	ring state.Ring
	team impossibility.Team

	changed func(flag string) bool
}

func (f *impossibilityFlags) register(cmd *cobra.Command) {
	f.subject.modelFlags.register(cmd)
	f.timeout.register(cmd)
	f.output.register(cmd, "save the first run that defeats the ALGORITHM as a scenario `FILE`")
	flags := cmd.Flags()
	flags.Lookup("ring").Usage = "the `KIND` of ring, which picks the theorem: static or dynamic (default static)"
	flags.IntVar(&f.team.Agents, "agents", faceToFaceTeam, "the team has `N` agents; an ALGORITHM has its own")
	flags.StringVarP(&f.subject.sizes, "sizes", "n", "30", "ring `SIZES`: 30, 4..32 or 8,12,16")
	flags.IntVar(&f.workers, "workers", 0, "work with `N` threads (default: all cores)")
	flags.StringVar(&f.slice, "slice", "", "check only share `I/M` of the 18 slices: I, I+M, and so on")
	flags.Int64Var(&f.maxStates, "max-states", 0, "stop a slice as incomplete after `N` states of the game")
	flags.StringVar(&f.maxRounds, "max-rounds", "", "leave a run of the ALGORITHM undecided after this many rounds, an `EXPR` in n (default 10n^2+1000, or 50n^2+100000 on a dynamic ring)")
	flags.BoolVar(&f.noCount, "no-count", false, "play the other placements only if the proof's does not defeat the ALGORITHM")
	cmd.Args, cmd.ValidArgsFunction, f.changed = optional("algorithm"), completeAlgorithm, flags.Changed
}

// check reads the model, and refuses the flags that the chosen form of the command would ignore.
func (f *impossibilityFlags) check(hasAlgorithm bool) (err error) {
	if f.ring = state.Static; f.changed("ring") {
		if f.ring, err = state.ParseRing(f.subject.ring); err != nil {
			return err
		}
	}
	switch {
	case hasAlgorithm:
		return f.refuse("is for the check of all algorithms, so it takes no ALGORITHM", "slice", "max-states")
	case f.ring == state.Dynamic:
		err = f.refuse("is for the static ring", "slice", "max-states")
	}
	return cmp.Or(err, f.refuse("needs an ALGORITHM", "set", "trace", "max-rounds", "no-count"), f.checkTeam())
}

func (f *impossibilityFlags) refuse(why string, names ...string) error {
	for _, name := range names {
		if f.changed(name) {
			return fmt.Errorf("--%s %s", name, why)
		}
	}
	return nil
}

// checkTeam reads the model for the check of all algorithms.
func (f *impossibilityFlags) checkTeam() error {
	var overrides state.Overrides
	if err := overrideAssumptions(f.subject.cmd, &overrides); err != nil {
		return err
	}
	f.team.Orientation, overrides.Orientation = cmp.Or(overrides.Orientation, state.Oriented), ""
	switch changes := new(state.Assumptions).Override(overrides).Pairs(); {
	case len(changes) > 0:
		return fmt.Errorf("the impossibility does not handle this model (--%s %s)", changes[0][0], changes[0][1])
	case f.ring == state.Dynamic:
		return nil
	case f.team.Orientation != state.Oriented:
		return fmt.Errorf("the impossibility does not handle this model (--orientation %s) on a static ring; add --ring dynamic", f.team.Orientation)
	case f.team.Agents != faceToFaceTeam:
		return fmt.Errorf("--agents %d: on a static ring the impossibility covers only %d agents; add --ring dynamic", f.team.Agents, faceToFaceTeam)
	default:
		return nil
	}
}

// theorem returns the sizes and options of the check of all algorithms.
func (f *impossibilityFlags) theorem() ([]int, impossibility.Options, error) {
	options := impossibility.Options{Workers: f.workers, MaxStates: f.maxStates}
	ns, err := formula.ParseSizes(f.subject.sizes, checker.MaxNodes)
	if err != nil {
		return nil, options, fmt.Errorf("-n: %w", err)
	}
	if f.changed("slice") {
		if options.Share, options.Shares, err = formula.ParseSlice(f.slice); err != nil {
			return nil, options, fmt.Errorf("--slice: %w", err)
		}
	}
	return ns, options, nil
}

// attacks returns the options for each subject.
func (f *impossibilityFlags) attacks(subjects []catalog.Subject) ([]impossibility.DefeatOptions, error) {
	options := make([]impossibility.DefeatOptions, len(subjects))
	for i, subject := range subjects {
		if info := subject.Info(); f.changed("agents") && info.Agents != f.team.Agents {
			return nil, fmt.Errorf("--agents %d: %s is for a team of %d; if a parameter decides that, change it with --set", f.team.Agents, info.Algorithm.Name, info.Agents)
		}
		options[i] = impossibility.DefeatOptions{Workers: f.workers, NoCount: f.noCount}
		if f.maxRounds == "" {
			continue
		}
		var err error
		if options[i].MaxRounds, err = roundLimit(f.maxRounds, subject.Info().N); err != nil {
			return nil, err
		}
	}
	return options, nil
}
