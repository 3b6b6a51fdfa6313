package proof

import (
	"cmp"
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"bhcheck/internal/automaton"
	"bhcheck/internal/proof/polyhedra"
)

// maxFactor bounds those of a facet that is worth trying.
const maxFactor = 30

// A guess is the facts that may hold in a location, from its samples.
type guess struct {
	*location
	equations []row
	bounds    []bound

	// The hull sees 0 in the curved columns, and each other one less its drift times n².
	curved []int
	drift  row

	corners []row    // of the samples' hull
	steady  []sparse // its facets that several sizes touch

	// A location that no sample has learns from the first steps into it.
	lessons int // that are left
	seen    []row
}

// A bound is an inequality, and how often its constant has had to be loosened.
type bound struct {
	row
	loosened int
}

// guessFacts returns a system, which may have squares, and a guess for each location
// that the samples have reached.
func (s *sampler) guessFacts(ctx context.Context, workers int) (*system, []*guess, error) {
	how := s.abstraction
	how.squared = s.usefulSquare()
	system := newSystem(s.Automaton, s.rules, how)
	guesses, points := []*guess{{location: system.origin}}, [][]row{nil}
	for _, p := range s.places {
		if p != nil && p.location != s.origin && len(p.points) > 0 {
			guesses, points = append(guesses, &guess{location: system.locate(p.status, p.sites)}), append(points, p.points)
		}
	}
	limits := slices.DeleteFunc(slices.Clone(s.outline.thresholds), func(t automaton.Linear) bool {
		return s.Degree(t) < 2 || slices.Contains(how.cuts, t)
	})
	err := inParallel(ctx, workers, guesses, func(i int) {
		g := guesses[i]
		g.curved, g.drift = s.bends(g.location, how)
		g.fit(withSquares(g.location, points[i]))
		g.tryLimits(limits, points[i])
	})
	if err != nil {
		return nil, nil, err
	}
	patterns := commonPatterns(guesses)
	return system, guesses, inParallel(ctx, workers, guesses, func(i int) { guesses[i].tryPatterns(patterns) })
}

// inParallel calls do with the index of each guess but the origin's. 0 workers means one
// for each core.
func inParallel(ctx context.Context, workers int, guesses []*guess, do func(int)) error {
	var group errgroup.Group
	group.SetLimit(cmp.Or(workers, runtime.GOMAXPROCS(0)))
	for i := 1; i < len(guesses) && ctx.Err() == nil; i++ {
		group.Go(func() error { return polyhedra.Try(func() { do(i) }) })
	}
	return cmp.Or(group.Wait(), context.Cause(ctx))
}

func withSquares(l *location, points []row) []row {
	if len(l.squares) == 0 {
		return points
	}
	longer := make([]row, len(points))
	for i, point := range points {
		longer[i] = make(row, l.width())
		copy(longer[i], point)
		for column, squared := range l.squares {
			longer[i][squared] = point[column] * point[column]
		}
	}
	return longer
}

// usefulSquare returns the counter whose square most often makes a late clock a linear
// form of the rest, as a set.
func (s *sampler) usefulSquare() (best uint) {
	most := 0
	for counter := range s.Counters {
		how := s.abstraction
		how.squared = 1 << counter
		trial, votes := newSystem(s.Automaton, s.rules, how), 0
		for _, p := range s.places {
			if p == nil || !p.late || s.outline.isClock(counter) || len(p.points) < 4*p.width() {
				continue
			}
			l := trial.locate(p.status, p.sites)
			_ = polyhedra.Try(func() { // a location that is too large has no vote
				if slices.ContainsFunc(polyhedra.Equations(l.width(), withSquares(l, p.points)), func(e row) bool {
					return l.variables[e.Last()].kind == ofSquare && slices.ContainsFunc(newSparse(e), func(t term) bool { return s.isClock(l, t.column) })
				}) {
					votes++
				}
			})
		}
		if votes > most {
			best, most = how.squared, votes
		}
	}
	return best
}

func (s *sampler) isClock(l *location, column int) bool {
	v := l.variables[column]
	return v.kind == ofCounter && s.outline.isClock(v.counter)
}

// bends returns the columns that are not linear in the others, and so would give a hull
// many facets that hold for no larger ring; and for a clock that is still near its first
// value, the multiple of n² in that.
func (s *sampler) bends(l *location, how abstraction) (curved []int, drift row) {
	curved, drift = []int{square}, make(row, l.width())
	for column, v := range l.variables {
		long := how.squared != 0
		for _, cut := range how.cuts {
			long = long || s.Degree(cut) == 2 && countersOf(cut) == 1<<v.counter
		}
		if v.kind == ofSquare || v.kind == ofQuotient && s.Degree(s.Quotients[v.owner].Dividend) == 2 || l.late && long && s.isClock(l, column) {
			curved = append(curved, column)
		} else if !l.late && long && s.isClock(l, column) {
			drift[column] = s.outline.first[v.counter][square] / max(how.moduli[v.counter], 1)
		}
	}
	return curved, drift
}

// addBound takes an inequality on the hull's columns.
func (g *guess) addBound(r row) {
	g.bounds = append(g.bounds, bound{row: r.Plus(-r.Dot(g.drift), g.unit(square))})
}

// tryLimits adds that each counter goes no further past a threshold than in the samples.
// That is for thresholds in n², which the hull does not see.
func (g *guess) tryLimits(thresholds []automaton.Linear, points []row) {
	for agent := range g.counters {
		for i := range thresholds {
			if past := g.scope(agent).form(&thresholds[i]); past != nil {
				form, furthest := newSparse(past), int64(0)
				for _, point := range points {
					furthest = max(furthest, form.at(point))
				}
				g.bounds = append(g.bounds, bound{row: past.Times(-1).Shift(furthest)})
			}
		}
	}
}

// fit takes the equations and the facets of the samples.
func (g *guess) fit(points []row) {
	g.equations = polyhedra.Equations(g.width(), points)
	flat := make([]row, len(points))
	for i, point := range points {
		flat[i] = point.Plus(-point[square], g.drift)
		for _, column := range g.curved {
			flat[i][column] = 0
		}
	}
	var facets []row
	if polyhedra.Try(func() { facets, g.corners = polyhedra.Hull(g.width(), flat) }) != nil {
		g.corners = flat // the patterns are left
	}
	for _, facet := range facets {
		if slices.Max(facet[1:]) > maxFactor || slices.Min(facet[1:]) < -maxFactor || facet.IsConst() {
			continue
		}
		form, sizes := newSparse(facet), make(map[int64]bool)
		for _, point := range flat {
			if form.at(point) == 0 {
				sizes[point[size]] = true
			}
		}
		if g.addBound(facet); len(sizes) >= 3 {
			g.steady = append(g.steady, form)
		}
	}
}
