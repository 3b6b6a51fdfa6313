package hunt

import (
	"context"
	"errors"

	"bhcheck/internal/scenarios"
	"bhcheck/state"
)

// Trying every spell takes time that is quadratic in the witness. So the trials may play
// only as many rounds as these replays of it would, and leastEffort more.
const replays, leastEffort = 16, 100_000

// Simplify returns a scenario that costs as much as the witness, with fewer changes
// of edge if it can. It joins, drops and shortens spells, and keeps what a
// replay confirms. If ctx ends, or its budget of work does, it returns what it has by then.
// Frames, turns and the waking of the hole stay as they are.
func Simplify[M, S comparable](
	ctx context.Context, model *state.Model[M, S], witness *state.Scenario, objective Objective,
) (*state.Scenario, error) {
	plan := scenarios.Plan{Loop: scenarios.Spells{{Choice: state.Choice{Missing: state.NoEdge}, Rounds: 1}}}
	want, err := model.Run(ctx, witness, func(round *state.Round[M], after *state.Config[M]) bool {
		choice := scenarios.Effective(round)
		choice.Wake = false
		plan.Prefix.Add(scenarios.Spell{Choice: choice, Rounds: round.Last - round.Number + 1})
		return !after.Solved
	})
	switch {
	case err != nil:
		return nil, err
	case want.SolvedIn() == 0 && !want.Stopped:
		return nil, errors.New("the witness has no correct claim")
	case want.SolvedIn() == 0 || model.Events():
		return witness, nil
	}
	scenarioOf := func(plan scenarios.Plan) *state.Scenario {
		scenario := *witness
		scenario.Schedule = plan.Schedule()
		scenario.Wake = witness.Wake
		return &scenario
	}
	judge := func(plan scenarios.Plan, _ int) int {
		got, err := model.Run(ctx, scenarioOf(plan), func(round *state.Round[M], after *state.Config[M]) bool {
			return !after.Solved && round.Last < want.SolvedIn()
		})
		// A replay that fails only rules this plan out.
		if err != nil || got.Outcome == state.WrongClaim || objective.cost(&got) != objective.cost(&want) {
			return 0
		}
		return got.SolvedIn()
	}
	plan, round := scenarios.Simplify(ctx, model.N, plan, want.SolvedIn(), leastEffort+replays*want.SolvedIn(), judge)
	return scenarioOf(plan.Through(round)), nil
}
