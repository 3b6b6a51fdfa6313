package space

import (
	"context"
	"slices"

	"bhcheck/checker/internal/engine"
	"bhcheck/state"
)

// A follower plays a route on real configurations, of which the keys on the route are
// only mirror images, other orders, or the same in other frames.
type follower[K Key, M, S comparable] struct {
	*evaluator[K, M, S]
	config   *state.Config[split[M]]
	at       engine.State[K]
	choices  []state.Choice
	lastTurn []int // by agent, as a number of choices
}

// A move is what tells the steps from a configuration apart. Its key has all values in it.
type move[K Key] struct {
	to    K
	moves int
	fault bool
	wrong bool // it has a wrong claim
}

// Follow returns the adversary's choices along a route that has no stem, given its start,
// and how many of the last of them form a loop.
//
// One lap of the route's loop may end in a mirror image, or with agents swapped, so it
// takes as many as bring the configuration back; and, unless it is unfair, as give every
// agent a turn. Of agents that could take a step it picks the one that has waited longest, so
// that comes to pass if the loop has a step of each actor.
func (s *Space[K, M, S]) Follow(ctx context.Context, start *state.Config[M], route *engine.Route) (choices []state.Choice, loop int, err error) {
	if choices, ok := s.spellEdges(route); ok {
		return choices, 0, nil
	}
	f := &follower[K, M, S]{evaluator: s.newEvaluator(), lastTurn: make([]int, s.agents)}
	f.config = f.enter(new(state.Config[split[M]]), start)
	if f.at, err = f.stateOf(f.config); err != nil {
		return nil, 0, err
	}
	stem := len(route.Tail) - route.Loop
	if err := f.take(ctx, route.Tail[:stem], route.Meets); err != nil || route.Loop == 0 {
		return f.choices, 0, err
	}
	type lap struct {
		config *state.Config[split[M]]
		begin  int
	}
	for laps := []lap(nil); ; {
		laps = append(laps, lap{f.config.Clone(), len(f.choices)})
		if err := f.take(ctx, route.Tail[stem:], 0); err != nil {
			return nil, 0, err
		}
		for _, l := range slices.Backward(laps) {
			if l.config.Equal(f.config) && (route.Unfair || f.allActedSince(l.begin)) {
				return f.choices, len(f.choices) - l.begin, nil
			}
		}
	}
}

// spellEdges returns the choices of a route if they name real edges, and nothing else.
func (s *Space[K, M, S]) spellEdges(route *engine.Route) (choices []state.Choice, ok bool) {
	if s.Mirrored || route.Loop > 0 {
		return nil, false
	}
	for _, c := range route.Tail {
		choice, ok := s.migratedEdge(c)
		if !ok && c >= firstOther {
			return nil, false
		} else if !ok {
			choice = state.Choice{Missing: int(c) - 1}
		}
		choices = append(choices, choice)
	}
	return choices, true
}

func (f *follower[K, M, S]) allActedSince(choices int) bool {
	for id, agent := range f.config.Agents {
		if agent.Status == state.Active && f.lastTurn[id] <= choices && f.events {
			return false
		}
	}
	return true
}

// take plays some steps, of which the last must meet the given conditions.
func (f *follower[K, M, S]) take(ctx context.Context, route []engine.Choice, meets uint64) error {
	for i, c := range route {
		var watch uint64
		if ctx.Err() != nil {
			return engine.Stop(context.Cause(ctx))
		} else if i == len(route)-1 {
			watch = meets
		}
		choice, err := f.find(c, watch)
		if err != nil {
			return err
		}
		f.play(choice)
		if actor, ok := choice.Actor(); ok && f.Joined && f.config.Agents[actor].Transit != state.Stay {
			f.play(choice)
		}
		if c&engine.Migrated != 0 {
			if f.at, err = f.stateOf(f.config); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *follower[K, M, S]) play(choice state.Choice) {
	f.choices = append(f.choices, choice)
	if actor, ok := choice.Actor(); ok {
		f.lastTurn[actor] = len(f.choices)
	}
	_, _ = f.player.Play(f.config, choice) // only the last step of a route can be a fault
}

// find returns a real choice for the next step of the route.
func (f *follower[K, M, S]) find(c engine.Choice, watch uint64) (state.Choice, error) {
	if choice, ok := f.migratedEdge(c); ok {
		return choice, nil
	} else if c&engine.Migrated != 0 {
		want, err := f.migratedMove(int(c &^ engine.Migrated))
		if err != nil {
			return choice, err
		}
		return f.match(want, watch)
	}
	steps, err := f.expander.Expand(new(engine.Piece), nil, &f.at.Key, f.at.Value, 0)
	i := slices.IndexFunc(steps, func(s engine.Step[K]) bool { return s.Choice == c })
	if err != nil || i < 0 {
		return state.Choice{}, ErrNoReplay
	}
	step, want := &steps[i], move[K]{fault: true}
	if step.Flags&engine.Fault == 0 {
		f.at = engine.State[K]{Key: step.To, Value: step.Apply(f.at.Value)}
		convert(&f.before, f.unpack(&step.To, &f.after), func(m split[M]) split[M] {
			return f.splitter.split(f.splitter.join(&m, f.at.Value))
		})
		want = move[K]{moves: int(step.Moves), wrong: step.Flags&engine.WrongClaim != 0}
		if want.to, err = f.pack(&f.before); err != nil {
			return state.Choice{}, err
		}
	}
	return f.match(want, watch)
}

// match returns the best real choice that makes a move and meets the watched conditions.
func (f *follower[K, M, S]) match(want move[K], watch uint64) (best state.Choice, err error) {
	found, before := false, f.config.Clone()
	for round, fault := range f.player.Branches(f.config) {
		if found && !f.isBetter(round.Choice, best) {
			continue
		}
		got, after, err := f.moveOf(round, fault, f.config)
		if err == nil && got == want && (watch == 0 || f.meets(round, before, after, watch)) {
			best, found = round.Choice, true
		}
	}
	if !found {
		return best, ErrNoReplay
	}
	return best, nil
}

// moveOf describes a round that has ended in a configuration. It also returns the one after
// any arrival that is joined to it.
func (f *follower[K, M, S]) moveOf(
	round *state.Round[split[M]], fault error, after *state.Config[split[M]],
) (m move[K], _ *state.Config[split[M]], err error) {
	if fault != nil {
		return move[K]{fault: true}, after, nil //nolint:nilerr // a route may lead to one
	}
	m.moves = round.Moves()
	m.wrong = slices.ContainsFunc(round.Turns, func(t state.Turn[split[M]]) bool { return t.Fate == state.ClaimsWrongly })
	if actor, ok := round.Choice.Actor(); ok && f.Joined && after.Agents[actor].Transit != state.Stay {
		after = after.Clone()
		if _, err := state.NewPlayer(withAlgorithm(f.model, f.splitter)).Play(after, round.Choice); err != nil {
			return m, after, err
		}
	}
	m.to, err = f.pack(after)
	return m, after, err
}

func (f *follower[K, M, S]) meets(round *state.Round[split[M]], before, after *state.Config[split[M]], watch uint64) bool {
	var picked uint64
	for i := range round.Turns {
		t := &round.Turns[i]
		act := f.splitter.joinAct(&t.Act, 0)
		if picked |= concerned(f.conditions, watch, &act); f.Joined && t.Moved {
			arrival := state.Act[M]{Before: act.After, After: act.After, Died: after.Agents[t.ID].Status == state.Dead}
			picked |= concerned(f.conditions, watch, &arrival)
		}
	}
	return f.splitter.met(picked, before, after, 0) == watch
}

// isBetter prefers the agent that has waited longer, or the edge that was missing before.
func (f *follower[K, M, S]) isBetter(c, than state.Choice) bool {
	actor, isTurn := c.Actor()
	if other, _ := than.Actor(); isTurn {
		return f.lastTurn[actor] < f.lastTurn[other]
	}
	if len(f.choices) == 0 {
		return false
	}
	last := f.choices[len(f.choices)-1].Missing
	return c.Missing == last && than.Missing != last
}
