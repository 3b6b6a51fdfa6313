package space

import (
	"slices"

	"bhcheck/checker/internal/engine"
)

// maxPieces is the most that a group may have before its counter is no use.
const maxPieces = 64

// findPiece returns that of a group at the value in hand, given its first if it has one, and
// narrows the state's piece to it. Pieces are found from 0 upwards, so their ends do not
// depend on who asks first.
func (x *expander[K]) findPiece(group *K, p *piece[K]) *piece[K] {
	if p == nil {
		entry := &cacheEntry[K, piece[K]]{key: *group}
		if x.err = x.slowPath.react(&entry.value, *group, 0, 8*int32(x.n)); x.err != nil {
			return nil
		}
		p = x.pieces.add(entry)
	}
	var lo int32
	for count := 1; p.hi < x.value; count++ {
		if p.next.Load() == nil {
			// Past a threshold a counter seldom goes far, but one that does may go very far.
			next, length := new(piece[K]), int32(2)
			if p.cut {
				length = 8 * (p.hi - lo + 1)
			}
			if x.err = x.slowPath.react(next, *group, p.hi+1, length); count == maxPieces {
				x.err = engine.ErrNoGain
			}
			if x.err != nil {
				return nil
			}
			p.next.CompareAndSwap(nil, next)
			x.morePieces.Add(1)
		}
		lo, p = p.hi+1, p.next.Load()
	}
	if p.unfit != 0 {
		x.err = unfitReasons[p.unfit]
		return nil
	}
	x.lo, x.hi = max(x.lo, lo), min(x.hi, p.hi)
	return p
}

// boundPiece cuts up a piece that has no end in sight, since a table of costs spans all of
// one that counts up.
func (x *expander[K]) boundPiece() {
	if x.hi <= farValue || x.err != nil || !slices.ContainsFunc(x.groups, func(g group[K]) bool { return g.piece.counts }) {
		return
	}
	length := 8 * int32(x.n)
	for ; x.value >= x.lo+length; length *= 8 {
		x.lo += length
	}
	x.hi = min(x.hi, x.lo+length-1)
}

// farValue is beyond any threshold that a counter is likely to have.
const farValue = engine.MaxValue / 2
