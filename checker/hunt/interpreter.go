package hunt

import (
	"slices"

	"bhcheck/checker/adversary"
	"bhcheck/state"
)

// An interpreter is the adversary of one run of a program.
type interpreter[M, S comparable] struct {
	model *state.Model[M, S]
	steps []step // the current one first
	begun bool   // whether the fields below are those of the current step

	missing int
	block   state.Adversary[M]
	player  *state.Player[M, S] // looks ahead for contests
	sensor  sensor[M, S]
	left    int // changes of the signal until the cue
}

func (in *interpreter[M, S]) choose(c *state.Config[M]) (choice state.Choice, steady bool) {
	steady = in.begun
	if in.begun && len(in.steps) > 1 && in.sensor.changed(c) {
		steady = false
		if in.left--; in.left <= 0 {
			in.steps, in.begun = in.steps[1:], false
		}
	}
	if !in.begun {
		in.begin(c)
	}
	if choice.Missing = in.missing; in.block != nil {
		choice, _ = in.block(c)
	}
	if winners := in.steps[0].winners; winners != 0 && in.contested(c, choice) {
		choice.Winners = winners
	}
	return choice, steady
}

func (in *interpreter[M, S]) begin(c *state.Config[M]) {
	s, n := &in.steps[0], in.model.N
	in.begun, in.missing, in.block = true, state.NoEdge, nil
	in.sensor, in.left = newSensor(in.model, s.until, c), s.until.times.at(n)
	switch agent := &c.Agents[s.agent]; {
	case s.hold == holdNothing || in.model.Ring == state.Static:
	case s.hold == holdEdge:
		in.missing = s.edge.node(n, c.BlackHole)
	case agent.Status != state.Active:
	case s.hold == holdAhead:
		in.missing = agent.Node
	case s.hold == holdBehind:
		in.missing = (agent.Node + n - 1) % n
	default:
		in.block = adversary.Block(in.model, s.agent)
	}
}

// contested reports whether winners matter, so that a schedule names them only then.
func (in *interpreter[M, S]) contested(c *state.Config[M], choice state.Choice) bool {
	if in.player == nil {
		in.player = state.NewPlayer(in.model)
	}
	round, err := in.player.Play(c, choice)
	if err != nil {
		return false
	}
	round.Undo(c)
	return slices.ContainsFunc(round.Turns, func(t state.Turn[M]) bool { return t.Lost })
}

// A sensor follows the signal of a cue.
type sensor[M, S comparable] struct {
	model *state.Model[M, S]
	cue   cue
	node  int

	level   int
	message S
}

func newSensor[M, S comparable](model *state.Model[M, S], until cue, c *state.Config[M]) sensor[M, S] {
	s := sensor[M, S]{model: model, cue: until, node: until.node.node(model.N, c.BlackHole)}
	s.changed(c)
	return s
}

// changed reports whether the signal differs from what it was at the last call.
func (s *sensor[M, S]) changed(c *state.Config[M]) bool {
	level, message, agent := 0, s.message, &c.Agents[s.cue.agent]
	switch signal := s.cue.signal; {
	case signal == signalRound:
		return true
	case signal == signalAnyMove:
		for i := range c.Agents {
			level = level*(state.MaxNodes-1) + c.Agents[i].Node
		}
	case signal == signalLoss:
		level = c.Count(state.Active)
	case signal == signalMeeting:
		level = meetings(c)
	case agent.Status != state.Active:
		level = -1
	case signal == signalMove:
		level = agent.Node
	case signal == signalArrival && agent.Node == s.node:
		level = 1
	case signal == signalMark:
		level = int(c.Marks[agent.Node])
	case signal == signalMessage && s.model.Communication != state.Vision:
		message = announce(s.model, agent.Memory)
	}
	changed := level != s.level || message != s.message
	s.level, s.message = level, message
	return changed
}

func meetings[M comparable](c *state.Config[M]) int {
	pairs := 0
	for i := range c.Agents {
		for j := range i {
			if a, b := &c.Agents[i], &c.Agents[j]; a.Status == state.Active && b.Status == state.Active && a.Node == b.Node {
				pairs++
			}
		}
	}
	return pairs
}

// announce leaves a panic for the round itself to report.
func announce[M, S comparable](model *state.Model[M, S], memory M) S {
	defer func() { _ = recover() }()
	return model.Algorithm.Announce(memory)
}
