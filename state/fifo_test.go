package state_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bhcheck/state"
)

var fifo = state.Assumptions{Scheduler: state.FIFO}

func TestOnlyTheFirstOnALinkHasATurn(t *testing.T) {
	model := pair(fifo, func(steps int, view *state.View[int]) state.Action {
		if steps == 0 {
			return state.Action{Move: state.Clockwise}
		}
		return state.Action{Write: true, Value: 10*view.Whiteboard() + state.Mark(view.ID()+1)}
	})
	model.Agents = 3
	// They set out as 2, 0, 1. The fourth turn is offered to the last, and passes to 2.
	var choices []state.Choice
	for _, id := range []int{2, 0, 1, 1, 0, 1} {
		choices = append(choices, state.TurnOf(id))
	}
	config, _, err := model.After(0, []int{1, 1, 1}, choices[:3])
	if err != nil {
		t.Fatal(err)
	}
	for id, want := range []int{1, 2, 0} {
		if got := config.Agents[id]; got.Ahead != want || got.Node != 1 || got.Transit != state.Clockwise {
			t.Errorf("agent %d is %+v, want it behind %d", id, got, want)
		}
	}
	if _, _, err = model.Advance(config, choices[3:]); err != nil {
		t.Fatal(err)
	}
	if config.Marks[2] != 312 {
		t.Errorf("the agents wrote %d as they arrived, want 312", config.Marks[2])
	}
}

func TestAgentsBehindAStarvedOneStarve(t *testing.T) {
	model := pair(fifo, func(_ int, view *state.View[int]) state.Action {
		return state.Action{Move: state.Direction(min(view.ID(), 1))}
	})
	model.Agents = 3
	// The turn of agent 2, which is behind 1, passes to 0.
	schedule := state.Schedule{Turns: []int{1, 2, 2}, Loop: state.Span{From: 3, To: 3}}
	got, err := model.Run(t.Context(), &state.Scenario{N: 5, Starts: []int{1, 1, 1}, Schedule: schedule}, nil)
	if err != nil || got.Outcome != state.Unfair || !slices.Equal(got.Starved, []int{1, 2}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestABrokenRuleLeavesTheAgentOnItsLink(t *testing.T) {
	model := pair(fifo, func(steps int, _ *state.View[int]) state.Action {
		return state.Action{Move: state.Clockwise, Take: steps == 1}
	})
	config, _, err := model.After(0, []int{1, 1}, []state.Choice{state.TurnOf(0), state.TurnOf(1)})
	if err != nil {
		t.Fatal(err)
	}
	before := config.Clone()
	player, errs := state.NewPlayer(model), []error{}
	for range 2 { // the player serves on after an error
		for _, err := range player.Branches(config) {
			errs = append(errs, err)
		}
	}
	if len(errs) != 2 || !config.Equal(before) {
		t.Fatalf("got %v, and %+v", errs, config)
	}
	if broken, ok := errors.AsType[*state.RuleError](errs[1]); !ok || broken.Node != 2 {
		t.Errorf("got %v", errs[1])
	}
}

// queued is FIFO as it is defined: the asynchronous scheduler, and a list for each link.
type queued struct {
	player *state.Player[int, int]
	config *state.Config[int]
	links  map[[2]int][]int
}

func (q *queued) link(id int) [2]int {
	return [2]int{q.config.Agents[id].Node, int(q.config.Agents[id].Transit)}
}

func (q *queued) play(t *testing.T, choice state.Choice) {
	t.Helper()
	id, _ := choice.Actor()
	play := func() {
		if _, err := q.player.Play(q.config, state.TurnOf(id)); err != nil {
			t.Fatal(err)
		}
	}
	if q.config.Agents[id].Transit != state.Stay {
		q.links[q.link(id)] = q.links[q.link(id)][1:]
		play()
	}
	if q.config.Agents[id].Status == state.Active {
		play()
	}
	if q.config.Agents[id].Transit != state.Stay {
		q.links[q.link(id)] = append(q.links[q.link(id)], id)
	}
	if choice.Wake {
		q.config.Dormant = false
		for id := range q.config.Agents {
			if q.config.Agents[id].Status == state.Active && q.link(id) == [2]int{q.config.BlackHole, 0} {
				q.config.Agents[id] = state.Agent[int]{Status: state.Dead}
			}
		}
	}
}

// want returns the configuration with each agent's place in its list, and those with none ahead.
func (q *queued) want() (c *state.Config[int], ready []int) {
	c = q.config.Clone()
	for id := range c.Agents {
		a := &c.Agents[id]
		if a.Ahead = max(0, slices.Index(q.links[q.link(id)], id)); a.Ahead == 0 && a.Status == state.Active {
			ready = append(ready, id)
		}
	}
	return c, ready
}

func TestFIFOAgreesWithQueues(t *testing.T) {
	longest := 0
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		assumptions := state.Assumptions{Scheduler: state.FIFO, Orientation: state.Unoriented, Hole: state.Emerging}
		model := pair(assumptions, func(steps int, view *state.View[int]) state.Action {
			r := rand.New(rand.NewPCG(seed, uint64(steps+4*view.Others()+16*view.ID()+64*int(view.Whiteboard()))))
			if r.IntN(40) == 0 {
				return state.Action{Terminate: true, Claim: r.IntN(5)}
			}
			move := state.Direction(r.IntN(3) - 1)
			return state.Action{Move: move, Write: r.IntN(2) == 0, Value: state.Mark(r.IntN(3))}
		})
		model.Agents = 4
		config, err := model.Begin(&state.Scenario{Starts: []int{2, 2, 2, 2}, Flipped: []int{1}})
		if err != nil {
			t.Fatal(err)
		}
		overtaking := *model
		overtaking.Scheduler = state.Asynchronous
		player, q := state.NewPlayer(model), queued{state.NewPlayer(&overtaking), config.Clone(), map[[2]int][]int{}}
		for event := 0; event < 60 && config.Count(state.Active) > 0; event++ {
			before, ready := q.want()
			var actors []int
			for round, err := range player.Branches(config) {
				if err != nil || round.Idle != config.Equal(before) || !round.Before(config).Equal(before) {
					t.Fatalf("seed %d: %+v from %+v: %v", seed, round, before, err)
				}
				id, _ := round.Choice.Actor()
				actors = append(actors, id)
			}
			if actors = slices.Compact(actors); !slices.Equal(actors, ready) {
				t.Fatalf("seed %d: %v have turns in %+v", seed, actors, before)
			}
			choice := state.TurnOf(ready[random.IntN(len(ready))])
			choice.Wake = random.IntN(20) == 0
			if _, err := player.Play(config, choice); err != nil {
				t.Fatal(err)
			}
			q.play(t, choice)
			if want, _ := q.want(); !config.Equal(want) {
				t.Fatalf("seed %d: %s", seed, cmp.Diff(*want, *config))
			}
			for _, link := range q.links {
				longest = max(longest, len(link))
			}
		}
	}
	if longest < 3 {
		t.Errorf("no queue is longer than %d", longest)
	}
}
