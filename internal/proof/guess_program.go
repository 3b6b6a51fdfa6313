package proof

import (
	"context"
	"math"
	"slices"

	"bhcheck/internal/proof/polyhedra"
)

// A program is constraints with no constant, which say that each row is at least 0.
// It searches in floating point, since exact pivots soon need hundreds of digits, and
// then rounds to an exact solution.
type program struct {
	unknowns int
	rows     []sparse
}

const (
	maxUnknowns   = 4000
	maxIterations = 200
)

func (s sparse) on(point []float64) (value float64) {
	for _, t := range s {
		value += float64(t.factor) * point[t.column]
	}
	return value
}

// mostStrict returns a solution on which as many rows as it can find are positive, or nil.
//
// A row can be positive exactly if it has no weight in any positive combination of the rows
// that is 0. An interior point method approaches such a solution and such weights together.
func (p *program) mostStrict(ctx context.Context) row {
	if p.unknowns > maxUnknowns {
		return nil
	}
	at := p.start()
	for attempt, i := 1e-7, 0; i < maxIterations && attempt > 1e-14 && ctx.Err() == nil; i++ {
		if at.advance(ctx); at.gap() > attempt {
			continue
		}
		var tight []sparse
		for i, r := range p.rows {
			if at.slacks[i] <= at.weights[i]*at.norms[i]*at.norms[i] {
				tight = append(tight, r)
			}
		}
		if solution := p.round(at.point, tight); solution != nil {
			return solution
		}
		attempt /= 100
	}
	return nil
}

// An iterate is a point, what each row is meant to be there, and a weight for each row.
type iterate struct {
	*program
	point, slacks, weights, norms []float64
	normal                        matrix
}

func (p *program) start() *iterate {
	at := &iterate{program: p, point: make([]float64, p.unknowns), normal: newMatrix(p.unknowns, p.rows)}
	for _, r := range p.rows {
		norm := 1.0
		for _, t := range r {
			norm = max(norm, math.Abs(float64(t.factor)))
		}
		at.norms, at.slacks, at.weights = append(at.norms, norm), append(at.slacks, norm), append(at.weights, 1/norm)
	}
	return at
}

// gap is the mean product of slack and weight. All errors shrink in step with it.
func (at *iterate) gap() float64 { return dot(at.slacks, at.weights) / float64(len(at.rows)) }

// advance takes a step of Newton's method, towards a smaller gap that is alike in all rows.
func (at *iterate) advance(ctx context.Context) {
	const (
		kept   = 0.2 // of the gap, by a whole step
		stride = 0.9 // of the way to the nearest slack or weight of 0
	)
	goal, count := kept*at.gap(), len(at.rows)
	ratios, slacks, weights, direction := make([]float64, count), make([]float64, count), make([]float64, count), make([]float64, at.unknowns)
	for i, r := range at.rows {
		ratios[i], slacks[i] = at.weights[i]/at.slacks[i], (1-kept)*(r.on(at.point)-at.slacks[i])
		pull := goal/at.slacks[i] - kept*at.weights[i] - ratios[i]*slacks[i]
		for _, t := range r {
			direction[t.column] += pull * float64(t.factor)
		}
	}
	at.normal.set(at.rows, ratios)
	at.normal.factor(ctx)
	at.normal.solve(direction)
	shrinks := stride
	for i, r := range at.rows {
		slacks[i] += r.on(direction)
		weights[i] = goal/at.slacks[i] - at.weights[i] - ratios[i]*slacks[i]
		shrinks = max(shrinks, -slacks[i]/at.slacks[i], -weights[i]/at.weights[i])
	}
	addTo(at.point, stride/shrinks, direction)
	addTo(at.slacks, stride/shrinks, slacks)
	addTo(at.weights, stride/shrinks, weights)
}

func addTo(v []float64, factor float64, w []float64) {
	for i, x := range w {
		v[i] += factor * x
	}
}

// round returns an exact solution near a multiple of a point, on which just the tight
// rows are 0, or nil.
func (p *program) round(inside []float64, tight []sparse) row {
	// Each of these is alone in having its own column.
	basis, own := make([]row, p.unknowns), make([]int, p.unknowns)
	for i := range basis {
		basis[i], own[i] = polyhedra.Unit(p.unknowns, i), i
	}
	slices.SortStableFunc(tight, func(a, b sparse) int { return len(a) - len(b) })
	for _, r := range tight {
		if i := slices.IndexFunc(basis, func(b row) bool { return r.at(b) != 0 }); i >= 0 {
			pivot := basis[i]
			basis, own = slices.Delete(basis, i, i+1), slices.Delete(own, i, i+1)
			for j, b := range basis {
				basis[j] = polyhedra.Cancel(b, r.at(b), pivot, r.at(pivot))
			}
		}
	}
	for scale := 1.0; scale < 1e7; scale *= 1.5 {
		solution, positive := make(row, p.unknowns), 0
		for i, b := range basis {
			solution = solution.Plus(int64(math.Round(scale*inside[own[i]]/float64(b[own[i]]))), b)
		}
		for _, r := range p.rows {
			if r.at(solution) > 0 {
				positive++
			}
		}
		if positive+len(tight) == len(p.rows) {
			return solution
		}
	}
	return nil
}
