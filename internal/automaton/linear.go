package automaton

import (
	"math"
	"slices"
)

// The limits on what a [Linear] can refer to.
const (
	MaxCounters  = 16 // of an agent
	maxQuotients = 4  // of n
	maxLocals    = 12 // of a path
)

// The positions in a [Linear].
const (
	Const         = iota
	N                                            // the size that agents are told
	Square                                       // its square
	FirstCounter                                 // counter i is at FirstCounter+i
	FirstQuotient = FirstCounter + MaxCounters   // for [Automaton.Quotients]
	FirstLocal    = FirstQuotient + maxQuotients // for [Path.Locals]
)

// A Linear is a sum of whole multiples of 1, n, n², the counters as they are before the
// step, the automaton's quotients and a path's locals. If n is known, it has no terms in n.
type Linear [FirstLocal + maxLocals]int64

// largest bounds every coefficient, so that sums of a few cannot overflow.
const largest = 1 << 40

func unit(position int) (l Linear) {
	l[position] = 1
	return l
}

// Counter returns the form that is counter i.
func Counter(i int) Linear { return unit(FirstCounter + i) }

// At returns the value of the form, given that of each position.
func (l Linear) At(values Linear) (value int64) {
	for i, factor := range l {
		value += factor * values[i]
	}
	return value
}

// IsConst reports whether the form is a plain number.
func (l Linear) IsConst() bool { return zeros(l[N:]) }

// HasLocals reports whether the form has a meaning only on its path.
func (l Linear) HasLocals() bool { return !zeros(l[FirstLocal:]) }

// ofRing reports whether the form depends on nothing but n.
func (l Linear) ofRing() bool { return zeros(l[FirstCounter:FirstQuotient]) && !l.HasLocals() }

func zeros(factors []int64) bool {
	return !slices.ContainsFunc(factors, func(factor int64) bool { return factor != 0 })
}

// plus returns l + factor·m, unless that is too large.
func (l Linear) plus(factor int64, m Linear) (_ Linear, ok bool) {
	for i, c := range &m {
		if c == 0 {
			continue
		}
		if abs(factor) > math.MaxInt64/2/abs(c) {
			return l, false
		}
		if l[i] += factor * c; abs(l[i]) > largest {
			return l, false
		}
	}
	return l, true
}

// times returns l·m, if that is linear.
func (l Linear) times(m Linear) (_ Linear, ok bool) {
	switch {
	case l.IsConst():
		return Linear{}.plus(l[Const], m)
	case m.IsConst():
		return Linear{}.plus(m[Const], l)
	case !zeros(l[Square:]) || !zeros(m[Square:]):
		return l, false
	}
	low, ok := Linear{}.plus(l[Const], m)
	if !ok {
		return l, false
	}
	return low.plus(l[N], Linear{N: m[Const], Square: m[N]})
}

// divide returns the forms for which l is by·whole + rest, and each factor of rest is at
// least 0 and less than by.
func (l Linear) divide(by int64) (whole, rest Linear) {
	for i, c := range &l {
		whole[i] = floorDiv(c, by)
		rest[i] = c - by*whole[i]
	}
	return whole, rest
}

// Opposite returns the form that is at least 0 exactly when l is not.
func (l Linear) Opposite() Linear {
	l = l.negated()
	l[Const]--
	return l
}

func (l Linear) negated() Linear {
	for i := range l {
		l[i] = -l[i]
	}
	return l
}

// holdsFrom reports whether a form in n and n² alone is at least 0 at a size, and never
// falls after that.
func (l Linear) holdsFrom(n int64) bool {
	const small = 1 << 20 // keeps the value from overflowing
	return zeros(l[FirstCounter:]) && n < small && 0 <= l[Square] && l[Square] < small &&
		l[Const]+l[N]*n+l[Square]*n*n >= 0 && l[N]+l[Square]*(2*n+1) >= 0
}

// parallel reports whether two forms differ only in their constants.
func (l Linear) parallel(m Linear) bool { return slices.Equal(l[N:], m[N:]) }

// touching returns a form that has the unknowns of all, for a refusal to blame.
func touching(forms ...Linear) (all Linear) {
	for _, form := range forms {
		for i, factor := range &form {
			all[i] |= factor
		}
	}
	return all
}

func floorDiv(a, positive int64) int64 {
	if a%positive < 0 {
		return a/positive - 1
	}
	return a / positive
}

func abs(x int64) int64 { return max(x, -x) }
