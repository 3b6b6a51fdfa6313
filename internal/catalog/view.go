package catalog

import (
	"context"
	"errors"
	"slices"

	"bhcheck/checker"
	"bhcheck/internal/trace"
	"bhcheck/state"
)

// A stepper is what the viewer needs of a [Subject].
type stepper interface {
	// Inspect is [trace.Inspect].
	Inspect(context.Context, *state.Scenario, func(*trace.Frame, []trace.Sight) bool) error

	// FirstStarts returns the agents' nodes in the first legal placement.
	FirstStarts(blackHole int) ([]int, error)

	// Choices returns what the adversary can do after a prefix: remove no edge or
	// one that an agent sees, and settle a contest in each way that matters.
	Choices(*checker.Prefix) ([]state.Choice, error)
}

func (s *subject[M, S]) Inspect(ctx context.Context, scenario *state.Scenario, observe func(*trace.Frame, []trace.Sight) bool) error {
	return trace.Inspect(ctx, s.model, scenario, observe)
}

func (s *subject[M, S]) FirstStarts(blackHole int) ([]int, error) {
	for config, err := range s.model.Placements() {
		if err != nil {
			return nil, err
		}
		starts := make([]int, len(config.Agents))
		for id, agent := range config.Agents {
			starts[id] = (agent.Node + blackHole) % s.model.N
		}
		return starts, nil
	}
	return nil, errors.New("the algorithm has no placement")
}

func (s *subject[M, S]) Choices(prefix *checker.Prefix) ([]state.Choice, error) {
	config, err := s.model.Place(prefix.BlackHole, prefix.Starts)
	if err != nil {
		return nil, err
	}
	player := state.NewPlayer(s.model)
	for _, choice := range prefix.Choices {
		if _, err := player.Play(config, choice); err != nil {
			return nil, err
		}
	}
	if config.Count(state.Active) == 0 {
		return nil, nil
	}
	var choices []state.Choice
	for _, edge := range s.edgesInSight(config) {
		var results []*state.Config[M]
		for winners := range state.AgentSet(1) << s.model.Agents {
			choice, after := state.Choice{Missing: edge, Winners: winners}, config.Clone()
			// A choice on which an agent breaks the rules is a choice all the same.
			_, _ = player.Play(after, choice)
			if !slices.ContainsFunc(results, after.Equal) {
				results, choices = append(results, after), append(choices, choice)
			}
		}
	}
	return choices, nil
}

// edgesInSight returns NoEdge, and then the removable edges next to active agents.
func (s *subject[M, S]) edgesInSight(config *state.Config[M]) []int {
	edges := []int{state.NoEdge}
	for _, agent := range config.Agents {
		if agent.Status == state.Active && s.model.Ring == state.Dynamic {
			edges = append(edges, agent.Node, (agent.Node+s.model.N-1)%s.model.N)
		}
	}
	slices.Sort(edges)
	return slices.Compact(edges)
}
