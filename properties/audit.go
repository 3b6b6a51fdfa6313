package properties

import (
	"context"
	"fmt"
	"slices"

	"bhcheck/state"
)

// A Violation is how one run fails a property.
type Violation struct {
	Property string `json:"property"`
	Round    int    `json:"round"`  // the last one needed to see it
	Reason   string `json:"reason"` // a sentence, with no final stop
}

// Audit plays at most the given number of rounds of a scenario on the plain model.
// It returns how they fail the named property, or nil if they do not show that.
func Audit[M, S comparable](ctx context.Context, model *state.Model[M, S], spec *Spec[M], property string, scenario *state.Scenario, rounds int) (*Violation, error) {
	var violation *Violation
	reasons := Reasons(model.Assumptions)
	observe, err := spec.observer(property, reasons, func(round int, reason string) {
		violation = &Violation{property, round, reason}
	})
	if err != nil {
		return nil, err
	}
	if property == Termination || property == RoundBound || property == MoveBound {
		model = model.Forgetting() // an invariant may read what is forgotten
	}
	result, err := model.Run(ctx, scenario, func(round *state.Round[M], after *state.Config[M]) bool {
		return observe(round, after) && round.Last < rounds
	})
	switch {
	case err != nil:
		return nil, err
	case violation != nil:
		return violation, nil
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	default:
		return spec.Judge(property, model.Assumptions, result), nil
	}
}

// Judge returns how the result of a run fails termination or a bound, or nil. It takes
// any other property to hold, since that needs the rounds themselves.
func (s *Spec[M]) Judge(property string, assumptions state.Assumptions, result state.Result) *Violation {
	switch reasons := Reasons(assumptions); {
	case property != Termination && property != RoundBound && property != MoveBound,
		result.SolvedIn() == 0 && (result.Stopped || result.Dormant || result.Starved != nil):
		return nil
	case result.SolvedIn() == 0:
		return &Violation{property, result.Played, reasons.NeverSolved(result)}
	case property == RoundBound && !s.MaxRounds.Allows(result.Rounds):
		return &Violation{property, result.SolvedIn(), reasons.tooCostly(result.Rounds, "rounds", s.MaxRounds)}
	case property == MoveBound && !s.MaxMoves.Allows(result.Moves):
		return &Violation{property, result.SolvedIn(), reasons.tooCostly(result.Moves, "moves", s.MaxMoves)}
	default:
		return nil
	}
}

// observer watches a run until the rest of it cannot matter to the property.
func (s *Spec[M]) observer(property string, reasons Reasons, fail func(round int, reason string)) (state.Observer[M], error) {
	switch property {
	case Termination, RoundBound, MoveBound:
		return func(_ *state.Round[M], after *state.Config[M]) bool { return !after.Solved }, nil
	case Safety:
		return func(round *state.Round[M], after *state.Config[M]) bool {
			for _, t := range round.Turns {
				if t.Fate == state.ClaimsWrongly {
					fail(round.Number, reasons.WrongClaim(state.Claim{Round: round.Number, Agent: t.ID, Node: t.Target}, after.BlackHole))
					return false
				}
			}
			return true
		}, nil
	}
	i := slices.IndexFunc(s.Invariants, func(v Invariant[M]) bool { return v.Name == property })
	if i < 0 {
		return nil, fmt.Errorf("unknown property %q", property)
	}
	watch := &Watch[M]{invariants: s.Invariants[i : i+1]}
	return func(round *state.Round[M], after *state.Config[M]) bool {
		if watch.Observe(round, after); watch.Violations != nil {
			fail(round.Number, watch.Violations[0].Reason)
		}
		return watch.Violations == nil
	}, nil
}
