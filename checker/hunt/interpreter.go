package hunt

import (
	"context"

	"bhcheck/checker/adversary"
	"bhcheck/internal/scenarios"
	"bhcheck/state"
)

// leastStall is the shortest pause that is worth making.
const leastStall = 3

// An interpreter is the adversary of one run of a program.
type interpreter[M, S comparable] struct {
	lookout[M, S]
	steps []step // the current one first
	begun bool   // whether the fields below are those of the current step

	missing int
	block   state.Adversary[M]
	sensor  sensor[M, S]
	left    int // changes of the signal until the cue

	pause  scenarios.Spell // what is left of it
	paused bool            // in the last round
}

// choose is a [state.Adversary] that looks at most so many rounds ahead. The program
// does not see the rounds of a pause, so it goes on as it would without them.
func (in *interpreter[M, S]) choose(ctx context.Context, c *state.Config[M], most int) (state.Choice, bool) {
	wasPaused := in.paused
	if stall := in.steps[0].stall; stall != stallNever && !wasPaused && !c.Solved && !c.Dormant {
		if in.pause = in.stall(ctx, c, most); in.pause.Rounds < leastStall {
			in.pause.Rounds = 0
		} else if stall == stallNearly {
			in.pause.Rounds--
		}
	}
	if in.paused = in.pause.Rounds > 0; in.paused {
		in.pause.Rounds--
		return in.pause.Choice, false
	}
	choice, steady := in.follow(c)
	return choice, steady && !wasPaused
}

// follow returns the choice of the current step, or of the next if the cue has come.
func (in *interpreter[M, S]) follow(c *state.Config[M]) (choice state.Choice, steady bool) {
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
	s := &in.steps[0]
	if s.winners != (state.Choice{}) {
		choice.Winners, choice.MoreWinners = s.winners.Winners, s.winners.MoreWinners
		choice = in.effective(c, choice)
	}
	choice.Wake = c.Dormant && (!s.sleeps || len(in.steps) == 1)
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
	case signal == signalMessage:
		message = scenarios.Announce(s.model, agent.Memory)
	}
	changed := level != s.level || message != s.message
	s.level, s.message = level, message
	return changed
}

func meetings[M comparable](c *state.Config[M]) int {
	pairs := 0
	for i := range c.Agents {
		for j := range i {
			a, b := &c.Agents[i], &c.Agents[j]
			if a.Status == state.Active && b.Status == state.Active && a.Node == b.Node {
				pairs++
			}
		}
	}
	return pairs
}
