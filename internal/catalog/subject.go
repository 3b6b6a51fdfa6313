package catalog

import (
	"context"
	"errors"
	"slices"

	"bhcheck/checker"
	"bhcheck/checker/hunt"
	"bhcheck/checker/impossibility"
	"bhcheck/internal/script"
	"bhcheck/internal/trace"
	"bhcheck/properties"
	"bhcheck/state"
)

// A Subject is a model and its properties, with the types of memory and message
// hidden. The scenarios that it returns name its algorithm and settings. A script's
// calls end soon after a method's context does, and the result is then incomplete.
type Subject interface {
	Info() Info

	// RequireBasic is [state.Model.RequireBasic].
	RequireBasic(who string) error

	// Stamp writes the algorithm and its settings into a scenario, unless it is nil.
	Stamp(*state.Scenario)

	// Check is [checker.Check].
	Check(context.Context, checker.Options) (*checker.Result, error)

	// Play is [trace.Play]. The adversary may be nil. If the scenario has no starts,
	// it gets those of the adversary, or else the first legal ones. If a script's call
	// is cancelled, the run stops before its round, or the error is a [*StoppedError].
	Play(context.Context, *state.Scenario, *Adversary, trace.Options) (*trace.Run, error)

	// Admits returns the error of [state.Model.Place].
	Admits(blackHole int, starts []int) error

	// Prefix spells out the first rounds of a scenario.
	Prefix(scenario *state.Scenario, rounds int) (*checker.Prefix, error)

	// Choices returns those of [state.Player.Branches] after a prefix, with a contest
	// settled in each way that matters.
	Choices(*checker.Prefix) ([]state.Choice, error)

	// Simplify is [hunt.Simplify].
	Simplify(context.Context, *state.Scenario, hunt.Objective) (*state.Scenario, error)

	// Search is [hunt.Search], with the same settings on the smaller rings.
	Search(context.Context, hunt.Options) (*hunt.Result, error)

	// Defeat is [impossibility.Defeat] on a static ring, and else [impossibility.DefeatDynamic].
	Defeat(context.Context, impossibility.DefeatOptions) (*impossibility.Attack, error)

	adopt(o origin, told int, maxRounds, maxMoves properties.Bound) error
}

// An origin is what a subject was built from.
type origin struct {
	algorithm *Algorithm
	settings  Settings
}

type subject[M, S comparable] struct {
	origin
	model *state.Model[M, S]
	spec  *properties.Spec[M]

	script *script.Instance // that owns the two, or nil
}

func newSubject[M, S comparable](model *state.Model[M, S], spec *properties.Spec[M]) Subject {
	return &subject[M, S]{model: model, spec: spec}
}

func (s *subject[M, S]) RequireBasic(who string) error { return s.model.RequireBasic(who) }

func (s *subject[M, S]) Stamp(scenario *state.Scenario) {
	if scenario == nil {
		return
	}
	scenario.Algorithm, scenario.Params, scenario.Ring = s.algorithm.Name, s.settings.Params, s.settings.Ring
	scenario.Digest, scenario.Overrides, scenario.ToldN = s.algorithm.Digest, s.settings.Overrides, 0
	scenario.MaxRounds, scenario.MaxMoves = s.settings.MaxRounds, s.settings.MaxMoves
	if s.model.ToldN != s.model.N {
		scenario.ToldN = s.model.ToldN
	}
}

func (s *subject[M, S]) Check(ctx context.Context, options checker.Options) (*checker.Result, error) {
	result, err := script.Supervise(ctx, s.script, func() (*checker.Result, error) { return s.check(ctx, options) })
	if isStopped(err) {
		return checker.Undecided(s.chosen(options.Properties), context.Cause(ctx)), nil
	} else if err != nil {
		return nil, s.stampFault(err)
	}
	StampResult(s, result)
	return result, nil
}

func isStopped(err error) bool {
	_, stopped := errors.AsType[*StoppedError](err)
	return stopped
}

// chosen returns the properties that a check decides, given the only ones to check.
func (s *subject[M, S]) chosen(only []string) []string {
	return slices.DeleteFunc(s.Info().PropertyNames(), func(name string) bool { return len(only) > 0 && !slices.Contains(only, name) })
}

// StampResult stamps all the scenarios in a result.
func StampResult(s Subject, result *checker.Result) {
	for _, p := range result.Properties {
		if p.Counterexample != nil {
			s.Stamp(p.Counterexample.Scenario)
		}
	}
	if result.Worst != nil {
		s.Stamp(result.Worst.RoundsWitness)
		s.Stamp(result.Worst.MovesWitness)
		if lap := result.Worst.Unbounded; lap != nil {
			result.Worst.MovesWitness.Repeatable = *lap
		}
	}
}

// stampFault returns err, after stamping the run that led to it, if there is one.
func (s *subject[M, S]) stampFault(err error) error {
	if fault, ok := errors.AsType[*checker.FaultError](err); ok {
		s.Stamp(fault.Scenario)
	}
	return err
}

func (s *subject[M, S]) check(ctx context.Context, options checker.Options) (*checker.Result, error) {
	if s.script != nil {
		return s.script.Check(ctx, options)
	}
	return checker.Check(ctx, s.model, s.spec, options)
}

// scriptErr returns the error, if any, that voids what s.spec has said so far.
func (s *subject[M, S]) scriptErr() error {
	if s.script == nil {
		return nil
	}
	return s.script.Err()
}

func (s *subject[M, S]) Defeat(ctx context.Context, options impossibility.DefeatOptions) (*impossibility.Attack, error) {
	defeat := impossibility.Defeat[M, S]
	if s.model.Ring == state.Dynamic {
		defeat = impossibility.DefeatDynamic[M, S]
	}
	attack, err := script.Supervise(ctx, s.script, func() (*impossibility.Attack, error) { return defeat(ctx, s.model, options) })
	if isStopped(err) {
		return &impossibility.Attack{Stopped: context.Cause(ctx)}, nil
	}
	if err == nil && attack.Failure != nil {
		s.Stamp(attack.Failure.Scenario)
	}
	return attack, s.stampFault(err)
}
