package falsify

import (
	"context"

	"bhcheck/internal/scenarios"
	"bhcheck/properties"
	"bhcheck/state"
)

// simplifyEffort is about how many rounds simplifying one failure may take.
const simplifyEffort = 500_000

// A suspect is a run that seems to break a property by some round.
type suspect struct {
	property string
	start    state.Scenario
	plan     scenarios.Plan
	round    int
}

// confirm returns the simplest failure that it finds by editing a suspect, or nil if the
// suspect itself does not replay.
func (s *Search[M, S]) confirm(ctx context.Context, run *suspect) *Failure {
	judge := func(plan scenarios.Plan, within int) int {
		if failure := s.audit(ctx, run, plan, within); failure != nil {
			return failure.Round
		}
		return 0
	}
	round := judge(run.plan, run.round)
	if round == 0 {
		return nil
	}
	plan, round := scenarios.Simplify(ctx, s.model.N, run.plan, round, simplifyEffort, judge)

	// Name no round after the failure, unless it takes them to fail.
	failure := s.audit(ctx, run, plan.Through(round), round)
	if failure == nil || failure.Round > round {
		failure = s.audit(ctx, run, plan, max(round, run.round))
	}
	if failure != nil && run.property == properties.Termination {
		failure.Property = s.target.unsolved
	}
	return failure
}

// audit returns how a plan fails from a suspect's start, or nil.
func (s *Search[M, S]) audit(ctx context.Context, run *suspect, plan scenarios.Plan, rounds int) *Failure {
	// An invariant that panics only rules the plan out, and so does an error.
	defer func() { _ = recover() }()

	if run.property == properties.Termination {
		rounds = 4*rounds + 4 // a repetition is noticed only after some laps
	}
	scenario := run.start
	scenario.Schedule = plan.Schedule()
	if violation, _ := properties.Audit(ctx, s.model, s.spec, run.property, &scenario, rounds); violation != nil {
		return &Failure{*violation, &scenario}
	}
	return nil
}
