package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"bhcheck/state"
)

// fullRing is the largest ring on which every node is drawn.
const fullRing = 12

// drawRing draws the ring after a step on one line, clockwise from node 0, such as
//
//	[0 BH]--[1]--[2 a0 *] x [3 a1]--
//
// On a large ring it leaves out nodes that are far from anything of note.
func (r *Run) drawRing(s *Step) string {
	n := r.Scenario.N
	contents, edges := r.drawNodes(s), r.drawEdges(s)
	notable := func(node int) bool {
		return n <= fullRing || node < 0 || node == n || contents[node] != "" || edges[node] != "" || edges[state.Wrap(node-1, n)] != ""
	}

	var b strings.Builder
	for node := range n {
		switch {
		case notable(node), notable(node-1) && notable(node+1):
			fmt.Fprintf(&b, "[%d%s]", node, contents[node])
		case notable(node - 1):
			b.WriteString("...")
		default:
			continue
		}
		b.WriteString(cmp.Or(edges[node], "--"))
	}
	return strings.TrimRight(b.String(), " ")
}

// drawNodes returns what is on each node that is not empty.
func (r *Run) drawNodes(s *Step) map[int]string {
	contents := map[int]string{r.Scenario.BlackHole: " BH"}
	if s.Dormant {
		contents[r.Scenario.BlackHole] = " bh"
	}
	for id, agent := range s.Agents {
		if agent.Status == state.Active && agent.Transit == state.Stay {
			contents[agent.Node] += " " + drawAgent(id, agent)
		}
	}
	for _, mark := range s.Marks {
		contents[mark.Node] += " " + drawMark(mark.Value, r.Communication) + when(mark.Flipped, prime)
	}
	return contents
}

// drawEdges draws each edge that is missing, or has agents in transit.
func (r *Run) drawEdges(s *Step) map[int]string {
	travellers := make(map[int][]string)
	for _, id := range r.drawingOrder(s) {
		switch agent := s.Agents[id]; agent.Transit {
		case state.Clockwise:
			travellers[agent.Node] = append(travellers[agent.Node], drawAgent(id, agent)+">")
		case state.CounterClockwise:
			edge := state.Wrap(agent.Node-1, r.Scenario.N)
			travellers[edge] = append(travellers[edge], "<"+drawAgent(id, agent))
		}
	}
	edges := make(map[int]string)
	for edge, names := range travellers {
		edges[edge] = "-(" + strings.Join(names, " ") + ")-"
	}
	if s.Missing != state.NoEdge {
		edges[s.Missing] = " x "
	}
	return edges
}

// drawingOrder lists the agents so that those in a queue stand behind each other.
func (r *Run) drawingOrder(s *Step) []int {
	ids := make([]int, len(s.Agents))
	for id := range ids {
		ids[id] = id
	}
	if r.HasQueues() {
		place := func(id int) int { return -int(s.Agents[id].Transit) * (s.Agents[id].Ahead + 1) }
		slices.SortFunc(ids, func(a, b int) int { return place(a) - place(b) })
	}
	return ids
}

// prime marks a flipped agent, and what one has written.
const prime = "'"

func drawAgent(id int, agent Agent) string {
	return fmt.Sprintf("a%d", id) + when(agent.Flipped, prime)
}

func drawMark(mark state.Mark, communication state.Communication) string {
	switch {
	case communication == state.Whiteboard:
		return fmt.Sprintf("w=%d", mark)
	case mark > state.MaxAgents:
		return fmt.Sprintf("*%d", mark)
	default:
		return strings.Repeat("*", int(mark))
	}
}

// legend explains drawRing, and how to read the run in its model.
func (r *Run) legend() string {
	mark := map[state.Communication]string{state.Pebble: " * a pebble,", state.Whiteboard: " w= a whiteboard,"}
	edge := " x the missing edge.\n"
	if r.InTurns() {
		edge = " (a0>) agent 0 in transit.\n"
	}
	return fmt.Sprintf("Each ring is drawn clockwise, as it is after the %s.\n", r.Unit()) +
		"BH is the black hole, a0 agent 0," + mark[r.Communication] + edge +
		when(r.HasQueues(), "In (a1> a0>), a0 is in front, and a1 has no turn until a0 has arrived.\n") +
		when(r.Hole == state.Emerging, "bh is the hole while it is dormant and harmless.\n") +
		when(r.Orientation == state.Unoriented, "a0' is flipped: its clockwise is the ring's counter-clockwise.\n") +
		when(r.BoardsHaveFrames(), "w=1' was written by a flipped agent.\n") +
		when(r.Anonymous, "The agents are numbered only for the reader.\n")
}
