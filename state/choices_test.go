package state_test

import (
	"reflect"
	"slices"
	"testing"

	"bhcheck/state"
)

func TestHoldIsAChoiceInEachRound(t *testing.T) {
	var (
		held    state.Schedule
		choices []state.Choice
	)
	for _, choice := range []state.Choice{
		{Missing: 2}, {Missing: 2}, {Missing: state.NoEdge},
		state.Choice{Missing: 1}.WithWinner(9), {Missing: 1, Wake: true},
	} {
		held.Hold(choice, state.Span{From: len(choices) + 1, To: len(choices) + 3})
		choices = append(choices, choice, choice, choice)
	}
	if want := state.NewSchedule(choices); !reflect.DeepEqual(held, want) {
		t.Errorf("got %+v, want %+v", held, want)
	}
}

func TestOpeningsAreTheBranchesWithoutContests(t *testing.T) {
	for _, scheduler := range []state.Scheduler{state.Synchronous, state.Asynchronous} {
		stay := func(int, *state.View[int]) state.Action { return state.Action{} }
		model := pair(state.Assumptions{Scheduler: scheduler}, stay)
		if !model.Events() {
			model.Ring = state.Dynamic
		}
		config, err := model.Place(0, []int{2, 2})
		if err != nil {
			t.Fatal(err)
		}
		player, want := state.NewPlayer(model), []state.Choice{{Missing: 3}}
		for round, err := range player.Branches(config) {
			if err != nil {
				t.Fatal(err)
			}
			want = append(want, round.Choice)
		}
		if got := player.Openings([]state.Choice{{Missing: 3}}, config); len(got) < 3 || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", scheduler, got, want)
		}
	}
}
