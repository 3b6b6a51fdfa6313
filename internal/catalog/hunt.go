package catalog

import (
	"context"

	"bhcheck/properties"
	"bhcheck/state"
)

type hunter interface {
	// RunAgainst is Run with a named adversary, from the scenario's black hole. It
	// stamps the scenario, and chooses its starts if it has none. It replaces the
	// schedule: by the one played, if record is set or an agent breaks the rules,
	// and else by an empty one, so that memory does not grow with the rounds.
	RunAgainst(ctx context.Context, a *Adversary, scenario *state.Scenario, rounds int, record bool) (state.Result, []properties.Violation, error)
}
