package falsify

import (
	"cmp"
	"fmt"
	"slices"

	"bhcheck/properties"
	"bhcheck/state"
)

// A target is what counts as a failure.
type target[M comparable] struct {
	safety     bool
	unsolved   string // the property that a run that never solves is reported under, if any
	invariants []properties.Invariant[M]
}

func newTarget[M comparable](spec *properties.Spec[M], names []string) (t target[M], err error) {
	if len(names) == 0 {
		names = spec.Names()
	}
	for _, name := range names {
		switch name {
		case properties.Safety:
			t.safety = true
		case properties.Termination, properties.RoundBound, properties.MoveBound:
			t.unsolved = cmp.Or(t.unsolved, name)
		default:
			i := slices.IndexFunc(spec.Invariants, func(v properties.Invariant[M]) bool { return v.Name == name })
			if i < 0 {
				return t, fmt.Errorf("unknown property %q", name)
			}
			t.invariants = append(t.invariants, spec.Invariants[i])
		}
	}
	return t, nil
}

// judge returns the property that a round breaks, if any, and whether later rounds can
// matter. The round repeats if it ends a fair loop.
func (t *target[M]) judge(round *state.Round[M], after *state.Config[M], repeats bool) (property string, open bool) {
	for i := range round.Turns {
		if round.Turns[i].Fate == state.ClaimsWrongly && t.safety {
			return properties.Safety, false
		}
	}
	if len(t.invariants) > 0 {
		if name, ok := t.broken(round, after); name != "" || !ok {
			return name, false
		}
	}
	switch active := after.Count(state.Active) > 0; {
	case after.Solved:
		return "", active && (t.safety || len(t.invariants) > 0)
	case t.unsolved != "" && !after.Dormant && (repeats || !active):
		return properties.Termination, false
	default:
		return "", active
	}
}

// broken names the first invariant that a round breaks, if any. It returns false if one
// panics, which is for the exhaustive search to report.
func (t *target[M]) broken(round *state.Round[M], after *state.Config[M]) (name string, ok bool) {
	defer func() { _ = recover() }()
	for i := range t.invariants {
		if v := &t.invariants[i]; v.Broken(round, after) != nil {
			return v.Name, true
		}
	}
	return "", true
}
