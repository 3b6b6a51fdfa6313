package space

import (
	"math/bits"

	"bhcheck/state"
)

// A Condition is something to watch for in a round.
type Condition[M comparable] struct {
	Name string
	When func(state.Act[M]) bool                   // picks rounds; it is cached
	If   func(before, after *state.Config[M]) bool // nil means always
}

// concerned returns those of the watched conditions that pick an act.
func concerned[M comparable](conditions []Condition[M], watch uint64, act *state.Act[M]) (picked uint64) {
	for watch &= 1<<len(conditions) - 1; watch != 0; watch &= watch - 1 {
		if i := bits.TrailingZeros64(watch); conditions[i].When(*act) {
			picked |= 1 << i
		}
	}
	return picked
}
