package space

import "math/bits"

// counts says what happens in a round, a byte for each kind of event. Counts
// add and subtract, so one group's part in a round can be replaced in one go.
type counts uint64

// One event of each kind.
const (
	aMove    counts = 1 << (8 * iota)
	anActor         // times the member whose turn it is
	aChange         // a group that is not idle
	anActive        // an agent that is active afterwards
	aSolution
	aWrongClaim
	aFault
	anExtra // a group whose outcome has an extra that applies
)

func (t counts) count(event counts) uint8 { return uint8(t >> bits.TrailingZeros64(uint64(event))) }

// ordinary reports whether a round has no flag and no extra, and keeps the status.
func (t counts) ordinary() bool {
	return t < aSolution && t.count(aChange) > 0 && t.count(anActive) > 0
}
