package checker

import (
	"context"
	"errors"
	"iter"
	"slices"

	"bhcheck/properties"
	"bhcheck/state"
)

// A replayer turns routes into scenarios with real identifiers, and confirms them
// on the plain model.
type replayer[M, S comparable] struct {
	*job[M, S]
	spell     func(*route) (path, error)
	anonymous bool
}

// find returns a scenario along the route that accept confirms within the number of
// rounds that it is given.
func (r *replayer[M, S]) find(ctx context.Context, to *route, accept func(scenario *state.Scenario, rounds int) bool) (*state.Scenario, error) {
	p, err := r.spell(to)
	if err != nil {
		return nil, err
	}
	begin := r.From
	if begin == nil {
		begin = new(Prefix)
		if begin.Starts, err = r.starts(p.placement); err != nil {
			return nil, err
		}
	}
	p.choices = begin.extend(p.choices, r.model.N)

	// A loop that swaps agents must be played several times until they are back
	// in place, and a few times more until Run has noticed.
	const laps = 64
	schedule, rounds := p.schedule(), len(p.choices)+laps*p.loop
	for starts := range permutations(slices.Clone(begin.Starts)) {
		scenario := &state.Scenario{N: r.model.N, BlackHole: begin.BlackHole, Starts: slices.Clone(starts), Schedule: schedule}
		switch {
		case accept(scenario, rounds):
			return scenario, nil
		case ctx.Err() != nil:
			return nil, stop(context.Cause(ctx))
		case !r.anonymous || r.From != nil:
			return nil, errNoReplay
		}
	}
	return nil, errNoReplay
}

// starts returns the agents' nodes in the placement with the given number.
func (r *replayer[M, S]) starts(placement int) ([]int, error) {
	for config, err := range r.model.Placements() {
		if err != nil {
			return nil, err
		}
		if placement--; placement < 0 {
			starts := make([]int, len(config.Agents))
			for id, agent := range config.Agents {
				starts[id] = agent.Node
			}
			return starts, nil
		}
	}
	return nil, errNoReplay
}

func (p path) schedule() state.Schedule {
	schedule, last := state.NewSchedule(p.choices), len(p.choices)
	if p.loop == 0 {
		return schedule
	}
	steady := state.Choice{Missing: p.choices[last-1].Missing}
	if slices.ContainsFunc(p.choices[last-p.loop:], func(c state.Choice) bool { return c != steady }) {
		schedule.Loop = state.Span{From: last - p.loop + 1, To: last}
	} else if steady.Missing != state.NoEdge {
		schedule.Missing[len(schedule.Missing)-1].To = state.Forever
	}
	return schedule
}

func (r *replayer[M, S]) counterexample(ctx context.Context, property string, to *route) (*Counterexample, error) {
	var violation *properties.Violation
	scenario, err := r.find(ctx, to, func(scenario *state.Scenario, rounds int) bool {
		// An error only rules this scenario out.
		violation, _ = properties.Audit(ctx, r.model, r.spec, property, scenario, rounds)
		return violation != nil
	})
	if err != nil {
		return nil, err
	}
	return &Counterexample{*violation, scenario}, nil
}

// witness returns a scenario with a round that shows something, given the moves
// through that round.
func (r *replayer[M, S]) witness(ctx context.Context, to *route, shows func(round *state.Round[M], after *state.Config[M], moves int) bool) (*state.Scenario, error) {
	return r.find(ctx, to, func(scenario *state.Scenario, rounds int) bool {
		shown, moves := false, 0
		_, err := r.model.Run(ctx, scenario, func(round *state.Round[M], after *state.Config[M]) bool {
			moves += round.Moves()
			shown = shown || shows(round, after, moves)
			return !shown && round.Last < rounds
		})
		return shown && err == nil
	})
}

func (r *replayer[M, S]) fault(ctx context.Context, to *route) error {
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
