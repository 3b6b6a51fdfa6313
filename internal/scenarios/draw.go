package scenarios

import (
	"errors"
	"math/bits"
	"math/rand/v2"
	"slices"

	"bhcheck/state"
)

// Of the starts that a model lists, a Placer keeps a sample of the first ones.
const (
	givenRead = 1 << 18
	givenKept = 1 << 15
)

// A Placer finds legal starts, with the black hole at node 0. It serves several goroutines.
type Placer[M, S comparable] struct {
	model *state.Model[M, S]
	first int     // the first node on which an agent may start
	given [][]int // the nodes of the listed starts
}

// NewPlacer returns the placer of a valid model.
func NewPlacer[M, S comparable](model *state.Model[M, S], rng *rand.Rand) (*Placer[M, S], error) {
	p := &Placer[M, S]{model: model}
	if model.Hole != state.Emerging {
		p.first = 1
	}
	if model.Placement != state.Given {
		return p, nil
	}
	read := 0
	for start := range model.Starts {
		nodes := make([]int, model.Agents) // Model.Place reports a start that is malformed
		for id := range min(len(nodes), len(start.Agents)) {
			nodes[id] = start.Agents[id].Node
		}
		if read++; read <= givenKept {
			p.given = append(p.given, nodes)
		} else if i := rng.IntN(read); i < givenKept {
			p.given[i] = nodes
		}
		if read == givenRead {
			break
		}
	}
	if read == 0 {
		return nil, errors.New("the algorithm lists no start")
	}
	return p, nil
}

// Draw returns a scenario that has random starts and frames, and no schedule. Extreme runs
// tend to start close to the black hole or to another agent, and so do most of these.
func (p *Placer[M, S]) Draw(rng *rand.Rand) state.Scenario {
	m, scenario := p.model, state.Scenario{N: p.model.N}
	for id := range m.Agents {
		if m.Orientation == state.Unoriented && rng.IntN(2) == 0 {
			scenario.Flipped = append(scenario.Flipped, id)
		}
	}
	if p.given != nil {
		scenario.Starts = slices.Clone(p.given[rng.IntN(len(p.given))])
		return scenario
	}
	var nodes []int
	for reach := []int{1, m.N}[rng.IntN(2)]; len(nodes) < m.Agents; {
		node := 0
		if len(nodes) > 0 && rng.IntN(4) > 0 {
			node = nodes[rng.IntN(len(nodes))]
		}
		node = state.Wrap(node+LogUniform(rng, reach)*(2*rng.IntN(2)-1), m.N)
		if node >= p.first && (m.Placement == state.CoLocated || !slices.Contains(nodes, node)) {
			nodes = append(nodes, node)
		}
	}
	rng.Shuffle(len(nodes), func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })
	scenario.Starts = p.Nearest(nodes)
	return scenario
}

// Nearest changes the agents' nodes into legal starts close to them, and returns those.
func (p *Placer[M, S]) Nearest(nodes []int) []int {
	m := p.model
	for id := range nodes {
		nodes[id] = min(max(nodes[id], p.first), m.N-1)
		for m.Placement == state.Scattered && slices.Contains(nodes[:id], nodes[id]) {
			nodes[id] = max((nodes[id]+1)%m.N, p.first)
		}
		if m.Placement == state.CoLocated {
			nodes[id] = nodes[0]
		}
	}
	if p.given != nil {
		distance := func(start []int) (sum int) {
			for id, node := range start {
				sum += max(node-nodes[id], nodes[id]-node)
			}
			return sum
		}
		copy(nodes, slices.MinFunc(p.given, func(a, b []int) int { return distance(a) - distance(b) }))
	}
	return nodes
}

// DrawWinners returns the choice with random winners. They are often few, or the smaller
// identifiers among them would always win.
func DrawWinners(rng *rand.Rand, choice state.Choice, agents int) state.Choice {
	for range LogUniform(rng, agents) {
		choice = choice.WithWinner(rng.IntN(agents))
	}
	return choice
}

// LogUniform draws from 1 to most, with about the same chance for each doubling.
func LogUniform(rng *rand.Rand, most int) int {
	low := 1 << rng.IntN(bits.Len(uint(most)))
	return low + rng.IntN(min(low, most-low+1))
}
