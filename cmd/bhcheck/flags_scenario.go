package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"bhcheck/internal/catalog"
	"bhcheck/internal/formula"
	"bhcheck/internal/input"
	"bhcheck/internal/report"
	"bhcheck/state"
)

// scenarioFlags describe a scenario, or change one that is read from a file.
type scenarioFlags struct {
	modelFlags
	size, algorithm, schedule string
	blackHole, wake           int
	starts, flipped, turns    []int

	changed func(flag string) bool
}

func (f *scenarioFlags) register(cmd *cobra.Command) {
	f.modelFlags.register(cmd)
	flags := cmd.Flags()
	flags.StringVarP(&f.size, "size", "n", "", "the number of nodes, `N`")
	flags.StringVar(&f.algorithm, "algorithm", "", "a built-in `ALGORITHM` or a .star file (default "+catalog.Default+")")
	flags.IntVar(&f.blackHole, "black-hole", 0, "the black hole's `NODE` (default 0)")
	flags.IntSliceVar(&f.starts, "starts", nil, "the agents' `NODES` by identifier, such as 1,3,5")
	flags.StringVar(&f.schedule, "schedule", "", "read lines such as \"edge 1 absent from 5 to 12\" from `FILE`")
	flags.IntSliceVar(&f.flipped, "flipped", nil, "with no orientation, the `AGENTS` whose clockwise is not the ring's, such as 0,2")
	flags.IntSliceVar(&f.turns, "turns", nil, "if asynchronous or fifo, the `AGENTS` of the first events, such as 0,1,1")
	flags.IntVar(&f.wake, "wake", 0, "wake an emerging hole after the movement of this `ROUND` or event")
	complete(cmd, "algorithm", oneOf(catalog.Names()...))
	cmd.Args, f.changed = optional("scenario"), flags.Changed
	markInput(cmd, "schedule")
}

// load returns the scenario in the file at path, if there is one, as the flags
// change it, and its subject.
func (f *scenarioFlags) load(path string, stdin io.Reader) (*state.Scenario, catalog.Subject, error) {
	scenario, err := f.scenario(path, stdin)
	if err != nil {
		return nil, nil, err
	}
	ctx, cancel := f.loading()
	defer cancel()
	algorithm, err := f.open(ctx, scenario, path)
	if err != nil {
		return nil, nil, err
	}
	if err := protect(f.cmd, file{"the script", algorithm.Path}); err != nil {
		return nil, nil, err
	}
	settings := algorithm.SettingsFor(scenario)
	for _, warning := range settings.Warnings {
		f.cmd.PrintErrln("bhcheck: warning:", warning)
	}
	if err := f.apply(&settings); err != nil {
		return nil, nil, err
	}
	subject, err := f.build(ctx, algorithm, scenario.N, settings)
	if err != nil {
		return nil, nil, inFile(path, err)
	}
	subject.Stamp(scenario)
	return scenario, subject, f.fit(subject.Info().Assumptions)
}

// fit refuses a flag for a choice that the adversary does not have.
func (f *scenarioFlags) fit(a state.Assumptions) error {
	switch {
	case f.changed("flipped") && a.Orientation != state.Unoriented:
		return errors.New("--flipped needs agents with no orientation, and the orientation is common; add --orientation none")
	case f.changed("turns") && !a.Events():
		return errors.New("--turns needs the asynchronous scheduler, and the scheduler is synchronous; add --scheduler asynchronous")
	case f.changed("wake") && a.Hole != state.Emerging:
		return errors.New("--wake needs an emerging hole, and the hole is fixed; add --hole emerging")
	default:
		return nil
	}
}

// open returns the algorithm that --algorithm or else the scenario names.
func (f *scenarioFlags) open(ctx context.Context, scenario *state.Scenario, path string) (*catalog.Algorithm, error) {
	if f.algorithm != "" {
		return catalog.OpenContext(ctx, f.algorithm, scenario.N)
	}
	algorithm, err := catalog.OpenFor(ctx, scenario, path)
	if err != nil {
		return nil, inFile(path, err)
	}
	return algorithm, nil
}

// read returns the scenario in a file: one of its own, or the output of --json.
func (f *scenarioFlags) read(path string, stdin io.Reader) (*state.Scenario, error) {
	data, err := input.ReadFile(path, stdin)
	if catalog.IsScript(path) || err != nil && slices.Contains(catalog.Names(), strings.ToLower(path)) {
		return nil, fmt.Errorf("%s is an algorithm, and %s takes a scenario; to play one run of it, write: bhcheck %[2]s --algorithm %s -n 8 --adversary none",
			path, f.cmd.Name(), input.ShellCommand([]string{path}))
	} else if err != nil {
		return nil, err
	}
	scenario, err := report.ScenarioIn(data)
	if errors.Is(err, report.ErrNoResults) {
		scenario, err = state.ParseScenario(data)
	} else if err := protect(f.cmd, file{"the results", path}); err != nil {
		return nil, err
	}
	if err != nil {
		return nil, inFile(path, err)
	}
	return scenario, nil
}

func (f *scenarioFlags) scenario(path string, stdin io.Reader) (_ *state.Scenario, err error) {
	scenario := new(state.Scenario)
	if path != "" {
		if scenario, err = f.read(path, stdin); err != nil {
			return nil, err
		}
	} else if f.size == "" {
		return nil, errors.New("name a scenario file, or describe a run: -n 8 --starts 1,3,5")
	}
	if f.size != "" {
		ns, err := formula.ParseSizes(f.size, state.MaxNodes)
		if err != nil {
			return nil, fmt.Errorf("-n: %w", err)
		} else if len(ns) > 1 {
			return nil, fmt.Errorf("-n: a scenario has one size, not %s", formula.FormatSizes(ns))
		}
		scenario.N = ns[0]
	}
	if f.changed("black-hole") {
		scenario.BlackHole = f.blackHole
	}
	if f.starts != nil {
		scenario.Starts = f.starts
	}
	if f.flipped != nil {
		scenario.Flipped = f.flipped
	}
	return scenario, f.reschedule(scenario, stdin)
}

// reschedule replaces the parts of the schedule that flags give. A loop goes with the
// edges or the turns that it repeats.
func (f *scenarioFlags) reschedule(scenario *state.Scenario, stdin io.Reader) error {
	if f.schedule != "" {
		data, err := input.ReadFile(f.schedule, stdin)
		if err != nil {
			return err
		}
		edges, err := state.ParseSchedule(data, scenario.N)
		if err != nil {
			return inFile(f.schedule, err)
		}
		scenario.Schedule = state.Schedule{Missing: edges.Missing, Turns: scenario.Turns, Wake: scenario.Wake}
	}
	if f.turns != nil {
		scenario.Turns, scenario.Loop = f.turns, state.Span{}
	}
	if !f.changed("wake") {
		return nil
	} else if f.wake < 1 || f.wake > input.MaxInt {
		return fmt.Errorf("--wake: %d is out of range: the limits are 1 to %d", f.wake, input.MaxInt)
	}
	scenario.Wake = f.wake
	return nil
}

// inFile names the file that an error is about, if there is one.
func inFile(path string, err error) error {
	switch path {
	case "":
		return err
	case "-":
		return fmt.Errorf("standard input: %w", err)
	default:
		return fmt.Errorf("%s: %w", path, err)
	}
}
