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

// A Sight is what an agent perceived in a round, read from its [state.View].
type Sight struct {
	Clockwise, CounterClockwise bool // whether these edges were present
	Pebbles, Carried            int
	Whiteboard                  state.Mark
	Peers                       []Peer

	// Phase counts from 1, and is 0 if the agent follows no phases.
	Phase int
}

// A Peer is another agent on the same node.
type Peer struct {
	ID      int
	Message string
}

// Inspect is [Play] that also shows, by identifier, what each agent with a turn in
// the frame perceived. The sights are valid during the call.
func Inspect[M, S comparable](ctx context.Context, model *state.Model[M, S], scenario *state.Scenario, observe func(*Frame, []Sight) bool) error {
	sights, watched := make([]Sight, model.Agents), *model
	watched.Algorithm = onlooker[M, S]{model.Algorithm, sights}
	return Play(ctx, &watched, scenario, func(f *Frame) bool { return observe(f, sights) })
}

// An onlooker is an algorithm that notes each view before it acts on it.
type onlooker[M, S comparable] struct {
	state.Algorithm[M, S]
	sights []Sight
}

func (o onlooker[M, S]) Step(memory M, view *state.View[S]) (M, state.Action) {
	sight := Sight{
		Clockwise: view.Open(state.Clockwise), CounterClockwise: view.Open(state.CounterClockwise),
		Pebbles: view.Pebbles(), Carried: view.Carried(), Whiteboard: view.Whiteboard(),
	}
	for id, message := range view.Peers() {
		sight.Peers = append(sight.Peers, Peer{id, fmt.Sprint(message)})
	}
	if phased, ok := o.Algorithm.(interface{ Phase(M) int }); ok {
		sight.Phase = phased.Phase(memory)
	}
	o.sights[view.ID()] = sight
	return o.Algorithm.Step(memory, view)
}
