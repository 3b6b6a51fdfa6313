package checker

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"bhcheck/checker/internal/engine"
	"bhcheck/properties"
	"bhcheck/state"
)

// conclude turns findings into a result, replaying each on the way.
func (j *job[M, S]) conclude(ctx context.Context, f *engine.Findings, unapplied uint64, r *replayer[M, S]) (*Result, error) {
	f.Rounds.Cost += j.prefixRounds
	f.Moves.Cost += j.prefixMoves
	if f.Fault != nil {
		return nil, r.fault(ctx, f.Fault)
	}
	result, exhausted := Undecided(j.names, nil), !j.target.Fatal(f)
	if exhausted {
		if err := j.summarize(ctx, f, r, result); err != nil {
			return nil, err
		}
	}
	result.Verdict = Holds
	for i := range result.Properties {
		p := &result.Properties[i]
		var err error
		if p.Counterexample, err = j.counterexample(ctx, f, r, p.Name, exhausted); err != nil {
			return nil, err
		} else if p.Counterexample != nil {
			p.Verdict = Violated
		} else if exhausted {
			i := j.invariant(p.Name)
			p.Verdict, p.NeverApplied = Holds, i >= 0 && unapplied>>i&1 != 0
		}
		result.Verdict = result.Verdict.And(p.Verdict)
	}
	return result, nil
}

// invariant returns the number of the named one as a condition, or -1.
func (j *job[M, S]) invariant(name string) int {
	return slices.IndexFunc(j.invariants, func(v properties.Invariant[M]) bool { return v.Name == name })
}

// counterexample returns that of the named property, or nil.
func (j *job[M, S]) counterexample(ctx context.Context, f *engine.Findings, r *replayer[M, S], name string, exhausted bool) (*Counterexample, error) {
	route := j.violation(f, name, exhausted)
	if route == nil {
		return nil, nil
	} else if route != f.Pump {
		return r.counterexample(ctx, name, route)
	}
	limit, _ := j.spec.MaxMoves.Limit()
	scenario, lap, err := r.pump(ctx, route, limit)
	if err != nil {
		return nil, err
	}
	reason := fmt.Sprintf("the adversary can force any number of moves, by repeating events %d-%d, and the bound is %d", lap.From, lap.To, limit)
	return &Counterexample{Violation: properties.Violation{Property: name, Round: len(scenario.Turns), Reason: reason}, Scenario: scenario}, nil
}

// violation returns a route that fails the named property, or nil.
func (j *job[M, S]) violation(f *engine.Findings, name string, exhausted bool) *engine.Route {
	endless := cmp.Or(f.Stuck, f.Cycle)
	switch {
	case name == properties.Safety:
		return f.WrongClaim
	case !needsTermination(name):
		return f.Met[j.invariant(name)]
	case endless != nil || !exhausted:
		return endless
	case name == properties.RoundBound && !j.spec.MaxRounds.Allows(f.Rounds.Cost):
		return &f.Rounds.Route
	case name == properties.MoveBound && f.Pump != nil && j.spec.MaxMoves != properties.Bound{}:
		return f.Pump
	case name == properties.MoveBound && !j.spec.MaxMoves.Allows(f.Moves.Cost):
		return &f.Moves.Route
	default:
		return nil
	}
}

// summarize adds what only a search that ran to its end can say.
func (j *job[M, S]) summarize(ctx context.Context, f *engine.Findings, r *replayer[M, S], result *Result) (err error) {
	for i, goal := range j.spec.Goals {
		to := f.Met[len(j.invariants)+i]
		if to != nil {
			if _, err := r.witness(ctx, to, func(round *state.Round[M], after *state.Config[M], _ costs) bool {
				return goal.Reached(round, after)
			}); err != nil {
				return err
			}
		}
		result.Coverage = append(result.Coverage, Coverage{goal.Name, to != nil})
	}
	if f.Endless {
		return nil
	} else if endless := cmp.Or(f.Stuck, f.Cycle); endless != nil {
		_, err := r.counterexample(ctx, properties.Termination, endless)
		return err
	}
	result.Worst, err = j.worst(ctx, f, r)
	return err
}

// worst returns the worst case of a search in which every run is solved.
func (j *job[M, S]) worst(ctx context.Context, f *engine.Findings, r *replayer[M, S]) (_ *Worst, err error) {
	if f.Pump != nil {
		scenario, lap, err := r.pump(ctx, f.Pump, 0)
		return &Worst{MovesWitness: scenario, Unbounded: &lap}, err
	}
	worst := &Worst{Moves: f.Moves.Cost}
	if !f.Rounds.Route.Empty() {
		worst.Rounds = f.Rounds.Cost
		worst.RoundsWitness, err = r.witness(ctx, &f.Rounds.Route, func(round *state.Round[M], after *state.Config[M], spent costs) bool {
			return spent.rounds == worst.Rounds && round.Solves(after)
		})
	}
	if err == nil && !f.Moves.Route.Empty() {
		worst.MovesWitness, err = r.witness(ctx, &f.Moves.Route, func(round *state.Round[M], after *state.Config[M], spent costs) bool {
			return spent.moves == worst.Moves && round.Solves(after)
		})
	}
	return worst, err
}
