package script

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"bhcheck/internal/script/literal"
	"bhcheck/state"
)

// A topic is what a question asks for.
type topic uint8

const (
	// Of a field. The answer is anyValue if a reduced memory cannot tell.
	askField   topic = iota
	askKind          // anyInt, or else as askField
	askAtLeast       // the bound
	askEquals
	askResidue // by the bound
	askShown   // its text, for people only

	// Of a view.
	askID
	askClockwise
	askCounterClockwise
	askPebbles
	askCarried // also of an agent in a ring
	askWhiteboard
	askOthers
	askCount
	askPeers
	askAligned
	askBoardAligned
	askLost

	// Of an act.
	askMoved
	askDied
	askClaimed

	// Of a ring.
	askActive
	askDead
	askTerminated
	askMarks
	askDormant
	askNode
	askFlipped
	askTransit
)

func (t topic) isOfField() bool { return t <= askShown }

func (m Memory) answer(q question) string {
	if q.less != 0 {
		return answerOnGap(m.field(int(q.field)), m.field(q.less.field()), q)
	}
	return answerOnField(m.field(int(q.field)), q)
}

// A stepInput is what a step is given.
type stepInput struct {
	memory Memory
	view   *state.View[Message]

	// Where the texts of the first fields begin and end, since most are asked for.
	texts [16][2]uint16
	found int
}

// field is that of the memory.
func (s *stepInput) field(index int) string {
	memory := string(s.memory)
	if index >= len(s.texts) || len(memory) > math.MaxUint16 {
		return s.memory.field(index)
	}
	for ; s.found <= index; s.found++ {
		var at int
		if s.found > 0 {
			at = int(s.texts[s.found-1][1])
		}
		for memory[at] != '=' {
			at++
		}
		s.texts[s.found][0] = uint16(at + 1)
		for memory[at] != '\n' {
			at++
		}
		s.texts[s.found][1] = uint16(at)
	}
	return memory[s.texts[index][0]:s.texts[index][1]]
}

func (s *stepInput) answer(q question) string {
	switch q.topic {
	case askID:
		return strconv.Itoa(s.view.ID())
	case askClockwise:
		return literal.Bool(s.view.Open(state.Clockwise))
	case askCounterClockwise:
		return literal.Bool(s.view.Open(state.CounterClockwise))
	case askPebbles:
		return strconv.Itoa(s.view.Pebbles())
	case askCarried:
		return s.memory.carried(s.view.Carried())
	case askWhiteboard:
		return strconv.FormatUint(uint64(s.view.Whiteboard()), 10)
	case askOthers:
		return strconv.Itoa(s.view.Others())
	case askCount:
		return strconv.Itoa(s.view.Count(q.message))
	case askPeers:
		text := append(make([]byte, 0, 256), '(')
		for id, message := range s.view.Peers() {
			text = append(append(append(append(append(text, '('), idText(id)...), ','), message.text()...), ')', ',')
		}
		return closed(text)
	case askAligned:
		text := append(make([]byte, 0, 128), '(')
		for i := range s.view.Others() {
			text = append(append(text, literal.Bool(s.view.Aligned(i))...), ',')
		}
		return closed(text)
	case askBoardAligned:
		return literal.Bool(s.view.BoardAligned())
	case askLost:
		return literal.Bool(s.view.Lost())
	}
	if q.less != 0 {
		return s.memory.answer(q)
	}
	return answerOnField(s.field(int(q.field)), q)
}

// closed ends the text of a tuple, which need not be in the one form that literal writes.
func closed(text []byte) string {
	if len(text) == 1 {
		return "()"
	}
	return string(append(text, ')'))
}

func idText(id int) string {
	if id == state.NoID {
		return literal.None
	}
	return strconv.Itoa(id)
}

// An act is what a condition's when function is given.
type act state.Act[Memory]

func (a *act) answer(q question) string {
	switch {
	case q.topic == askMoved:
		return literal.Bool(a.Moved)
	case q.topic == askDied:
		return literal.Bool(a.Died)
	case q.topic == askClaimed:
		return literal.Bool(a.Action.Terminate)
	case q.later:
		return a.After.answer(q)
	default:
		return a.Before.answer(q)
	}
}

// A round is what a condition's check function is given. Its answers tell neither
// identifiers nor where the numbering of nodes starts, so no script can make the
// checker's reductions unsound.
type round struct{ before, after *state.Config[Memory] }

func (r round) answer(q question) string {
	c := r.before
	if q.later {
		c = r.after
	}
	switch q.topic {
	case askActive:
		return strconv.Itoa(c.Count(state.Active))
	case askDead:
		return strconv.Itoa(c.Count(state.Dead))
	case askTerminated:
		return strconv.Itoa(c.Count(state.Terminated))
	case askDormant:
		return literal.Bool(c.Dormant)
	case askMarks:
		text := append(make([]byte, 0, 256), '(')
		for _, part := range [...][]state.Mark{c.Marks[c.BlackHole:], c.Marks[:c.BlackHole]} {
			for _, mark := range part {
				text = append(strconv.AppendUint(text, uint64(mark), 10), ',')
			}
		}
		return closed(text)
	}
	var buffer [state.AgentLimit]state.Agent[Memory]
	return answerOnAgent(lineUp(buffer[:0], c)[q.agent], q)
}

func answerOnAgent(agent state.Agent[Memory], q question) string {
	switch q.topic {
	case askNode:
		return strconv.Itoa(agent.Node)
	case askFlipped:
		return literal.Bool(agent.Flipped)
	case askTransit:
		return strconv.Itoa(int(agent.Transit))
	case askCarried:
		return agent.Memory.carried(agent.Pebbles)
	default:
		return agent.Memory.answer(q)
	}
}

// lineUp appends the active agents in clockwise order, with the black hole as node 0.
// Those that tie are alike in all that a condition can ask.
func lineUp(agents []state.Agent[Memory], c *state.Config[Memory]) []state.Agent[Memory] {
	for _, agent := range c.Agents {
		if agent.Status == state.Active {
			agent.Node = (agent.Node - c.BlackHole + len(c.Marks)) % len(c.Marks)
			agents = append(agents, agent)
		}
	}
	slices.SortFunc(agents, func(a, b state.Agent[Memory]) int {
		return cmp.Or(stance(a)-stance(b), a.Pebbles-b.Pebbles, cmp.Compare(a.Memory, b.Memory))
	})
	return agents
}

// stance ranks agents by node, then by transit, and then by frame: by all that is the
// same in a reduced algorithm.
func stance(a state.Agent[Memory]) int {
	rank := 2 * (3*a.Node + int(a.Transit))
	if a.Flipped {
		rank++
	}
	return rank
}
