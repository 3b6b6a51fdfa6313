package catalog

import (
	"cmp"
	"context"
	"fmt"

	"bhcheck/checker/adversary"
	"bhcheck/state"
)

// oppose sets the adversary up, and chooses the scenario's starts if it has none. Under
// a scheduler of events it writes the scenario's schedule instead, and returns nil:
// only a schedule can be known both to be fair and to repeat.
func (s *subject[M, S]) oppose(ctx context.Context, a *Adversary, scenario *state.Scenario) (_ state.Adversary[M], err error) {
	m := s.model
	switch err = s.suits(a); {
	case err != nil || scenario.Starts != nil:
	case a.Name == LowerBound:
		scenario.Starts, err = adversary.LowerBoundStarts(ctx, m, scenario.BlackHole)
	default:
		scenario.Starts, err = adversary.Spread(m, scenario.BlackHole)
	}
	if err != nil {
		return nil, err
	}
	start, err := m.Begin(scenario)
	if err != nil {
		return nil, err
	}
	wake := a.Wake
	if a.Name == Random && m.Hole == state.Emerging {
		wake = cmp.Or(wake, adversary.RandomWake(m.N, a.Value))
	}
	if !m.Events() {
		return adversary.Waking(s.remover(ctx, a, start), wake), nil
	}
	if scenario.Schedule = (state.Schedule{Wake: wake}); a.Name == Random {
		scenario.Turns = adversary.RandomTurns(ctx, m, start, wake, a.Value)
	}
	return nil, nil
}

// suits says why an adversary cannot play in the subject's model, or returns nil.
func (s *subject[M, S]) suits(a *Adversary) error {
	m := s.model
	switch {
	case a.Name == NoAdversary, a.Name == Random && (m.Events() || m.Hole == state.Emerging):
		return nil
	case a.Name == LowerBound && !m.Basic():
		return m.RequireBasic("the adversary " + a.Name)
	case m.Events():
		return fmt.Errorf("the adversary %s removes edges, and the %s scheduler needs a static ring; use %s or %s",
			a.Name, m.Scheduler, NoAdversary, Random)
	case m.Ring == state.Static:
		return fmt.Errorf("the adversary %s removes edges, and the ring is static; add --ring dynamic", a.Name)
	case a.Name == FixedEdge && a.Value >= uint64(m.N):
		return fmt.Errorf("the adversary %s: edge %d does not exist: the edges are 0 to %d", a.Name, a.Value, m.N-1)
	case a.Name == BlockAgent && a.Value >= uint64(m.Agents):
		return fmt.Errorf("the adversary %s: agent %d does not exist: the agents are 0 to %d", a.Name, a.Value, m.Agents-1)
	default:
		return nil
	}
}

// remover returns the part of an adversary that chooses the missing edge.
func (s *subject[M, S]) remover(ctx context.Context, a *Adversary, start *state.Config[M]) state.Adversary[M] {
	switch m := s.model; {
	case a.Name == NoAdversary || m.Ring == state.Static:
		return adversary.Fixed[M](state.NoEdge)
	case a.Name == FixedEdge:
		return adversary.Fixed[M](int(a.Value))
	case a.Name == Random:
		return adversary.Random[M](m.N, a.Value)
	case a.Name == BlockAgent:
		return adversary.Block(m, int(a.Value))
	default:
		return adversary.LowerBound(ctx, m, start)
	}
}
