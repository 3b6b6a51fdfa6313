// Package lemmas states what the paper proves about Gather&Locate and its
// procedures, so that a proof's steps are checked as well as its conclusion.
package lemmas

import (
	"errors"
	"fmt"
	"slices"

	"bhcheck/algorithms"
	"bhcheck/properties"
	"bhcheck/state"
)

type (
	act       = state.Act[algorithms.Memory]
	config    = state.Config[algorithms.Memory]
	invariant = properties.Invariant[algorithms.Memory]
	goal      = properties.Goal[algorithms.Memory]
)

// GatherLocate returns the bounds, lemmas and coverage goals of g on n nodes.
func GatherLocate(g algorithms.GatherLocate, n int) *properties.Spec[algorithms.Memory] {
	// Phases 1 and 2, Forward and BackwardCP: 6n + 4n² + 2n + 4n².
	spec := threeAgentsWithin[algorithms.Memory](8*n*n + 8*n)
	spec.Invariants, spec.Goals = invariants(g), goals(g)
	return spec
}

// GatherLocateOnWhiteboards is [GatherLocate] for the model in which no pebble is carried.
func GatherLocateOnWhiteboards(g algorithms.GatherLocate, n int) *properties.Spec[algorithms.Memory] {
	spec := GatherLocate(g, n)
	spec.Invariants = slices.DeleteFunc(spec.Invariants, func(v invariant) bool { return v.Name == pebbleInvariant })
	return spec
}

const pebbleInvariant = "pebble-invariant"

func invariants(g algorithms.GatherLocate) []invariant {
	return []invariant{{
		Name:  "phase1-marker",
		About: "at most one agent dies in Phase 1, and it leaves the black-hole marker",
		When:  func(a act) bool { return a.Died && g.Phase(a.Before) == 1 },
		Check: func(_, after *config) error { return checkMarker(after) },
	}, {
		Name:  "phase1-boundary",
		About: "Phase 1 ends with the survivors on one node, but for one returning prober",
		When:  opensPhase2(g),
		Check: unlessTerminated(checkGathered),
	}, {
		Name:  pebbleInvariant,
		About: "Phase 1 ends with every pebble carried, but for a prober's and the marker",
		When:  opensPhase2(g),
		Check: unlessTerminated(checkPebbles),
	}, aggressiveLeaderSurvives}
}

var aggressiveLeaderSurvives = invariant{
	Name:  "aggressive-leader-survives",
	About: "the Aggressive Leader never enters the black hole",
	When:  func(a act) bool { return a.Died && a.After.Role == algorithms.AggressiveLeader },
	Check: func(_, _ *config) error { return errors.New("the Aggressive Leader enters the black hole") },
}

// opensPhase2 picks the round that starts from the Phase 1 boundary.
func opensPhase2(g algorithms.GatherLocate) func(act) bool {
	return func(a act) bool { return int(a.Before.Clock) == g.Phase1 && g.Phase(a.Before) > 1 }
}

// unlessTerminated adds the hypothesis of the lemmas about the boundary.
func unlessTerminated(check func(boundary *config) error) func(before, after *config) error {
	return func(before, _ *config) error {
		if before.Count(state.Terminated) > 0 {
			return nil
		}
		return check(before)
	}
}

// behind returns the counter-clockwise neighbour of a node.
func behind(c *config, node int) int { return (node + len(c.Marks) - 1) % len(c.Marks) }

func checkMarker(c *config) error {
	if dead := c.Count(state.Dead); dead > 1 {
		return fmt.Errorf("%d agents have died in Phase 1", dead)
	}
	if node := behind(c, c.BlackHole); c.Marks[node] == 0 {
		return fmt.Errorf("an agent dies in Phase 1 and leaves no pebble on node %d", node)
	}
	return nil
}

// checkGathered requires every survivor to be at work on the same cautious step.
func checkGathered(c *config) error {
	first, base, probers := -1, 0, 0
	for id, agent := range c.Agents {
		if agent.Status != state.Active {
			continue
		}
		node := agent.Node
		if agent.Memory.Role == algorithms.Probing {
			node = behind(c, node)
			probers++
		}
		if first < 0 {
			first, base = id, node
		}
		if node != base || probers > 1 {
			return fmt.Errorf("agents %d and %d begin Phase 2 in different groups, on nodes %d and %d",
				first, id, c.Agents[first].Node, agent.Node)
		}
	}
	if probers == 1 && c.Marks[base] == 0 {
		return fmt.Errorf("a probe is out as Phase 2 begins, with no pebble on node %d", base)
	}
	return nil
}

// checkPebbles accounts for every pebble.
func checkPebbles(c *config) error {
	expected := make([]state.Mark, len(c.Marks))
	for id, agent := range c.Agents {
		carried := 0
		switch role := agent.Memory.Role; {
		case agent.Status == state.Dead:
			expected[behind(c, c.BlackHole)] = 1
		case role == algorithms.Probing:
			expected[behind(c, agent.Node)]++
		case role == algorithms.Returned: // it takes its pebble before anything else
			expected[agent.Node]++
		default:
			carried = 1
		}
		if agent.Pebbles != carried {
			return fmt.Errorf("agent %d begins Phase 2 carrying %d pebbles, not %d", id, agent.Pebbles, carried)
		}
	}
	for node, lying := range c.Marks {
		if lying != expected[node] {
			return fmt.Errorf("as Phase 2 begins, %d pebbles lie on node %d, not %d", lying, node, expected[node])
		}
	}
	return nil
}
