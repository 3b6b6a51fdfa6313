// Package polyhedra computes with convex polyhedra, exactly.
//
// Its numbers are machine integers of bounded size. An operation that would pass the
// bounds panics, and [Try] turns that into [ErrTooLarge].
package polyhedra

import (
	"errors"
	"slices"
)

// A Row is a linear form, whose first entry is its constant; as a constraint it says
// that the form is at least 0. A Row is also a point, with its denominator first, or a
// direction, with 0 first. Rows are not changed once they are in use. A form may leave
// out its last entries, which are then 0.
type Row []int64

// With these limits no dot product overflows.
const (
	maxEntry = 1 << 27
	maxWidth = 256
)

// ErrTooLarge is the error of [Try].
var ErrTooLarge = errors.New("the arithmetic needs numbers or polyhedra that are too large")

// Try calls f, and reports whether it ran into the limits of this package.
func Try(f func()) (err error) {
	defer func() {
		if cause := recover(); cause == (tooLarge{}) {
			err = ErrTooLarge
		} else if cause != nil {
			panic(cause)
		}
	}()
	f()
	return nil
}

type tooLarge struct{}

func need(ok bool) {
	if !ok {
		panic(tooLarge{})
	}
}

func (r Row) checked() Row {
	var all int64
	for _, x := range r {
		all |= abs(x)
	}
	need(0 <= all && all < maxEntry)
	return r
}

// Unit returns the form that is one variable, or 1 for column 0.
func Unit(width, column int) Row {
	r := make(Row, width)
	r[column] = 1
	return r
}

// Plus returns r + factor·s.
func (r Row) Plus(factor int64, s Row) Row {
	need(abs(factor) < maxEntry)
	sum := make(Row, max(len(r), len(s)))
	copy(sum, r.checked())
	for i, x := range s.checked() {
		sum[i] += factor * x
	}
	return sum.checked()
}

// Times returns factor·r.
func (r Row) Times(factor int64) Row { return make(Row, len(r)).Plus(factor, r) }

// Shift returns the form r + by.
func (r Row) Shift(by int64) Row { return r.Plus(1, Row{by}) }

// Opposite returns the constraint that whole numbers meet exactly when they fail r.
func (r Row) Opposite() Row { return r.Times(-1).Shift(-1) }

// Divide returns the forms for which r is by·whole + rest, and each entry of rest is at
// least 0 and less than by.
func (r Row) Divide(by int64) (whole, rest Row) {
	whole = make(Row, len(r))
	for i, x := range r {
		whole[i] = FloorDiv(x, by)
	}
	return whole, r.Plus(-by, whole)
}

// IsConst reports whether a form has no variable.
func (r Row) IsConst() bool { return !slices.ContainsFunc(r[1:], func(x int64) bool { return x != 0 }) }

// After returns the form r of the values that an update gives its variables. The
// update has a form for each column.
func (r Row) After(update []Row) Row {
	need(len(r) <= maxWidth)
	width := 0
	for _, value := range update {
		width = max(width, len(value))
	}
	form := make(Row, width)
	for i, factor := range r.checked() {
		if factor != 0 {
			for j, x := range update[i].checked() {
				form[j] += factor * x
			}
		}
	}
	return form.checked()
}

// Dot returns the value of a form at a point, times the point's denominator. It does
// not check that the rows are within the limits.
func (r Row) Dot(s Row) (sum int64) {
	s = s[:len(r)]
	for i, x := range r {
		sum += x * s[i]
	}
	return sum
}

// Cancel returns the positive multiple of r, plus a multiple of s, on which a form is
// 0, given the form's values on the two. That on s must not be 0.
func Cancel(r Row, onR int64, s Row, onS int64) Row {
	if onR == 0 {
		return r
	}
	common := gcd(abs(onR), abs(onS))
	if onS < 0 {
		common = -common
	}
	a, b := onS/common, onR/common
	need(abs(a)|abs(b) < 1<<34)
	sum, divisor := make(Row, len(r)), int64(0)
	for i := range sum {
		if sum[i] = a*r[i] - b*s[i]; sum[i] != 0 && divisor != 1 {
			divisor = gcd(abs(sum[i]), divisor)
		}
	}
	if divisor > 1 {
		for i := range sum {
			sum[i] /= divisor
		}
	}
	return sum.checked()
}

// tightened returns the strongest multiple of a constraint that the same whole numbers
// meet.
func (r Row) tightened() Row {
	var divisor int64
	for _, x := range r[1:] {
		if divisor = gcd(abs(x), divisor); divisor == 1 {
			return r
		}
	}
	if divisor == 0 {
		return r
	}
	tight := make(Row, len(r))
	for i, x := range r {
		tight[i] = FloorDiv(x, divisor)
	}
	return tight
}

// FloorDiv returns a quotient, rounded down.
func FloorDiv(a, positive int64) int64 {
	if a%positive < 0 {
		return a/positive - 1
	}
	return a / positive
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func abs(x int64) int64 { return max(x, -x) }
