package script_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"bhcheck/internal/hooks"
	"bhcheck/internal/script"
	"bhcheck/state"
)

type model = state.Model[script.Memory, script.Message]

// draft returns a random script with a clock that never stops. Its fields are read only
// on one kind of view, mostly of another model, so a sample misses that.
func draft(dice *rand.Rand) string {
	pick := func(options ...string) string { return options[dice.IntN(len(options))] }
	agents, communication, more := []int{2, 2, 2, 2, 3, 3, 3, 7}[dice.IntN(8)], "whiteboard", ""
	rare := []string{"view.lost", "False in view.aligned", fmt.Sprint("view.others == ", agents-1)}
	marking := []string{"write(1)", "write(me.stage % 2)", "pass"}
	if dice.IntN(2) == 0 {
		rare = append(rare, "not view.board_aligned")
	} else {
		communication, more = "pebble", "pebbles = 3, "
		rare = append(rare, fmt.Sprint("view.pebbles > ", agents), "view.carried > 2")
		marking = []string{"if view.carried: drop()", "if view.carried: drop()", "if view.pebbles: take()"}
	}
	if dice.IntN(2) == 0 {
		more, rare = more+"identifiers = False", append(rare, "view.others and view.peers[0][0] == None")
	} else {
		rare = append(rare, fmt.Sprint("view.id == ", agents-1), fmt.Sprint("view.others == 1 and view.peers[0][0] == ", agents-1))
	}
	var b strings.Builder
	fmt.Fprintf(&b, `algorithm(%d, %q, "co-located", %s)
memory(stage = 0, clock = 0, a = True, b = True)
def message(me): return me.stage == 1
def step(me, view):
    me.clock += 1
`, agents, communication, more)
	const stages = 4
	view := pick(rare...)
	for stage := range stages {
		fmt.Fprintf(&b, "    if me.stage == %d:\n        %s\n        me.%s = %s\n", stage, pick(marking...),
			pick("a", "b"), pick("me.clock < 12", "view.open(CW)", "view.count(True) > 0", "True"))
		fmt.Fprintf(&b, "        if %s and %s: move(%s)\n        me.stage = %d\n        return\n",
			view, pick("me.a", "me.b", "not me.a", "me.clock > 14"), pick("CW", "CCW"), min(stage+1, 1+dice.IntN(2*stages))%stages)
	}
	return b.String()
}

// Whatever has been guessed, and from whichever model, a reduction acts as its script does
// until it says that it is wrong. Learning then leads to one that is right.
func TestReducedScriptsActAlikeInEveryModel(t *testing.T) {
	merged, wrong := 0, 0
	for seed := range uint64(48) {
		source := draft(rand.New(rand.NewPCG(seed, 1)))
		in := mustInstance(t, source)
		plain := *in.Model
		reducer := hooks.Of(plain.Algorithm).NewReducer(in.Model, in.Spec)
		guess := reducer.Guess(t.Context())
		for flags := 0; flags < 16; {
			plain.Orientation = []state.Orientation{state.Oriented, state.Unoriented}[flags&1]
			plain.Scheduler = []state.Scheduler{state.Synchronous, state.Asynchronous}[flags>>1&1]
			plain.Ring = []state.Ring{state.Dynamic, state.Static}[flags>>1&1]
			plain.Hole = []state.Hole{state.Fixed, state.Emerging}[flags>>2&1]
			plain.Success = []state.Success{state.SuccessOfOne, state.SuccessOfAll}[flags>>3]
			r, err := reducer.Reduce(guess, true)
			if err != nil {
				t.Fatalf("%v, for\n%s", err, source)
			}
			reduced := plain
			reduced.Algorithm = r.Algorithm
			if merged += playAlike(t, rand.New(rand.NewPCG(seed, uint64(flags))), &plain, &reduced, r.Wrong); t.Failed() {
				t.Fatalf("in the model %v of\n%s", plain.Departures(), source)
			} else if r.Wrong() {
				guess, wrong = reducer.Guess(t.Context()), wrong+1
			} else {
				flags++
			}
		}
	}
	if merged == 0 || wrong == 0 {
		t.Errorf("%d memories were reduced, and %d guesses were wrong", merged, wrong)
	}
}

// playAlike plays one random run on both models, and counts the memories that differ.
func playAlike(t *testing.T, dice *rand.Rand, plain, reduced *model, wrong func() bool) (merged int) {
	t.Helper()
	full, lean := plain.NewConfig(), reduced.NewConfig()
	for id := range plain.Agents {
		full.Agents[id], lean.Agents[id] = plain.NewAgent(id, 2), reduced.NewAgent(id, 2)
		flipped := plain.Orientation == state.Unoriented && dice.IntN(2) == 0
		full.Agents[id].Flipped, lean.Agents[id].Flipped = flipped, flipped
	}
	player, twin := state.NewPlayer(plain), state.NewPlayer(reduced)
	for played := 0; played < 60 && full.Count(state.Active) > 0; played++ {
		var choices []state.Choice
		for round, err := range player.Branches(full) {
			if err != nil {
				t.Fatal(err)
			}
			choices = append(choices, round.Choice)
		}
		choice := choices[dice.IntN(len(choices))]
		want, err := player.Play(full, choice)
		got, twinErr := twin.Play(lean, choice)
		if wrong() {
			return merged
		} else if err != nil || twinErr != nil {
			t.Errorf("the script gives %v, and the reduced one %v", err, twinErr)
			return merged
		}
		for i, turn := range got.Turns {
			if turn.Action.Discard = false; turn.Action != want.Turns[i].Action || turn.Mark != want.Turns[i].Mark {
				t.Errorf("the script does %+v, and the reduced one %+v", want.Turns[i], turn)
				return merged
			} else if turn.After != want.Turns[i].After {
				merged++
			}
		}
	}
	return merged
}
