package proof

import (
	"slices"

	"bhcheck/internal/proof/polyhedra"
)

// A part is the configurations of a region that meet some guards. After the columns of
// their location it has one for each quotient.
type part struct {
	polyhedron
	guards    []row
	quotients []quotient
}

// A quotient is a form divided by a positive number, and rounded down.
type quotient struct {
	column   int
	dividend row
	divisor  int64

	limits []row // that whole numbers meet in the part, though fractions might not
}

// definition returns the two constraints that only the quotient meets.
func (q quotient) definition() []row {
	remainder := q.dividend.Plus(-q.divisor, polyhedra.Unit(q.column+1, q.column))
	return []row{remainder, remainder.Shift(-q.divisor).Opposite()}
}

// within returns a polyhedron with the quotient as one more column.
func (q quotient) within(p polyhedron) polyhedron {
	return p.Widen().Meet(q.limits...).Meet(q.definition()...)
}

func (p part) meet(guards []row) part {
	p.polyhedron, p.guards = p.Meet(guards...), slices.Clip(p.guards)
	for _, g := range guards {
		if !g.IsConst() && !slices.ContainsFunc(p.guards, func(h row) bool { return slices.Equal(g, h) }) {
			p.guards = append(p.guards, g)
		}
	}
	return p
}

// divide returns the form of a quotient, in a part that may have a new column for it.
func (p part) divide(dividend row, divisor int64) (part, row) {
	whole, rest := dividend.Divide(divisor)
	if rest.IsConst() || p.Empty() {
		return p, whole
	}
	for _, q := range p.quotients {
		if q.divisor == divisor && p.Implies(polyhedra.Equation(rest.Plus(-1, q.dividend))...) {
			return p, whole.Plus(1, polyhedra.Unit(q.column+1, q.column))
		}
	}
	q := quotient{column: p.Width(), dividend: rest, divisor: divisor}
	value := polyhedra.Unit(q.column+1, q.column)
	if low, ok := p.Min(rest); ok {
		q.limits = append(q.limits, value.Shift(-polyhedra.FloorDiv(low, divisor)))
	}
	if low, ok := p.Min(rest.Times(-1)); ok {
		q.limits = append(q.limits, value.Times(-1).Shift(polyhedra.FloorDiv(-low, divisor)))
	}
	p.polyhedron, p.quotients = q.within(p.polyhedron), append(slices.Clip(p.quotients), q)
	return p, whole.Plus(1, value)
}

// cases are lists of guards, of which exactly one holds.
type cases [][]row

func either(guard row) cases { return cases{{guard.Opposite()}, {guard}} }

// values returns a case for each of so many values of a form, from 0. It has no others.
func values(form row, count int64) (all cases) {
	for value := range count {
		all = append(all, polyhedra.Equation(form.Shift(-value)))
	}
	return all
}

// fewQuotients is up to how many values of a quotient are followed one by one, which loses
// less than to take the fractions between them.
const fewQuotients = 3

// quotientCases returns those of each quotient that has few values, and more than one.
func (p part) quotientCases() (all []cases) {
	for _, q := range p.quotients {
		if len(q.limits) != 2 {
			continue
		}
		if count := q.limits[0][one] + q.limits[1][one] + 1; 1 < count && count <= fewQuotients {
			all = append(all, values(q.limits[0], count))
		}
	}
	return all
}

// split calls yield for each way to pick from all the cases that may leave something.
func (p part) split(all []cases, picked []int, yield func(part, []int)) {
	if p.Empty() {
		return
	} else if len(picked) == len(all) {
		yield(p, picked)
		return
	}
	for i, guards := range all[len(picked)] {
		p.meet(guards).split(all, append(picked, i), yield)
	}
}
