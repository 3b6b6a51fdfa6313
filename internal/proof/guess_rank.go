package proof

import (
	"context"
	"fmt"
	"slices"

	"bhcheck/internal/proof/polyhedra"
)

// A ranker looks for ranks, by turns a number for each strongly connected part of the
// steps that are left, and a function within it that no step raises.
type ranker struct {
	*induction
	regions map[*location]polyhedron
	tuples  map[*location][]rank
}

// rank gives the argument its ranks, or returns the flaw that is in the way.
func (in *induction) rank(ctx context.Context) (*flaw, error) {
	r := &ranker{in, make(map[*location]polyhedron), make(map[*location][]rank)}
	var (
		unsolved []*location
		steps    []*step
	)
	for _, l := range in.order {
		if in.owes(l) || len(in.steps[l]) > 0 {
			r.regions[l], _ = in.region(l, in.facts[l])
		}
		if i := slices.IndexFunc(in.steps[l], func(t *step) bool { return t.to == nil }); i >= 0 {
			return r.flawIn(noneLeft, in.steps[l][i]), nil
		} else if in.owes(l) {
			unsolved, steps = append(unsolved, l), append(steps, in.steps[l]...)
		}
	}
	if f := r.order(ctx, unsolved, steps); f != nil || ctx.Err() != nil {
		return f, context.Cause(ctx)
	}
	longest := 0
	for _, tuple := range r.tuples {
		longest = max(longest, len(tuple))
	}
	for l, tuple := range r.tuples {
		r.tuples[l] = append(tuple, slices.Repeat([]rank{{form: make(row, l.width())}}, longest-len(tuple))...)
	}
	in.ranks = r.tuples
	return nil, nil
}

// widened returns the region of the location that a step leaves, with the step's quotients.
func (r *ranker) widened(t *step) polyhedron {
	region := r.regions[t.from]
	for _, q := range t.quotients {
		region = q.within(region)
	}
	return region
}

func (r *ranker) regionOf(t *step) polyhedron { return r.widened(t).Meet(t.guards...) }

func (r *ranker) flawIn(kind flawKind, t *step) *flaw {
	return &flaw{kind: kind, at: t.from, step: t, region: r.regionOf(t)}
}

// order extends the tuples of some locations, such that the steps among them lower them.
func (r *ranker) order(ctx context.Context, locations []*location, steps []*step) *flaw {
	parts, partOf := components(locations, steps)
	inner := make([][]*step, len(parts))
	for _, t := range steps {
		if part := partOf[t.from]; part == partOf[t.to] {
			inner[part] = append(inner[part], t)
		}
	}
	for i, part := range parts {
		for _, l := range part {
			r.tuples[l] = append(r.tuples[l], rank{form: l.unit(one).Times(int64(i)), bound: int64(i)})
		}
		if len(inner[i]) == 0 {
			continue
		}
		forms, degree, rest := r.function(ctx, part, inner[i])
		if forms == nil {
			// A step that stays in its location shows best what may go on for ever.
			return r.flawIn(noProgress, inner[i][max(0, slices.IndexFunc(inner[i], func(t *step) bool { return t.from == t.to }))])
		}
		for _, l := range part {
			bound, _ := r.bound(l, forms[l], degree) // verify checks it
			r.tuples[l] = append(r.tuples[l], rank{forms[l], degree, bound})
		}
		if f := r.order(ctx, part, rest); f != nil {
			return f
		}
	}
	return nil
}

// components returns the strongly connected parts, such that no step leads to a later one.
func components(locations []*location, steps []*step) (parts [][]*location, partOf map[*location]int) {
	next, depth := make(map[*location][]*location), make(map[*location]int)
	for _, t := range steps {
		next[t.from] = append(next[t.from], t.to)
	}
	partOf = make(map[*location]int)
	var (
		stack []*location
		visit func(*location) int
	)
	// visit returns the least depth on the stack that a location reaches.
	visit = func(l *location) int {
		if _, done := partOf[l]; done {
			return len(locations)
		} else if d, ok := depth[l]; ok {
			return d
		}
		own := len(stack)
		depth[l], stack = own, append(stack, l)
		least := own
		for _, target := range next[l] {
			least = min(least, visit(target))
		}
		if least == own {
			for _, member := range stack[own:] {
				partOf[member] = len(parts)
			}
			parts, stack = append(parts, slices.Clone(stack[own:])), stack[:own]
		}
		return least
	}
	for _, l := range locations {
		visit(l)
	}
	return parts, partOf
}

// bound returns a factor with which n to a degree bounds a form on both sides.
func (r *ranker) bound(l *location, form row, degree int) (bound int64, ok bool) {
	for g := range r.regions[l].Generators() {
		value, scale := max(form.Dot(g), -form.Dot(g)), g[one+degree]
		if scale > 0 {
			bound = max(bound, (value+scale-1)/scale)
		} else if value != 0 {
			return 0, false
		}
	}
	return bound, true
}

// function returns forms that no step raises, and the steps that do not lower them.
func (r *ranker) function(ctx context.Context, part []*location, steps []*step) (forms map[*location]row, degree int, rest []*step) {
	if forms = r.clock(part, steps, 1); forms != nil {
		return forms, 1, nil
	}
	slow := r.clock(part, steps, 2)
	if slow == nil || len(part) <= smallPart {
		if forms, rest = r.solve(ctx, part, steps, 1); forms != nil && (slow == nil || len(rest) == 0) {
			return forms, 1, rest
		}
	}
	if slow != nil {
		return slow, 2, nil
	}
	forms, rest = r.solve(ctx, part, steps, 2)
	return forms, 2, rest
}

// smallPart is a number of locations for which a linear program is always quick.
const smallPart = 20

// clock returns a counter that all the steps move one way, which spares a linear program.
func (r *ranker) clock(part []*location, steps []*step, degree int) map[*location]row {
	for counter := range r.Counters {
		for _, sign := range []int64{-1, 1} {
			forms := make(map[*location]row)
			for _, l := range part {
				column := slices.IndexFunc(l.variables, func(v variable) bool { return v.kind == ofCounter && v.counter == counter })
				if column < 0 {
					break
				} else if _, ok := r.bound(l, l.unit(column), degree); ok {
					forms[l] = l.unit(column).Times(sign)
				}
			}
			if len(forms) == len(part) && !slices.ContainsFunc(steps, func(t *step) bool { return !r.widened(t).Implies(fall(forms, t).Shift(-1)) }) {
				return forms
			}
		}
	}
	return nil
}

func fall(forms map[*location]row, t *step) row {
	return forms[t.from].Plus(-1, forms[t.to].After(t.update))
}

// solve finds forms that as many steps as possible lower, by a linear program whose
// unknowns are their factors.
func (r *ranker) solve(ctx context.Context, part []*location, steps []*step, degree int) (forms map[*location]row, rest []*step) {
	p := new(program)
	columns, first := make(map[*location][]int), make(map[*location]int)
	at := func(l *location, g row, sign int64) (value sparse) {
		for i, column := range columns[l] {
			if g[column] != 0 {
				value = append(value, term{first[l] + i, sign * g[column]})
			}
		}
		return value
	}
	for _, l := range part {
		generators := slices.Collect(r.regions[l].Generators())
		columns[l], first[l] = freeColumns(l.width(), generators), p.unknowns
		p.unknowns += len(columns[l])
		for _, g := range generators {
			if g[one+degree] == 0 {
				p.rows = append(p.rows, at(l, g, 1), at(l, g, -1))
			}
		}
	}
	numbers, lowering := make(map[string]int), make([][]int, len(steps))
	for i, t := range steps {
		region := r.regionOf(t)
		images := image(t, region)
		for j, g := range slices.Collect(region.Generators()) {
			constraint := append(at(t.from, g, 1), at(t.to, images[j], -1)...)
			key := fmt.Sprint(constraint)
			if _, ok := numbers[key]; !ok {
				numbers[key], p.rows = len(p.rows), append(p.rows, constraint)
			}
			if g[one] > 0 {
				lowering[i] = append(lowering[i], numbers[key])
			}
		}
	}
	var solution row
	if polyhedra.Try(func() { solution = p.mostStrict(ctx) }) != nil || solution == nil {
		return nil, nil
	}
	for i, t := range steps {
		if slices.ContainsFunc(lowering[i], func(number int) bool { return p.rows[number].at(solution) <= 0 }) {
			rest = append(rest, t)
		}
	}
	if len(rest) == len(steps) {
		return nil, nil
	}
	forms = make(map[*location]row)
	for _, l := range part {
		forms[l] = make(row, l.width())
		for i, column := range columns[l] {
			forms[l][column] = solution[first[l]+i]
		}
	}
	return forms, rest
}

// freeColumns returns those that do not depend on earlier ones.
func freeColumns(width int, points []row) (free []int) {
	equations := polyhedra.Equations(width, points)
	for column := range width {
		if !slices.ContainsFunc(equations, func(e row) bool { return e.Last() == column }) {
			free = append(free, column)
		}
	}
	return free
}
