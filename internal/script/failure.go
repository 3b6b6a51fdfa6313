package script

import (
	"cmp"
	"context"
	"errors"
	"sync/atomic"

	"bhcheck/checker"
	"bhcheck/properties"
	"bhcheck/state"
	"bhcheck/store"
)

// A failure is an error in a function from which the checker can take none: that
// of an invariant, a goal or the anchor. The instance keeps the first.
type failure struct {
	err     error
	symptom properties.Invariant[Memory] // broken by the rounds that have such an error

	// A run that leads to one, once it is known.
	scenario *state.Scenario
	round    int
}

// maxRetraced limits the states of a search that only illustrates an error.
const maxRetraced = 20_000_000

func (in *Instance) fail(err error, when func(state.Act[Memory]) bool, check func(before, after *state.Config[Memory]) error) {
	in.failure.CompareAndSwap(nil, &failure{err: err, symptom: properties.Invariant[Memory]{Name: "no-error", When: when, Check: check}})
}

// failOnAct is fail for a function of one agent's act, which retry calls again.
func (in *Instance) failOnAct(err error, retry func(state.Act[Memory]) error) {
	// A replay calls Check right after the When that picked its round.
	var latest atomic.Pointer[error]
	latest.Store(&err)
	when := func(act state.Act[Memory]) bool {
		err := retry(act)
		if err != nil {
			latest.Store(&err)
		}
		return err != nil
	}
	in.fail(err, when, func(_, _ *state.Config[Memory]) error { return *latest.Load() })
}

// Err returns the first error in an invariant, a goal or the anchor. It voids
// whatever has been concluded from Spec.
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

// retrace returns a failure as a [checker.FaultError], if it finds a run to it.
func (in *Instance) retrace(ctx context.Context, f *failure, options checker.Options) error {
	spec := &properties.Spec[Memory]{Anonymous: true, Invariants: []properties.Invariant[Memory]{f.symptom}}
	result, err := checker.Check(ctx, in.Model, spec, checker.Options{
		Properties: []string{f.symptom.Name}, Workers: options.Workers, From: options.From,
		MaxStates: cmp.Or(options.MaxStates, maxRetraced),
		Store:     store.Options{Kind: store.Memory, Budget: options.Store.Budget},
	})
	if err != nil || result.Verdict != checker.Violated {
		return f.err
	}
	found := result.Counterexample()
	in.failure.Store(&failure{f.err, f.symptom, found.Scenario, found.Round})
	return &checker.FaultError{Scenario: found.Scenario, Err: errors.New(found.Reason)}
}
