package catalog

import (
	"cmp"
	"fmt"
)

// Identity is equal for two subjects exactly when saved work on one serves the
// other. It goes by values, so 6n and 6*n are alike, and by a script's text and not
// its path. Stored files depend on it.
func (i Info) Identity() string {
	// The subject was built from these expressions, so they evaluate.
	told, _ := i.Told(i.N)
	values, _ := i.Algorithm.Evaluate(told, i.Params)
	rounds, hasRounds := i.RoundBound.Limit()
	moves, hasMoves := i.MoveBound.Limit()
	return fmt.Sprintf("%s n=%d told=%d %s %v %v rounds=%t,%d moves=%t,%d",
		cmp.Or(i.Algorithm.Digest, i.Algorithm.Name), i.N, told, i.Ring, values.Numbers, values.Names, hasRounds, rounds, hasMoves, moves)
}
