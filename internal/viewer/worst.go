package viewer

import (
	"context"
	"errors"

	"bhcheck/checker"
	"bhcheck/internal/trace"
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

// errTooLarge means that the worst case is out of reach of an interactive search.
var errTooLarge = errors.New("too many states remain for an exact answer here; bhcheck hunt searches further")

// faulty is the outcome of a run in which an agent breaks the rules of the model.
const faulty state.Outcome = "error"

// A worstCase is the most harm that the adversary can still do.
type worstCase struct {
	// Outcome is the first failure that it can force, or else Solved.
	Outcome state.Outcome

	// The costs count from the start of the run. If the outcome is a failure, both
	// witnesses show it.
	checker.Worst
}

// A ratedChoice is a choice for the next round.
type ratedChoice struct {
	state.Choice
	Worst *worstCase // after it; nil if that is out of reach
}

// options returns the choices that differ for the agents, each with its edge held for so
// many rounds. If one is out of reach, it does not try those after it, which are about as large.
func (p *position) options(ctx context.Context, rounds int) ([]ratedChoice, error) {
	choices, err := p.subject.Choices(&p.prefix)
	if err != nil {
		return nil, err
	}
	options := make([]ratedChoice, len(choices))
	for i, choice := range choices {
		options[i].Choice = choice
		if err == nil {
			options[i].Worst, err = p.rate(ctx, choice, rounds)
		}
	}
	if err != nil && !errors.Is(err, errTooLarge) {
		return nil, err
	}
	return options, nil
}

// rate returns the worst case after [position.hold].
func (p *position) rate(ctx context.Context, choice state.Choice, rounds int) (*worstCase, error) {
	if rounds == 1 || choice.Missing == state.NoEdge {
		return p.after(choice).search(ctx, maxOptionStates)
	}
	scenario, err := p.hold(choice, rounds)
	switch {
	case err != nil:
		return nil, err
	case rounds == state.Forever:
		return p.outcome(ctx, scenario, 0)
	case rounds > maxRound:
		return nil, errTooLarge
	}
	prefix, err := p.subject.Prefix(scenario, len(p.prefix.Choices)+rounds)
	if err != nil {
		return nil, err
	}
	return (&position{p.subject, *prefix}).search(ctx, maxOptionStates)
}

// worst searches every run that goes on from the position. If the position is solved
// already, has a wrong claim or has no active agent, that is its outcome.
func (p *position) worst(ctx context.Context) (*worstCase, error) {
	return p.search(ctx, maxWorstStates)
}

func (p *position) search(ctx context.Context, maxStates int64) (*worstCase, error) {
	if worst, err := p.settled(ctx); worst != nil || err != nil {
		return worst, err
	}
	if p.subject.Info().N > checker.MaxNodes {
		return nil, errTooLarge
	}
	result, err := p.subject.Check(ctx, checker.Options{
		Properties: []string{properties.Safety, properties.Termination},
		From:       &p.prefix,
		MaxStates:  maxStates,
		Store:      store.Options{Kind: store.Memory, Budget: maxBytes},
	})
	if fault, ok := errors.AsType[*checker.FaultError](err); ok {
		return failure(faulty, fault.Scenario), nil
	} else if err != nil {
		return nil, err
	}
	switch c, w := result.Counterexample(), result.Worst; {
	case c != nil && c.Property == properties.Safety:
		return failure(state.WrongClaim, c.Scenario), nil
	case c != nil:
		return failure(state.NeverSolved, c.Scenario), nil
	case w != nil:
		return &worstCase{state.Solved, *w}, nil
	default:
		return nil, errTooLarge
	}
}

// settled returns the outcome that the rounds so far have decided, or nil.
func (p *position) settled(ctx context.Context) (*worstCase, error) {
	played := len(p.prefix.Choices)
	if played == 0 {
		return nil, nil
	}
	return p.outcome(ctx, p.scenario(), played)
}

// outcome returns what a scenario has decided by its last round, or nil. If last is 0 it
// plays the whole run, as far as the page could show it.
func (p *position) outcome(ctx context.Context, scenario *state.Scenario, last int) (*worstCase, error) {
	options := trace.Options{Last: last, Judge: true}
	if last == 0 {
		options.GiveUp = func(played, _ int, _ bool) bool { return played > maxRound }
	}
	result, err := p.subject.Play(ctx, scenario, nil, options)
	switch {
	case err != nil:
		return nil, err
	case result.Fault != nil:
		return failure(faulty, scenario), nil //nolint:nilerr // the fault is the outcome
	case ctx.Err() != nil:
		return nil, errTooLarge
	case result.Outcome == state.WrongClaim, result.Outcome == state.NeverSolved && (last == 0 || result.Repeats == state.Span{}):
		return failure(result.Outcome, scenario), nil
	case result.SolvedIn() > 0:
		return &worstCase{state.Solved, checker.Worst{Rounds: result.Rounds, Moves: result.Moves, RoundsWitness: scenario, MovesWitness: scenario}}, nil
	default:
		return nil, nil
	}
}

func failure(outcome state.Outcome, scenario *state.Scenario) *worstCase {
	return &worstCase{outcome, checker.Worst{RoundsWitness: scenario, MovesWitness: scenario}}
}
