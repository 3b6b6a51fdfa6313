package proof

import (
	"slices"

	"bhcheck/internal/automaton"
	"bhcheck/state"
)

// What happens within a node is asked of the player that holds the rules, on a ring that has
// only that node's agents.

// staged is the node on which the player is given a site.
const staged = 1

// A standIn is the algorithm in which the agent with memory i announces message i, and
// then does what a function says.
type standIn struct {
	messages []string
	step     func(i int, view *state.View[string]) state.Action
}

func (standIn) Init(id int) int         { return id }
func (s standIn) Announce(i int) string { return s.messages[i] }

func (s standIn) Step(i int, view *state.View[string]) (int, state.Action) { return i, s.step(i, view) }

// play returns a site after a round, in which its agents have these identifiers.
func (s *system) play(here site, ids []int, algorithm standIn, choice state.Choice) (*state.Config[int], error) {
	model := &state.Model[int, string]{
		Algorithm: algorithm, N: state.MinNodes, Agents: s.Agents, Communication: s.Communication, Assumptions: s.Assumptions,
	}
	c := model.NewConfig()
	for id := range c.Agents {
		c.Agents[id].Status = state.Dead
	}
	for i, a := range here.agents {
		c.Agents[ids[i]] = state.Agent[int]{Node: staged, Pebbles: a.carried, Memory: i, Flipped: a.flipped, Lost: a.lost}
	}
	if c.Marks[staged] = here.value; here.flipped {
		c.FlippedMarks[staged] = true
	}
	_, err := state.NewPlayer(model).Play(c, choice)
	return c, err
}

// look returns what each agent of a site sees, and which of the others are its peers.
func (s *system) look(here site, ids []int, messages []string, missing state.Direction) (views []automaton.View, peers [][]int, _ error) {
	views, peers = make([]automaton.View, len(ids)), make([][]int, len(ids))
	edges := map[state.Direction]int{state.Stay: state.NoEdge, state.Clockwise: staged, state.CounterClockwise: staged - 1}
	_, err := s.play(here, ids, standIn{messages, func(i int, seen *state.View[string]) state.Action {
		view := &views[i]
		*view = automaton.View{
			ID: ids[i], Pebbles: seen.Pebbles(), Carried: seen.Carried(), Whiteboard: seen.Whiteboard(),
			BoardOpposed: !seen.BoardAligned(), TellsLosers: s.TellsLosers, Lost: s.TellsLosers && seen.Lost(),
		}
		for _, side := range []state.Direction{state.Clockwise, state.CounterClockwise} {
			if !seen.Open(side) {
				view.Missing = side
			}
		}
		for id, message := range seen.Peers() {
			peer := automaton.Peer{ID: id, Message: message, Opposed: !seen.Aligned(len(view.Peers))}
			who := slices.Index(ids, id)
			for j := 0; who < 0; j++ { // among anonymous agents that look alike, any will do
				opposed := here.agents[j].flipped != here.agents[i].flipped
				if j != i && messages[j] == message && opposed == peer.Opposed && !slices.Contains(peers[i], j) {
					who = j
				}
			}
			view.Peers, peers[i] = append(view.Peers, peer), append(peers[i], who)
		}
		return state.Action{}
	}}, state.Choice{Missing: edges[missing]})
	return views, peers, err
}

// A settlement is what a round leaves on a site, and with each of its agents.
type settlement struct {
	mark
	carried [state.MaxAgents]int
	lost    [state.MaxAgents]bool
	err     error
}

// settle works out the marks and pebbles. Some set of winners gives each way to end a
// contest, whatever the identifiers.
func (s *system) settle(here site, actions []state.Action, winners state.AgentSet) (after settlement) {
	ids := make([]int, len(here.agents))
	for i, a := range here.agents {
		ids[i], after.carried[i] = i, a.carried
	}
	if after.mark = here.mark; !slices.ContainsFunc(actions, func(a state.Action) bool { return a != state.Action{} }) {
		return after
	}
	act := func(i int, _ *state.View[string]) state.Action { return actions[i] }
	c, err := s.play(here, ids, standIn{make([]string, len(ids)), act}, state.Choice{Missing: state.NoEdge, Winners: winners})
	after.mark, after.err = mark{c.Marks[staged], c.FlippedMarks != nil && c.FlippedMarks[staged]}, err
	for i := range ids {
		after.carried[i], after.lost[i] = c.Agents[i].Pebbles, c.Agents[i].Lost
	}
	return after
}
