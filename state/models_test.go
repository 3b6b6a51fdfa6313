package state_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bhcheck/state"
)

// A counted rule is given how many steps the agent has taken, up to a few.
type countedRule func(steps int, view *state.View[int]) state.Action

func (countedRule) Init(int) int           { return 0 }
func (countedRule) Announce(steps int) int { return steps }
func (r countedRule) Step(steps int, view *state.View[int]) (int, state.Action) {
	return min(steps+1, 3), r(steps, view)
}

func pair(assumptions state.Assumptions, r countedRule) *state.Model[int, int] {
	return &state.Model[int, int]{
		Algorithm: r, N: 5, Agents: 2, Communication: state.Whiteboard, Ring: state.Static, Placement: state.CoLocated, Assumptions: assumptions,
	}
}

func stays(int, *state.View[int]) state.Action { return state.Action{} }

func TestOutcomesInOtherModels(t *testing.T) {
	claimsAhead := func(int, *state.View[int]) state.Action { return state.Action{Terminate: true, Claim: 1} }
	firstClaims := func(steps int, view *state.View[int]) state.Action {
		return state.Action{Terminate: view.ID() == 0 && steps == 2, Claim: 1}
	}
	walks := func(int, *state.View[int]) state.Action { return state.Action{Move: state.Clockwise} }
	events, emerging := state.Assumptions{Scheduler: state.Asynchronous}, state.Assumptions{Hole: state.Emerging}
	right := []state.Claim{{Round: 3, Correct: true}}
	for name, c := range map[string]struct {
		model    *state.Model[int, int]
		scenario state.Scenario
		want     state.Result
	}{
		"a flipped agent claims the other way": {
			pair(state.Assumptions{Orientation: state.Unoriented}, claimsAhead), state.Scenario{Flipped: []int{1}},
			state.Result{Outcome: state.WrongClaim, Claims: []state.Claim{{Round: 1, Correct: true}, {Round: 1, Agent: 1, Node: 3}}, Rounds: 1, Played: 1},
		},
		"an agent dies when it arrives, and passes its turns on": {
			pair(events, walks), state.Scenario{Schedule: state.Schedule{Turns: []int{0, 0, 0, 0}}},
			state.Result{Outcome: state.NeverSolved, Played: 4},
		},
		"a loop that starves an agent": {
			pair(events, stays), state.Scenario{Schedule: state.Schedule{Turns: []int{0}, Loop: state.Span{From: 1, To: 1}}},
			state.Result{Outcome: state.Unfair, Played: 4, Repeats: state.Span{From: 4, To: 4}, Starved: []int{1}},
		},
		"turns in rotation are fair": {
			pair(events, stays), state.Scenario{},
			state.Result{Outcome: state.NeverSolved, Played: 8, Repeats: state.Span{From: 7, To: 8}},
		},
		"a hole that sleeps": {
			pair(emerging, stays), state.Scenario{},
			state.Result{Outcome: state.NeverWakes, Played: 4, Repeats: state.Span{From: 4, To: 4}, Dormant: true},
		},
		"a hole that wakes under the agents, long after they came to rest": {
			pair(emerging, stays), state.Scenario{BlackHole: 4, Schedule: state.Schedule{Wake: 1_000_000_000}},
			state.Result{Outcome: state.NeverSolved, Played: 1_000_000_000, Woke: 1_000_000_000},
		},
		"costs count from the waking": {
			pair(emerging, firstClaims), state.Scenario{Schedule: state.Schedule{Wake: 1}},
			state.Result{Outcome: state.Solved, Claims: right, Rounds: 2, SolvingRound: 3, Played: 4, Repeats: state.Span{From: 4, To: 4}, Woke: 1},
		},
		"one claim is not the success of all": {
			pair(state.Assumptions{Success: state.SuccessOfAll}, firstClaims), state.Scenario{},
			state.Result{Outcome: state.NeverSolved, Claims: right, Played: 4, Repeats: state.Span{From: 4, To: 4}},
		},
	} {
		c.scenario.N, c.scenario.Starts = 5, []int{4, 4}
		scenario, err := state.ParseScenario(c.scenario.Encode())
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		got, err := c.model.Run(t.Context(), scenario, nil)
		if diff := cmp.Diff(c.want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestViewWithholdsWhatTheModelDoes(t *testing.T) {
	for want, ask := range map[string]func(*state.View[int]){
		"agents have none": func(v *state.View[int]) { v.ID() },
		"unknown":          func(v *state.View[int]) { v.N() },
		"TellsLosers":      func(v *state.View[int]) { v.Lost() },
	} {
		model := pair(state.Assumptions{Anonymous: true, UnknownN: true}, func(_ int, view *state.View[int]) state.Action {
			ask(view)
			return state.Action{}
		})
		_, err := model.Run(t.Context(), &state.Scenario{N: 5, Starts: []int{1, 1}}, nil)
		if _, broke := errors.AsType[*state.RuleError](err); !broke || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

// Ten agents write, and then each says whether it has lost and whose frame the board has.
func TestAnyAgentCanWinAContest(t *testing.T) {
	var seen [][2]bool
	model := pair(state.Assumptions{Orientation: state.Unoriented, TellsLosers: true}, func(steps int, view *state.View[int]) state.Action {
		if steps == 1 {
			seen = append(seen, [2]bool{view.Lost(), view.BoardAligned()})
		}
		return state.Action{Write: steps == 0, Value: 7}
	})
	model.Agents = 10
	start, err := model.Begin(&state.Scenario{Starts: slices.Repeat([]int{2}, 10), Flipped: []int{9}})
	if err != nil {
		t.Fatal(err)
	}
	config, ways := start.Clone(), 0
	for _, err := range state.NewPlayer(model).Branches(config) {
		if ways++; err != nil {
			t.Fatal(err)
		}
	}
	if ways != 10 || !config.Equal(start) {
		t.Errorf("there are %d ways to settle the contest, and they leave %+v", ways, config)
	}
	whole := state.Choice{Missing: state.NoEdge}
	if _, _, err := model.Advance(config, []state.Choice{whole.WithWinner(9), whole}); err != nil {
		t.Fatal(err)
	}
	if want := append(slices.Repeat([][2]bool{{true, false}}, 9), [2]bool{false, true}); !slices.Equal(seen, want) {
		t.Errorf("the agents see %v, want %v", seen, want)
	}
}

func TestAnonymousPeersComeInOneOrder(t *testing.T) {
	var orders [][]int
	model := pair(state.Assumptions{Anonymous: true}, func(steps int, view *state.View[int]) state.Action {
		var order []int
		for id, message := range view.Peers() {
			order = append(order, id, message)
		}
		if steps == 0 {
			orders = append(orders, order)
		}
		return state.Action{}
	})
	model.Agents = 3
	for _, memories := range [][]int{{0, 1, 2}, {2, 1, 0}} {
		config, _ := model.Place(0, []int{2, 2, 2})
		for id, memory := range memories {
			config.Agents[id].Memory = memory
		}
		if _, _, err := model.Advance(config, []state.Choice{{Missing: state.NoEdge}}); err != nil {
			t.Fatal(err)
		}
	}
	want := []int{state.NoID, 1, state.NoID, 2}
	if diff := cmp.Diff([][]int{want, want}, orders); diff != "" {
		t.Error(diff)
	}
}

func TestRoundsSayWhetherPeersWereUsed(t *testing.T) {
	for name, ask := range map[string]func(*state.View[int]){
		"Others":  func(v *state.View[int]) { v.Others() },
		"Count":   func(v *state.View[int]) { v.Count(0) },
		"Peers":   func(v *state.View[int]) { v.Peers() },
		"Aligned": func(v *state.View[int]) { v.Aligned(0) },
	} {
		model := pair(state.Assumptions{}, func(steps int, view *state.View[int]) state.Action {
			if steps == 0 && view.ID() == 0 {
				ask(view)
			}
			return state.Action{}
		})
		config, _ := model.Place(0, []int{2, 2})
		player := state.NewPlayer(model)
		for _, want := range []bool{true, false} {
			round, err := player.Play(config, state.Choice{Missing: state.NoEdge})
			if err != nil || round.UsedPeers != want {
				t.Errorf("%s: got %+v, %v; want UsedPeers to be %t", name, round, err, want)
			}
		}
	}
}

func TestAnonymousPeersAreOrderedByTextWithoutAllocating(t *testing.T) {
	var order [3]int
	model := pair(state.Assumptions{Anonymous: true}, func(steps int, view *state.View[int]) state.Action {
		i := 0
		for _, message := range view.Peers() {
			if steps == 0 {
				order[i] = message
			}
			i++
		}
		return state.Action{}
	})
	model.Agents = 4
	config, _ := model.Place(0, []int{2, 2, 2, 2})
	config.Agents[1].Memory, config.Agents[2].Memory, config.Agents[3].Memory = 9, 1000, 20
	player := state.NewPlayer(model)
	allocations := testing.AllocsPerRun(10, func() {
		round, _ := player.Play(config, state.Choice{Missing: state.NoEdge})
		round.Undo(config)
	})
	if allocations != 0 || order != [3]int{1000, 20, 9} {
		t.Errorf("the order is %v, for %v allocations", order, allocations)
	}
}
