package space

import (
	"cmp"

	"github.com/cespare/xxhash/v2"

	"bhcheck/checker/internal/engine"
	"bhcheck/state"
)

// word returns that of an agent on a ring of the model's size.
func (e *evaluator[K, M, S]) word(agent *local[M]) (uint32, error) {
	switch agent.Status {
	case state.Dead:
		return dead, nil
	case state.Terminated:
		return terminated, nil
	}
	number, err := e.localOf(*agent)
	return uint32(state.Wrap(agent.Node+int(agent.Transit), e.model.N))<<localBits | number, err
}

// localOf returns the number of an active agent's local state, wherever it is.
func (e *evaluator[K, M, S]) localOf(agent local[M]) (uint32, error) {
	if agent.Node = 0; e.Reflected && agent.Flipped {
		if err := e.reflect(&agent); err != nil {
			return 0, err
		}
	}
	return e.number(agent)
}

// reflect gives an agent the other frame, and the memory with which it should act alike.
func (e *evaluator[K, M, S]) reflect(agent *local[M]) error {
	own := agent.Memory.Rest
	other, ok := e.reflections[own]
	if !ok {
		if other = e.hooks.Reflect(own); e.hooks.Reflect(other) != own {
			return ErrNeedsFrames
		} else if len(e.reflections) == maxReflections {
			clear(e.reflections)
		}
		e.reflections[own] = other
	}
	agent.Memory.Rest, agent.Flipped = other, !agent.Flipped
	return nil
}

const maxReflections = 1 << 14

// pack returns a key that has all values of counters in it.
func (e *evaluator[K, M, S]) pack(c *state.Config[split[M]]) (key K, err error) {
	e.spots = e.spots[:0]
	for node := range c.Marks {
		if m := markOn(c, node); m != 0 {
			e.spots = append(e.spots, spot{uint32(node), m})
		}
	}
	key[0] = e.markings.pack(e.spots)<<statusBits | bit(c.Solved, isSolved) | bit(c.Located, isLocated) | bit(c.Dormant, isDormant)
	for id := 0; id < len(c.Agents) && err == nil; id++ {
		key[1+id], err = e.word(&c.Agents[id])
	}
	if err == nil {
		e.expander.arrange(&key)
	}
	return key, cmp.Or(err, e.expander.err)
}

func markOn[M comparable](c *state.Config[M], node int) mark {
	if c.FlippedMarks != nil && c.FlippedMarks[node] {
		return mark(c.Marks[node]) | flippedMark
	}
	return mark(c.Marks[node])
}

func setMark[M comparable](c *state.Config[M], s spot) {
	if c.Marks[s.node] = state.Mark(s.mark); c.FlippedMarks != nil {
		c.FlippedMarks[s.node] = s.mark >= flippedMark
	}
}

// stateOf returns the state of the search for a configuration.
func (e *evaluator[K, M, S]) stateOf(c *state.Config[split[M]]) (engine.State[K], error) {
	key, err := e.pack(c)
	step := engine.Step[K]{To: key}
	if err == nil {
		e.expander.normalize(&step, true)
	}
	return engine.State[K]{Key: step.To, Value: step.Value}, cmp.Or(err, e.expander.err)
}

func (e *evaluator[K, M, S]) unpack(key *K, c *state.Config[split[M]]) *state.Config[split[M]] {
	status := (*key)[0]
	c.BlackHole, c.Solved, c.Located, c.Dormant = 0, status&isSolved != 0, status&isLocated != 0, status&isDormant != 0
	clear(c.Marks)
	clear(c.FlippedMarks)
	e.spots = e.markings.unpack(e.spots[:0], status>>statusBits)
	for _, s := range e.spots {
		setMark(c, s)
	}
	for id := range c.Agents {
		agent := &c.Agents[id]
		if *agent = e.local((*key)[1+id]); agent.Status == state.Active {
			agent.Node = state.Wrap(int((*key)[1+id]>>localBits)-int(agent.Transit), e.model.N)
		}
	}
	return c
}

// enter fills a configuration with one of the algorithm's own, as its steps would leave it.
func (e *evaluator[K, M, S]) enter(to *state.Config[split[M]], from *state.Config[M]) *state.Config[split[M]] {
	convert(to, from, func(memory M) split[M] { return split[M]{Rest: memory} })
	for id := range to.Agents {
		if agent := &to.Agents[id]; agent.Status == state.Active {
			e.reduce(agent)
		}
	}
	return to
}

// reduce takes an agent whose memory is all in Rest.
func (e *evaluator[K, M, S]) reduce(agent *local[M]) {
	if memory := &agent.Memory.Rest; e.hooks.Reduce != nil {
		var keepsPebbles bool
		if *memory, keepsPebbles = e.hooks.Reduce(*memory); !keepsPebbles {
			agent.Pebbles = 0
		}
	}
	agent.Memory = e.splitter.split(agent.Memory.Rest)
}

// convert fills a configuration with one that differs only in the type of its memories.
func convert[A, B comparable](to *state.Config[B], from *state.Config[A], memory func(A) B) *state.Config[B] {
	to.BlackHole, to.Solved, to.Located, to.Dormant = from.BlackHole, from.Solved, from.Located, from.Dormant
	to.Marks, to.FlippedMarks = append(to.Marks[:0], from.Marks...), append(to.FlippedMarks[:0], from.FlippedMarks...)
	to.Agents = to.Agents[:0]
	for _, a := range from.Agents {
		agent := state.Agent[B]{
			Status: a.Status, Node: a.Node, Pebbles: a.Pebbles, Flipped: a.Flipped, Lost: a.Lost, Transit: a.Transit, Ahead: a.Ahead,
		}
		if a.Status == state.Active {
			agent.Memory = memory(a.Memory)
		}
		to.Agents = append(to.Agents, agent)
	}
	return to
}

// withAlgorithm returns a model that differs only in its algorithm, and lists no starts.
func withAlgorithm[A, B, S comparable](m *state.Model[A, S], algorithm state.Algorithm[B, S]) *state.Model[B, S] {
	return &state.Model[B, S]{
		Algorithm: algorithm, N: m.N, Agents: m.Agents, Communication: m.Communication, Ring: m.Ring, Placement: m.Placement,
		Assumptions: m.Assumptions, ToldN: m.ToldN,
	}
}

func (e *evaluator[K, M, S]) traits(number uint32) traits {
	l := e.local(number)
	return traits{form: form{cmp.Or(l.Memory.Counter, noCounter), l.Memory.Update}, transit: l.Transit}
}

func (e *evaluator[K, M, S]) rank(number uint32) uint64 {
	e.text = encode(e.text[:0], new(e.local(number)))
	return xxhash.Sum64(e.text) | 1
}

func (e *evaluator[K, M, S]) edit(number uint32, change edit) (uint32, error) {
	l := e.local(number)
	switch change.kind {
	case setValue, setOffset:
		l.Memory.Update = engine.Update{Value: change.value, Relative: change.kind == setOffset}
	case setAhead:
		l.Ahead = int(change.value)
	case mirror:
		l.Flipped, l.Transit = !l.Flipped, -l.Transit
	}
	return e.localOf(l)
}
