package scenarios

import (
	"context"
	"slices"

	"bhcheck/state"
)

// A Judge replays a plan, and returns the round by which it shows what is wanted, or 0. A
// round later than within is of no use.
type Judge func(plan Plan, within int) (round int)

type simplifier struct {
	judge  Judge
	n      int
	effort int // what is left

	best        Plan
	round, size int
}

// Simplify edits a plan for a ring of n nodes, which has a loop and satisfies the judge by
// a round. It returns the simplest that does, and its round, once no edit helps, or ctx
// has ended, or about effort rounds have been replayed.
func Simplify(ctx context.Context, n int, plan Plan, round, effort int, judge Judge) (Plan, int) {
	z := &simplifier{judge: judge, n: n, effort: effort, best: plan, round: round}
	z.size = z.sizeOf(plan, round)
	for before := 0; before != z.size; {
		before = z.size
		z.endEarly(ctx)
		z.merge(ctx)
		z.shorten(ctx)
	}
	return z.best, z.round
}

// sizeOf adds a walk round the ring for each spell, absence and round with winners.
func (z *simplifier) sizeOf(plan Plan, round int) int {
	size := round
	for _, next := range plan.Through(round).Prefix {
		if size += z.n; next.Choice.Missing != state.NoEdge {
			size += z.n
		}
		if next.Choice != uncontested(next.Choice) {
			size += z.n * next.Rounds
		}
	}
	return size
}

// endEarly tries to keep to one of the choices for ever, from as early on as it can.
func (z *simplifier) endEarly(ctx context.Context) {
	all := z.best.all()
	for cut := len(all); cut > 0 && z.effort > 0; {
		if i := len(all) - cut; i >= 0 && z.try(ctx, Plan{all[:i], Spells{{all[i].Choice, 1}}}) {
			all = all[:i]
		} else {
			cut = cut * 3 / 4
		}
	}
}

// merge tries to give several spells in a row to a neighbour, to make one plain spell of
// them, or to leave them out. Keeping their length keeps the rest in step with any clocks.
func (z *simplifier) merge(ctx context.Context) {
	for width := len(z.best.Prefix); width > 0; width /= 2 {
		for i := 0; i+width <= len(z.best.Prefix) && z.effort > 0; i += max(1, width/2) {
			all := z.best.all()
			rounds, plain := all[i:i+width].rounds(), uncontested(all[i].Choice)
			whole := plain
			whole.Missing = state.NoEdge
			before, after := all[max(i-1, 0)].Choice, all[i+width].Choice
			ways := Spells{{}, {whole, rounds}, {before, rounds}, {after, rounds}, {plain, rounds}}
			for way, with := range ways {
				if !slices.Contains(ways[:way], with) && z.replace(ctx, i, width, with) {
					break
				}
			}
		}
	}
}

// shorten tries to take rounds off each spell.
func (z *simplifier) shorten(ctx context.Context) {
	for i, first := range z.best.Prefix {
		// An edit joins equal neighbours, so the prefix may have lost spells.
		for cut := first.Rounds / 2; cut > 0 && z.effort > 0 && i < len(z.best.Prefix); {
			old := z.best.Prefix[i]
			if cut >= old.Rounds || !z.replace(ctx, i, 1, Spell{old.Choice, old.Rounds - cut}) {
				cut /= 2
			}
		}
	}
}

// replace tries one spell in place of some of the prefix.
func (z *simplifier) replace(ctx context.Context, first, count int, with Spell) bool {
	var prefix Spells
	prefix.Add(slices.Concat(z.best.Prefix[:first], Spells{with}, z.best.Prefix[first+count:])...)
	return !slices.Equal(prefix, z.best.Prefix) && z.try(ctx, Plan{prefix, z.best.Loop})
}

// try keeps a candidate that serves and is the simplest so far, and reports whether it did.
func (z *simplifier) try(ctx context.Context, candidate Plan) bool {
	if z.effort -= z.round + len(candidate.Prefix); ctx.Err() != nil {
		z.effort = 0
		return false
	}
	round := z.judge(candidate, z.size)
	size := z.sizeOf(candidate, round)
	if round == 0 || size >= z.size {
		return false
	}
	z.best, z.round, z.size = candidate, round, size
	return true
}
