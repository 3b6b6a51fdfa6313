package checker

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"

	"bhcheck/checker/internal/engine"
	"bhcheck/checker/internal/space"
	"bhcheck/properties"
	"bhcheck/state"
)

// A replayer turns routes into scenarios with real identifiers, and confirms them
// on the plain model.
type replayer[M, S comparable] struct {
	*attempt[M, S]
	*exploration[M]
	places   []position // of the agents in the first placements
	replayed int64
}

type position struct {
	node    uint8
	flipped bool
}

func (a *attempt[M, S]) replayer(e *exploration[M]) *replayer[M, S] {
	return &replayer[M, S]{attempt: a, exploration: e}
}

// runs yields all of the run along a route, and how many of its last rounds repeat. If the
// space has broken ties as it liked, it does so for each order of the agents.
func (r *replayer[M, S]) runs(ctx context.Context, to *engine.Route, yield func(run *Prefix, loop int) bool) error {
	r.replayed++
	r.report(replaying, r.replayed)
	route, err := r.spell(to)
	if err != nil {
		return err
	}
	first, start := r.options.From, r.origin
	if first == nil {
		if first, err = r.placement(route.Start()); err != nil {
			return err
		}
	}
	for starts := range permutations(slices.Clone(first.Starts)) {
		run := *first
		if run.Starts = slices.Clone(starts); r.origin == nil {
			start, err = r.model.Begin(run.scenario(r.model.N))
		}
		if err == nil {
			choices, loop, err := r.follow(ctx, start, route)
			if isStop(err) || err == nil && !yield(run.extend(choices, r.model.N), loop) {
				return err
			}
		}
		if ctx.Err() != nil || r.origin != nil || !r.strategy.Anonymous || !r.strategy.Loose {
			break
		}
	}
	return cmp.Or(engine.Stop(context.Cause(ctx)), space.ErrNoReplay)
}

// find returns a scenario along the route that accept confirms within the number of
// rounds that it is given.
func (r *replayer[M, S]) find(ctx context.Context, to *engine.Route, accept func(scenario *state.Scenario, rounds int) bool) (scenario *state.Scenario, err error) {
	err = r.runs(ctx, to, func(run *Prefix, loop int) bool {
		rounds := len(run.Choices)
		if scenario = run.scenario(r.model.N); loop > 0 {
			scenario.Repeat(state.Span{From: rounds - loop + 1, To: rounds})
			rounds = roundsToRepeat(rounds)
		}
		return !accept(scenario, rounds)
	})
	if err != nil {
		return nil, err
	}
	return scenario, nil
}

// roundsToRepeat returns enough rounds for [state.Model.Run] to notice that a run has
// come round by the given one.
func roundsToRepeat(round int) int { return 64*round + 1<<15 }

// placement returns the one with the given number. Many routes ask, so it keeps all
// placements up to the last one asked for, and as many again.
func (r *replayer[M, S]) placement(number int) (*Prefix, error) {
	agents := r.model.Agents
	if len(r.places) <= number*agents {
		r.places = r.places[:0]
		for config, err := range r.roots {
			if err != nil {
				return nil, err
			} else if len(r.places) > 2*number*agents {
				break
			}
			for _, agent := range config.Agents {
				r.places = append(r.places, position{uint8(agent.Node), agent.Flipped})
			}
		}
	}
	if len(r.places) <= number*agents {
		return nil, space.ErrNoReplay
	}
	placement := new(Prefix)
	for id, place := range r.places[number*agents:][:agents] {
		if placement.Starts = append(placement.Starts, int(place.node)); place.flipped {
			placement.Flipped = append(placement.Flipped, id)
		}
	}
	return placement, nil
}

func (r *replayer[M, S]) counterexample(ctx context.Context, property string, to *engine.Route) (*Counterexample, error) {
	var violation *properties.Violation
	scenario, err := r.find(ctx, to, func(scenario *state.Scenario, rounds int) bool {
		// An error only rules this scenario out.
		violation, _ = properties.Audit(ctx, r.model, r.spec, property, scenario, rounds)
		return violation != nil
	})
	if err != nil {
		return nil, err
	}
	return &Counterexample{Violation: *violation, Scenario: scenario}, nil
}

// costs are those of a run so far.
type costs struct{ rounds, moves int }

// A sight says whether a round shows something, given the costs through that round.
type sight[M comparable] func(round *state.Round[M], after *state.Config[M], spent costs) bool

// witness returns a scenario with a round that shows something.
func (r *replayer[M, S]) witness(ctx context.Context, to *engine.Route, shows sight[M]) (*state.Scenario, error) {
	return r.find(ctx, to, func(scenario *state.Scenario, rounds int) bool { return r.sees(ctx, scenario, rounds, shows) })
}

func (r *replayer[M, S]) sees(ctx context.Context, scenario *state.Scenario, rounds int, shows sight[M]) bool {
	var (
		shown bool
		spent costs
	)
	_, err := r.model.Run(ctx, scenario, func(round *state.Round[M], after *state.Config[M]) bool {
		if !round.Dormant {
			spent = costs{spent.rounds + round.Last - round.Number + 1, spent.moves + round.Moves()}
		}
		shown = shown || shows(round, after, spent)
		return !shown && round.Last < rounds
	})
	return shown && err == nil
}

// maxPumped limits the events that a run spends on going round and round.
const maxPumped = 1 << 20

// pump returns a run that goes round a loop with moves, at least twice, until it has more
// than so many moves or is too long; and the events of its first lap. Then all agents take
// turns.
func (r *replayer[M, S]) pump(ctx context.Context, to *engine.Route, moves int) (*state.Scenario, state.Span, error) {
	var (
		run  *Prefix
		loop int
	)
	if err := r.runs(ctx, to, func(found *Prefix, length int) bool { run, loop = found, length; return false }); err != nil {
		return nil, state.Span{}, err
	}
	lap := state.Span{From: len(run.Choices) - loop + 1, To: len(run.Choices)}
	laps := max(2, min(moves, maxPumped/loop)+1)
	run.Choices = append(run.Choices, slices.Repeat(run.Choices[lap.From-1:], laps-1)...)
	scenario, atLap, last := run.scenario(r.model.N), 0, 0
	shown := r.sees(ctx, scenario, len(run.Choices), func(round *state.Round[M], after *state.Config[M], spent costs) bool {
		if round.Number < lap.To || (round.Number-lap.To)%loop != 0 {
			return false
		} else if round.Number == lap.To {
			atLap = spent.moves
			return false
		}
		last = round.Number
		return !after.Solved && spent.moves > atLap && (spent.moves > moves || round.Number == len(run.Choices))
	})
	if !shown {
		return nil, lap, cmp.Or(engine.Stop(context.Cause(ctx)), space.ErrNoReplay)
	}
	scenario.Turns = scenario.Turns[:last]
	return scenario, lap, nil
}

func (r *replayer[M, S]) fault(ctx context.Context, to *engine.Route) error {
	var fault error
	scenario, err := r.find(ctx, to, func(scenario *state.Scenario, rounds int) bool {
		_, fault = r.model.Run(ctx, scenario, func(round *state.Round[M], _ *state.Config[M]) bool { return round.Last < rounds })
		_, broke := errors.AsType[*state.RuleError](fault)
		return broke
	})
	if err != nil {
		return err
	}
	return &FaultError{scenario, fault}
}

// permutations yields every order of items, the given one first. It reuses items.
func permutations(items []int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		var permute func(first int) bool
		permute = func(first int) bool {
			if first == len(items) {
				return yield(items)
			}
			for i := first; i < len(items); i++ {
				items[first], items[i] = items[i], items[first]
				if !permute(first + 1) {
					return false
				}
				items[first], items[i] = items[i], items[first]
			}
			return true
		}
		permute(0)
	}
}
