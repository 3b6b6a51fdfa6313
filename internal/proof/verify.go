package proof

import (
	"context"
	"errors"
	"slices"

	"bhcheck/internal/proof/polyhedra"
)

// An argument is an invariant and a ranking, which prove nothing until verify accepts
// them.
type argument struct {
	*system
	order []*location         // those that have facts, the origin first
	facts map[*location][]row // a location that is not here must be unreachable

	// ranks is nil if only safety is claimed. Each location that owes has equally many.
	ranks map[*location][]rank
}

// A rank is one place of a tuple that falls, in dictionary order, in every round from a
// location that owes. It lies between ±bound·n^degree, so the degrees of a
// location add up to that of the number of its tuples.
type rank struct {
	form   row
	degree int // 0 to 2
	bound  int64
}

func (r rank) limits(l *location) []row {
	limit := l.unit([...]int{one, size, square}[r.degree]).Times(r.bound)
	return []row{limit.Plus(1, r.form), limit.Plus(-1, r.form)}
}

// A flaw is something that an argument needs and that could not be shown.
type flaw struct {
	kind   flawKind
	at     *location
	step   *step // unless it is about the location alone
	region polyhedron
	fact   row // a claimed node, or else a constraint; or nil
}

type flawKind uint8

const (
	notFollowed flawKind = iota
	wrongClaim
	noneLeft
	unknownTarget
	factLost
	noProgress
	unbounded
)

// laps returns the k for which a claimed node is k·n throughout a region.
func laps(l *location, region polyhedron, node row) (k int64, ok bool) {
	for _, k := range [...]int64{0, 1, -1, 2, -2, 3} {
		if region.Implies(polyhedra.Equation(node.Plus(-k, l.unit(size)))...) {
			return k, true
		}
	}
	return 0, false
}

// judge returns the flaw in a step that no facts of its target could mend, or nil.
func (a *argument) judge(t *step, region polyhedron) *flaw {
	if t.err != nil {
		return &flaw{kind: notFollowed, at: t.from, step: t, region: region}
	}
	for _, node := range t.claims {
		if _, ok := laps(t.from, region, node); !ok {
			return &flaw{wrongClaim, t.from, t, region, node}
		}
	}
	if _, known := a.facts[t.to]; t.to != nil && !known {
		return &flaw{kind: unknownTarget, at: t.from, step: t, region: region}
	}
	return nil
}

// verify returns the degree of the cost, or the first flaw. It relies on nothing about
// how the argument was found.
func (a *argument) verify(ctx context.Context) (degree int, _ *flaw, _ error) {
	if facts, ok := a.facts[a.origin]; !ok || len(facts) > 0 || len(a.order) != len(a.facts) || a.listed() && len(a.Families) == 0 {
		return 0, nil, errors.New("the argument does not cover the starts")
	}
	for _, l := range a.order {
		if ctx.Err() != nil {
			return 0, nil, context.Cause(ctx)
		}
		region, _ := a.region(l, a.facts[l])
		sum := 0
		for _, r := range a.ranks[l] {
			if sum += r.degree; !region.Implies(r.limits(l)...) {
				return 0, &flaw{kind: unbounded, at: l, region: region, fact: r.form}, nil
			}
		}
		degree = max(degree, sum)
		var first *flaw
		a.eachStep(l, region, func(t *step, region polyhedron) {
			if first == nil {
				first = a.verifyStep(t, region)
			}
		})
		if first != nil {
			return 0, first, nil
		}
	}
	return degree, nil, nil
}

func (a *argument) verifyStep(t *step, region polyhedron) *flaw {
	if f := a.judge(t, region); f != nil {
		return f
	}
	if t.to != nil {
		for _, fact := range slices.Concat(a.shape(t.to), a.facts[t.to]) {
			if !region.Implies(fact.After(t.update)) {
				return &flaw{factLost, t.from, t, region, fact.After(t.update)}
			}
		}
	}
	switch {
	case a.ranks == nil || t.solved:
		return nil
	case t.to == nil:
		return &flaw{kind: noneLeft, at: t.from, step: t, region: region}
	case t.from.dormant:
		return nil
	case len(a.ranks[t.from]) == len(a.ranks[t.to]):
		for i, r := range a.ranks[t.from] {
			fall := r.form.Plus(-1, a.ranks[t.to][i].form.After(t.update))
			if region.Implies(fall.Shift(-1)) {
				return nil
			} else if !region.Implies(fall) {
				break
			}
		}
	}
	return &flaw{kind: noProgress, at: t.from, step: t, region: region}
}
