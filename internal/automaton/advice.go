package automaton

// The ways to write what cannot be followed.
const (
	adviceLinear = "use sums, constant factors, comparisons, min, max, abs, and // or % by a constant; " +
		"in place of a product of two counters, count with one inside the other"
	adviceCompare = "compare it with if, or keep a field of its own with the few cases that matter"
	adviceLoop    = "count in a field, by one in each round, and compare that with the limit; " +
		"in place of a root of n, take a constant or a fraction of n"
	adviceBoard     = "write one of a few constants, and keep the number in memory or send it in a message"
	adviceText      = "use the text only as the why of an action, and keep or send the number itself, alone or in a tuple"
	adviceInStep    = "move this into the function that needs it"
	adviceLaps      = "keep the value reduced as it changes, as in me.at = (me.at + 1) % n, and the divisor above 0"
	adviceParameter = "set it to a polynomial of degree at most 2, such as 5n/2 or n(n-1)/2"
	adviceStarts    = "list them by comprehensions over ranges, joined with +, as in lambda n: [[u, u + 1] for u in range(1, n - 1)]"
	adviceFewer     = "keep fewer numbers, in tuples of a fixed length"
)

// The uses of a value that have advice of their own.
const (
	onBoard    = "on a whiteboard"
	inOperator = "in this operation"
	inRange    = "in a call of range"
)

// adviceFor returns the way round a use of an unknown.
func adviceFor(use string) string {
	switch use {
	case onBoard:
		return adviceBoard
	case inOperator:
		return adviceLinear
	case inRange:
		return adviceLoop
	default:
		return adviceCompare
	}
}
