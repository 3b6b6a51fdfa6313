package catalog

import (
	"context"
	"errors"

	"bhcheck/checker"
	"bhcheck/checker/impossibility"
)

type defeater interface {
	// Defeat is [impossibility.Defeat].
	Defeat(context.Context, impossibility.DefeatOptions) (*impossibility.Attack, error)
}

func (s *subject[M, S]) Defeat(ctx context.Context, options impossibility.DefeatOptions) (*impossibility.Attack, error) {
	attack, err := impossibility.Defeat(ctx, s.model, options)
	if fault, ok := errors.AsType[*checker.FaultError](err); ok {
		s.Stamp(fault.Scenario)
	}
	if err == nil && attack.Failure != nil {
		s.Stamp(attack.Failure.Scenario)
	}
	return attack, err
}
