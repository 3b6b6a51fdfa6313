package script

import (
	"math"
	"strconv"
	"strings"

	"bhcheck/internal/script/literal"
)

// In a reduced memory a field may hold one of these texts, which stand for many values.
// A call that comes to an end without learning more acts alike on all of them.
const (
	anyValue = "?"
	anyInt   = "#"
	atLeast  = ">=" // and then an int
	atMost   = "<="
)

// largest bounds the ints that are compared without being read, so that nothing overflows.
const largest = 1 << 40

// An interval is the ints that a field may hold.
type interval struct{ lo, hi int64 }

// intervalOf returns false unless a text stands only for ints within largest.
func intervalOf(text string) (_ interval, ok bool) {
	switch text[0] {
	case anyInt[0]:
		return interval{math.MinInt64, math.MaxInt64}, true
	case atLeast[0]:
		lo, ok := smallInt(text[len(atLeast):])
		return interval{lo, math.MaxInt64}, ok
	case atMost[0]:
		hi, ok := smallInt(text[len(atMost):])
		return interval{math.MinInt64, hi}, ok
	}
	value, ok := smallInt(text)
	return interval{value, value}, ok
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

func (i interval) text() string {
	switch {
	case i.lo == i.hi:
		return strconv.FormatInt(i.lo, 10)
	case i.lo > math.MinInt64:
		return atLeast + strconv.FormatInt(i.lo, 10)
	case i.hi < math.MaxInt64:
		return atMost + strconv.FormatInt(i.hi, 10)
	default:
		return anyInt
	}
}

func (i interval) plus(step int64) interval {
	if i.lo > math.MinInt64 {
		i.lo += step
	}
	if i.hi < math.MaxInt64 {
		i.hi += step
	}
	return i
}

// isVague reports whether a field's text stands for more than one value.
func isVague(text string) bool {
	return text[0] == anyValue[0] || text[0] == anyInt[0] || text[0] == atLeast[0] || text[0] == atMost[0]
}

// answerOnField answers a question about a field that has the given text. It returns
// anyValue if the values that the text stands for have different answers.
func answerOnField(text string, q question) string {
	if q.topic == askShown || q.topic == askField && !isVague(text) {
		return text
	}
	switch i, isInt := intervalOf(text); {
	case q.topic == askKind && isInt:
		return anyInt
	case q.topic == askKind && !isVague(text):
		return text
	case q.topic == askField || !isInt:
		return anyValue
	case i.hi < q.bound, q.topic == askEquals && i.lo > q.bound:
		return literal.False
	case i.lo >= q.bound && (q.topic == askAtLeast || i.lo == i.hi):
		return literal.True
	default:
		return anyValue
	}
}
