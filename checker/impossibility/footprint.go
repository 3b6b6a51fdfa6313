package impossibility

import (
	"sync"

	"bhcheck/state"
)

// reach is how far from its node after the opening the proof lets an agent get.
const reach = 3

// A footprint is all that the proof needs to know of the walks of the second and
// the third agent since the opening. Walks of any length have finitely many.
type footprint struct {
	at      [2]int     // the displacements now
	visited [2]offsets // and so far; these give the proof's set B
	gaps    offsets    // at[0]-at[1] so far, which gives its set M
}

// origin returns the footprint just after the opening.
func origin() footprint {
	return footprint{visited: [2]offsets{only(0), only(0)}, gaps: only(0)}
}

// after returns the footprint one round later.
func (f footprint) after(moves [2]state.Direction) footprint {
	for x, move := range moves {
		f.at[x] += int(move)
		f.visited[x] |= only(f.at[x])
	}
	f.gaps |= only(f.at[0] - f.at[1])
	return f
}

// far reports whether agent x has got as far as the proof follows it.
func (f footprint) far(x int) bool { return f.at[x] == reach || f.at[x] == -reach }

// join adds all that g has been through. A placement suits the result exactly if it
// suits both.
func (f *footprint) join(g footprint) {
	f.visited[0] |= g.visited[0]
	f.visited[1] |= g.visited[1]
	f.gaps |= g.gaps
}

// footprints returns those of all pairs of walks that end when either gets far, or
// sooner. They depend neither on the ring nor on the opening.
var footprints = sync.OnceValue(func() []footprint {
	all := []footprint{origin()}
	seen := map[footprint]bool{origin(): true}
	for i := 0; i < len(all); i++ {
		if all[i].far(0) || all[i].far(1) {
			continue
		}
		for _, moves := range jointMoves() {
			if next := all[i].after(moves); !seen[next] {
				seen[next], all = true, append(all, next)
			}
		}
	}
	return all
})
