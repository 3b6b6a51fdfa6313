package falsify

import (
	"context"
	"math/rand/v2"

	"bhcheck/internal/scenarios"
	"bhcheck/state"
)

// A trial replays a run up to a point, and plays random branches from shortly before
// it. It only reads the search, so trials can be played side by side.
type trial[M, S comparable] struct {
	search *Search[M, S]
	rng    *rand.Rand
	origin *origin[M] // nil at a new start
	from   point[M]
	limit  int // the last round of any branch

	played    int
	sightings []sighting[M]
	suspect   *suspect

	player   *state.Player[M, S]
	seen     map[situation]*memo
	holds    int    // begun so far
	last     policy // with the choice that led to from
	openings []state.Choice
}

// A memo is what a trial knows of a situation.
type memo struct {
	sighting int // the index of its sighting
	hold     int // the last in which it was met
	latest   int // the latest round in which it is known to occur
}

// A fork is a point with its configuration.
type fork[M comparable] struct {
	point[M]
	config *state.Config[M]
}

func (t *trial[M, S]) play(ctx context.Context) {
	if t.origin == nil {
		start := t.search.placer.Draw(t.rng)
		initial, err := t.search.model.Begin(&start)
		if t.played++; err != nil {
			return // as with a step that fails, the exhaustive search reports it
		}
		t.from.run = &run[M]{start: &start, initial: initial}
	}
	t.player, t.seen = state.NewPlayer(t.search.model), make(map[situation]*memo)
	forks := t.forks(ctx)
	stubborn := t.rng.IntN(12) == 0
	// The branches are to be worth the replay.
	budget := t.played + max(2*t.played, 16*t.search.model.N)
	for forks != nil && t.played < budget && t.suspect == nil && ctx.Err() == nil {
		if stubborn {
			t.postpone(ctx, forks[t.rng.IntN(len(forks))])
		} else {
			t.branch(ctx, forks[len(forks)-scenarios.LogUniform(t.rng, len(forks))], false)
		}
	}
}

// forks replays the trial's run, and returns the places that are worth branching from:
// its last rounds, and before them those in which the situation changed.
func (t *trial[M, S]) forks(ctx context.Context) []fork[M] {
	var (
		forks []fork[M]
		last  situation
	)
	at := fork[M]{point[M]{run: t.from.run}, t.from.run.initial.Clone()}
	t.last = policy{t.player.Openings(nil, at.config)[0], everyone}
	if !t.advance(ctx, &at, t.from.round-6*t.search.model.N) {
		return nil
	}
	for choice := range at.run.between(at.round, t.from.round).Choices() {
		round, err := t.step(ctx, at.config, choice)
		if err != nil {
			return nil
		}
		now := t.search.situationOf(round, at.config)
		if now != last || at.round >= t.from.round-4 {
			forks = append(forks, fork[M]{at.point, round.Before(at.config)})
		}
		at.round, last, t.last.choice = at.round+1, now, choice
	}
	return append(forks, at)
}

// postpone plays branches of long holds. Each takes over from the one before just
// ahead of the round that solves it, which leads to the slowest runs.
func (t *trial[M, S]) postpone(ctx context.Context, from fork[M]) {
	from.config = from.config.Clone()
	for range 16 {
		b := t.branch(ctx, from, true)
		if b.solved == 0 || t.suspect != nil {
			return
		}
		if from.run = b.run; !t.advance(ctx, &from, b.solved-1-scenarios.LogUniform(t.rng, 3)) {
			return
		}
	}
}

// advance follows a fork's run through a round, if it is not past it. It reports
// whether it got there.
func (t *trial[M, S]) advance(ctx context.Context, f *fork[M], round int) bool {
	for choice := range f.run.between(f.round, round).Choices() {
		if _, err := t.step(ctx, f.config, choice); err != nil {
			return false
		}
		f.round++
	}
	return true
}

// step plays one round. It fails if an agent breaks the rules, or ctx has ended.
func (t *trial[M, S]) step(ctx context.Context, c *state.Config[M], choice state.Choice) (*state.Round[M], error) {
	if t.played++; t.played%1024 == 0 && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return t.player.Play(c, choice)
}

// note records that a situation occurs at a point. It reports whether that is new to
// the present hold, and whether it is later than in any known run.
func (t *trial[M, S]) note(now situation, at point[M]) (fresh, latest bool) {
	m := t.seen[now]
	if m == nil {
		m = &memo{sighting: len(t.sightings)}
		if e := t.search.archive.index[now]; e != nil {
			m.latest = e.latest.round
		}
		t.seen[now], t.sightings = m, append(t.sightings, sighting[M]{now, at, at})
	}
	s := &t.sightings[m.sighting]
	if at.round <= s.earliest.round {
		s.earliest = at
	}
	if at.round >= s.latest.round {
		s.latest = at
	}
	fresh, latest = m.hold != t.holds, at.round > m.latest
	m.hold, m.latest = t.holds, max(m.latest, at.round)
	return fresh, latest
}
