package state

import "slices"

// A Status says whether an agent still takes part.
type Status uint8

// The statuses.
const (
	Active     Status = iota
	Terminated        // it has made its claim
	Dead              // it entered the black hole
)

// An Agent is one agent's part of a configuration. Once it is not active, all
// fields but Status are zero, so that equal futures have equal configurations.
type Agent[M comparable] struct {
	Status  Status
	Node    int
	Pebbles int // carried
	Memory  M
}

// A Config is the whole system between two rounds.
type Config[M comparable] struct {
	BlackHole int
	Agents    []Agent[M] // by identifier
	Marks     []Mark     // by node
	Solved    bool       // some agent has made a correct claim
}

// Clone returns a copy that shares nothing with c.
func (c *Config[M]) Clone() *Config[M] {
	return &Config[M]{c.BlackHole, slices.Clone(c.Agents), slices.Clone(c.Marks), c.Solved}
}

// Equal reports whether two configurations are the same.
func (c *Config[M]) Equal(other *Config[M]) bool {
	return slices.Equal(c.Agents, other.Agents) && slices.Equal(c.Marks, other.Marks) &&
		c.BlackHole == other.BlackHole && c.Solved == other.Solved
}

// Count returns the number of agents that have the given status.
func (c *Config[M]) Count(status Status) int {
	count := 0
	for i := range c.Agents {
		if c.Agents[i].Status == status {
			count++
		}
	}
	return count
}
