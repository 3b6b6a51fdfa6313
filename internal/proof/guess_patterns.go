package proof

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

const (
	maxPatterns = 60 // that are tried in every location
	maxTerms    = 4  // in one of those
)

// A pattern is the factors of an inequality, each with a kind of variable in place of
// a column. A facet that shows in some locations is often needed in others, where it
// is hidden.
type pattern []term

// The kinds of variable in a pattern. Counter i is counterKind+i.
const (
	sizeKind = iota
	nodeKind
	quotientKind
	counterKind
)

func (l *location) kindOf(column int) int {
	switch v := l.variables[column]; v.kind {
	case ofNode:
		return nodeKind
	case ofQuotient:
		return quotientKind
	case ofCounter, ofRemainder:
		return counterKind + v.counter
	default:
		return sizeKind
	}
}

func commonPatterns(guesses []*guess) []pattern {
	patterns, uses := make(map[string]pattern), make(map[string]int)
	kinds := 0
	for _, g := range guesses {
		here := make(map[string]pattern)
		for _, facet := range g.steady {
			var p pattern
			for _, t := range facet {
				if t.column != one {
					p = append(p, term{g.kindOf(t.column), t.factor})
				}
			}
			slices.SortFunc(p, func(a, b term) int { return cmp.Or(a.column-b.column, cmp.Compare(a.factor, b.factor)) })
			if len(p) <= maxTerms {
				here[fmt.Sprint(p)] = p
			}
		}
		for key, p := range here {
			patterns[key] = p
			uses[key]++
		}
		for column := range g.variables {
			kinds = max(kinds, g.kindOf(column)+1)
		}
	}
	keys := slices.SortedFunc(maps.Keys(uses), func(a, b string) int { return cmp.Or(uses[b]-uses[a], cmp.Compare(a, b)) })
	var common []pattern
	for kind := nodeKind; kind < kinds; kind++ {
		for _, sign := range []int64{1, -1} {
			common = append(common, pattern{{kind, sign}}, pattern{{sizeKind, 1}, {kind, sign}}, pattern{{sizeKind, 2}, {kind, sign}})
		}
	}
	for _, key := range keys[:min(len(keys), maxPatterns)] {
		common = append(common, patterns[key])
	}
	return common
}

// tryPatterns adds each instance of a pattern, with the constant that the samples need,
// unless the largest ring alone decides that.
func (g *guess) tryPatterns(patterns []pattern) {
	columns := make(map[int][]int) // by kind; one of those that are always equal
	for column := size; column < g.width(); column++ {
		kind := g.kindOf(column)
		equal := func(other int) bool {
			return !slices.ContainsFunc(g.corners, func(c row) bool { return c[column] != c[other] })
		}
		if slices.ContainsFunc(g.corners, func(c row) bool { return c[column] != 0 }) && !slices.ContainsFunc(columns[kind], equal) {
			columns[kind] = append(columns[kind], column)
		}
	}
	bySize := func(a, b row) int { return cmp.Compare(a[size], b[size]) }
	slices.SortStableFunc(g.corners, bySize)
	smallest, largest := g.corners[0][size], g.corners[len(g.corners)-1][size]
	var try func(p pattern, form sparse)
	try = func(p pattern, form sparse) {
		if i := len(form); i < len(p) {
			for _, column := range columns[p[i].column] {
				taken := slices.ContainsFunc(form, func(t term) bool { return t.column == column })
				if !taken && (i == 0 || p[i] != p[i-1] || column > form[i-1].column) {
					try(p, append(form, term{column, p[i].factor}))
				}
			}
			return
		}
		lowest, least := g.corners[0], form.at(g.corners[0])
		for _, corner := range g.corners {
			if value := form.at(corner); value < least {
				lowest, least = corner, value
			}
		}
		if lowest[size] < largest || smallest == largest {
			r := make(row, g.width())
			for _, t := range form {
				r[t.column] = t.factor
			}
			g.addBound(r.Shift(-least))
		}
	}
	for _, p := range patterns {
		try(p, make(sparse, 0, maxTerms))
	}
	g.corners, g.steady = nil, nil
}
