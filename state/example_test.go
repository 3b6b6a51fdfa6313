package state_test

import (
	"context"
	"fmt"
	"log"

	"bhcheck/algorithms"
	"bhcheck/state"
)

// Replay a scenario, and watch for the round in which an agent dies.
func ExampleModel_Run() {
	scenario, err := state.ParseScenario([]byte(`{
		"n": 6, "black_hole": 4, "starts": [1, 1, 1],
		"missing": [{"edge": 0, "from": 1}]
	}`))
	if err != nil {
		log.Fatal(err)
	}
	model, err := algorithms.CautiousPendulum{Threshold: 2 * scenario.N}.Model(scenario.N)
	if err != nil {
		log.Fatal(err)
	}
	result, err := model.Run(context.Background(), scenario, func(round *state.Round[algorithms.Memory], _ *state.Config[algorithms.Memory]) bool {
		for _, turn := range round.Turns {
			if turn.Died {
				fmt.Printf("round %d: agent %d dies\n", round.Number, turn.ID)
			}
		}
		return true
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s in %d rounds and %d moves\n", result.Outcome, result.Rounds, result.Moves)
	// Output:
	// round 7: agent 1 dies
	// solved in 9 rounds and 9 moves
}
