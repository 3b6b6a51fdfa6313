package script

import (
	"slices"

	"bhcheck/state"
)

// A cast is what a sampler stages meetings with.
type cast struct {
	agents   []state.Agent[Memory] // one for each control state
	controls map[Memory]bool
	awaited  map[Memory][]Message // that a control state counts
	speakers map[Message]Memory
	marks    []state.Mark
}

func newCast() cast {
	return cast{controls: make(map[Memory]bool), awaited: make(map[Memory][]Message), speakers: make(map[Message]Memory)}
}

func (c *cast) await(control Memory, message Message) {
	if len(c.awaited[control]) < maxDrawn && !slices.Contains(c.awaited[control], message) {
		c.awaited[control] = append(c.awaited[control], message)
	}
}

func (s *sampler) Announce(memory Memory) Message {
	message := s.reduced.Announce(memory)
	s.speakers[message] = memory
	return message
}

// recruit adds to the cast.
func (s *sampler) recruit(c *state.Config[Memory]) {
	for _, a := range c.Agents {
		if a.Status != state.Active {
			continue
		}
		if name := a.Memory.without(s.usage.data); !s.controls[name] {
			s.controls[name], s.agents = true, append(s.agents, a)
		}
		if mark := c.Marks[a.Node]; len(s.marks) < maxDrawn && !slices.Contains(s.marks, mark) {
			s.marks = append(s.marks, mark)
		}
	}
}

// meet plays a round of a few agents on one node, which may be in no run together. The
// first is often joined by those that it looks out for.
func (s *sampler) meet() {
	const node, most = 2, 4
	c := s.model.NewConfig()
	c.Marks[node] = pick(s, s.marks)
	for id := range c.Agents {
		c.Agents[id].Status = state.Dead
	}
	var awaited []Message
	ids := s.dice.Perm(len(c.Agents))[:1+s.dice.IntN(min(len(c.Agents), most))]
	for i, id := range ids {
		a := pick(s, s.agents)
		if i == 0 {
			awaited = s.awaited[a.Memory.without(s.usage.data)]
		} else if len(awaited) > 0 && s.dice.IntN(4) > 0 {
			if memory, ok := s.speakers[pick(s, awaited)]; ok {
				a.Memory = memory
			}
		}
		a.Node, a.Transit, a.Ahead, a.Memory = node, state.Stay, 0, s.nearThresholds(a.Memory)
		c.Agents[id] = a
	}
	choice := state.Choice{Missing: state.NoEdge}
	if s.model.Events() {
		choice = state.TurnOf(ids[0])
	} else if s.model.Ring == state.Dynamic {
		choice.Missing = pick(s, []int{state.NoEdge, node - 1, node})
	}
	if _, err := s.player.Play(c, choice); err == nil {
		s.recruit(c)
	}
}

// nearThresholds moves some of the counters of a memory to where a comparison turns.
func (s *sampler) nearThresholds(memory Memory) Memory {
	for field, f := range s.usage.fields {
		if _, ok := smallInt(memory.field(field)); ok && len(f.turns) > 0 && s.dice.IntN(2) == 0 {
			memory = memory.withInts(field, exactly(pick(s, f.turns)-int64(s.dice.IntN(2))))
		}
	}
	return memory
}

func pick[T comparable](s *sampler, items []T) T { return items[s.dice.IntN(len(items))] }
