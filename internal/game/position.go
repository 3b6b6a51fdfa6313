// Package game lets a person play the adversary: stop a run at some round, see what
// each choice is worth, and go on differently.
package game

import (
	"context"
	"fmt"
	"slices"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/trace"
	"bhcheck/state"
)

// maxRound bounds the choices that a position keeps, one for each round.
const maxRound = 1_000_000

// A Position is a run that has been stopped after some round.
type Position struct {
	subject catalog.Subject
	prefix  checker.Prefix
}

// At returns the position after a round of a scenario; round 0 is the start.
func At(ctx context.Context, subject catalog.Subject, scenario *state.Scenario, round int) (*Position, error) {
	if round < 0 || round > maxRound {
		return nil, fmt.Errorf("round %d is out of range: a run can branch after rounds 0 to %d", round, maxRound)
	}
	var choices []state.Choice
	err := subject.Play(ctx, scenario, func(f *trace.Frame) bool {
		for len(choices) < min(f.Last, round) {
			choices = append(choices, f.Choice)
		}
		return f.Last < round
	})
	switch {
	case err != nil:
		return nil, err
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case len(choices) < round:
		return nil, fmt.Errorf("the run has no round %d", round)
	}
	return &Position{subject, checker.Prefix{BlackHole: scenario.BlackHole, Starts: scenario.Starts, Choices: choices}}, nil
}

// Hold returns the run that goes on with a choice, keeps its edge missing for the
// given number of rounds, which may be state.Forever, and then leaves the ring whole.
func (p *Position) Hold(choice state.Choice, rounds int) (*state.Scenario, error) {
	if rounds < 1 {
		return nil, fmt.Errorf("an edge is held for at least 1 round, not %d", rounds)
	}
	scenario := p.after(choice).scenario()
	if choice.Missing != state.NoEdge {
		played := len(p.prefix.Choices)
		scenario.Missing[len(scenario.Missing)-1].To = played + min(rounds, state.Forever-played)
	}
	return scenario, nil
}

func (p *Position) after(choice state.Choice) *Position {
	next := *p
	next.prefix.Choices = append(slices.Clip(p.prefix.Choices), choice)
	return &next
}

// scenario returns the run that leaves the ring whole from here on.
func (p *Position) scenario() *state.Scenario {
	scenario := &state.Scenario{
		N: p.subject.Info().N, BlackHole: p.prefix.BlackHole, Starts: p.prefix.Starts,
		Schedule: state.NewSchedule(p.prefix.Choices),
	}
	p.subject.Stamp(scenario)
	return scenario
}
