package trace

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"bhcheck/properties"
	"bhcheck/state"
)

// violations returns every way in which a run fails: first the one that its scenario
// names, and then safety, the invariants, termination and the bounds.
func violations[M comparable](r *Run, spec *properties.Spec[M]) (all []properties.Violation) {
	if wrong, ok := r.wrongClaim(); ok {
		all = append(all, properties.Violation{Property: properties.Safety, Round: wrong.Round, Reason: r.Reason()})
	}
	all = append(all, r.Broken...)
	for _, property := range []string{properties.Termination, properties.RoundBound, properties.MoveBound} {
		// A run that is never solved fails the bounds too, which says nothing new.
		v := spec.Judge(property, r.Assumptions, r.Result)
		if v != nil && (property == properties.Termination || r.SolvedIn() > 0 || r.Scenario.Property == property) {
			all = append(all, *v)
		}
	}
	if i := slices.IndexFunc(all, func(v properties.Violation) bool { return strings.EqualFold(v.Property, r.Scenario.Property) }); i > 0 {
		all = slices.Concat(all[i:i+1], all[:i], all[i+1:])
	}
	return all
}

func (r *Run) wrongClaim() (state.Claim, bool) {
	if i := slices.IndexFunc(r.Claims, func(c state.Claim) bool { return !c.Correct }); i >= 0 {
		return r.Claims[i], true
	}
	return state.Claim{}, false
}

// repeatable returns the events that a scenario calls so, if repeating them indeed makes
// moves without end. The scenario or its script may have been edited.
func repeatable[M, S comparable](ctx context.Context, model *state.Model[M, S], scenario *state.Scenario) state.Span {
	lap := scenario.Repeatable
	if lap.From < 1 || lap.To > len(scenario.Turns) {
		return state.Span{}
	}
	endless, moved := *scenario, 0
	endless.Turns, endless.Loop = scenario.Turns[:max(lap.To, 0)], lap
	result, err := model.Forgetting().Run(ctx, &endless, func(round *state.Round[M], _ *state.Config[M]) bool {
		if round.Moves() > 0 && !round.Dormant {
			moved = round.Number
		}
		return round.Last < lap.To+maxRounds
	})
	if err != nil || result.Repeats.From == 0 || moved < result.Repeats.From || result.SolvedIn() > 0 {
		return state.Span{}
	}
	return lap
}

// A Failure is a sentence on what is wrong with a run, and the round that shows it.
type Failure struct {
	Round int    `json:"round"`
	Text  string `json:"text"`
}

// Failures returns what a check would say against a run that has been judged.
func (r *Run) Failures() (failures []Failure) {
	if r.Fault != nil {
		failures = append(failures, Failure{r.Played, fmt.Sprintf("error: %v.", r.Fault)})
	}
	for _, v := range r.Violations {
		failures = append(failures, Failure{v.Round, Violated(v)})
	}
	if r.Repeatable.From > 0 {
		failures = append(failures, Failure{r.Repeatable.From, "The moves are unbounded. " + Unbounded(r.Repeatable)})
	}
	return failures
}

// Violated words a violation.
func Violated(v properties.Violation) string {
	return fmt.Sprintf("%s is violated: %s.", v.Property, v.Reason)
}

// Unbounded words what follows from events that can be repeated.
func Unbounded(lap state.Span) string {
	return fmt.Sprintf("The adversary can repeat events %d-%d as often as it likes, and so force any number of moves.", lap.From, lap.To)
}
