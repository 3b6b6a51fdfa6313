// Package trace shows runs to people. It knows memories only as text, so it serves
// every algorithm.
package trace

import (
	"context"
	"fmt"
	"slices"

	"bhcheck/state"
)

// A Mind is an agent's memory as text.
type Mind struct {
	Role   string // the message that it announces; may be empty
	Memory string
}

// A Frame is one round, or a stretch of identical idle ones, and the configuration
// after it. The frame of round 0 is the start, and has no turns.
type Frame struct {
	Round, Last int
	Choice      state.Choice
	Turns       []state.Turn[Mind]
	After       *state.Config[Mind]
}

// Play shows the frames of a run until observe returns false. It may keep them.
func Play[M, S comparable](ctx context.Context, model *state.Model[M, S], scenario *state.Scenario, observe func(*Frame) bool) error {
	start, err := model.Place(scenario.BlackHole, scenario.Starts)
	if err != nil {
		return err
	}
	d := describer[M, S]{model}
	if !observe(&Frame{Choice: state.Choice{Missing: state.NoEdge}, After: d.config(start)}) {
		return nil
	}
	_, err = model.Run(ctx, scenario, func(round *state.Round[M], after *state.Config[M]) bool {
		frame := &Frame{Round: round.Number, Last: round.Last, Choice: round.Choice, After: d.config(after)}
		for _, t := range round.Turns {
			frame.Turns = append(frame.Turns, state.Turn[Mind]{
				Act: state.Act[Mind]{Before: d.mind(t.Before), After: d.mind(t.After), Action: t.Action, Moved: t.Moved, Died: t.Died},
				ID:  t.ID, Node: t.Node, Pebbles: t.Pebbles, Mark: t.Mark, Lost: t.Lost, Target: t.Target,
			})
		}
		return observe(frame)
	})
	return err
}

type describer[M, S comparable] struct{ model *state.Model[M, S] }

func (d describer[M, S]) config(c *state.Config[M]) *state.Config[Mind] {
	described := &state.Config[Mind]{BlackHole: c.BlackHole, Marks: slices.Clone(c.Marks), Solved: c.Solved}
	for _, a := range c.Agents {
		agent := state.Agent[Mind]{Status: a.Status, Node: a.Node, Pebbles: a.Pebbles}
		if a.Status == state.Active {
			agent.Memory = d.mind(a.Memory)
		}
		described.Agents = append(described.Agents, agent)
	}
	return described
}

func (d describer[M, S]) mind(memory M) (mind Mind) {
	mind.Memory = fmt.Sprintf("%+v", memory)
	// If Announce panics, the next round reports it in full.
	defer func() { _ = recover() }()
	if d.model.Communication != state.Vision {
		if mind.Role = fmt.Sprint(d.model.Algorithm.Announce(memory)); mind.Role == "{}" {
			mind.Role = ""
		}
	}
	return mind
}

// Quiet reports whether nothing changes in the frame but memory that no other agent
// can see, such as a clock.
func (f *Frame) Quiet() bool {
	return f.Round > 0 && !slices.ContainsFunc(f.Turns, func(t state.Turn[Mind]) bool {
		return t.Moved || t.Action.Terminate || t.Before.Role != t.After.Role ||
			t.Mark != f.After.Marks[t.Node] || t.Pebbles != f.After.Agents[t.ID].Pebbles
	})
}
