package impossibility

import (
	"slices"

	"bhcheck/state"
)

// Nobody is the value of [Plan.Confined] if no edge is ever missing.
const Nobody = -1

// A Plan is how the adversary of a dynamic ring meets the agents' first moves. It has
// two runs, of which one is to fail. The black hole is at node 0.
type Plan struct {
	// FirstMoves has, by identifier, the way that each agent first moves if it is alone
	// on a whole ring, in its own frame. It is Stay for one that claims or waits forever.
	FirstMoves []state.Direction

	Killed   []int // the agents that start where their first move is fatal
	Flipped  []int // those of them for which that takes the opposite frame
	Confined int   // the agent that is kept on its start and the next node clockwise

	// Starts differ in the node of every agent that is not killed. On too small a ring
	// they are not legal.
	Starts [2][]int
}

// newPlan kills a mover on each side of the black hole, if it can, and confines the next.
func newPlan(n int, orientation state.Orientation, firstMoves []state.Direction) Plan {
	p := Plan{FirstMoves: firstMoves, Confined: Nobody}
	starts := make([]int, len(firstMoves))
	for id, move := range firstMoves {
		if move == state.Stay {
			continue
		}
		switch fatal := state.Wrap(-int(move), n); {
		case !slices.Contains(starts, fatal):
			starts[id], p.Killed = fatal, append(p.Killed, id)
		case orientation == state.Unoriented && !slices.Contains(starts, n-fatal):
			starts[id], p.Killed, p.Flipped = n-fatal, append(p.Killed, id), append(p.Flipped, id)
		case p.Confined == Nobody:
			p.Confined = id
		}
	}

	// The others line up clockwise of the black hole, the confined agent last.
	p.Starts = [2][]int{starts, slices.Clone(starts)}
	next := 1
	if slices.Contains(starts, 1) {
		next++
	}
	for id := range starts {
		if starts[id] == 0 && id != p.Confined {
			p.Starts[0][id], p.Starts[1][id] = next, next+1
			next++
		}
	}
	if p.Confined != Nobody {
		if next > 1 {
			next++ // so that the agent before it does not see an edge go missing
		}
		p.Starts[0][p.Confined], p.Starts[1][p.Confined] = next, next+1
	}
	return p
}

// scenario returns the beginning of one of the two runs.
func (p *Plan) scenario(n, run int) *state.Scenario {
	return &state.Scenario{N: n, Starts: p.Starts[run], Flipped: p.Flipped}
}

// confine returns the adversary of one of the two runs. Whichever of its two nodes the
// confined agent is on, the edge that leads away from the other is missing.
func confine[M comparable](p *Plan, run int) state.Adversary[M] {
	return func(c *state.Config[M]) (state.Choice, bool) {
		if p.Confined == Nobody || c.Agents[p.Confined].Status != state.Active {
			return state.Choice{Missing: state.NoEdge}, true
		}
		edge := c.Agents[p.Confined].Node
		if edge == p.Starts[run][p.Confined] {
			edge--
		}
		return state.Choice{Missing: edge}, true
	}
}
