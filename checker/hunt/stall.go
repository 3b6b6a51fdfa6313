package hunt

import (
	"context"
	"slices"

	"bhcheck/internal/scenarios"
	"bhcheck/state"
)

// A lookout plays rounds ahead of a run, and leaves the run as it is.
type lookout[M, S comparable] struct {
	model    *state.Model[M, S]
	player   *state.Player[M, S]
	openings []state.Choice
	played   int
}

// effective returns a choice with its winners only if they matter, so that a schedule
// names them only then.
func (l *lookout[M, S]) effective(c *state.Config[M], choice state.Choice) state.Choice {
	round, err := l.player.Play(c, choice)
	if err != nil {
		return state.Choice{Missing: choice.Missing}
	}
	round.Undo(c)
	return scenarios.Effective(round)
}

// stall returns the choice that keeps all agents waiting longest, and for how many rounds,
// up to most. So it finds an algorithm's deadlines without reading a memory.
func (l *lookout[M, S]) stall(ctx context.Context, c *state.Config[M], most int) (longest scenarios.Spell) {
	l.openings = l.player.Openings(l.openings[:0], c)
	for len(l.openings) > 0 {
		next := scenarios.Spell{Choice: l.openings[0]}
		l.openings, l.played = slices.Delete(l.openings, 0, 1), l.played+1
		round, err := l.player.Play(c, next.Choice)
		if err != nil {
			continue
		}
		i := slices.IndexFunc(round.Turns, func(t state.Turn[M]) bool { return t.Moved || t.Action.Terminate })
		if i < 0 {
			after := c.Clone()
			round.Undo(c)
			if next.Rounds = 1 + l.waits(ctx, after, next.Choice, most-1); next.Rounds > longest.Rounds {
				longest = next
			}
			continue
		}
		// Only an edge beside that agent can make it do otherwise.
		round.Undo(c)
		node := round.Turns[i].Node
		l.openings = slices.DeleteFunc(l.openings, func(other state.Choice) bool {
			return other.Missing != node && (other.Missing+1)%l.model.N != node
		})
	}
	return longest
}

// waits holds a choice in c, and counts the rounds in which only memories change.
func (l *lookout[M, S]) waits(ctx context.Context, c *state.Config[M], choice state.Choice, most int) (rounds int) {
	shows := func(t state.Turn[M]) bool {
		return t.Moved || t.Action.Terminate || c.Marks[t.Node] != t.Mark ||
			t.After != t.Before && scenarios.Announce(l.model, t.After) != scenarios.Announce(l.model, t.Before)
	}
	for ; rounds < most && (rounds%16 > 0 || ctx.Err() == nil); rounds++ {
		l.played++
		if round, err := l.player.Play(c, choice); err != nil || round.Idle || slices.ContainsFunc(round.Turns, shows) {
			break
		}
	}
	return rounds
}
