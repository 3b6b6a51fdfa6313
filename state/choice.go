package state

// NoEdge is the value of [Choice.Missing] when the ring is whole.
const NoEdge = -1

// An AgentSet holds identifier i in bit i.
type AgentSet uint8

const setSize = 8

// Has reports whether the set holds id.
func (s AgentSet) Has(id int) bool { return s>>id&1 != 0 }

// A Choice is all that the adversary decides in one round.
type Choice struct {
	Missing int // an edge, or NoEdge

	// Winners go first where agents compete for a pebble or a whiteboard.
	// Otherwise smaller identifiers go first. MoreWinners holds the identifiers from 8
	// on, less 8; [Choice.Wins] and [Choice.WithWinner] cover both.
	Winners, MoreWinners AgentSet

	// Wake wakes an [Emerging] hole after the movement.
	Wake bool

	// Turn is set by [TurnOf], exactly if the model has [Assumptions.Events].
	Turn uint8
}

// TurnOf returns the choice that gives an event to an agent. If that one is not
// [Agent.Ready], the turn passes to the next identifier that is, with 0 after the last.
func TurnOf(id int) Choice { return Choice{Missing: NoEdge, Turn: uint8(id + 1)} }

// Actor returns the agent that the choice gives a turn to, if there is one.
func (c Choice) Actor() (id int, ok bool) { return int(c.Turn) - 1, c.Turn != 0 }

// Wins reports whether an agent is among the winners.
func (c Choice) Wins(id int) bool { return c.winners()>>id&1 != 0 }

// WithWinner returns the choice with one more winner.
func (c Choice) WithWinner(id int) Choice { return c.withWinners(c.winners() | 1<<id) }

// team holds any identifier i in bit i.
type team uint16

func (c Choice) winners() team { return team(c.MoreWinners)<<setSize | team(c.Winners) }

func (c Choice) withWinners(winners team) Choice {
	c.Winners, c.MoreWinners = AgentSet(winners), AgentSet(winners>>setSize)
	return c
}
