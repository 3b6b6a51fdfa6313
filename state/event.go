package state

import "slices"

// beginEvent gives one agent a turn, and finds those that it sees.
func (p *Player[M, S]) beginEvent(c *Config[M]) {
	r := &p.round
	actor, _ := r.Choice.Actor()
	if c.Agents[actor].Status != Active && c.Count(Active) == 0 {
		r.Turns, p.present = nil, nil
		return
	}
	for !c.Agents[actor].Ready() {
		actor = (actor + 1) % len(c.Agents)
	}
	t := &p.turns[0]
	t.begin(c, actor)
	r.Choice.Turn, r.Turns, p.present = TurnOf(actor).Turn, p.turns[:1], p.turns[:1]
	if t.Transit != Stay {
		node := neighbour(t.Node, t.Transit, p.model.N)
		if !r.queues || c.destroys(node) {
			t.pass(Arrives)
			return
		}
		t.Node, t.Mark, t.MarkFlipped = node, c.Marks[node], c.markFlipped(node)
	}
	for id := range c.Agents {
		if id != actor && c.Agents[id].standsOn(t.Node) {
			p.present = p.present[:len(p.present)+1]
			p.present[len(p.present)-1].begin(c, id)
		}
	}
}

func (a *Agent[M]) standsOn(node int) bool {
	return a.Status == Active && a.Node == node && a.Transit == Stay
}

// crosses reports whether the agent is in transit on the link that leaves node on one side.
func (a *Agent[M]) crosses(node int, side Direction) bool {
	return a.Transit != Stay && a.Transit == side && a.Node == node
}

// pass makes a turn one in which the agent decides nothing.
func (t *Turn[M]) pass(kind TurnKind) { t.Kind, t.After, t.Action = kind, t.Before, Action{} }

// arrive ends a move.
func (p *Player[M, S]) arrive(c *Config[M], t *Turn[M]) {
	t.Target, c.Agents[t.ID].Transit, p.round.Idle = neighbour(t.Node, t.Transit, p.model.N), Stay, false
	p.enter(c, t)
}

// requeue completes an event under [FIFO]: the agent leaves the queue that it headed, if
// any, and joins the end of the one that it has set out on.
func (p *Player[M, S]) requeue(c *Config[M]) {
	r := &p.round
	if len(r.Turns) == 0 {
		return
	}
	t := &r.Turns[0]
	a := &c.Agents[t.ID]
	if t.Transit != Stay {
		r.Idle = false
		if a.Status == Active {
			a.Node, a.Transit = t.Node, t.Heading()
		}
		c.shiftQueue(t.Origin(p.model.N), t.Transit, -1)
	}
	for id := range c.Agents {
		if id != t.ID && c.Agents[id].crosses(a.Node, a.Transit) {
			a.Ahead++
		}
	}
}

// shiftQueue moves all agents on a link so many places back.
func (c *Config[M]) shiftQueue(node int, side Direction, places int) {
	for id := range c.Agents {
		if a := &c.Agents[id]; a.crosses(node, side) {
			a.Ahead += places
		}
	}
}

// wake makes a dormant hole destroy the agents that stand on it.
func (p *Player[M, S]) wake(c *Config[M]) {
	if !c.Dormant {
		return
	}
	r := &p.round
	c.Dormant, r.Idle = false, false
	for id := range c.Agents {
		if !c.Agents[id].standsOn(c.BlackHole) {
			continue
		}
		i, found := slices.BinarySearchFunc(r.Turns, id, func(t Turn[M], id int) int { return t.ID - id })
		if !found {
			r.Turns = slices.Insert(r.Turns, i, Turn[M]{})
			r.Turns[i].begin(c, id)
			r.Turns[i].pass(Stands)
		}
		r.Turns[i].Target = c.BlackHole
		p.end(c, &r.Turns[i], Dies)
	}
}
