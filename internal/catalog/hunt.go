package catalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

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
	var (
		mu   sync.Mutex
		used []*subject[M, S]
	)
	result, err := hunt.Search(ctx, func(n int) (*state.Model[M, S], *properties.Spec[M], error) {
		other, err := s.sibling(n)
		if err != nil {
			return nil, nil, err
		}
		mu.Lock()
		defer mu.Unlock()
		used = append(used, other)
		return other.model, other.spec, nil
	}, s.model.N, options)
	for _, other := range used {
		err = cmp.Or(err, other.scriptErr())
	}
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

// sibling returns the same algorithm and settings on n nodes.
func (s *subject[M, S]) sibling(n int) (*subject[M, S], error) {
	if n == s.model.N {
		return s, nil
	}
	built, err := s.algorithm.At(n, s.settings)
	if err != nil {
		return nil, err
	}
	other, ok := built.(*subject[M, S])
	if !ok {
		return nil, fmt.Errorf("%s has other types of memory at n=%d", s.algorithm.Name, n)
	}
	return other, nil
}

func (s *subject[M, S]) Ledger(ctx context.Context, scenario *state.Scenario) (*ledger.Ledger, error) {
	return ledger.Of(ctx, s.model, scenario)
}
