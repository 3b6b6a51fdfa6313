package catalog

import (
	"context"
	"errors"
	"fmt"

	"bhcheck/checker"
	"bhcheck/checker/hunt"
	"bhcheck/internal/ledger"
	"bhcheck/properties"
	"bhcheck/state"
)

type hunter interface {
	// RunAgainst is Run with a named adversary, from the scenario's black hole. It
	// stamps the scenario, and chooses its starts if it has none. It replaces the
	// schedule: by the one played, if record is set or an agent breaks the rules,
	// and else by an empty one, so that memory does not grow with the rounds.
	RunAgainst(ctx context.Context, a *Adversary, scenario *state.Scenario, rounds int, record bool) (state.Result, []properties.Violation, error)

	// Admits returns the error of [state.Model.Place].
	Admits(blackHole int, starts []int) error

	// Simplify is [hunt.Simplify].
	Simplify(context.Context, *state.Scenario, hunt.Objective) (*state.Scenario, error)

	// Search is [hunt.Search], with the same settings on the smaller rings.
	Search(context.Context, hunt.Options) (*hunt.Result, error)

	// Ledger is [ledger.Of].
	Ledger(context.Context, *state.Scenario) (*ledger.Ledger, error)
}

func (s *subject[M, S]) Admits(blackHole int, starts []int) error {
	_, err := s.model.Place(blackHole, starts)
	return err
}

func (s *subject[M, S]) Simplify(ctx context.Context, witness *state.Scenario, objective hunt.Objective) (*state.Scenario, error) {
	return hunt.Simplify(ctx, s.model, witness, objective)
}

func (s *subject[M, S]) Search(ctx context.Context, options hunt.Options) (*hunt.Result, error) {
	result, err := hunt.Search(ctx, s.sibling, s.model.N, options)
	if fault, ok := errors.AsType[*checker.FaultError](err); ok {
		s.Stamp(fault.Scenario)
	}
	if err != nil {
		return nil, err
	}
	if result.Witness != nil {
		s.Stamp(result.Witness)
	}
	if result.Counterexample != nil {
		s.Stamp(result.Counterexample.Scenario)
	}
	return result, nil
}

// sibling is a [hunt.Family].
func (s *subject[M, S]) sibling(n int) (*state.Model[M, S], *properties.Spec[M], error) {
	if n == s.model.N {
		return s.model, s.spec, nil
	}
	built, err := s.algorithm.At(n, s.settings)
	if err != nil {
		return nil, nil, err
	}
	other, ok := built.(*subject[M, S])
	if !ok {
		return nil, nil, fmt.Errorf("%s has other types of memory at n=%d", s.algorithm.Name, n)
	}
	return other.model, other.spec, nil
}

func (s *subject[M, S]) Ledger(ctx context.Context, scenario *state.Scenario) (*ledger.Ledger, error) {
	return ledger.Of(ctx, s.model, scenario)
}
