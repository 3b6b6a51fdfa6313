package impossibility

import (
	"context"

	"bhcheck/checker"
	"bhcheck/state"
)

// A Trivial is the verdict on a case that has no opening.
type Trivial struct {
	Case    Case            `json:"case"`
	Verdict checker.Verdict `json:"verdict"`
}

// unmoved returns two placements, by identifier, that differ in every agent's node
// and fit on any ring.
func unmoved() []placement { return []placement{{1, 2, 3}, {2, 3, 1}} }

// A sitter stands for the algorithms of the trivial cases: nobody moves, and at most
// one agent claims. Rounds of waiting change nothing on the ring, so it has none.
type sitter struct {
	claims       bool
	agent, claim int
}

func (sitter) Init(int) struct{}          { return struct{}{} }
func (sitter) Announce(struct{}) struct{} { return struct{}{} }

func (s sitter) Step(_ struct{}, view *state.View[struct{}]) (struct{}, state.Action) {
	return struct{}{}, state.Action{Terminate: s.claims && view.ID() == s.agent, Claim: s.claim}
}

// trivialCases replays, on the real model, waiting forever and every claim of every
// agent.
func trivialCases(ctx context.Context, n int) ([]Trivial, error) {
	var claimants []sitter
	for i := range agents * n {
		claimants = append(claimants, sitter{true, i / n, i % n})
	}
	waiting, err := allFail(ctx, n, []sitter{{}}, NeverClaims)
	if err != nil {
		return nil, err
	}
	claiming, err := allFail(ctx, n, claimants, WrongClaim)
	return []Trivial{{NobodyMoves, waiting}, {EarlyClaim, claiming}}, err
}

// allFail decides whether each sitter meets the fate in one of the unmoved placements.
func allFail(ctx context.Context, n int, sitters []sitter, fate Fate) (checker.Verdict, error) {
	for _, s := range sitters {
		model := &state.Model[struct{}, struct{}]{
			Algorithm: s, N: n, Agents: agents,
			Communication: state.FaceToFace, Ring: state.Static, Placement: state.Scattered,
		}
		// These runs last a round or two, so there is nothing to interrupt.
		run, err := replayer[struct{}, struct{}]{model, state.Forever}.first(context.WithoutCancel(ctx), unmoved())
		if err != nil || run.Fate != fate {
			return checker.Incomplete, err
		}
	}
	return checker.Holds, nil
}
