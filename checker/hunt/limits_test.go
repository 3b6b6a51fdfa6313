package hunt_test

import (
	"context"
	"errors"
	"testing"

	"bhcheck/checker/hunt"
	"bhcheck/properties"
	"bhcheck/state"
)

// A clock claims its own node after a wait, and counts the steps that are asked of it.
type clock struct {
	wait, steps int
	claims      func() // is called as it does so
}

func (*clock) Init(int) int          { return 0 }
func (*clock) Announce(int) struct{} { return struct{}{} }

func (c *clock) Step(time int, _ *state.View[struct{}]) (int, state.Action) {
	if c.steps++; time == c.wait {
		c.claims()
	}
	return time + 1, state.Action{Terminate: time == c.wait}
}

// family has only the largest ring.
func (c *clock) family(n int) (*state.Model[int, struct{}], *properties.Spec[int], error) {
	if n < state.MaxNodes {
		return nil, nil, errors.ErrUnsupported
	}
	return &state.Model[int, struct{}]{
		Algorithm: c, N: n, Agents: 1, Communication: state.Vision, Ring: state.Dynamic, Placement: state.CoLocated,
	}, nil, nil
}

func TestSearchKeepsToItsWorkWithinARun(t *testing.T) {
	const limit = 5000
	c := &clock{wait: 1_000_000}
	result := search(t, c.family, state.MaxNodes, hunt.Options{Objective: hunt.Rounds, MaxPlayed: limit, Workers: 1})
	if result.Witness != nil || c.steps < limit/2 || c.steps > limit {
		t.Errorf("got %+v after %d steps", result, c.steps)
	}
}

func TestSearchEndsWithItsContextWhileItReplays(t *testing.T) {
	ctx, stop := context.WithCancelCause(t.Context())
	defer stop(nil)
	cause := errors.New("enough")
	c := &clock{wait: 10_000, claims: func() { stop(cause) }}
	result, err := hunt.Search(ctx, c.family, state.MaxNodes, hunt.Options{Objective: hunt.Rounds, Workers: 1})
	if err != nil || result.Counterexample != nil || !errors.Is(result.Stopped, cause) || c.steps > c.wait+100 {
		t.Errorf("got %+v, %v after %d steps", result, err, c.steps)
	}
}

func TestSimplifyEndsWithItsContext(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	c := &clock{wait: 10_000}
	m, _, _ := c.family(state.MaxNodes)
	witness := &state.Scenario{N: m.N, Starts: []int{2}}
	if got, err := hunt.Simplify(ended, m, witness, hunt.Rounds); got != witness || err != nil || c.steps > 100 {
		t.Errorf("got %v, %v after %d steps", got, err, c.steps)
	}
}
