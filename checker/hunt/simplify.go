package hunt

import (
	"context"
	"errors"
	"slices"

	"bhcheck/state"
)

// A spell is a stretch of rounds with the same edge missing, or none. It begins
// where the one before it ends.
type spell struct{ edge, last int }

// Trying every spell takes time that is quadratic in the witness. So the trials may play
// only as many rounds as these replays of it would, and leastBudget more.
const replays, leastBudget = 16, 20_000

// Simplify returns a scenario that costs as much as the witness, with fewer changes
// of edge if it can. It lets each spell's neighbours take it over, and keeps what a
// replay confirms. If ctx ends, or its budget of work does, it returns what it has by then.
// Frames, turns and the waking of the hole stay as they are.
func Simplify[M, S comparable](ctx context.Context, model *state.Model[M, S], witness *state.Scenario, objective Objective) (*state.Scenario, error) {
	spells, want, err := spellsOf(context.WithoutCancel(ctx), model, witness, state.Forever)
	if err != nil {
		return nil, err
	} else if want.SolvedIn() == 0 {
		return nil, errors.New("the witness has no correct claim")
	}
	if model.Events() || witness.Loop != (state.Span{}) && len(witness.Winners) > 0 {
		return witness, nil // events have no spells, and spells do not unroll the winners
	}
	budget := leastBudget + replays*want.SolvedIn()
	for shorter := true; shorter; {
		shorter = false
		for i := len(spells) - 1; i >= 0 && budget > 0 && ctx.Err() == nil; i-- {
			for _, fewer := range without(spells, i) {
				// A replay that fails only rules this change out.
				replayed, got, err := spellsOf(ctx, model, withSpells(witness, fewer), want.SolvedIn())
				budget -= got.Played + len(fewer)
				if err == nil && got.SolvedIn() > 0 && got.Outcome != state.WrongClaim && objective.cost(&got) == objective.cost(&want) {
					spells, want, shorter = replayed, got, true
					break
				}
			}
		}
	}
	return withSpells(witness, spells), nil
}

// without returns the ways to give spell i to a neighbour.
func without(spells []spell, i int) (ways [][]spell) {
	if 0 < i && i < len(spells) {
		way := slices.Delete(slices.Clone(spells), i, i+1)
		way[i-1].last = spells[i].last
		ways = append(ways, way)
	}
	if i+1 < len(spells) {
		ways = append(ways, slices.Delete(slices.Clone(spells), i, i+1))
	}
	return ways
}

// spellsOf plays a scenario until it is solved, or through the round last.
func spellsOf[M, S comparable](ctx context.Context, model *state.Model[M, S], scenario *state.Scenario, last int) (spells []spell, result state.Result, err error) {
	result, err = model.Run(ctx, scenario, func(round *state.Round[M], after *state.Config[M]) bool {
		if len(spells) == 0 || spells[len(spells)-1].edge != round.Choice.Missing {
			spells = append(spells, spell{edge: round.Choice.Missing})
		}
		spells[len(spells)-1].last = round.Last
		return !after.Solved && round.Last < last
	})
	return spells, result, err
}

func withSpells(witness *state.Scenario, spells []spell) *state.Scenario {
	scenario, from := *witness, 1
	scenario.Schedule = state.Schedule{Winners: witness.Winners, Wake: witness.Wake}
	for _, s := range spells {
		if s.edge != state.NoEdge {
			scenario.Missing = append(scenario.Missing, state.Absence{Edge: s.edge, From: from, To: s.last})
		}
		from = s.last + 1
	}
	return &scenario
}
