package trace

import (
	"context"
	"fmt"
	"slices"

	"bhcheck/state"
)

// A describer turns the rounds of a model into steps.
type describer[M, S comparable] struct {
	state.Algorithm[M, S]
	model *state.Model[M, S] // has the describer for its algorithm, which so sees each view
	saw   []sight            // the latest views, as many as there are agents
	ended []int              // the last node of each agent
}

// A sight is a view, and the place at which an agent decides on it.
type sight struct {
	view string
	at   Place
}

// scripted is an algorithm that can tell where in its text a step decides.
type scripted[M, S comparable] interface {
	Place(memory M, view *state.View[S]) (function string, line int)
	IsSequential() bool // its text is a program, in which lines tell how far an agent is
}

// phased is an algorithm that can tell from a memory which phase, counted from 1, an
// agent is in. 0 is none.
type phased[M comparable] interface{ Phase(memory M) int }

func newDescriber[M, S comparable](model *state.Model[M, S]) *describer[M, S] {
	d := &describer[M, S]{model.Algorithm, new(*model), make([]sight, model.Agents), make([]int, model.Agents)}
	d.model.Algorithm = d
	return d
}

func (d *describer[M, S]) Step(memory M, view *state.View[S]) (M, state.Action) {
	copy(d.saw, d.saw[1:])
	latest := sight{view: describeView(view, d.model.Communication, d.model.Assumptions)}
	if algorithm, ok := d.Algorithm.(scripted[M, S]); ok {
		latest.at.Function, latest.at.Line = algorithm.Place(memory, view)
	}
	d.saw[len(d.saw)-1] = latest
	return d.Algorithm.Step(memory, view)
}

// phase returns the latest that an agent is in during a round, or 0.
func (d *describer[M, S]) phase(round *state.Round[M]) (phase int) {
	if algorithm, ok := d.Algorithm.(phased[M]); ok {
		for i := range round.Turns {
			phase = max(phase, algorithm.Phase(round.Turns[i].Before))
		}
	}
	return phase
}

func (d *describer[M, S]) role(memory M) string {
	if d.model.Communication == state.Vision {
		return ""
	}
	defer func() { _ = recover() }() // the next round reports the panic in full
	return messageText(d.Announce(memory))
}

func (d *describer[M, S]) start(c *state.Config[M]) Step {
	for id := range d.ended {
		d.ended[id] = c.BlackHole // if it starts dead
	}
	return d.ring(c)
}

func (d *describer[M, S]) ring(c *state.Config[M]) Step {
	step := Step{Choice: state.Choice{Missing: state.NoEdge}, Solved: c.Solved, Dormant: c.Dormant}
	for id, a := range c.Agents {
		agent := Agent{Status: a.Status, Node: d.ended[id]}
		if a.Status == state.Active {
			agent = Agent{
				Node: a.Node, Transit: a.Transit, Ahead: a.Ahead, Flipped: a.Flipped, Pebbles: a.Pebbles,
				Role: d.role(a.Memory), Memory: fmt.Sprintf("%+v", a.Memory),
			}
		}
		step.Agents = append(step.Agents, agent)
	}
	for node, value := range c.Marks {
		if value != 0 {
			step.Marks = append(step.Marks, Mark{node, value, c.FlippedMarks != nil && c.FlippedMarks[node]})
		}
	}
	return step
}

func (d *describer[M, S]) step(round *state.Round[M], after *state.Config[M]) Step {
	step := d.ring(after)
	step.Round, step.Last, step.Choice, step.Phase = round.Number, round.Last, round.Choice, d.phase(round)
	step.Wake = round.Dormant && !after.Dormant // a loop may repeat the choice, to no effect
	step.Quiet = !step.Wake && (after.FlippedMarks == nil || slices.Equal(after.FlippedMarks, round.Before(after).FlippedMarks))

	// Those that decide do so in the order of their turns, so the latest view is the last one's.
	views := d.saw
	for i := len(round.Turns) - 1; i >= 0; i-- {
		t := &round.Turns[i]
		agent, oldRole, newRole := &step.Agents[t.ID], d.role(t.Before), d.role(t.After)
		if t.Kind == state.Decides {
			last := len(views) - 1
			agent.Saw, agent.At, views = views[last].view, views[last].at, views[:last]
		}
		agent.Did = describeTurn(t, oldRole, newRole, movement(t, step.Wake, d.model.Assumptions))
		if algorithm, ok := d.Algorithm.(scripted[M, S]); ok && algorithm.IsSequential() && agent.At.Line > 0 {
			agent.Did += fmt.Sprintf(" [%s, line %d]", agent.At.Function, agent.At.Line)
		}
		if t.Fate != state.Survives {
			if agent.Node = t.Node; t.Died {
				agent.Node = t.Target
			}
			d.ended[t.ID], agent.LastMemory = agent.Node, fmt.Sprintf("%+v", t.After)
		}
		step.Quiet = step.Quiet && t.Kind == state.Decides && t.Transit == state.Stay && !t.Moved &&
			!t.Action.Terminate && oldRole == newRole && t.Mark == after.Marks[t.Node] && t.Pebbles == agent.Pebbles
	}
	return step
}

// replay yields the steps of a run that has been played before, so its errors are known.
func (d *describer[M, S]) replay(ctx context.Context, scenario *state.Scenario, start *state.Config[M], yield func(Step) bool) {
	if yield(d.start(start)) {
		_, _ = d.model.Run(ctx, scenario, func(round *state.Round[M], after *state.Config[M]) bool { return yield(d.step(round, after)) })
	}
}
