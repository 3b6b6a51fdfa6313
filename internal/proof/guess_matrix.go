package proof

import (
	"context"
	"math"
)

// A matrix is symmetric, and keeps each row from its first entry that may not be 0 up to
// the diagonal. Its factor has entries in just the same places.
type matrix [][]float64

// newMatrix returns one with room for the products of each of some forms with itself.
func newMatrix(width int, forms []sparse) matrix {
	lengths := make([]int, width)
	for _, form := range forms {
		for _, a := range form {
			for _, b := range form {
				lengths[a.column] = max(lengths[a.column], a.column-b.column)
			}
		}
	}
	m := make(matrix, width)
	for i := range m {
		m[i] = make([]float64, lengths[i]+1)
	}
	return m
}

func (m matrix) first(i int) int { return i + 1 - len(m[i]) }

// set makes m the sum of those products, each with a weight.
func (m matrix) set(forms []sparse, weights []float64) {
	for _, entries := range m {
		clear(entries)
	}
	for i, form := range forms {
		for _, a := range form {
			entries, first, weight := m[a.column], m.first(a.column), weights[i]*float64(a.factor)
			for _, b := range form {
				if b.column <= a.column {
					entries[b.column-first] += weight * float64(b.factor)
				}
			}
		}
	}
}

// factor replaces m with its Cholesky factor. A column that depends on earlier ones gets an
// infinite pivot, and so 0 in a solution.
func (m matrix) factor(ctx context.Context) {
	const negligible = 1e-14
	for i := 0; i < len(m) && ctx.Err() == nil; i++ {
		entries, first := m[i], m.first(i)
		for j := first; j < i; j++ {
			from := max(first, m.first(j))
			entries[j-first] = (entries[j-first] - dot(entries[from-first:j-first], m[j][from-m.first(j):])) / m[j][len(m[j])-1]
		}
		before, diagonal := entries[:i-first], &entries[i-first]
		if pivot := *diagonal - dot(before, before); pivot > *diagonal*negligible {
			*diagonal = math.Sqrt(pivot)
		} else {
			*diagonal = math.Inf(1)
		}
	}
}

// solve divides a vector by the matrix that m is the factor of.
func (m matrix) solve(v []float64) {
	for i, entries := range m {
		last := len(entries) - 1
		v[i] = (v[i] - dot(entries[:last], v[i-last:])) / entries[last]
	}
	for i := len(m) - 1; i >= 0; i-- {
		last := len(m[i]) - 1
		v[i] /= m[i][last]
		for j, entry := range m[i][:last] {
			v[i-last+j] -= entry * v[i]
		}
	}
}

func dot(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}
