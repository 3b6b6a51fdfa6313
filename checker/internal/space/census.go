package space

import (
	"math/bits"

	"bhcheck/checker/internal/engine"
)

// Census returns the number of different memories among the local states that are reached
// with the given values, and that of their messages. With nil it takes all local states.
func (s *Space[K, M, S]) Census(reached map[uint32]engine.Values) (memories, messages int) {
	byRest := make(map[split[M]]engine.Values)
	add := func(m split[M], values engine.Values) {
		rest := split[M]{m.Rest, m.Counter, engine.Update{Relative: true}}
		all := byRest[rest]
		if m.Relative {
			all.Join(values, m.Value)
		} else {
			all.Add(m.Value, m.Value)
		}
		byRest[rest] = all
	}
	for number := range uint32(s.Locals()) {
		values, ok := reached[number]
		if m := s.locals.value(number).Memory; ok || reached == nil {
			if add(m, values); s.Reflected {
				m.Rest = s.hooks.Reflect(m.Rest)
				add(m, values)
			}
		}
	}
	p, announced := s.newSplitter(), make(map[S]bool)
	for rest, values := range byRest {
		next := 0 // the first value whose message may be new
		for i, word := range values {
			for memories += bits.OnesCount64(word); word != 0 && !p.mute; word &= word - 1 {
				if value := 64*i + bits.TrailingZeros64(word); value >= next {
					next = p.listen(announced, &rest, value) + 1
				}
			}
		}
	}
	return memories, len(announced)
}

// listen notes a message, and returns a value through which it stays the same. It survives a
// memory that no agent has held: that of one on its way into the black hole, for example.
func (s *splitter[M, S]) listen(announced map[S]bool, rest *split[M], value int) (through int) {
	defer func() { _ = recover() }()
	memory := s.join(rest, int32(value))
	if announced[s.announce(memory)] = true; s.UniformThrough != nil && rest.Counter != 0 {
		return min(s.UniformThrough(memory, int(rest.Counter)), engine.MaxValue)
	}
	return value
}
