package impossibility

// A Case is a branch of the paper's proof. The isolated walks decide which one an
// algorithm falls under.
type Case string

// The cases. The first two are the trivial ones, which have no opening.
const (
	NobodyMoves Case = "nobody-moves" // no agent ever moves or terminates
	EarlyClaim  Case = "early-claim"  // one terminates, and none has moved in an earlier round
	Confined    Case = "confined"     // after the opening, neither of the others gets 3 nodes away or terminates
	NearbyClaim Case = "nearby-claim" // one of them terminates before either gets further than that
	Runner      Case = "runner"       // one of them gets 3 nodes away first
)

// A Proof is the outcome of following the paper's proof after one opening, with
// the placements that the paper gives for 30 nodes.
type Proof struct {
	States int    // pairs of walks that the proof can tell apart
	Gaps   []Case // those in which its placements do not work for some pair of walks

	// LeastFree is the least number of nodes on which the Runner case can put the
	// last agent. The proof needs two.
	LeastFree int
}

// prove confirms every case for every pair of walks.
func (b board) prove() Proof {
	proof := Proof{States: len(footprints()), LeastFree: b.n}
	var near, all footprint
	for _, f := range footprints() {
		all.join(f)
		if !f.far(0) && !f.far(1) {
			near.join(f)
		}
		for x := range 2 {
			if f.far(x) {
				proof.LeastFree = min(proof.LeastFree, b.free(f, x))
			}
		}
	}
	if b.confined(near) == nil {
		proof.Gaps = append(proof.Gaps, Confined)
	}
	if b.nearbyClaim(all, 0) == nil || b.nearbyClaim(all, 1) == nil {
		proof.Gaps = append(proof.Gaps, NearbyClaim)
	}
	if proof.LeastFree < 2 {
		proof.Gaps = append(proof.Gaps, Runner)
	}
	return proof
}

// confined returns a placement in which both agents live on and never meet, or nil.
func (b board) confined(f footprint) []placement {
	if p, ok := b.isolate(f, 0, 8, -8); ok {
		return []placement{p}
	}
	return nil
}

// nearbyClaim returns two placements that agent x cannot tell apart, or nil.
func (b board) nearbyClaim(f footprint, x int) []placement {
	p, ok := b.isolate(f, x, 8, -10)
	q, also := b.isolate(f, x, 9, -10)
	if ok && also {
		return []placement{p, q}
	}
	return nil
}

// runner returns two placements in which agent x dies of the step that takes it
// far, and that the other cannot tell apart, or nil.
func (b board) runner(f footprint, x int) []placement {
	taken, ok := b.taken(f, x)
	var found []placement
	for node := 0; ok && node < b.n; node++ {
		if taken.has(node, b.n) {
			continue
		}
		p, _ := b.before(pair(x, -f.at[x], node))
		if found = append(found, p); len(found) == 2 {
			return found
		}
	}
	return nil
}

// free returns the size of the proof's set Q.
func (b board) free(f footprint, x int) int {
	taken, ok := b.taken(f, x)
	if !ok {
		return 0
	}
	return b.n - taken.count(b.n)
}

// taken returns where the other agent must not be after the opening, when agent x
// is put so that the step that takes it far kills it. It reports false if the ring
// is too small for x to get that far.
func (b board) taken(f footprint, x int) (offsets, bool) {
	node := -f.at[x]
	start, move := node-int(b.Others[x]), int(b.Others[1-x])
	occupied := only(0) | only(-int(b.First)) // by the black hole and the first mover
	ahead := f.gaps                           // of x over the other
	if x == 1 {
		ahead = ahead.negated()
	}
	var (
		dies    = f.visited[1-x].negated()            // B
		meets   = ahead.plus(node)                    // M
		illegal = (occupied | only(start)).plus(move) // I
	)
	earlier := f.visited[x] &^ only(f.at[x])
	fits := !occupied.has(start, b.n) && !earlier.has(-node, b.n)
	return dies | meets | illegal, fits
}

// isolate returns the placement after whose opening agent x is on node and the
// other is on beside. It reports whether that is a legal one in which the walks
// avoid the black hole and each other.
func (b board) isolate(f footprint, x, node, beside int) (placement, bool) {
	at := pair(x, node, beside)
	p, ok := b.before(at)
	return p, ok && !f.visited[0].has(-at[0], b.n) && !f.visited[1].has(-at[1], b.n) && !f.gaps.has(at[1]-at[0], b.n)
}
