package game

import (
	"context"
	"errors"
	"fmt"

	"bhcheck/internal/catalog"
	"bhcheck/state"
)

// Complete fills in what a scenario leaves open: its starts, if it has none, and,
// unless the adversary is nil, the schedule that this adversary plays.
func Complete(ctx context.Context, subject catalog.Subject, scenario *state.Scenario, adversary *catalog.Adversary) (err error) {
	if adversary == nil {
		if scenario.Starts == nil {
			scenario.Starts, err = subject.FirstStarts(scenario.BlackHole)
		}
		return err
	}
	result, _, err := subject.RunAgainst(ctx, adversary, scenario, maxRound, true)
	_, broke := errors.AsType[*state.RuleError](err)
	switch {
	case broke:
		return nil // the scenario leads up to it
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case result.Stopped:
		return fmt.Errorf("the run against %s is too long to show: it is not over after %d rounds", adversary.Name, maxRound)
	}
	return err
}
