package hunt

import (
	"context"
	"slices"

	"bhcheck/internal/scenarios"
	"bhcheck/properties"
	"bhcheck/state"
)

// A tester tries programs on a ring of one size. It serves several goroutines.
type tester[M, S comparable] struct {
	model     *state.Model[M, S]
	spec      *properties.Spec[M] // with only the invariants to judge
	placer    *scenarios.Placer[M, S]
	judged    []string
	objective Objective
	blackHole int
	starts    []int // if not nil, they replace those of every program
}

// A trial is a program and how it did.
type trial struct {
	program  program
	weight   int
	cost     int    // -1 if the run is not solved
	violated string // a property, or empty
	played   int
	scenario *state.Scenario
	err      error // the start is illegal or, with a scenario, an agent broke the rules
}

// try plays a program. It gives up on a run that is not solved by the round patience, or
// that has played its share of rounds, with those that it looks ahead.
func (a *tester[M, S]) try(ctx context.Context, p *program, patience, share int) trial {
	t := trial{program: *p, weight: p.weight(a.model.Agents), cost: -1, played: 1}
	scenario := a.start(p)
	start, err := a.model.Begin(scenario)
	if t.err = err; err != nil {
		return t
	}
	in := &interpreter[M, S]{steps: p.steps[:p.length]}
	in.model, in.player = a.model, state.NewPlayer(a.model)
	var opponent state.Adversary[M] = func(c *state.Config[M]) (state.Choice, bool) {
		return in.choose(ctx, c, min(patience, share-in.played)-t.played)
	}
	n, watch := a.model.N, a.spec.Watch()
	observe := func(round *state.Round[M], after *state.Config[M]) bool {
		watch.Observe(round, after)
		if round.Solves(after) {
			patience = round.Number + min(round.Number, n*n) + 8*n // for a later, wrong claim
		}
		t.played++
		return round.Number < patience && t.played+in.played < share
	}
	result, err := a.model.RunAgainst(ctx, start, opponent.Recording(&scenario.Schedule), observe)
	scenario.Repeat(result.Repeats)
	if t.played, t.scenario, t.err = t.played+in.played, scenario, err; err != nil {
		return t
	}
	if result.SolvedIn() > 0 {
		t.cost = a.objective.cost(&result)
	}
	t.violated = a.judge(&result, watch)
	return t
}

// start returns the scenario of a program, with no schedule yet.
func (a *tester[M, S]) start(p *program) *state.Scenario {
	scenario := &state.Scenario{N: a.model.N, BlackHole: a.blackHole, Starts: a.starts}
	var wanted []int
	for id := range a.model.Agents {
		wanted = append(wanted, p.starts[id].at(a.model.N))
		if p.flipped[id] && a.model.Orientation == state.Unoriented {
			scenario.Flipped = append(scenario.Flipped, id)
		}
	}
	if a.starts == nil {
		scenario.Starts = a.placer.Nearest(wanted)
	}
	return scenario
}

// judge returns a property that a run violates, or "".
func (a *tester[M, S]) judge(result *state.Result, watch *properties.Watch[M]) string {
	solved := result.SolvedIn() > 0
	endless := !solved && !result.Stopped && !result.Dormant
	for _, name := range a.judged {
		switch {
		case name == properties.Safety && result.Outcome == state.WrongClaim,
			name == properties.Termination && endless,
			name == properties.RoundBound && (endless || solved && !a.spec.MaxRounds.Allows(result.Rounds)),
			name == properties.MoveBound && (endless || solved && !a.spec.MaxMoves.Allows(result.Moves)),
			slices.ContainsFunc(watch.Violations, func(v properties.Violation) bool { return v.Property == name }):
			return name
		}
	}
	return ""
}
