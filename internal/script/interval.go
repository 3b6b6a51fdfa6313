package script

import (
	"math"
	"strconv"
	"strings"

	"bhcheck/internal/script/literal"
)

// In a reduced memory a field may hold a text that stands for many values. A call that
// comes to an end without learning more acts alike on all of them.
const (
	anyValue = "?"
	anyInt   = "#"
	atLeast  = ">=" // and then an int
	atMost   = "<="

	modulo   = "%" // follows one of the last three, as in ">=17%3=2"
	relative = "~" // "~4:" begins an amount by which it exceeds field 4
)

// largest bounds the ints that are compared without being read, so that nothing overflows.
const largest = 1 << 40

// An interval is the ints from lo through hi.
type interval struct{ lo, hi int64 }

var everyInt = interval{math.MinInt64, math.MaxInt64}

// An intSet is the ints that a field may hold.
type intSet struct {
	interval
	modulus, residue int64 // which they have, unless the modulus is 0
	base             ref   // to whose value they are added
}

// A ref is the index of a field plus one, so that 0 is none.
type ref int

func refTo(field int) ref { return ref(field + 1) }
func (r ref) field() int  { return int(r) - 1 }

func exactly(value int64) intSet { return intSet{interval: interval{value, value}} }

// intSetOf returns false unless a text stands only for ints within largest.
func intSetOf(text string) (s intSet, ok bool) {
	if !isVague(text) {
		value, ok := smallInt(text)
		return exactly(value), ok
	} else if rest, ok := strings.CutPrefix(text, relative); ok {
		base, amount, _ := strings.Cut(rest, ":")
		field, _ := smallInt(base)
		s, ok = intSetOf(amount)
		s.base = refTo(int(field))
		return s, ok
	}
	text, class, hasClass := strings.Cut(text, modulo)
	if s.interval = everyInt; hasClass {
		modulus, residue, _ := strings.Cut(class, "=")
		s.modulus, _ = smallInt(modulus)
		s.residue, _ = smallInt(residue)
	}
	switch text[0] {
	case atLeast[0]:
		s.lo, ok = smallInt(text[len(atLeast):])
	case atMost[0]:
		s.hi, ok = smallInt(text[len(atMost):])
	default:
		ok = text == anyInt
	}
	return s, ok
}

// smallInt is much quicker than strconv on a text that is no int.
func smallInt(text string) (value int64, ok bool) {
	digits := strings.TrimPrefix(text, "-")
	for _, digit := range []byte(digits) {
		if value = 10*value + int64(digit-'0'); digit-'0' > 9 || value > largest {
			return 0, false
		}
	}
	if len(digits) < len(text) {
		value = -value
	}
	return value, true
}

// isSingle reports whether the set has one int, or one amount.
func (s intSet) isSingle() bool { return s.lo == s.hi }

func (s intSet) text() (text string) {
	switch {
	case s.isSingle():
		text = strconv.FormatInt(s.lo, 10)
	case s.lo > math.MinInt64:
		text = atLeast + strconv.FormatInt(s.lo, 10)
	case s.hi < math.MaxInt64:
		text = atMost + strconv.FormatInt(s.hi, 10)
	default:
		text = anyInt
	}
	if s.modulus != 0 {
		text += modulo + strconv.FormatInt(s.modulus, 10) + "=" + strconv.FormatInt(s.residue, 10)
	}
	if s.base != 0 {
		text = relative + strconv.Itoa(s.base.field()) + ":" + text
	}
	return text
}

func (s intSet) plus(step int64) intSet {
	if s.lo > math.MinInt64 {
		s.lo += step
	}
	if s.hi < math.MaxInt64 {
		s.hi += step
	}
	if s.modulus != 0 {
		s.residue = floorMod(s.residue+step, s.modulus)
	}
	return s
}

func (s intSet) negated() intSet {
	lo, hi := s.lo, s.hi
	if s.interval = everyInt; hi < math.MaxInt64 {
		s.lo = -hi
	}
	if lo > math.MinInt64 {
		s.hi = -lo
	}
	if s.modulus != 0 {
		s.residue = floorMod(-s.residue, s.modulus)
	}
	return s
}

// residueBy returns false unless all the ints have the same.
func (s intSet) residueBy(modulus int64) (_ int64, ok bool) {
	if s.isSingle() {
		return floorMod(s.lo, modulus), true
	}
	return s.residue % modulus, modulus == 1 || s.modulus != 0 && s.modulus%modulus == 0
}

// widened returns the ints of an interval, but only those of the set's residue if it has one.
func (s intSet) widened(to interval, modulus int64) intSet {
	wide := intSet{interval: to, base: s.base}
	if residue, ok := s.residueBy(max(modulus, 1)); ok && modulus > 1 {
		wide.modulus, wide.residue = modulus, residue
	}
	return wide
}

func floorDiv(a, positive int64) int64 {
	if a%positive < 0 {
		return a/positive - 1
	}
	return a / positive
}

func floorMod(a, positive int64) int64 { return a - positive*floorDiv(a, positive) }

// isVague reports whether a field's text stands for more than one value.
func isVague(text string) bool {
	first := text[0]
	return first == anyValue[0] || first == anyInt[0] || first == atLeast[0] || first == atMost[0] || first == relative[0]
}

// answerOnField answers a question about a field that has the given text. It returns
// anyValue if the values that the text stands for have different answers.
func answerOnField(text string, q question) string {
	if q.topic == askShown || q.topic == askField && !isVague(text) {
		return text
	}
	switch s, isInt := intSetOf(text); {
	case q.topic == askKind && isInt:
		return anyInt
	case q.topic == askKind && !isVague(text):
		return text
	case !isInt || s.base != 0:
		return anyValue
	default:
		return s.answer(q)
	}
}

// answerOnGap is answerOnField for one int field less another.
func answerOnGap(text, less string, q question) string {
	a, aIsInt := intSetOf(text)
	b, bIsInt := intSetOf(less)
	switch {
	case !aIsInt || !bIsInt:
		return anyValue
	case a.base == q.less:
		return a.answer(q)
	case b.base == refTo(int(q.field)):
		return b.negated().answer(q)
	case a.base == b.base && b.isSingle():
		return a.plus(-b.lo).answer(q)
	case a.base == b.base && a.isSingle():
		return b.negated().plus(a.lo).answer(q)
	default:
		return anyValue
	}
}

// answer leaves the base aside.
func (s intSet) answer(q question) string {
	switch q.topic {
	case askResidue:
		if residue, ok := s.residueBy(q.bound); ok {
			return strconv.FormatInt(residue, 10)
		}
	case askAtLeast, askEquals:
		if s.hi < q.bound || q.topic == askEquals && s.lo > q.bound {
			return literal.False
		} else if s.lo >= q.bound && (q.topic == askAtLeast || s.isSingle()) {
			return literal.True
		}
	default:
		if s.isSingle() {
			return strconv.FormatInt(s.lo, 10)
		}
	}
	return anyValue
}
