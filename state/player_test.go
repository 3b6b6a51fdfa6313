package state_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"bhcheck/state"
)

// puppets do as they are told, and remember what they have seen.
type puppets map[int]state.Action // by identifier

func (puppets) Init(int) string        { return "" }
func (puppets) Announce(string) string { return "hello" }

func (p puppets) Step(_ string, v *state.View[string]) (string, state.Action) {
	if p[v.ID()].Why == "panic" {
		panic("out of string")
	}
	return fmt.Sprintf("n=%d open=%v,%v pebbles=%d,%d board=%d peers=%v", v.N(), v.Open(state.CounterClockwise), v.Open(state.Clockwise),
		v.Pebbles(), v.Carried(), v.Whiteboard(), maps.Collect(v.Peers())), p[v.ID()]
}

// play runs one round on five nodes, with the black hole at node 0 and mark on node 4.
func play(communication state.Communication, nodes []int, mark state.Mark, actions puppets, choice state.Choice) (*state.Config[string], *state.Round[string], error) {
	model := &state.Model[string, string]{Algorithm: actions, N: 5, Agents: len(nodes), Communication: communication, Ring: state.Dynamic}
	c := &state.Config[string]{Marks: []state.Mark{4: mark}}
	for _, node := range nodes {
		c.Agents = append(c.Agents, state.Agent[string]{Node: node})
	}
	round, err := state.NewPlayer(model).Play(c, choice)
	return c, round, err
}

var whole = state.Choice{Missing: state.NoEdge}

func TestViews(t *testing.T) {
	for communication, want := range map[state.Communication]string{
		state.Pebble:     "n=5 open=true,false pebbles=2,0 board=0 peers=map[2:hello]",
		state.Whiteboard: "n=5 open=true,false pebbles=0,0 board=2 peers=map[2:hello]",
		state.FaceToFace: "n=5 open=true,false pebbles=0,0 board=0 peers=map[2:hello]",
		state.Vision:     "n=5 open=true,false pebbles=0,0 board=0 peers=map[2:]",
	} {
		mark := map[state.Communication]state.Mark{state.Pebble: 2, state.Whiteboard: 2}[communication]
		c, _, err := play(communication, []int{4, 3, 4}, mark, puppets{}, state.Choice{Missing: 4})
		if err != nil || c.Agents[0].Memory != want {
			t.Errorf("%s: the agent sees %q with error %v, want %q", communication, c.Agents[0].Memory, err, want)
		}
	}
}

func TestMovesAndClaims(t *testing.T) {
	c, round, err := play(state.FaceToFace, []int{1, 2, 3, 4, 2, 2}, 0, puppets{
		0: {Move: state.Clockwise}, 1: {Move: state.CounterClockwise}, // they cross
		2: {Move: state.Clockwise}, // blocked
		3: {Move: state.Clockwise}, // fatal
		4: {Terminate: true, Claim: -7},
		5: {Terminate: true, Claim: 1},
	}, state.Choice{Missing: 3})
	if err != nil {
		t.Fatal(err)
	}
	var got [][3]int
	for id, agent := range c.Agents {
		got = append(got, [3]int{int(agent.Status), agent.Node, round.Turns[id].Target})
	}
	const active, terminated, dead = int(state.Active), int(state.Terminated), int(state.Dead)
	want := [][3]int{{active, 2, 2}, {active, 1, 1}, {active, 3, 4}, {dead, 0, 0}, {terminated, 0, 0}, {terminated, 0, 3}}
	if !slices.Equal(got, want) || round.Moves() != 3 || !round.Solves(c) {
		t.Errorf("got %v with %d moves, want %v with 3", got, round.Moves(), want)
	}
	if before := round.Before(c); before.Solved || before.Count(state.Active) != 6 || before.Agents[3].Node != 4 {
		t.Errorf("the round began with %+v", before)
	}
}

func TestUndo(t *testing.T) {
	c, round, _ := play(state.Pebble, []int{4, 4, 1}, 1, puppets{0: {Take: true, Move: state.Clockwise}, 2: {Terminate: true, Claim: -1}}, whole)
	round.Undo(c)
	want := &state.Config[string]{Agents: []state.Agent[string]{{Node: 4}, {Node: 4}, {Node: 1}}, Marks: []state.Mark{4: 1}}
	if !c.Equal(want) {
		t.Errorf("got %+v", c)
	}
}

func TestContests(t *testing.T) {
	for winners, winner := range map[state.AgentSet]int{0: 0, 0b010: 1, 0b110: 1, 0b100: 2} {
		choice := state.Choice{Missing: state.NoEdge, Winners: winners}
		c, round, _ := play(state.Pebble, []int{4, 4, 4}, 1, puppets{0: {Take: true}, 1: {Take: true}, 2: {Take: true}}, choice)
		if c.Marks[4] != 0 || c.Agents[winner].Pebbles != 1 || c.Agents[(winner+1)%3].Pebbles != 0 || !round.Turns[(winner+1)%3].Lost {
			t.Errorf("winners %03b: the pebble ends in %+v", winners, c)
		}
		c, _, _ = play(state.Whiteboard, []int{4, 4, 4}, 9, puppets{0: {Write: true}, 1: {Write: true, Value: 1}, 2: {Write: true, Value: 2}}, choice)
		if int(c.Marks[4]) != winner {
			t.Errorf("winners %03b: the whiteboard holds %d", winners, c.Marks[4])
		}
	}
	if c, _, _ := play(state.Pebble, []int{4}, 2, puppets{0: {Take: true, Discard: true}}, whole); c.Marks[4] != 1 || c.Agents[0].Pebbles != 0 {
		t.Errorf("a discarded pebble is still there: %+v", c)
	}
	// A loser has nothing to drop.
	c, _, _ := play(state.Pebble, []int{4, 4}, 1, puppets{0: {Take: true}, 1: {Take: true, Drop: true}}, whole)
	if c.Marks[4] != 0 || c.Agents[1].Pebbles != 0 {
		t.Errorf("a pebble has appeared: %+v", c)
	}
}

func TestRulesAreEnforced(t *testing.T) {
	for _, c := range []struct {
		communication state.Communication
		action        state.Action
		want          string
	}{
		{state.FaceToFace, state.Action{Drop: true}, "uses a pebble in the f2f model"},
		{state.Pebble, state.Action{Write: true}, "writes to a whiteboard in the pebble model"},
		{state.Pebble, state.Action{Take: true}, "takes a pebble where none lies"},
		{state.Pebble, state.Action{Drop: true}, "drops a pebble that it does not carry"},
		{state.Vision, state.Action{Move: 2}, "moves by 2 nodes"},
		{state.Vision, state.Action{Move: state.Clockwise, Terminate: true}, "both moves and terminates"},
		{state.Vision, state.Action{Why: "panic"}, "out of string"},
	} {
		config, _, err := play(c.communication, []int{1, 3}, 0, puppets{0: {Move: state.Clockwise}, 1: c.action}, whole)
		rule, ok := errors.AsType[*state.RuleError](err)
		if !ok || rule.Agent != 1 || rule.Node != 3 || !strings.Contains(err.Error(), c.want) || config.Agents[0].Node != 1 {
			t.Errorf("got error %v and %+v, want %q and no change", err, config, c.want)
		}
	}
}

func TestPlacements(t *testing.T) {
	for placement, want := range map[state.Placement]int{state.Scattered: 5 * 4 * 3, state.CoLocated: 5} {
		model := &state.Model[string, string]{Algorithm: puppets{}, N: 6, Agents: 3, Communication: state.Pebble, Ring: state.Static, Placement: placement}
		seen := make(map[string]bool)
		for c, err := range model.Placements() {
			if err != nil {
				t.Fatal(err)
			}
			again, err := model.Place(0, []int{c.Agents[0].Node, c.Agents[1].Node, c.Agents[2].Node})
			if err != nil || !again.Equal(c) || c.Agents[2].Pebbles != 1 {
				t.Fatalf("%+v is placed as %+v, %v", c, again, err)
			}
			seen[fmt.Sprint(c)] = true
		}
		if len(seen) != want {
			t.Errorf("%d %s placements, want %d", len(seen), placement, want)
		}
	}
}
