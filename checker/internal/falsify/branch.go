package falsify

import (
	"context"
	"slices"

	"bhcheck/internal/scenarios"
	"bhcheck/state"
)

// A branch is a run that is being played, as a series of holds.
type branch[M comparable] struct {
	fork[M]
	loops    loopFinder[M]
	stubborn bool      // most holds last to the end
	recent   [2]policy // of the last two holds, the older first
	solved   int       // the round that solves it, if it has played that

	// It ends once it has gone for patience rounds without adding to the archive.
	patience, end int
}

// A policy is a choice to make again and again. If that gives a turn, the turn goes round
// a team, so that a policy can be fair to any set of agents.
type policy struct {
	choice state.Choice
	team   team
}

// A hold is one policy, kept for some rounds or until it has led to a number of
// different situations. The latter makes choices change just as something happens.
type hold struct {
	policy
	rounds, situations int
}

// branch plays a new run from a fork, which it leaves as it is.
func (t *trial[M, S]) branch(ctx context.Context, from fork[M], stubborn bool) *branch[M] {
	b := &branch[M]{fork: fork[M]{from.branch(), from.config.Clone()}, stubborn: stubborn}
	b.loops = loopFinder[M]{snapshot: from.config.Clone(), taken: from.round, renew: from.round + 1}

	// Patience falls off so that each order of magnitude gets the same effort.
	if b.patience = 2 * t.limit / (1 + t.rng.IntN(t.limit)); stubborn {
		b.patience = max(b.patience, 4*t.search.model.N)
	}
	b.end = min(t.limit, b.round+b.patience)
	b.recent = [2]policy{t.last, t.last}

	t.played++ // even a branch with no round left to play uses up the budget
	for open := true; open && b.round < b.end; {
		open = t.keep(ctx, b, t.draw(b))
	}
	return b
}

// draw returns a branch's next hold. It often goes back to the policy before the last,
// as many failures need one short break in a long absence.
func (t *trial[M, S]) draw(b *branch[M]) hold {
	h := hold{b.recent[0], t.limit, t.limit}
	if t.rng.IntN(4) > 0 {
		h.policy = t.choose(b.config)
	}
	b.recent = [2]policy{b.recent[1], h.policy}
	if b.stubborn && t.rng.IntN(4) > 0 {
		return h
	}
	switch t.rng.IntN(7) {
	case 0:
		h.rounds = scenarios.LogUniform(t.rng, 4*t.search.model.N)
	case 1, 2:
		h.rounds = 1
	case 3, 4:
		h.situations = scenarios.LogUniform(t.rng, 32)
	}
	return h
}

// choose draws one of the model's choices, or an edge that an agent may yet reach. Some
// agent must be active.
func (t *trial[M, S]) choose(c *state.Config[M]) policy {
	m := t.search.model
	t.openings = t.player.Openings(t.openings[:0], c)
	p := policy{t.openings[t.rng.IntN(len(t.openings))], everyone}
	switch kind := t.rng.IntN(8); {
	case kind == 0:
		p.choice = t.openings[0]
	case kind == 1 && m.Ring == state.Dynamic:
		p.choice.Missing = [...]int{0, m.N - 1, t.rng.IntN(m.N)}[t.rng.IntN(3)]
	}
	if id, ok := p.choice.Actor(); ok {
		p.team = 1<<id | [...]team{0, team(t.rng.Uint32()), everyone}[t.rng.IntN(3)]
	}
	p.choice.Wake = c.Dormant && t.rng.IntN(4) == 0
	p.choice = scenarios.DrawWinners(t.rng, p.choice, m.Agents)
	return p
}

// keep plays a hold, and reports whether the branch can go on.
func (t *trial[M, S]) keep(ctx context.Context, b *branch[M], h hold) bool {
	t.holds++
	for began := b.round; b.round < min(b.end, began+h.rounds) && h.situations > 0; {
		h.choice.Wake = h.choice.Wake && b.config.Dormant
		round, err := t.step(ctx, b.config, h.choice)
		if err != nil {
			return false
		}
		b.round++
		b.run.spells.Add(scenarios.Spell{Choice: scenarios.Effective(round), Rounds: 1})
		if round.Solves(b.config) {
			b.solved = b.round
		}
		b.loops.observe(b.round, round, b.config)
		fair := b.loops.period(&b.fork, everyone)
		property, open := t.search.target.judge(round, b.config, fair > 0)
		if property != "" {
			loop := b.round - max(fair, 1)
			plan := scenarios.Plan{Prefix: b.run.between(0, loop), Loop: b.run.between(loop, b.round)}
			t.suspect = &suspect{property, *b.run.start, plan, b.round}
		}
		if !open {
			return false
		}
		fresh, latest := t.note(t.search.situationOf(round, b.config), b.point)
		if fresh {
			h.situations--
		}
		if latest {
			b.end = min(t.limit, b.round+b.patience)
		}
		period := b.loops.period(&b.fork, h.team)
		if period > 0 && b.round-period >= began || !t.passTurn(&h.policy, round.Choice, b.config) {
			break // this policy brings nothing new
		}
	}
	return true
}

// passTurn gives the turn, if the last choice had one, to the next in a policy's team that
// can have it. It reports whether the policy can go on.
func (t *trial[M, S]) passTurn(p *policy, last state.Choice, c *state.Config[M]) bool {
	if last.Turn == 0 {
		return true
	}
	t.openings = slices.DeleteFunc(t.player.Openings(t.openings[:0], c), func(next state.Choice) bool {
		id, _ := next.Actor()
		return p.team>>id&1 == 0
	})
	if len(t.openings) == 0 {
		return false
	}
	later := slices.IndexFunc(t.openings, func(next state.Choice) bool { return next.Turn > last.Turn })
	p.choice = t.openings[max(later, 0)]
	return true
}
