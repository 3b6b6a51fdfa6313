package state

import (
	"cmp"
	"errors"
	"fmt"
)

// A RuleError reports an agent that broke the rules of the model, or panicked.
type RuleError struct {
	Agent, Node int
	Memory      string // formatted with %+v
	Err         error
}

func (e *RuleError) Error() string {
	return fmt.Sprintf("agent %d on node %d, with memory %s, %v", e.Agent, e.Node, e.Memory, e.Err)
}

func (e *RuleError) Unwrap() error { return e.Err }

// A Player holds the rules of a round. It allocates nothing, and serves one
// goroutine.
//
// It fills in its records field by field. A composite literal is built on the stack
// and copied in wider words, which stalls the processor for longer than a step takes.
type Player[M, S comparable] struct {
	model    *Model[M, S]
	direct   directStepper[M, S] // the algorithm, if it is one
	pebbles  bool                // marks are pebbles
	mute     bool                // there are no messages
	events   bool                // see [Assumptions.Events]
	round    Round[M]
	present  []Turn[M] // the round's turns, and then the other agents that can be seen
	turns    [AgentLimit]Turn[M]
	messages [AgentLimit]S
	peers    [AgentLimit]peer[S]
	view     View[S]
}

// A directStepper is a built-in [Algorithm] that can write the results of Step
// straight into the record, which saves a third of a round's time.
type directStepper[M, S comparable] interface {
	StepInto(act *Act[M], view *View[S])
}

// NewPlayer returns a player for a valid model.
func NewPlayer[M, S comparable](model *Model[M, S]) *Player[M, S] {
	p := &Player[M, S]{model: model, pebbles: model.Communication == Pebble, mute: model.Communication == Vision}
	p.direct, _ = model.Algorithm.(directStepper[M, S])
	p.events, p.round.queues = model.Events(), model.Scheduler == FIFO
	p.view.n, p.view.assumptions = cmp.Or(model.ToldN, model.N), model.Assumptions
	return p
}

// Play advances c by one round, or one event. The record is valid until the next call.
// If an agent breaks the rules, Play returns a [*RuleError] and leaves c as it was.
func (p *Player[M, S]) Play(c *Config[M], choice Choice) (*Round[M], error) {
	if err := p.allows(choice); err != nil {
		return nil, err
	}
	r := &p.round
	r.Number, r.Last, r.Choice, r.UsedIDs, r.UsedPeers = 0, 0, choice, false, false
	r.Dormant, r.wasSolved, r.wasLocated = c.Dormant, c.Solved, c.Located
	if choice.Turn == 0 {
		p.beginRound(c)
	} else {
		p.beginEvent(c)
	}
	if len(r.Turns) == 1 && r.Turns[0].Kind == Arrives {
		p.arrive(c, &r.Turns[0])
	} else {
		if err := p.decide(); err != nil {
			return nil, err
		}
		p.mark(c)
		p.move(c)
	}
	if r.queues {
		p.requeue(c)
	}
	if choice.Wake {
		p.wake(c)
	}
	return r, nil
}

// allows rejects a choice that the model does not give the adversary.
func (p *Player[M, S]) allows(choice Choice) error {
	switch m := p.model; {
	case choice.Missing != NoEdge && (m.Ring == Static || choice.Missing < 0 || choice.Missing >= m.N):
		return fmt.Errorf("edge %d cannot be missing from a %s ring of %d nodes", choice.Missing, m.Ring, m.N)
	case choice.Wake && m.Hole != Emerging:
		return errors.New("the hole is woken, and it is fixed")
	case choice.Turn == 0 && p.events:
		return fmt.Errorf("no agent is given the turn, and the scheduler is %s", m.Scheduler)
	case choice.Turn == 0:
		return nil
	case !p.events:
		return errors.New("one agent is given a turn, and the scheduler is synchronous")
	case int(choice.Turn) > m.Agents:
		return fmt.Errorf("agent %d is given the turn, and the agents are 0 to %d", choice.Turn-1, m.Agents-1)
	default:
		return nil
	}
}

// beginRound gives every active agent a turn.
func (p *Player[M, S]) beginRound(c *Config[M]) {
	active := 0
	for id := range c.Agents {
		if c.Agents[id].Status == Active {
			p.turns[active].begin(c, id)
			active++
		}
	}
	p.round.Turns, p.present = p.turns[:active], p.turns[:active]
}

func (t *Turn[M]) begin(c *Config[M], id int) {
	a := &c.Agents[id]
	t.ID, t.Node, t.Pebbles, t.Mark = id, a.Node, a.Pebbles, c.Marks[a.Node]
	t.Moved, t.Died, t.Lost, t.Fate, t.Kind = false, false, false, Survives, Decides
	t.Flipped, t.HadLost, t.Transit, t.MarkFlipped = a.Flipped, a.Lost, a.Transit, c.markFlipped(a.Node)
	t.Before = a.Memory
}

// decide lets every agent announce, and then lets every agent choose its action.
func (p *Player[M, S]) decide() (err error) {
	turns, algorithm := p.round.Turns, p.model.Algorithm
	var t *Turn[M]
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case error:
			err = fmt.Errorf("fails: %w", cause)
		default:
			err = fmt.Errorf("panics: %v", cause)
		}
		if err != nil {
			err = &RuleError{Agent: t.ID, Node: t.Node, Memory: fmt.Sprintf("%+v", t.Before), Err: err}
		}
	}()
	if !p.mute {
		for i := range p.present {
			t = &p.present[i]
			p.messages[i] = algorithm.Announce(t.Before)
		}
	}
	for i := range turns {
		t = &turns[i]
		p.look(t)
		if p.direct != nil {
			p.direct.StepInto(&t.Act, &p.view)
		} else {
			t.After, t.Action = algorithm.Step(t.Before, &p.view)
		}
		p.round.UsedIDs = p.round.UsedIDs || p.view.usedIDs
		p.round.UsedPeers = p.round.UsedPeers || p.view.usedPeers
		if err := p.enforce(t); err != nil {
			return err
		}
	}
	return nil
}

// look fills in what the agent of turn t perceives.
func (p *Player[M, S]) look(t *Turn[M]) {
	v := &p.view
	v.id, v.missing, v.carried, v.usedIDs = t.ID, inFrame(p.missingSide(t.Node), t.Flipped), t.Pebbles, false
	v.lost, v.usedPeers, v.ordered = t.HadLost, false, false
	if p.pebbles {
		v.pebbles = int(t.Mark)
	} else {
		v.whiteboard, v.boardOpposed = t.Mark, t.Mark != 0 && t.MarkFlipped != t.Flipped
	}
	peers := 0
	for i := range p.present {
		if other := &p.present[i]; other.Node == t.Node && other != t {
			p.peers[peers] = peer[S]{p.model.identifier(other.ID), p.messages[i], other.Flipped != t.Flipped}
			peers++
		}
	}
	v.peers = p.peers[:peers]
}

// missingSide returns the side of node whose edge is missing, or Stay.
func (p *Player[M, S]) missingSide(node int) Direction {
	switch missing := p.round.Choice.Missing; {
	case missing == NoEdge:
		return Stay
	case missing == node:
		return Clockwise
	case missing == node-1, node == 0 && missing == p.model.N-1:
		return CounterClockwise
	default:
		return Stay
	}
}

// enforce rejects an action that the model does not allow.
func (p *Player[M, S]) enforce(t *Turn[M]) error {
	a, communication := &t.Action, p.model.Communication
	switch {
	case (a.Take || a.Drop) && communication != Pebble:
		return fmt.Errorf("uses a pebble in the %s model", communication)
	case a.Write && communication != Whiteboard:
		return fmt.Errorf("writes to a whiteboard in the %s model", communication)
	case a.Take && t.Mark == 0:
		return errors.New("takes a pebble where none lies")
	case a.Drop && !a.Take && t.Pebbles == 0:
		return errors.New("drops a pebble that it does not carry")
	case a.Move < CounterClockwise || a.Move > Clockwise:
		return fmt.Errorf("moves by %d nodes at once", a.Move)
	case a.Terminate && a.Move != Stay:
		return errors.New("both moves and terminates")
	}
	return nil
}

// mark applies the takes and writes, winners first, and then the drops.
func (p *Player[M, S]) mark(c *Config[M]) {
	turns := p.round.Turns
	marking := false
	for i := range turns {
		a := &turns[i].Action
		marking = marking || a.Take || a.Drop || a.Discard || a.Write
	}
	if !marking {
		return
	}
	var served team // by index in turns
	for _, winner := range [...]bool{true, false} {
		for i := range turns {
			t := &turns[i]
			if !t.Action.Take && !t.Action.Write || p.round.Choice.Wins(t.ID) != winner {
				continue
			}
			switch {
			case t.Action.Take && c.Marks[t.Node] > 0:
				c.Marks[t.Node]--
				c.Agents[t.ID].Pebbles++
			case t.Action.Write && !p.anyOn(t.Node, served):
				c.Marks[t.Node] = t.Action.Value
				served |= 1 << i
				if c.FlippedMarks != nil {
					c.FlippedMarks[t.Node] = t.Flipped && t.Action.Value != 0
				}
			default:
				t.Lost = true
			}
		}
	}
	for i := range turns {
		// An agent that lost the pebble it meant to drop has none to drop.
		t := &turns[i]
		if t.Action.Drop && c.Agents[t.ID].Pebbles > 0 {
			c.Marks[t.Node]++
			c.Agents[t.ID].Pebbles--
		}
		if t.Action.Discard {
			c.Agents[t.ID].Pebbles = 0
		}
	}
}

// anyOn reports whether one of the given turns is taken on node.
func (p *Player[M, S]) anyOn(node int, turns team) bool {
	for i := range p.round.Turns {
		if turns>>i&1 != 0 && p.round.Turns[i].Node == node {
			return true
		}
	}
	return false
}

// move carries out the claims and the traversals.
func (p *Player[M, S]) move(c *Config[M]) {
	r, n := &p.round, p.model.N
	r.Idle = true
	for i := range r.Turns {
		t := &r.Turns[i]
		a := &c.Agents[t.ID]
		a.Memory, a.Lost, t.Target = t.After, t.Lost && p.model.TellsLosers, t.Node
		switch heading := t.Heading(); {
		case t.Action.Terminate:
			t.Target = Wrap(t.Node+inFrame(t.Action.Claim%n, t.Flipped), n)
			p.end(c, t, FateOf(true, t.Target, c.BlackHole))
		case heading != Stay:
			t.Target = neighbour(t.Node, heading, n)
			if t.Moved = p.missingSide(t.Node) != heading; r.Choice.Turn != 0 {
				a.Transit = heading
			} else if t.Moved {
				p.enter(c, t)
			}
		}
		r.Idle = r.Idle && !t.Moved && a.Status == Active && t.After == t.Before && a.Pebbles == t.Pebbles &&
			c.Marks[t.Node] == t.Mark && a.Lost == t.HadLost && c.markFlipped(t.Node) == t.MarkFlipped
	}
}

// enter puts an agent on the target of its turn.
func (p *Player[M, S]) enter(c *Config[M], t *Turn[M]) {
	c.Agents[t.ID].Node = t.Target
	if c.destroys(t.Target) {
		p.end(c, t, Dies)
	}
}

// destroys reports whether an agent that enters node dies of it.
func (c *Config[M]) destroys(node int) bool {
	return FateOf(false, node, c.BlackHole) == Dies && !c.Dormant
}

// end takes an agent out of the run, and decides whether that solves it.
func (p *Player[M, S]) end(c *Config[M], t *Turn[M], fate Fate) {
	c.Agents[t.ID], t.Fate, t.Died = Agent[M]{Status: fate.Status()}, fate, fate == Dies
	if p.model.Success == SuccessOfAll {
		c.Located = c.Located || fate.Solves()
		c.Solved = c.Located && c.Count(Active) == 0
	} else {
		c.Solved = c.Solved || fate.Solves()
	}
}

// neighbour is Wrap for one step, without its division.
func neighbour(node int, side Direction, n int) int {
	switch node += int(side); node {
	case -1:
		return n - 1
	case n:
		return 0
	default:
		return node
	}
}
