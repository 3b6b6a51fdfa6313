package checker

import (
	"context"
	"errors"

	"bhcheck/internal/packed"
	"bhcheck/store"
)

// A plan says which reductions a search uses. A search that finds out that one of
// them cannot give the exact answer is done again without it.
type plan struct {
	packed.Reductions

	// Unrolled keeps only two rounds' states while agents count rounds.
	Unrolled bool

	// Divided explores each region by itself, and Sliced only a share of them.
	// Neither is breadth-first, so they can show that there is a violation but not
	// which is the shortest.
	Divided, Sliced bool
}

// errNotShortest comes only from a divided or sliced search.
var errNotShortest = errors.New("a violation was found out of order")

func (j *job[M, S]) firstPlan() plan {
	p := plan{Sliced: j.Slice.Count > 0}
	if !j.NoReduce {
		p.Anonymous = j.model.Agents > 1 && (j.spec.Anonymous || j.conditionMask == 0)
		p.SkipHarmless, p.Unrolled, p.Divided = true, true, true
	}
	return p
}

// solve searches with ever fewer reductions until it has an answer.
func solve[K packed.Key, M, S comparable](ctx context.Context, j *job[M, S]) (*Result, error) {
	for p := j.vault.plan(j.firstPlan()); ; {
		result, split, err := attempt[K](ctx, j, p)
		switch {
		case errors.Is(err, errNotShortest):
			p.Divided, p.Sliced = false, false
		case errors.Is(err, errDamaged): // the vault has forgotten the checkpoint
		case p.Anonymous && (errors.Is(err, packed.ErrNeedsIDs) || errors.Is(err, errNoReplay)):
			// Shares fit together only under one plan. All of them change it alike
			// in the trunk, but one that does so later has to do the whole check.
			p.Anonymous, p.Divided, p.Sliced = false, true, p.Sliced && !split
		default:
			return result, err
		}
	}
}

// attempt also reports whether it got past the trunk.
func attempt[K packed.Key, M, S comparable](ctx context.Context, j *job[M, S], p plan) (result *Result, split bool, err error) {
	space, codec := packed.NewSpace[K](j.model, j.roots, j.conditions(), p.Reductions)
	s := newSearch(&j.brief, p, space, codec)
	defer func() {
		if closeErr := s.close(); closeErr != nil {
			j.vault.note(closeErr.Error())
		}
	}()

	if err = s.runAndKeep(ctx); err == nil {
		result, err = j.conclude(ctx, s.findings(), s.trunk.path, p.Anonymous)
	}
	if stop, stopped := errors.AsType[stopError](err); stopped {
		result, err = j.undecided(), nil
		result.Stopped = stop.error
		if errors.Is(stop, packed.ErrFull) || errors.Is(stop, store.ErrBudget) && 8*codec.Bytes() > j.Store.Budget {
			result.Stopped = blame(stop.error, codec.Memories())
		}
	}
	if err != nil {
		return nil, s.trunk.Done, err
	}
	found := s.findings()
	result.States, result.Transitions = found.States, found.Transitions
	result.Share = j.Slice.Count > 0 && (result.Stopped != nil || p.Sliced && !j.fatal(found))
	if j.Census && j.Slice.Count == 0 && result.Stopped == nil && !j.fatal(found) {
		j.census(codec.Memories(), result)
	}
	return result, s.trunk.Done, nil
}

// A stopError ends a search without an answer, through no fault of the input.
type stopError struct{ error }

func (e stopError) Unwrap() error { return e.error }

// stop wraps an error, if there is one, in a stopError.
func stop(err error) error {
	if err == nil {
		return nil
	}
	return stopError{err}
}
