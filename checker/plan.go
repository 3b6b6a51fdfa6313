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

	// Divided explores each region by itself. That is no longer breadth-first,
	// so it can show that there is a violation but not which is the shortest.
	Divided bool
}

// errNotShortest comes only from a divided search.
var errNotShortest = errors.New("a violation was found out of order")

func (j *job[M, S]) firstPlan() plan {
	if j.NoReduce {
		return plan{}
	}
	anonymous := j.model.Agents > 1 && (j.spec.Anonymous || j.conditionMask == 0)
	return plan{packed.Reductions{Anonymous: anonymous, SkipHarmless: true}, true, true}
}

// solve searches with ever fewer reductions until it has an answer.
func solve[K packed.Key, M, S comparable](ctx context.Context, j *job[M, S]) (*Result, error) {
	for p := j.firstPlan(); ; {
		result, err := attempt[K](ctx, j, p)
		switch {
		case errors.Is(err, errNotShortest):
			p.Divided = false
		case p.Anonymous && (errors.Is(err, packed.ErrNeedsIDs) || errors.Is(err, errNoReplay)):
			p = j.firstPlan()
			p.Anonymous = false
		default:
			return result, err
		}
	}
}

func attempt[K packed.Key, M, S comparable](ctx context.Context, j *job[M, S], p plan) (result *Result, err error) {
	space, codec := packed.NewSpace[K](j.model, j.roots, j.conditions(), p.Reductions)
	s := newSearch(&j.brief, p, space)
	defer func() { err = errors.Join(err, s.close()) }()

	if err = s.run(ctx); err == nil {
		result, err = j.conclude(ctx, s.findings(), s.trunk.path, p.Anonymous)
	}
	if stop, stopped := errors.AsType[stopError](err); stopped {
		result, err = j.undecided(), nil
		result.Stopped = stop.error
		if errors.Is(stop, packed.ErrFull) || errors.Is(stop, store.ErrBudget) && 2*space.Bytes() > j.Store.Budget {
			result.Stopped = blame(stop.error, codec.Memories())
		}
	}
	if err != nil {
		return nil, err
	}
	found := s.findings()
	if j.Census && result.Stopped == nil && !j.fatal(found) {
		j.census(codec.Memories(), result)
	}
	result.States, result.Transitions = found.States, found.Transitions
	return result, nil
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
