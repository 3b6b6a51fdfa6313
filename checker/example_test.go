package checker_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"bhcheck/checker"
	"bhcheck/properties"
	"bhcheck/state"
)

// In buddies a scout tries the next node and comes back, while a watcher waits.
type buddies struct{}

// A buddy is an agent's memory. Its message is whether it is the scout.
type buddy struct {
	Scout bool
	Stage int // crossings of the scout in this cautious step
}

func (buddies) Init(id int) buddy { return buddy{Scout: id == 1} }

func (buddies) Announce(me buddy) bool { return me.Scout }

func (buddies) Step(me buddy, view *state.View[bool]) (buddy, state.Action) {
	way := [3]state.Direction{state.Clockwise, state.CounterClockwise, state.Clockwise}[me.Stage]
	action := state.Action{Move: way}
	switch {
	case me.Scout:
	case me.Stage < 2:
		way, action = state.Clockwise, state.Action{Why: "it watches"}
	case view.Count(true) == 0:
		return me, state.Action{Terminate: true, Claim: 1, Why: "the scout did not come back"}
	}
	if view.Open(way) {
		me.Stage = (me.Stage + 1) % 3
	}
	return me, action
}

// Check an algorithm of your own, with a bound and an invariant.
func Example() {
	const n = 8
	spec := &properties.Spec[buddy]{
		MaxRounds: properties.AtMost(3 * n),
		Invariants: []properties.Invariant[buddy]{{
			Name:  "watcher-survives",
			When:  func(act state.Act[buddy]) bool { return act.Died && !act.Before.Scout },
			Check: func(_, _ *state.Config[buddy]) error { return errors.New("the watcher dies") },
		}},
	}
	for _, ring := range []state.Ring{state.Static, state.Dynamic} {
		model := &state.Model[buddy, bool]{
			Algorithm: buddies{}, N: n, Agents: 2,
			Communication: state.FaceToFace, Placement: state.CoLocated, Ring: ring,
		}
		result, err := checker.Check(context.Background(), model, spec, checker.Options{})
		if err != nil {
			log.Fatal(err)
		}
		if c := result.Counterexample(); c != nil {
			fmt.Printf("%s: %s is violated: %s\n", ring, c.Property, c.Reason)
		} else if result.Verdict == checker.Holds {
			fmt.Printf("%s: at most %d rounds and %d moves\n", ring, result.Worst.Rounds, result.Worst.Moves)
		}
	}
	// Output:
	// static: at most 21 rounds and 25 moves
	// dynamic: termination is violated: round 1 repeats forever, and no agent makes a correct claim
}
