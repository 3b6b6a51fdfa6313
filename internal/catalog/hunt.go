package catalog

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"bhcheck/checker/hunt"
	"bhcheck/internal/script"
	"bhcheck/properties"
	"bhcheck/state"
)

func (s *subject[M, S]) Simplify(
	ctx context.Context, witness *state.Scenario, objective hunt.Objective,
) (*state.Scenario, error) {
	simple, err := script.Supervise(ctx, s.script, func() (*state.Scenario, error) {
		return hunt.Simplify(ctx, s.model, witness, objective)
	})
	if isStopped(err) {
		return witness, nil
	}
	return simple, err
}

func (s *subject[M, S]) Search(ctx context.Context, options hunt.Options) (*hunt.Result, error) {
	family, err := s.family(ctx)
	if err != nil {
		return &hunt.Result{}, nil //nolint:nilerr // ctx has ended before the first run
	}
	search := func() (*hunt.Result, error) {
		return hunt.Search(ctx, func(n int) (*state.Model[M, S], *properties.Spec[M], error) {
			if family[n] == nil {
				return nil, nil, fmt.Errorf("%s does not run at n=%d", s.algorithm.Name, n)
			}
			return family[n].model, family[n].spec, nil
		}, s.model.N, options)
	}
	for _, member := range family {
		inner := search
		search = func() (*hunt.Result, error) { return script.Supervise(ctx, member.script, inner) }
	}
	result, err := search()
	if isStopped(err) {
		return &hunt.Result{}, nil
	}
	for _, n := range slices.Sorted(maps.Keys(family)) {
		err = cmp.Or(err, family[n].scriptErr())
	}
	if err != nil {
		return nil, s.stampFault(err)
	}
	s.Stamp(result.Witness)
	if result.Counterexample != nil {
		s.Stamp(result.Counterexample.Scenario)
	}
	return result, nil
}

// family returns, by size, the subject and the same algorithm and settings on those of
// a search's smaller rings that suit it. It fails only if ctx ends.
func (s *subject[M, S]) family(ctx context.Context) (map[int]*subject[M, S], error) {
	family := map[int]*subject[M, S]{s.model.N: s}
	for _, n := range hunt.SmallerSizes(s.model.N) {
		built, err := s.algorithm.AtContext(ctx, n, s.settings)
		if isStopped(err) {
			return nil, err
		} else if member, ok := built.(*subject[M, S]); ok && err == nil {
			family[n] = member
		}
	}
	return family, nil
}
