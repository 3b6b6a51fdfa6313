package adversary

import (
	"context"
	"math/rand/v2"

	"bhcheck/state"
)

// mostTurns keeps the list of [RandomTurns] small on a large ring.
const mostTurns = 100_000

// RandomTurns returns the [state.Schedule.Turns] of an asynchronous run from start, whose
// hole wakes in the event wake, if that is not 0. A random agent has a random spell of 1 to
// about n turns, again and again, for at most 64n² events. The schedule goes on in
// rotation from there, so the run is fair.
func RandomTurns[M, S comparable](ctx context.Context, model *state.Model[M, S], start *state.Config[M], wake int, seed uint64) []int {
	rng := rand.New(rand.NewPCG(seed, 0))
	agent, spell := 0, 0
	var turns state.Adversary[M] = func(c *state.Config[M]) (state.Choice, bool) {
		for spell == 0 || !c.Agents[agent].Ready() {
			agent, spell = rng.IntN(len(c.Agents)), randomSpell(rng, model.N)
		}
		spell--
		return state.TurnOf(agent), false
	}
	var schedule state.Schedule
	// An agent that breaks the rules here does so again in the run proper.
	_, _ = model.RunAgainst(ctx, start, Waking(turns, wake).Recording(&schedule), func(event *state.Round[M], _ *state.Config[M]) bool {
		return event.Number < min(64*model.N*model.N, mostTurns)
	})
	return schedule.Turns
}
