package packed

import "bhcheck/state"

// A local state is all that an agent takes with it from node to node.
type local[M comparable] struct {
	Memory  M
	Pebbles int
}

// A codec translates between configurations and keys.
type codec[K Key, M comparable] struct {
	space  *Space[K]
	locals *interner[local[M]]
}

func (c *codec[K, M]) number(agent *state.Agent[M]) (uint32, error) {
	number := firstLocal + c.locals.number(local[M]{agent.Memory, agent.Pebbles})
	if number > localMask {
		return 0, ErrFull
	}
	return number, nil
}

func (c *codec[K, M]) agent(word uint32) state.Agent[M] {
	switch word & localMask {
	case dead:
		return state.Agent[M]{Status: state.Dead}
	case terminated:
		return state.Agent[M]{Status: state.Terminated}
	}
	l := c.locals.value(word&localMask - firstLocal)
	return state.Agent[M]{Node: int(word >> localBits), Pebbles: l.Pebbles, Memory: l.Memory}
}

// pack returns the key of an initial configuration.
func (c *codec[K, M]) pack(config *state.Config[M]) (K, error) {
	var key K
	key[0] = c.space.grounds.pack(config.Marks) << 1
	for id := range config.Agents {
		number, err := c.number(&config.Agents[id])
		if err != nil {
			return key, err
		}
		key[1+id] = uint32(config.Agents[id].Node)<<localBits | number
	}
	if c.space.Anonymous {
		sortAgents(&key, c.space.agents)
	}
	return key, nil
}

func (c *codec[K, M]) unpack(key *K, config *state.Config[M]) {
	config.Solved = Solved(key)
	c.space.grounds.unpack((*key)[0]>>1, config.Marks)
	for id := range config.Agents {
		config.Agents[id] = c.agent((*key)[1+id])
	}
}
