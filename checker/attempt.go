package checker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"bhcheck/checker/internal/engine"
	"bhcheck/checker/internal/space"
	"bhcheck/internal/hooks"
	"bhcheck/properties"
	"bhcheck/state"
	"bhcheck/store"
)

// An attempt is one search of a job, under one strategy.
type attempt[M, S comparable] struct {
	*solver[M, S]
	strategy strategy // without what the algorithm has no hook for

	// What is searched. Findings are replayed on the job's own model.
	searched   *state.Model[M, S]
	conditions []space.Condition[M]
	wrong      func() bool // the guess is

	saved     *folder // the job's, or one that keeps nothing
	unapplied uint64  // the invariants that no saved work has applied
	pastTrunk bool
	void      atomic.Pointer[error] // why the search must be dropped, whatever it finds
}

var errWrongGuess = errors.New("the script needs what its reduction has left out")

// run returns the check's result or error with the outcome final, and else any cause.
func (a *attempt[M, S]) run(ctx context.Context) (*Result, outcome, error) {
	options, trial := a.engineOptions(), a.strategy.Size == untried
	if err := a.prepare(); err != nil {
		a.saved.takeManifest()
		a.guess = nil
		return nil, damaged, fmt.Errorf("%w (%w)", engine.ErrDamaged, err)
	}
	result, err := a.search(ctx, options)
	a.pastTrunk = a.pastTrunk && !trial
	switch {
	case errors.Is(err, errWrongGuess) && a.strategy.Learning:
		return nil, learnt, err
	case errors.Is(err, errWrongGuess):
		return nil, wrongGuess, err
	case errors.Is(err, space.ErrNoReplay) && a.strategy.Anonymous && a.strategy.Loose:
		return nil, needsIDs, err
	case err != nil || !trial:
		return result, outcomeOf(err), err
	case result.Stopped != nil:
		return nil, provedLarge, result.Stopped
	case !a.isOneOff() || a.options.Store.Kind == store.Badger:
		return nil, provedSmall, nil
	default:
		return result, final, nil
	}
}

func (a *attempt[M, S]) engineOptions() engine.Options {
	o := &a.options
	options := engine.Options{
		Plan: a.strategy.Plan, Rules: a.rules(), Target: a.target, Share: o.Slice.Index, Shares: o.Slice.Count,
		Workers: o.Workers, MaxStates: o.MaxStates, Store: o.Store,
	}
	if a.saved = a.folder; a.strategy.Size == untried {
		a.saved, options.Plan.Sliced = new(folder), false
		options.Workers, options.MaxStates, options.Store.Kind = 1, a.smallStates(), store.Memory
	} else if a.strategy.Learning {
		options.Workers = 1
	}
	options.Dir, options.Note, options.Store.Dir = a.saved.dir, a.saved.note, cmp.Or(o.Store.Dir, a.saved.dir)
	return options
}

// prepare sets what is searched.
func (a *attempt[M, S]) prepare() error {
	a.searched, a.wrong, a.unapplied = a.model, func() bool { return false }, a.target.Invariants
	if m := a.saved.manifest; m != nil {
		a.unapplied = m.Unapplied
	}
	spec, probed, probedSpec := a.spec, a.model, a.spec
	if a.strategy.Guessing && a.guess != nil && *a.guess != "" {
		// The quick search gets a reduction of its own, since what it meets depends on timing.
		own, err := a.reducer.Reduce(*a.guess, false)
		if err != nil {
			return err
		}
		r, _ := a.reducer.Reduce(*a.guess, a.strategy.Learning)
		a.searched, spec, a.wrong = withAlgorithm(a.model, r.Algorithm), r.Spec, r.Wrong
		probed, probedSpec = withAlgorithm(a.model, own.Algorithm), own.Spec
	}
	h, s := hooks.Of(a.searched.Algorithm), &a.strategy
	s.Counted, s.Reflected = s.Counted && s.Size == large && h.Counter != nil, s.Reflected && h.Reflect != nil
	a.watch(spec)
	a.quick.prepare(a, probed, probedSpec)
	return nil
}

func withAlgorithm[M, S comparable](model *state.Model[M, S], algorithm state.Algorithm[M, S]) *state.Model[M, S] {
	other := *model
	other.Algorithm = algorithm
	return &other
}

// watch sets the conditions: the job's invariants, and then all goals.
func (a *attempt[M, S]) watch(spec *properties.Spec[M]) {
	for _, v := range spec.Invariants {
		if slices.Contains(a.names, v.Name) {
			broken := func(before, after *state.Config[M]) bool { return v.Check(before, after) != nil }
			a.conditions = append(a.conditions, space.Condition[M]{Name: v.Name, When: v.When, If: broken})
		}
	}
	for _, goal := range spec.Goals {
		a.conditions = append(a.conditions, space.Condition[M]{Name: goal.Name, When: goal.When, If: goal.If})
	}
}

// roots yields the configurations from which the search starts.
func (a *attempt[M, S]) roots(yield func(*state.Config[M], error) bool) {
	switch {
	case a.origin != nil:
		yield(a.origin, nil)
	case a.strategy.Anonymous && a.strategy.Sorted:
		a.model.SortedPlacements()(yield)
	default:
		a.model.Placements()(yield)
	}
}

// drop voids the search. The first reason stands.
func (a *attempt[M, S]) drop(reason error) { a.void.CompareAndSwap(nil, &reason) }

// voided returns why the search is void, or nil.
func (a *attempt[M, S]) voided() error {
	if a.wrong() {
		return errWrongGuess
	} else if reason := a.void.Load(); reason != nil {
		return *reason
	}
	return nil
}

// stands reports whether nothing has voided the search.
func (a *attempt[M, S]) stands() bool { return a.voided() == nil }

// save writes a checkpoint, unless the search is void. fill adds the search's progress.
func (a *attempt[M, S]) save(applied uint64, fill func(*manifest) error) error {
	if !a.stands() || a.saved.dir == "" {
		return nil
	}
	m := &manifest{Strategy: &a.strategy, Unapplied: a.unapplied &^ applied}
	if a.strategy.Guessing && a.guess != nil {
		m.Guess = *a.guess
	}
	err := fill(m)
	if err == nil && a.stands() {
		err = a.saved.write(m)
	}
	if err != nil {
		return engine.Stop(fmt.Errorf("cannot save a checkpoint: %w", err))
	}
	return nil
}

// An exploration is what a search has come to, even if it was cut short.
type exploration[M comparable] struct {
	found   *engine.Findings
	applied uint64
	spell   func(*engine.Route) (*engine.Route, error) // without its stem
	follow  func(context.Context, *state.Config[M], *engine.Route) (choices []state.Choice, loop int, err error)
	census  func() (memories, messages int)
	save    func() error
	close   func() error
}

// search explores, and draws the conclusions.
func (a *attempt[M, S]) search(ctx context.Context, options engine.Options) (result *Result, err error) {
	searching, cancel := context.WithCancel(ctx)
	defer cancel()
	options.Progress = func(p engine.Progress) {
		if a.options.Progress != nil {
			a.options.Progress(Progress(p))
		}
		if a.quick.takeTurn(ctx, p); !a.stands() {
			cancel()
		}
	}
	e, err := a.explore(searching, options)
	defer func() {
		if err := e.close(); err != nil {
			a.saved.note(err.Error())
		}
	}()
	a.states = max(a.states, e.found.States)
	if err == nil && a.strategy.Joined && a.target.Fatal(e.found) {
		err = engine.ErrFails
	}
	if err = cmp.Or(a.voided(), err); err == nil {
		result, err = a.conclude(ctx, e.found, a.unapplied&^e.applied, a.replayer(e))
		if isStop(err) {
			err = cmp.Or(e.save(), err)
		}
	}
	if stop, stopped := errors.AsType[engine.StopError](err); stopped {
		result, err = Undecided(a.names, stop.Cause), nil
	}
	if result, err = a.quick.settle(ctx, result, err); err != nil {
		return nil, err
	}
	exhausted, slice := result.Stopped == nil && !a.target.Fatal(e.found) && a.stands(), a.options.Slice
	if result.States, result.Transitions = e.found.States, e.found.Transitions; ctx.Err() != nil && !exhausted {
		result.States = a.states
	}
	unfinished := result.Stopped != nil && result.Verdict != Violated
	if result.Share = slice.Count > 0 && (unfinished || a.strategy.Sliced && exhausted); result.Share {
		result.Division = a.strategy.Division
	}
	if a.options.Census && slice.Count == 0 && exhausted {
		result.Memories, result.Messages = e.census()
	}
	return result, nil
}
