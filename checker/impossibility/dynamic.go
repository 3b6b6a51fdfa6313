package impossibility

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"bhcheck/checker"
	"bhcheck/state"
)

// A Team is the agents that [CheckDynamic] is about. They are scattered, and may have
// identifiers, messages, pebbles and whiteboards.
type Team struct {
	Agents      int
	Orientation state.Orientation
}

// A DynamicResult is what [CheckDynamic] found. As in a [Result], no verdict is
// [checker.Violated].
type DynamicResult struct {
	N        int
	Verdict  checker.Verdict
	Profiles []Profile // one for each choice of first moves
	Stopped  error     // the cause of the context's end, if that cut the check short
}

// A Profile is the outcome for all algorithms that have the same first moves.
type Profile struct {
	Plan
	Verdict checker.Verdict // Holds if both runs were explored in full and have no gap
	Gap     Gap             // or empty

	States int    // pairs of configurations, one from each run
	Losses Losses // LoneSurvivor is 0
}

// CheckDynamic decides whether one adversary defeats every deterministic algorithm for a
// team on a dynamic ring of n nodes. On a ring that is large enough it does so for two
// agents, and for three with no orientation. An error means that the input is at fault.
func CheckDynamic(ctx context.Context, n int, team Team) (*DynamicResult, error) {
	if err := cmp.Or(checkSize(n), checkTeam(team.Agents), team.model(n, new(dictated)).Validate()); err != nil {
		return nil, err
	}
	result := &DynamicResult{N: n, Verdict: checker.Holds}
	for _, moves := range product(slices.Repeat([][]state.Direction{directions[:]}, team.Agents)) {
		profile := Profile{Plan: newPlan(n, team.Orientation, moves), Verdict: checker.Incomplete}
		if result.Stopped = context.Cause(ctx); result.Stopped == nil {
			if err := profile.explore(n, team); err != nil {
				return nil, err
			}
		}
		result.Profiles, result.Verdict = append(result.Profiles, profile), result.Verdict.And(profile.Verdict)
	}
	return result, nil
}

func checkTeam(agents int) error {
	if agents < 1 || agents > state.MaxAgents {
		return fmt.Errorf("a team of %d is out of range: on a dynamic ring the impossibility takes 1 to %d agents", agents, state.MaxAgents)
	}
	return nil
}

// product returns every way to pick one move for each agent.
func product(options [][]state.Direction) [][]state.Direction {
	all := [][]state.Direction{nil}
	for _, moves := range options {
		var longer [][]state.Direction
		for _, picked := range all {
			for _, move := range moves {
				longer = append(longer, append(slices.Clip(picked), move))
			}
		}
		all = longer
	}
	return all
}
