package polyhedra

import (
	"iter"
	"math"
	"slices"
)

// A Polyhedron stands for the points with whole coordinates that meet some
// constraints. It answers by their rational solutions, so it may fail to see that it
// is empty or that it implies something, but never wrongly says so.
type Polyhedron struct{ cone }

// Space returns the polyhedron with no constraint, for rows of the given width.
func Space(width int) Polyhedron { return Polyhedron{wholeSpace(width).cut(Unit(width, 0))} }

// Point returns the polyhedron that has only one point.
func Point(point Row) Polyhedron { return Polyhedron{cone{rays: []ray{{Row: point.checked()}}}} }

// Width returns the number of columns of a polyhedron that is not empty.
func (p Polyhedron) Width() int { return len(p.rays[0].Row) }

// Widen returns the polyhedron with one more variable, which is free.
func (p Polyhedron) Widen() Polyhedron {
	if p.Empty() {
		return p
	}
	width := p.Width() + 1
	need(width <= maxWidth)
	p.lines, p.rays = slices.Clone(p.lines), slices.Clone(p.rays)
	for i, line := range p.lines {
		p.lines[i] = append(slices.Clip(line), 0)
	}
	for i, r := range p.rays {
		p.rays[i].Row = append(slices.Clip(r.Row), 0)
	}
	p.lines = append(p.lines, Unit(width, width-1))
	p.dimension++
	return p
}

// Meet returns the part that meets more constraints.
func (p Polyhedron) Meet(constraints ...Row) Polyhedron {
	for i := 0; i < len(constraints) && !p.Empty(); i++ {
		if i+1 < len(constraints) && isNegation(constraints[i], constraints[i+1]) {
			p.cone = p.equate(constraints[i])
			i++
		} else {
			p.cone = p.cut(constraints[i].tightened())
		}
	}
	return p
}

// Equation returns the two constraints which say that a form is 0.
func Equation(form Row) []Row { return []Row{form, form.Times(-1)} }

func isNegation(r, s Row) bool {
	return slices.EqualFunc(r, s, func(x, y int64) bool { return x == -y })
}

// Empty reports whether there is no point.
func (p Polyhedron) Empty() bool {
	for i := range p.rays {
		if p.rays[i].Row[0] > 0 {
			return false
		}
	}
	return true
}

// Generators yields the corners of the polyhedron, and the directions in which it has
// no end.
func (p Polyhedron) Generators() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for i := range p.rays {
			if !yield(p.rays[i].Row) {
				return
			}
		}
		for _, line := range p.lines {
			if !yield(line) || !yield(line.Times(-1)) {
				return
			}
		}
	}
}

// Min returns a lower bound on a form, if there is one.
func (p Polyhedron) Min(form Row) (least int64, ok bool) { return Min(form.checked(), p.Generators()) }

// Min is [Polyhedron.Min] for the polyhedron that has these generators.
func Min(form Row, generators iter.Seq[Row]) (least int64, ok bool) {
	least = math.MaxInt64
	for g := range generators {
		if value := form.Dot(g); g[0] > 0 {
			least = min(least, -FloorDiv(-value, g[0]))
		} else if value < 0 {
			return 0, false
		}
	}
	return least, true
}

// Implies reports whether all the points meet the constraints.
func (p Polyhedron) Implies(constraints ...Row) bool {
	for _, c := range constraints {
		if least, ok := p.Min(c); !ok || least < 0 {
			return p.Empty()
		}
	}
	return true
}
