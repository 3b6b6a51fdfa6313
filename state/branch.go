package state

import (
	"iter"
	"math/bits"
	"slices"
)

// Branches plays each choice that the adversary has in c, always in the same order. It
// leaves out only the edges that no agent sees, and the winners that change nothing.
//
// While a round is yielded, c is the configuration after it; in the end c is as it was.
// A choice on which an agent breaks the rules comes with the error, and with a round
// that has only its Choice.
func (p *Player[M, S]) Branches(c *Config[M]) iter.Seq2[*Round[M], error] {
	return func(yield func(*Round[M], error) bool) {
		var buffer [1 + 2*AgentLimit]Choice
		for _, choice := range p.Openings(buffer[:0], c) {
			open, more := p.branch(c, choice, yield)
			for winners := open.agents; more && winners != 0; winners = (winners - 1) & open.agents {
				if winners != open.winners && open.settledBy(winners) {
					_, more = p.branch(c, choice.withWinners(winners), yield)
				}
			}
			if !more {
				return
			}
		}
	}
}

// Openings appends the choices that the adversary has in c before the agents decide: a turn,
// or an edge. They are in the order of [Player.Branches], and none is played. Winners, and the
// waking of a dormant hole, may be added to each.
func (p *Player[M, S]) Openings(choices []Choice, c *Config[M]) []Choice {
	m, first := p.model, len(choices)
	events := m.Events()
	if !events {
		choices = append(choices, Choice{Missing: NoEdge})
	}
	for id := range c.Agents {
		switch a := &c.Agents[id]; {
		case !a.Ready():
		case events:
			choices = append(choices, TurnOf(id))
		case m.Ring == Dynamic:
			choices = append(choices, Choice{Missing: a.Node}, Choice{Missing: neighbour(a.Node, CounterClockwise, m.N)})
		}
	}
	if m.Ring == Dynamic {
		slices.SortFunc(choices[first:], func(a, b Choice) int { return a.Missing - b.Missing })
	}
	return choices[:first+len(slices.Compact(choices[first:]))]
}

// branch yields the round of a choice, and that in which the hole also wakes.
func (p *Player[M, S]) branch(c *Config[M], choice Choice, yield func(*Round[M], error) bool) (open contests, more bool) {
	r, err := p.Play(c, choice)
	if err != nil {
		p.round = Round[M]{Choice: choice, queues: p.round.queues}
		return open, yield(&p.round, err)
	}
	open = contestsIn(r)
	if more = yield(r, nil); more && c.Dormant {
		r.Choice.Wake = true
		p.wake(c)
		more = yield(r, nil)
	}
	r.Undo(c)
	return open, more
}

// contests are those of one round.
type contests struct {
	agents, winners team
	byNode          [AgentLimit / 2]team // the agents in each
	count           int
}

func contestsIn[M comparable](r *Round[M]) (c contests) {
	for i := range r.Turns {
		if loser := &r.Turns[i]; loser.Lost && c.agents>>loser.ID&1 == 0 {
			for j := range r.Turns {
				if t := &r.Turns[j]; t.Node == loser.Node && (t.Action.Take || t.Action.Write) {
					if c.byNode[c.count] |= 1 << t.ID; !t.Lost {
						c.winners |= 1 << t.ID
					}
				}
			}
			c.agents |= c.byNode[c.count]
			c.count++
		}
	}
	return c
}

// settledBy reports whether a set has just as many agents in each contest as can win it.
func (c *contests) settledBy(winners team) bool {
	return !slices.ContainsFunc(c.byNode[:c.count], func(agents team) bool {
		return bits.OnesCount16(uint16(agents&winners)) != bits.OnesCount16(uint16(agents&c.winners))
	})
}
