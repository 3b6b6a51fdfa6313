// Package space turns any model into a graph of keys, each a configuration in a few words.
//
// It plays the agents of one node on the plain [state.Player], caches their reaction for all
// nodes, and puts the steps from a key together from such reactions. It repeats only the rules
// that reach beyond one node: fates, the waking of the hole, what is solved, and queues.
package space

import "bhcheck/store"

// A Key is a configuration with the black hole at node 0.
//
// Word 0 holds the number of the marking (all the marks) above the status. Each later word
// is an agent: the node on which it will act next, above the number of its local state.
// Agents are in order of identifier, or sorted in an anonymous space.
type Key = store.Key

// Narrow is the key for up to NarrowAgents agents.
type Narrow = [4]uint32

// Wide is the key for up to WideAgents.
type Wide = [8]uint32

// Widest is the key for more.
type Widest = [16]uint32

// Limits of the packing.
const (
	NarrowAgents = 3
	WideAgents   = 7
	MaxNodes     = 255
)

// The bits of the status, which are those of a [state.Config].
const (
	isSolved = 1 << iota
	isLocated
	isDormant

	statusBits = iota
	statusMask = 1<<statusBits - 1
)

const (
	localBits = 24
	localMask = 1<<localBits - 1
)

// The words of agents that are not active, and the first local state proper.
const (
	dead = iota
	terminated
	firstLocal
)

func bit(set bool, value uint32) uint32 {
	if set {
		return value
	}
	return 0
}

// sortAgents uses min and max, because branches here would be unpredictable.
func sortAgents[K Key](key *K, agents int) {
	if agents == 3 {
		a, b, c := (*key)[1], (*key)[2], (*key)[3]
		a, b = min(a, b), max(a, b)
		(*key)[1], (*key)[2], (*key)[3] = min(a, c), max(a, min(b, c)), max(b, c)
		return
	}
	for last := 2; last <= agents; last++ {
		word := (*key)[last]
		for i := last; i > 1; i-- {
			before := (*key)[i-1]
			(*key)[i], word = max(before, word), min(before, word)
		}
		(*key)[1] = word
	}
}

// mix scatters the bits of x, so that a sum stands for a multiset.
func mix(x uint64) uint64 {
	x = (x ^ x>>32) * 0x9E3779B97F4A7C15
	return (x ^ x>>29) * 0xBF58476D1CE4E5B9
}
