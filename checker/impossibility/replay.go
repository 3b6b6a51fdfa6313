package impossibility

import (
	"context"
	"slices"

	"bhcheck/checker"
	"bhcheck/state"
)

// A Fate is how an algorithm fares in one run.
type Fate string

// The fates. The first three are failures.
const (
	WrongClaim  Fate = "wrong-claim"  // some agent makes a wrong claim
	AllDead     Fate = "all-dead"     // all enter the black hole
	NeverClaims Fate = "never-claims" // some live on, and the run repeats with no claim
	Solved      Fate = "solved"       // some claim is made, and all are correct
	Undecided   Fate = "undecided"    // the run has neither ended nor repeated at the limit
)

// Fails reports whether the fate defeats the algorithm.
func (f Fate) Fails() bool { return f == WrongClaim || f == AllDead || f == NeverClaims }

// A Run is a placement that has been played on the real model, no further than its
// first wrong claim.
type Run struct {
	Fate     Fate
	Scenario *state.Scenario
	Result   state.Result
}

// A replayer plays placements that are by identifier.
type replayer[M, S comparable] struct {
	model     *state.Model[M, S]
	maxRounds int
}

// replay plays one placement with no edge missing.
func (r replayer[M, S]) replay(ctx context.Context, starts placement) (Run, error) {
	return r.play(ctx, &state.Scenario{N: r.model.N, Starts: starts[:]})
}

// play plays a scenario. The end of ctx leaves it Undecided.
func (r replayer[M, S]) play(ctx context.Context, scenario *state.Scenario) (Run, error) {
	result, err := r.model.Run(ctx, scenario, r.goesOn)
	if err != nil {
		return Run{}, &checker.FaultError{Scenario: scenario, Err: err}
	}
	return Run{fateOf(&result), scenario, result}, nil
}

// goesOn is the observer that stops a run at the limit, or at a wrong claim.
func (r replayer[M, S]) goesOn(round *state.Round[M], _ *state.Config[M]) bool {
	return round.Last < r.maxRounds && !slices.ContainsFunc(round.Turns, claimsWrongly)
}

func fateOf(result *state.Result) Fate {
	switch {
	case result.Outcome == state.WrongClaim:
		return WrongClaim
	case result.Outcome == state.Incomplete:
		return Undecided
	case len(result.Claims) > 0:
		return Solved
	case result.Repeats == state.Span{}:
		return AllDead
	default:
		return NeverClaims
	}
}

func claimsWrongly[M comparable](t state.Turn[M]) bool { return t.Action.Terminate && t.Target != 0 }

// first plays the placements in turn and returns the first run that fails, or else
// the last run.
func (r replayer[M, S]) first(ctx context.Context, placements []placement) (run Run, err error) {
	for _, p := range placements {
		if run, err = r.replay(ctx, p); err != nil || run.Fate.Fails() {
			break
		}
	}
	return run, err
}
