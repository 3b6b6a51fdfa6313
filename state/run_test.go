package state_test

import (
	"flag"
	"testing"

	"pgregory.net/rapid"

	"bhcheck/state"
)

// A bouncer walks clockwise, turns round at a missing edge unless it is patient, and
// claims its own node once it has turned often enough.
type bouncer struct {
	patient bool
	turns   int
}

func (bouncer) Init(int) int          { return 0 }
func (bouncer) Announce(int) struct{} { return struct{}{} }

func (b bouncer) Step(turns int, v *state.View[struct{}]) (int, state.Action) {
	direction := state.Direction(1 - turns%2*2)
	switch {
	case v.Open(direction) || b.patient:
		return turns, state.Action{Move: direction}
	case turns == b.turns:
		return turns, state.Action{Terminate: true}
	default:
		return (turns + 1) % 4, state.Action{}
	}
}

func (b bouncer) model() *state.Model[int, struct{}] {
	return &state.Model[int, struct{}]{Algorithm: b, N: 5, Agents: 1, Communication: state.Vision, Ring: state.Dynamic, Placement: state.Scattered}
}

// Run skips idle rounds and finds repetitions. This does neither.
func TestRunAgreesWithPlayingEveryRound(t *testing.T) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		model := bouncer{rapid.Bool().Draw(t, "patient"), rapid.IntRange(0, 5).Draw(t, "turns")}.model()
		var choices []state.Choice
		for _, edge := range rapid.SliceOfN(rapid.IntRange(state.NoEdge, 3), 1, 8).Draw(t, "edges") {
			for range rapid.IntRange(1, 4).Draw(t, "length") {
				choices = append(choices, state.Choice{Missing: edge})
			}
		}
		scenario := &state.Scenario{N: 5, Starts: []int{2}, Schedule: state.NewSchedule(choices)}
		scenario.Loop = state.Span{From: rapid.IntRange(1, len(choices)).Draw(t, "loop"), To: len(choices)}
		got, err := model.Run(t.Context(), scenario, nil)
		if err != nil {
			t.Fatal(err)
		}

		config, _ := model.Place(0, scenario.Starts)
		history, player := []*state.Config[int]{config.Clone()}, state.NewPlayer(model)
		for next := 0; len(history) <= 1000 && config.Count(state.Active) > 0; next++ {
			if next == len(choices) {
				next = scenario.Loop.From - 1
			}
			if _, err := player.Play(config, choices[next]); err != nil {
				t.Fatal(err)
			}
			history = append(history, config.Clone())
		}
		if wrong := config.Count(state.Terminated) > 0; wrong != (got.Outcome == state.WrongClaim) {
			t.Fatalf("got %+v", got)
		}
		if config.Count(state.Active) == 0 {
			if got.Played != len(history)-1 || got.Repeats != (state.Span{}) {
				t.Fatalf("got %+v, but the run ends in round %d", got, len(history)-1)
			}
			return
		}
		for round := got.Repeats.To; round < len(history); round++ {
			if got.Repeats.From == 0 || !history[round].Equal(history[round-got.Repeats.To+got.Repeats.From-1]) {
				t.Fatalf("got %+v, but round %d is no repetition", got, round)
			}
		}
	})
}

func TestLongAbsenceCostsNothing(t *testing.T) {
	const last = 1 << 50
	scenario := &state.Scenario{N: 5, Starts: []int{4}}
	scenario.Missing = []state.Absence{{Edge: 4, From: 1, To: last}}
	got, err := bouncer{patient: true}.model().Run(t.Context(), scenario, nil)
	if err != nil || got.Outcome != state.NeverSolved || got.Played != last+1 {
		t.Errorf("got %+v, %v", got, err)
	}
}
