package script

import (
	"cmp"
	"context"
	"errors"

	"bhcheck/checker"
	"bhcheck/properties"
	"bhcheck/state"
	"bhcheck/store"
)

// Check is [checker.Check] on the instance. An error in an invariant or a goal is
// an error too, and a memory field that seems to grow without bound makes the
// result incomplete.
func (in *Instance) Check(ctx context.Context, options checker.Options) (*checker.Result, error) {
	g := newGrowth(in)
	in.forget() // g sees only the steps that no memo has
	in.growth.Store(g)
	defer in.forget()
	defer in.growth.Store(nil)

	watched, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	progress := options.Progress
	options.Progress = func(p checker.Progress) {
		if err := cmp.Or(in.Err(), g.verdict(watched, p.States)); err != nil {
			cancel(err)
		}
		if progress != nil {
			progress(p)
		}
	}
	result, err := checker.Check(watched, in.Model, in.Spec, options)
	if f := in.failure.Load(); f != nil {
		return nil, in.retrace(ctx, f, options)
	}
	if suspect := g.suspect.Load(); err == nil && suspect != nil && result.Stopped != nil && ctx.Err() == nil {
		result.Stopped = *suspect
	}
	return result, err
}

// Err returns the first error in the check of an invariant or a goal. Whatever
// has been concluded from Spec is void if there is one.
func (in *Instance) Err() error {
	if f := in.failure.Load(); f != nil {
		return f.err
	}
	return nil
}

// LastRound returns the round in which a scenario that Check has returned leads to
// [Instance.Err]. For any other it returns [state.Forever].
func (in *Instance) LastRound(scenario *state.Scenario) int {
	if f := in.failure.Load(); f != nil && f.scenario == scenario {
		return f.round
	}
	return state.Forever
}

// retrace searches for a shortest run on which a check fails.
func (in *Instance) retrace(ctx context.Context, f *failure, options checker.Options) error {
	spec := &properties.Spec[Memory]{Anonymous: true, Invariants: []properties.Invariant[Memory]{{
		Name: f.name,
		When: f.concerns,
		Check: func(before, after *state.Config[Memory]) error {
			_, err := f.judge(round{before, after})
			return err
		},
	}}}
	result, err := checker.Check(ctx, in.Model, spec, checker.Options{
		Properties: []string{f.name}, Workers: options.Workers, From: options.From,
		MaxStates: cmp.Or(options.MaxStates, maxRetraced),
		Store:     store.Options{Kind: store.Memory, Budget: options.Store.Budget},
	})
	if err != nil || result.Verdict != checker.Violated {
		return f.err
	}
	found := result.Counterexample()
	in.failure.Store(&failure{f.condition, f.err, found.Scenario, found.Round})
	return &checker.FaultError{Scenario: found.Scenario, Err: errors.New(found.Reason)}
}

// maxRetraced limits the search for a run that only illustrates an error.
const maxRetraced = 50_000_000
