package checker

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"bhcheck/state"
)

// A Prefix is the beginning of a run: a placement, and the adversary's choices in
// the first rounds, if any.
type Prefix struct {
	BlackHole int
	Starts    []int
	Choices   []state.Choice
}

// begin plays the prefix, if there is one, and sets where the search starts.
func (j *job[M, S]) begin() error {
	if j.roots = j.model.Placements(); j.From == nil {
		return nil
	}
	config, err := j.model.Place(j.From.BlackHole, j.From.Starts)
	if err != nil {
		return err
	}
	player := state.NewPlayer(j.model)
	for i, choice := range j.From.Choices {
		round, err := player.Play(config, choice)
		if err != nil {
			return fmt.Errorf("round %d: %w", i+1, err)
		}
		j.prefixMoves += round.Moves()
	}
	if config.Solved || config.Count(state.Active) == 0 {
		return errors.New("the prefix has a correct claim already, or leaves no agent active")
	}
	j.roots = only(toOrigin(config))
	return nil
}

// toOrigin turns the ring until the black hole is at node 0.
func toOrigin[M comparable](c *state.Config[M]) *state.Config[M] {
	turned, n := c.Clone(), len(c.Marks)
	turned.BlackHole, turned.Marks = 0, slices.Concat(c.Marks[c.BlackHole:], c.Marks[:c.BlackHole])
	for id := range turned.Agents {
		if a := &turned.Agents[id]; a.Status == state.Active {
			a.Node = (a.Node - c.BlackHole + n) % n
		}
	}
	return turned
}

func only[M comparable](c *state.Config[M]) iter.Seq2[*state.Config[M], error] {
	return func(yield func(*state.Config[M], error) bool) { yield(c, nil) }
}

// extend returns the prefix followed by choices that were made with the black hole
// at node 0.
func (p *Prefix) extend(choices []state.Choice, n int) []state.Choice {
	all := slices.Clone(p.Choices)
	for _, choice := range choices {
		if choice.Missing != state.NoEdge {
			choice.Missing = (choice.Missing + p.BlackHole) % n
		}
		all = append(all, choice)
	}
	return all
}
