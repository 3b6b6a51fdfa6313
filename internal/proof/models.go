package proof

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"bhcheck/internal/catalog"
	"bhcheck/properties"
	"bhcheck/state"
)

// A Model is the one that an algorithm declares on a range of sizes.
type Model struct {
	Info     catalog.Info // on the first of them
	From, To int          // To is 0 if the range has no end
}

// admit refuses a model whose rounds a proof does not follow.
func admit(info catalog.Info) error {
	departures := state.Assumptions{Scheduler: info.Assumptions.Scheduler}.Departures()
	if info.Agents > state.MaxAgents {
		departures = append(departures, fmt.Sprintf("more than %d agents", state.MaxAgents))
	}
	if len(departures) > 0 {
		return fmt.Errorf("prove does not handle this model (%s); check decides it one size at a time",
			strings.Join(departures, ", "))
	}
	return nil
}

// at returns the algorithm on one ring. A script may declare another model on each.
func (p *prover) at(ctx context.Context, n int) (catalog.Subject, error) {
	subject, err := p.algorithm.AtContext(ctx, n, p.settings)
	if err == nil {
		err = admit(subject.Info())
	}
	if err != nil {
		return nil, inputError{fmt.Errorf("at n=%d: %w", n, err)}
	}
	p.record(func() { p.declared[n] = subject.Info() })
	return subject, nil
}

func sameModel(a, b catalog.Info) bool {
	return a.Agents == b.Agents && a.Communication == b.Communication && a.Ring == b.Ring &&
		a.Placement == b.Placement && a.Assumptions == b.Assumptions
}

// models returns those of the rings that have been looked at, or that the automaton covers.
func (p *prover) models() (all []Model) {
	for _, n := range slices.Sorted(maps.Keys(p.declared)) {
		info := p.declared[n]
		if last := len(all) - 1; last < 0 || all[last].To != n-1 || !sameModel(all[last].Info, info) {
			all = append(all, Model{Info: info, From: n})
		}
		if n == p.uniformFrom {
			all[len(all)-1].To = 0
			break
		}
		all[len(all)-1].To = n
	}
	return all
}

// ModelVaries reports whether the algorithm declares different [Result.Models].
func (r *Result) ModelVaries() bool {
	return slices.ContainsFunc(r.Models, func(m Model) bool { return !sameModel(m.Info, r.Models[0].Info) })
}

// unproved returns the bounds and invariants that the algorithm declares on some ring.
func (p *prover) unproved() (names []string) {
	for _, n := range slices.Sorted(maps.Keys(p.declared)) {
		info := p.declared[n]
		bounds := map[string]properties.Bound{
			properties.RoundBound: info.RoundBound, properties.MoveBound: info.MoveBound,
		}
		for _, name := range info.PropertyNames() {
			bound, isBound := bounds[name]
			_, limited := bound.Limit()
			if (limited || !isBound) && !slices.Contains(Properties(), name) && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}
