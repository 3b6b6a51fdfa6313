package space

import (
	"fmt"

	"bhcheck/checker/internal/engine"
	"bhcheck/state"
)

// An expander finds successors for one goroutine. It allocates only when it adds to the
// tables of its space.
type expander[K Key] struct {
	*graph[K]
	slowPath slowPath[K]
	known    []traits // by local state
	err      error

	from    K
	watch   uint64
	value   int32
	lo, hi  int32 // its piece, as far as the groups so far tell
	lethal  bool  // the hole is awake
	groups  []group[K]
	groupOn [MaxNodes + 1]*group[K] // by node; nil between calls
	steps   []engine.Step[K]
	first   int // of the steps from this state
}

// A slowPath fills the tables for one goroutine. It hides the algorithm's types.
type slowPath[K Key] interface {
	// react works out what a group does from the value lo on, and tries up to length values.
	react(p *piece[K], group K, lo, length int32) error

	// judge returns those of the picked conditions that a round meets.
	judge(before, after K, picked uint64, value int32) (met uint64)

	// judging makes judge try all the given values, if any. It returns the conditions that
	// may have depended on the value since it was last called.
	judging(values []int32) (varies uint64)

	// stand returns the conditions that pick an agent on which the hole wakes in another's turn.
	stand(word uint32, watch uint64) uint64

	traits(local uint32) traits
	rank(local uint32) uint64
	edit(local uint32, e edit) (uint32, error)
}

// A group is the active agents that react together: those on one node, but for any that
// nobody sees and that wait for nobody.
type group[K Key] struct {
	node      uint32
	blackHole side // on which it lies, if it is near
	size      int
	words     [16]uint8 // where the members are in the key
	piece     *piece[K]
	part[K]
}

// A part is what a group contributes to the draft in hand.
type part[K Key] struct {
	outcome *outcome[K]
	mark    mark
	counts  counts
}

var errTooManyChoices = engine.Stop(fmt.Errorf("the adversary has more than %d choices in one round", maxChoices))

// Expand implements [engine.Expander].
func (x *expander[K]) Expand(
	piece *engine.Piece, steps []engine.Step[K], key *K, value int32, watch uint64,
) ([]engine.Step[K], error) {
	x.from, x.value, x.lo, x.hi, x.watch, x.steps, x.first = *key, value, 0, engine.MaxValue, watch, steps, len(steps)
	x.lethal = x.from[0]&isDormant == 0
	x.gather()
	if x.Counted {
		x.boundPiece()
	}
	for x.err == nil && !x.draftAll() {
		x.lo, x.hi, x.steps = value, value, x.steps[:x.first] // again, for this value alone
	}
	for i := range x.groups {
		x.groupOn[uint8(x.groups[i].node)] = nil
	}
	if x.err != nil {
		return steps, x.err
	}
	piece.Lo, piece.Hi, piece.Region = x.lo, x.hi, x.region()
	piece.Solved, piece.Dormant, piece.Varies = x.from[0]&isSolved != 0, !x.lethal, 0
	if x.Counted && watch != 0 {
		piece.Varies = x.slowPath.judging(nil)
	}
	return x.steps, nil
}

// Meets implements [engine.Expander].
func (x *expander[K]) Meets(key *K, values []int32, watch uint64) (met uint64, err error) {
	x.slowPath.judging(values)
	steps, err := x.Expand(new(engine.Piece), nil, key, values[0], watch)
	for i := range steps {
		met |= steps[i].Met
	}
	return met, err
}

// region returns the least node at which an agent is anchored.
func (x *expander[K]) region() uint8 {
	region := uint32(engine.NoRegion)
	for i := range x.groups {
		if g := &x.groups[i]; g.piece.anchor != noAnchor {
			node := x.wrap(g.node + uint32(g.piece.anchor))
			if region = min(region, node); x.Mirrored {
				region = min(region, x.n-node)
			}
		}
	}
	return uint8(region)
}

// wrap reduces a node below twice n.
func (g *graph[K]) wrap(node uint32) uint32 { return min(node, node-g.n) }

// gather sorts the active agents into groups, and looks up their pieces.
func (x *expander[K]) gather() {
	groups := x.groups[:0]
	for i := 1; i <= x.agents; i++ {
		word := x.from[i]
		if word < firstLocal {
			continue
		}
		node, alone := uint8(word>>localBits), x.events && !x.queues && (x.Joined || x.traits(word).transit != state.Stay)
		g := x.groupOn[node]
		if g == nil || alone {
			groups = groups[:len(groups)+1]
			g = &groups[len(groups)-1]
			if g.node, g.blackHole, g.size = uint32(node), x.sideOfHole(uint32(node)), 0; !alone {
				x.groupOn[node] = g
			}
		}
		g.words[g.size%16] = uint8(i)
		g.size++
	}
	x.groups = groups
	for i := 0; i < len(groups) && x.err == nil; i++ {
		g := &groups[i]
		var key K
		g.mark, g.counts = x.markings.mark(x.from[0]>>statusBits, g.node), 0
		key[0] = uint32(g.mark)
		for m, at := range g.words[:g.size] {
			key[1+m] = x.from[at]&localMask | uint32(at-1)*x.idUnit
		}
		key[1] |= uint32(g.mark/flippedMark)*onFlippedMark | bit(g.node == 0 && x.lethal, beforeTheHole)
		if g.piece = x.pieces.get(&key); g.piece == nil || g.piece.hi < x.value || g.piece.unfit != 0 {
			g.piece = x.findPiece(&key, g.piece)
		} else {
			x.hi = min(x.hi, g.piece.hi)
		}
	}
}

func (g *graph[K]) sideOfHole(node uint32) side {
	switch node {
	case 0:
		return here
	case 1:
		return counterClockwise
	case g.n - 1:
		return clockwise
	default:
		return noSide
	}
}

// draftAll adds the steps. It reports false if one would depend on the value.
func (x *expander[K]) draftAll() bool {
	if x.events {
		x.draftEvents()
	} else {
		x.draftRounds()
	}
	if len(x.steps)-x.first > maxChoices {
		x.err = errTooManyChoices
	}
	for i := x.first; i < len(x.steps); i++ {
		if !x.normalize(&x.steps[i], x.lo == x.hi) {
			for i := range x.groups {
				g := &x.groups[i]
				g.mark, g.counts = x.markings.mark(x.from[0]>>statusBits, g.node), 0
			}
			return false
		}
	}
	return true
}
