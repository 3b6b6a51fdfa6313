package game

import (
	"context"
	"errors"

	"bhcheck/checker"
	"bhcheck/properties"
	"bhcheck/state"
	"bhcheck/store"
)

// The bounds of one search, which someone is waiting for.
const (
	maxOptionStates = 1_000_000 // options are weighed unasked, and several at a time
	maxWorstStates  = 30_000_000
	maxBytes        = 512 << 20
)

// ErrTooLarge means that the worst case is out of reach of an interactive search.
var ErrTooLarge = errors.New("too many states remain for an exact answer here; bhcheck hunt searches further")

// Fault is the outcome of a run in which an agent breaks the rules of the model.
const Fault state.Outcome = "error"

// Worst is the most harm that the adversary can still do.
type Worst struct {
	// Outcome is the first failure that it can force, or else Solved.
	Outcome state.Outcome

	// Rounds and Moves are the greatest costs of a solved run, from its start.
	Rounds, Moves int

	// The runs with those costs. If the outcome is a failure, both show it.
	RoundsWitness, MovesWitness *state.Scenario
}

// An Option is a choice for the next round.
type Option struct {
	state.Choice
	Worst *Worst // after it; nil if that is out of reach
}

// Options returns the choices that differ for the agents. If one is out of reach, it
// does not try those after it, which are about as large.
func (p *Position) Options(ctx context.Context) ([]Option, error) {
	choices, err := p.subject.Choices(&p.prefix)
	if err != nil {
		return nil, err
	}
	options := make([]Option, len(choices))
	for i, choice := range choices {
		options[i].Choice = choice
		if err == nil {
			options[i].Worst, err = p.after(choice).search(ctx, maxOptionStates)
		}
	}
	if err != nil && !errors.Is(err, ErrTooLarge) {
		return nil, err
	}
	return options, nil
}

// Worst searches every run that goes on from the position. If the position has a
// claim already, or no active agent, that is its outcome.
func (p *Position) Worst(ctx context.Context) (*Worst, error) { return p.search(ctx, maxWorstStates) }

func (p *Position) search(ctx context.Context, maxStates int64) (*Worst, error) {
	if worst, err := p.settled(ctx); worst != nil || err != nil {
		return worst, err
	}
	if p.subject.Info().N > checker.MaxNodes {
		return nil, ErrTooLarge
	}
	result, err := p.subject.Check(ctx, checker.Options{
		Properties: []string{properties.Safety, properties.Termination},
		From:       &p.prefix,
		MaxStates:  maxStates,
		Store:      store.Options{Kind: store.Memory, Budget: maxBytes},
	})
	if fault, ok := errors.AsType[*checker.FaultError](err); ok {
		return failure(Fault, fault.Scenario), nil
	} else if err != nil {
		return nil, err
	}
	switch c, w := result.Counterexample(), result.Worst; {
	case c != nil && c.Property == properties.Safety:
		return failure(state.WrongClaim, c.Scenario), nil
	case c != nil:
		return failure(state.NeverSolved, c.Scenario), nil
	case w != nil:
		return &Worst{state.Solved, w.Rounds, w.Moves, w.RoundsWitness, w.MovesWitness}, nil
	default:
		return nil, ErrTooLarge
	}
}

// settled returns the outcome that the rounds so far have decided, or nil.
func (p *Position) settled(ctx context.Context) (*Worst, error) {
	played := len(p.prefix.Choices)
	if played == 0 {
		return nil, nil
	}
	scenario := p.scenario()
	result, _, err := p.subject.Run(ctx, scenario, played)
	if _, broke := errors.AsType[*state.RuleError](err); broke {
		return failure(Fault, scenario), nil
	}
	switch {
	case err != nil:
		return nil, err
	case ctx.Err() != nil:
		return nil, ErrTooLarge
	case result.Outcome == state.WrongClaim, result.Outcome == state.NeverSolved && result.Repeats == state.Span{}:
		return failure(result.Outcome, scenario), nil
	case result.Rounds > 0:
		return &Worst{state.Solved, result.Rounds, result.Moves, scenario, scenario}, nil
	default:
		return nil, nil
	}
}

func failure(outcome state.Outcome, scenario *state.Scenario) *Worst {
	return &Worst{Outcome: outcome, RoundsWitness: scenario, MovesWitness: scenario}
}
