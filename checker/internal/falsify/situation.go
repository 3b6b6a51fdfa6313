package falsify

import (
	"hash/maphash"
	"math/bits"

	"bhcheck/internal/scenarios"
	"bhcheck/state"
)

// A situation is a hash of what can be seen of a round without reading memories. It
// leaves out identifiers and distances, so there are about as many on any ring. Finer
// situations spread the effort too thinly.
//
// The hash differs between processes. Situations are only ever compared for equality,
// so short of a collision in 64 bits the search does not depend on it.
type situation uint64

// situationOf describes a round that ended in after: what its agents saw and did, and how
// those wait that had no turn.
func (s *Search[M, S]) situationOf(round *state.Round[M], after *state.Config[M]) situation {
	sum, waiting := flag(after.Solved)|flag(after.Located)<<1|flag(after.Dormant)<<2, everyone
	for i := range round.Turns {
		t := &round.Turns[i]
		var here uint64
		for j := range round.Turns {
			here += flag(round.Turns[j].Node == t.Node)
		}
		deed := here<<8 | uint64(t.Heading()+1)<<4 | flag(t.Action.Terminate)<<1 | flag(t.HadLost)
		sum, waiting = sum+s.describe(deed, t.Node, t.Mark, t.Before), waiting&^(1<<t.ID)
	}
	for id := range after.Agents {
		if a := &after.Agents[id]; waiting>>id&1 != 0 && a.Status == state.Active {
			sum += s.describe(uint64(a.Transit+1), a.Node, after.Marks[a.Node], a.Memory)
		}
	}
	return situation(sum)
}

// describe hashes what an agent is doing, with its place and its message.
func (s *Search[M, S]) describe(deed uint64, node int, mark state.Mark, memory M) uint64 {
	seen := deed<<8 | uint64(min(mark, 3))<<4 | flag(node == 0)<<2 | flag(node == 1)<<1 | flag(node == s.model.N-1)
	return mix(seen ^ maphash.Comparable(s.hashSeed, scenarios.Announce(s.model, memory)))
}

func flag(set bool) uint64 {
	if set {
		return 1
	}
	return 0
}

// mix scatters the bits of x, so that a sum stands for a multiset.
func mix(x uint64) uint64 {
	high, low := bits.Mul64(x^0x5851f42d4c957f2d, x^0x9e3779b97f4a7c15)
	return high ^ low
}
