package state

// An Act is what one agent decided in a round and what came of it, without
// saying who or where it was.
type Act[M comparable] struct {
	Before, After M
	Action        Action
	Moved         bool // it crossed an edge, or set out to in an event
	Died          bool // the black hole destroyed it
}

// A Turn is an [Act] with the agent and the place.
type Turn[M comparable] struct {
	Act[M]
	ID      int
	Node    int  // where the agent decided
	Pebbles int  // what it carried then
	Mark    Mark // what was on the node then
	Lost    bool // another agent got the pebble or the whiteboard
	Target  int  // the node it claimed, tried to reach, or died on
	Fate    Fate

	Kind TurnKind

	// These are the agent's, and the whiteboard's, from before the turn. A flipped agent
	// does the mirror image of its Action. Under [FIFO], one that decides and has a Transit
	// has arrived on Node in this same turn.
	Flipped, HadLost, MarkFlipped bool
	Transit                       Direction
}

// A TurnKind says why an agent has a [Turn]. Only in the first does it decide anything.
type TurnKind uint8

// The kinds of turn. The last two occur only in events.
const (
	Decides TurnKind = iota
	Arrives          // from Node at Target; under [FIFO], only to die there
	Stands           // on the hole as it wakes, in another agent's event
)

// Heading returns the direction on the ring that the agent decided to take.
func (t *Turn[M]) Heading() Direction { return inFrame(t.Action.Move, t.Flipped) }

// Origin returns the [Agent.Node] from before the turn, on a ring of n nodes.
func (t *Turn[M]) Origin(n int) int {
	if t.Kind == Decides {
		return neighbour(t.Node, -t.Transit, n)
	}
	return t.Node
}

// inFrame translates between an agent's frame and the ring's, either way.
func inFrame[T Direction | int](offset T, flipped bool) T {
	if flipped {
		return -offset
	}
	return offset
}

// A Fate is how a turn ends for its agent.
type Fate uint8

// The fates.
const (
	Survives Fate = iota
	Dies
	ClaimsRightly
	ClaimsWrongly
)

// FateOf returns the fate of an agent that claims a node, or else ends its turn there.
func FateOf(claims bool, node, blackHole int) Fate {
	switch {
	case claims && node == blackHole:
		return ClaimsRightly
	case claims:
		return ClaimsWrongly
	case node == blackHole:
		return Dies
	default:
		return Survives
	}
}

// Status returns that of an agent with this fate.
func (f Fate) Status() Status {
	return [...]Status{Survives: Active, Dies: Dead, ClaimsRightly: Terminated, ClaimsWrongly: Terminated}[f]
}

// Solves reports whether a run is solved once an agent has this fate, under [SuccessOfOne].
func (f Fate) Solves() bool { return f == ClaimsRightly }

// A Round is the record of one round, or of one event.
type Round[M comparable] struct {
	// Number and Last are set by [Model.Run]. Last is later than Number when
	// the record stands for a stretch of identical idle rounds.
	Number, Last int

	Choice  Choice    // its Turn is that of the agent that took it
	Turns   []Turn[M] // of the agents that took part, by rising identifier
	Idle    bool      // the configuration did not change
	UsedIDs bool      // some agent looked at an identifier
	Dormant bool      // the hole had not woken when the round began, so it adds to no cost

	UsedPeers bool // some agent asked who else is on its node

	wasSolved, wasLocated bool
	queues                bool // the scheduler is [FIFO]
}

// Moves returns the number of traversals in the round, fatal ones included.
func (r *Round[M]) Moves() int {
	moves := 0
	for i := range r.Turns {
		if r.Turns[i].Moved {
			moves++
		}
	}
	return moves
}

// Solves reports whether the round, which ended in after, is the one that solves the run.
func (r *Round[M]) Solves(after *Config[M]) bool { return after.Solved && !r.wasSolved }

// Before returns the configuration that the round turned into after.
func (r *Round[M]) Before(after *Config[M]) *Config[M] {
	c := after.Clone()
	r.Undo(c)
	return c
}

// Undo takes the round back from the configuration in which it ended.
func (r *Round[M]) Undo(c *Config[M]) {
	c.Solved, c.Located, c.Dormant = r.wasSolved, r.wasLocated, r.Dormant
	for i := range r.Turns {
		t := &r.Turns[i]
		origin := t.Node
		if r.queues && t.Transit != Stay {
			origin = t.Origin(len(c.Marks))
			c.shiftQueue(origin, t.Transit, +1)
		}
		c.Agents[t.ID] = Agent[M]{
			Node: origin, Pebbles: t.Pebbles, Memory: t.Before, Flipped: t.Flipped, Lost: t.HadLost, Transit: t.Transit,
		}
		if t.Kind != Stands { // which is recorded after the marks have changed
			c.Marks[t.Node] = t.Mark
		}
		if t.Kind != Stands && c.FlippedMarks != nil {
			c.FlippedMarks[t.Node] = t.MarkFlipped
		}
	}
}
