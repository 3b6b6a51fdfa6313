package catalog

import (
	"cmp"
	"context"
	"errors"

	"bhcheck/checker"
	"bhcheck/internal/script"
	"bhcheck/internal/trace"
	"bhcheck/properties"
	"bhcheck/state"
)

// A Subject is a model and its properties, with the types of memory and message
// hidden. The scenarios that it returns name its algorithm and settings.
type Subject interface {
	Info() Info

	// Stamp writes the algorithm and its settings into a scenario.
	Stamp(*state.Scenario)

	// Check is [checker.Check].
	Check(context.Context, checker.Options) (*checker.Result, error)

	// Run is [state.Model.Run], for at most the given number of rounds. It also
	// returns the first violation of each invariant.
	Run(ctx context.Context, scenario *state.Scenario, rounds int) (state.Result, []properties.Violation, error)

	// Play is [trace.Play].
	Play(context.Context, *state.Scenario, func(*trace.Frame) bool) error

	hunter
	defeater
	stepper
	adopt(o origin, told int, maxRounds, maxMoves properties.Bound)
}

// Info describes a [Subject].
type Info struct {
	Algorithm *Algorithm
	Settings

	N, Agents     int
	Communication state.Communication
	Ring          state.Ring // in force, whereas Settings.Ring may be empty
	Placement     state.Placement

	Properties            []Property
	Goals                 []string
	RoundBound, MoveBound properties.Bound
}

// A Property is one that a [Subject] can be checked for.
type Property struct {
	Name  string `json:"name"`
	About string `json:"about,omitempty"`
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

func (s *subject[M, S]) adopt(o origin, told int, maxRounds, maxMoves properties.Bound) {
	s.origin, s.model.ToldN = o, told
	s.model.Ring = cmp.Or(o.settings.Ring, s.model.Ring)
	s.spec.MaxRounds = cmp.Or(maxRounds, s.spec.MaxRounds)
	s.spec.MaxMoves = cmp.Or(maxMoves, s.spec.MaxMoves)
}

func (s *subject[M, S]) Info() Info {
	m := s.model
	info := Info{
		Algorithm: s.algorithm, Settings: s.settings,
		N: m.N, Agents: m.Agents, Communication: m.Communication, Ring: m.Ring, Placement: m.Placement,
		RoundBound: s.spec.MaxRounds, MoveBound: s.spec.MaxMoves,
		Properties: []Property{
			{properties.Safety, "every claim is correct"},
			{properties.Termination, "every run has a correct claim"},
			{properties.RoundBound, "every run has a correct claim within the bound on rounds"},
			{properties.MoveBound, "every run has a correct claim within the bound on moves"},
		},
	}
	for _, invariant := range s.spec.Invariants {
		info.Properties = append(info.Properties, Property{invariant.Name, invariant.About})
	}
	for _, goal := range s.spec.Goals {
		info.Goals = append(info.Goals, goal.Name)
	}
	return info
}

func (s *subject[M, S]) Stamp(scenario *state.Scenario) {
	scenario.Algorithm, scenario.Params, scenario.Ring = s.algorithm.Name, s.settings.Params, s.settings.Ring
	scenario.Digest, scenario.ToldN = s.algorithm.Digest, 0
	if s.model.ToldN != s.model.N {
		scenario.ToldN = s.model.ToldN
	}
}

func (s *subject[M, S]) Check(ctx context.Context, options checker.Options) (*checker.Result, error) {
	result, err := s.check(ctx, options)
	if fault, ok := errors.AsType[*checker.FaultError](err); ok {
		s.Stamp(fault.Scenario)
	}
	if err != nil {
		return nil, err
	}
	for _, p := range result.Properties {
		if p.Counterexample != nil {
			s.Stamp(p.Counterexample.Scenario)
		}
	}
	if result.Worst != nil && result.Worst.RoundsWitness != nil {
		s.Stamp(result.Worst.RoundsWitness)
		s.Stamp(result.Worst.MovesWitness)
	}
	return result, nil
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

func (s *subject[M, S]) Run(ctx context.Context, scenario *state.Scenario, rounds int) (state.Result, []properties.Violation, error) {
	watch := s.spec.Watch()
	result, err := s.model.Run(ctx, scenario, func(round *state.Round[M], after *state.Config[M]) bool {
		watch.Observe(round, after)
		return round.Last < rounds
	})
	return result, watch.Violations, cmp.Or(err, s.scriptErr())
}

func (s *subject[M, S]) Play(ctx context.Context, scenario *state.Scenario, observe func(*trace.Frame) bool) error {
	last := state.Forever
	if s.script != nil {
		last = s.script.LastRound(scenario)
	}
	return trace.Play(ctx, s.model, scenario, func(f *trace.Frame) bool { return observe(f) && f.Last < last })
}
