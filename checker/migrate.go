package checker

import (
	"context"

	"bhcheck/checker/internal/engine"
	"bhcheck/checker/internal/space"
)

// A plan is what checkpoints of formats 1 and 2 have in place of a strategy.
type plan struct {
	Anonymous, Exact, SkipHarmless, Mirrored, Sorted bool
	Unrolled, Divided, Sliced                        bool
	Large, Reduced, Counted                          bool
	Kept                                             []string
}

func (p *plan) strategy(noReduce, basic bool) strategy {
	s := strategy{
		Reductions: space.Reductions{
			Anonymous: p.Anonymous, Loose: !p.Exact, SkipHarmless: p.SkipHarmless, Mirrored: p.Mirrored, Counted: p.Counted,
		},
		Plan: engine.Plan{Unrolled: p.Unrolled, Divided: p.Divided, Sliced: p.Sliced},
		Size: small, Sorted: p.Sorted, Guessing: p.Reduced, Fails: basic && !p.Divided,
	}
	if p.Large {
		s.Size = large
	}
	if p.Exact && !noReduce {
		s.Division = 1
	}
	return s
}

// begin returns the first strategy, which is that of the checkpoint if there is one.
func (v *solver[M, S]) begin(ctx context.Context) strategy {
	switch m := v.folder.manifest; {
	case m == nil || !m.hasWork() || m.Strategy == nil && m.Plan == nil:
		v.folder.manifest = nil
		return v.besideOthers(ctx, v.firstStrategy())
	case m.Strategy != nil:
		if v.reducer != nil {
			v.guess = &m.Guess
		}
		return *m.Strategy
	default:
		if m.Plan.Reduced {
			v.migrateGuess(ctx, m.Plan.Kept)
		}
		return m.Plan.strategy(v.options.NoReduce, v.model.Basic())
	}
}

func (v *solver[M, S]) migrateGuess(ctx context.Context, kept []string) {
	if v.reducer != nil {
		v.report(migrating, 0)
		if v.guess = new(v.reducer.Migrate(ctx, kept)); ctx.Err() != nil {
			v.folder.manifest = nil // for the next command to migrate
		}
	}
}

// besideOthers makes a share fit those that an earlier version has done. It can cut the check
// as that did only in a basic model, and knows that it has by the size of the trunk. Or
// else it does the whole check.
func (v *solver[M, S]) besideOthers(ctx context.Context, s strategy) strategy {
	other := v.options.Slice.Beside
	if other == nil || other.Division == division || !s.Sliced {
		return s
	}
	s.Division, s.TrunkStates, s.Sliced = other.Division, other.States, v.model.Basic() && other.States > 0
	if s.NoTies = false; other.Division == 0 {
		s.Loose, s.Sorted, s.Size = true, false, small
	} else if s.Sliced {
		v.migrateGuess(ctx, nil)
	}
	return s
}
