package impossibility

import "bhcheck/state"

// agents is the size of the team that the FaceToFace theorem is about.
const agents = 3

// Slices is the number of openings.
const Slices = 2 * len(directions) * len(directions)

var directions = [...]state.Direction{state.CounterClockwise, state.Stay, state.Clockwise}

// An Opening is the first round in which any agent moves. The adversary has put
// one that moves, the first mover, where that move kills it. The two others are
// the second and the third agent, by rising identifier.
type Opening struct {
	First  state.Direction
	Others [2]state.Direction
}

// openings returns them in the order of their slices.
func openings() []Opening {
	var all []Opening
	for _, first := range [...]state.Direction{state.CounterClockwise, state.Clockwise} {
		for _, others := range jointMoves() {
			all = append(all, Opening{first, others})
		}
	}
	return all
}

// jointMoves returns all that two agents can do in a round, short of terminating.
func jointMoves() [][2]state.Direction {
	var all [][2]state.Direction
	for _, second := range directions {
		for _, third := range directions {
			all = append(all, [2]state.Direction{second, third})
		}
	}
	return all
}

// A placement holds the starts of the first mover, the second agent and the third.
// The black hole is at node 0.
type placement [agents]int

// A board is a ring of n nodes on which an opening is played.
type board struct {
	n int
	Opening
}

// place returns the placement that starts the second and the third agent on the
// given nodes, and whether it is scattered and safe.
func (b board) place(second, third int) (placement, bool) {
	p := placement{state.Wrap(-int(b.First), b.n), state.Wrap(second, b.n), state.Wrap(third, b.n)}
	return p, p[1] != 0 && p[2] != 0 && p[0] != p[1] && p[0] != p[2] && p[1] != p[2]
}

// before is place, given the two agents' nodes after the opening.
func (b board) before(at [2]int) (placement, bool) {
	return b.place(at[0]-int(b.Others[0]), at[1]-int(b.Others[1]))
}

// pair returns the nodes of the second and the third agent, if the one with index x
// is on node and the other is on beside.
func pair(x, node, beside int) (at [2]int) {
	at[x], at[1-x] = node, beside
	return at
}
