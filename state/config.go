package state

import "slices"

// A Status says whether an agent still takes part.
type Status uint8

// The statuses.
const (
	Active     Status = iota
	Terminated        // it has made its claim
	Dead              // the black hole has destroyed it
)

// An Agent is one agent's part of a configuration. Once it is not active, all
// fields but Status are zero, so that equal futures have equal configurations.
type Agent[M comparable] struct {
	Status  Status
	Node    int
	Pebbles int // carried
	Memory  M

	Flipped bool      // its clockwise is the ring's counter-clockwise
	Lost    bool      // see [View.Lost]
	Transit Direction // in which it has left Node and not yet arrived, as the ring sees it
	Ahead   int       // under [FIFO], how many agents in transit on its link must arrive first
}

// Ready reports whether the agent can have a turn.
func (a *Agent[M]) Ready() bool { return a.Status == Active && a.Ahead == 0 }

// A Config is the whole system between two rounds.
type Config[M comparable] struct {
	BlackHole int
	Agents    []Agent[M] // by identifier
	Marks     []Mark     // by node
	Solved    bool       // see [Success]

	Located bool // under [SuccessOfAll], some agent has made a correct claim
	Dormant bool // the hole is [Emerging], and has not woken

	// FlippedMarks says of each whiteboard that is not blank whether a flipped agent
	// wrote it. It is nil unless agents have whiteboards and no orientation.
	FlippedMarks []bool
}

// Clone returns a copy that shares nothing with c.
func (c *Config[M]) Clone() *Config[M] {
	clone := *c
	clone.Agents, clone.Marks, clone.FlippedMarks = slices.Clone(c.Agents), slices.Clone(c.Marks), slices.Clone(c.FlippedMarks)
	return &clone
}

// Equal reports whether two configurations are the same.
func (c *Config[M]) Equal(other *Config[M]) bool {
	return slices.Equal(c.Agents, other.Agents) && c.sameRing(other)
}

// sameRing compares all but the agents.
func (c *Config[M]) sameRing(other *Config[M]) bool {
	return slices.Equal(c.Marks, other.Marks) && slices.Equal(c.FlippedMarks, other.FlippedMarks) &&
		c.BlackHole == other.BlackHole && c.Solved == other.Solved && c.Located == other.Located && c.Dormant == other.Dormant
}

// Turned returns a copy in which everything lies so many nodes further clockwise.
func (c *Config[M]) Turned(nodes int) *Config[M] {
	turned, n := c.Clone(), len(c.Marks)
	turned.BlackHole = Wrap(c.BlackHole+nodes, n)
	for id := range turned.Agents {
		if a := &turned.Agents[id]; a.Status == Active {
			a.Node = Wrap(a.Node+nodes, n)
		}
	}
	for node, mark := range c.Marks {
		turned.Marks[Wrap(node+nodes, n)] = mark
	}
	for node, flipped := range c.FlippedMarks {
		turned.FlippedMarks[Wrap(node+nodes, n)] = flipped
	}
	return turned
}

func (c *Config[M]) markFlipped(node int) bool { return c.FlippedMarks != nil && c.FlippedMarks[node] }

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
