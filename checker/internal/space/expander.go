package space

import (
	"fmt"
	"slices"

	"bhcheck/checker/internal/engine"
	"bhcheck/state"
)

// An expander finds successors for one goroutine. It allocates only when it adds to the
// tables of its space.
//
// It drafts the round on a whole ring, and gets each other round from that draft by
// replacing the outcomes of the one or two groups that see the missing edge. An event has
// the outcome of one group alone.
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

// A draft is a round in the making. Its agents are in the order in which they were.
type draft[K Key] struct {
	to     K
	counts counts
}

var errTooManyChoices = engine.Stop(fmt.Errorf("the adversary has more than %d choices in one round", maxChoices))

// Expand gives each state the whole ring first, which stands for all edges that no
// agent sees.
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
		if g.piece = x.pieces.get(&key); g.piece == nil || g.piece.hi < x.value {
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

func (x *expander[K]) draftRounds() {
	whole := draft[K]{to: x.from}
	for i := range x.groups {
		g := &x.groups[i]
		x.choose(&whole, g, &g.piece.outcomes[noSide])
	}
	x.emit(&whole, state.NoEdge, 0)
	for i := range x.groups {
		g := &x.groups[i]
		if behind := x.wrap(g.node + x.n - 1); g.piece.matters[counterClockwise] && x.groupOn[uint8(behind)] == nil {
			x.replace(whole, g, &g.piece.outcomes[counterClockwise], int(behind), 0)
		}
		if ahead := x.groupOn[uint8(x.wrap(g.node+1))]; ahead != nil && ahead.piece.matters[counterClockwise] {
			both, held := whole, ahead.part
			x.choose(&both, ahead, &ahead.piece.outcomes[counterClockwise])
			x.replace(both, g, &g.piece.outcomes[clockwise], int(g.node), 0)
			ahead.part = held
		} else if g.piece.matters[clockwise] {
			x.replace(whole, g, &g.piece.outcomes[clockwise], int(g.node), 0)
		}
	}
}

// replace emits a draft with another outcome for one group, and leaves the group as
// it was.
func (x *expander[K]) replace(d draft[K], g *group[K], o *outcome[K], missing, firstOpen int) {
	held := g.part
	x.choose(&d, g, o)
	x.emit(&d, missing, firstOpen)
	g.part = held
}

// emit adds the steps of a draft, and of every way to replace the outcomes of
// the groups from firstOpen on by others in their chains.
func (x *expander[K]) emit(d *draft[K], missing, firstOpen int) {
	choice := engine.Choice(missing + 1)
	if firstOpen > 0 || d.counts >= anExtra && slices.ContainsFunc(x.groups, func(g group[K]) bool { return g.piece.contested }) {
		choice = x.nextChoice()
	}
	if x.addStep(d, choice, x.groups, x.lethal); !x.lethal {
		x.addWaking(*d, x.groups, 0)
	}
	for i := firstOpen; d.counts >= anExtra && i < len(x.groups) && len(x.steps)-x.first <= maxChoices; i++ {
		for o := x.groups[i].outcome.other(); o != nil; o = o.other() {
			x.replace(*d, &x.groups[i], o, missing, i+1)
		}
	}
}

// The choice of a step is the missing edge plus one, if that is all that the adversary
// decides. Any other has its place among the steps, from firstOther on.
const (
	firstOther = MaxNodes + 1
	maxChoices = 1<<engine.ChoiceBits - firstOther
)

func (x *expander[K]) nextChoice() engine.Choice {
	return engine.Choice(firstOther + len(x.steps) - x.first)
}

// choose makes o the group's part in a draft.
func (x *expander[K]) choose(d *draft[K], g *group[K], o *outcome[K]) {
	t := o.counts % anExtra
	if g.blackHole == noSide && o.counts&claims == 0 {
		for m, at := range g.words[:g.size] {
			d.to[at] = o.next[1+m] + g.node<<localBits
		}
	} else {
		t += x.applyFates(d, g, o)
	}
	if o.counts>>g.blackHole&extraOn != 0 {
		t += anExtra
	}
	m := o.mark()
	if m != g.mark {
		d.to[0] = x.markings.with(d.to[0]>>statusBits, g.node, g.mark, m)<<statusBits | d.to[0]&statusMask
	}
	d.counts += t - g.counts
	g.part = part[K]{o, m, t}
}

// applyFates places the members of a group that may die or claim, and returns how
// that changes the outcome's counts.
func (x *expander[K]) applyFates(d *draft[K], g *group[K], o *outcome[K]) (t counts) {
	for m, at := range g.words[:g.size] {
		word := o.next[1+m]
		switch local := word & localMask; local {
		case dead:
			d.to[at] = dead
		case terminated:
			if d.to[at] = terminated; state.FateOf(true, int(x.wrap(g.node+word>>localBits)), 0).Solves() {
				t += aSolution
			} else {
				t += aWrongClaim
			}
		default:
			node := x.wrap(g.node + x.n + uint32(int32(word)>>localBits))
			if d.to[at] = x.wrap(node)<<localBits | local; x.lethal && x.standsOnHole(d.to[at]) {
				d.to[at], t = dead, t-anActive
			}
		}
	}
	return t
}

func (x *expander[K]) standsOnHole(word uint32) bool {
	return word >= firstLocal && state.FateOf(false, int(word>>localBits), 0) == state.Dies &&
		(!x.events || x.traits(word).transit == state.Stay)
}

// addWaking adds the step in which the hole also wakes. In an event, actor is where the one
// agent that has a turn is in the key.
func (x *expander[K]) addWaking(d draft[K], acting []group[K], actor int) {
	var standing uint64
	d.to[0], d.counts = d.to[0]&^isDormant, d.counts+aChange
	for i := 1; i <= x.agents; i++ {
		if !x.standsOnHole(d.to[i]) {
			continue
		} else if x.events && i != actor && x.watch != 0 {
			standing |= x.slowPath.stand(d.to[i], x.watch)
		}
		d.to[i], d.counts = dead, d.counts-anActive
	}
	step := x.addStep(&d, x.nextChoice(), acting, true)
	if standing != 0 && step.Flags != engine.Fault {
		x.meet(step, standing)
	}
}

// addStep adds that of a draft, which the given groups have made.
func (x *expander[K]) addStep(d *draft[K], choice engine.Choice, acting []group[K], lethal bool) *engine.Step[K] {
	x.steps = slices.Grow(x.steps, 1)[:len(x.steps)+1]
	step := &x.steps[len(x.steps)-1]
	step.Choice, step.Moves, step.Flags, step.Met, step.Actor, step.Update = choice, d.counts.count(aMove), 0, 0, 0, engine.Update{}
	// Word by word, because one wide load of fresh narrow stores stalls.
	for i := range len(d.to) {
		step.To[i] = d.to[i]
	}
	if d.counts.ordinary() && x.lethal {
		return step
	} else if d.counts.count(aFault) > 0 {
		step.Flags = engine.Fault
		return step
	}
	step.Flags = x.conclude(&step.To, d.counts)
	var picked uint64
	for i := 0; i < len(acting) && x.watch != 0; i++ {
		if g := &acting[i]; g.outcome.extra != nil && lethal {
			picked |= g.outcome.extra.picked[g.blackHole]
		} else if g.outcome.extra != nil {
			picked |= g.outcome.extra.picked[noSide]
		}
	}
	if picked &= x.watch; picked != 0 {
		x.meet(step, picked)
	}
	return step
}

// conclude brings the status of a round's target up to date, and returns the round's flags.
func (x *expander[K]) conclude(to *K, t counts) (flags engine.Flags) {
	status := (*to)[0]
	if t.count(aChange) == 0 && !x.events {
		flags |= engine.Idle
	}
	if t.count(anActive) == 0 {
		flags |= engine.Final
	}
	solves := t.count(aSolution) > 0
	if x.untilLast {
		status |= bit(solves, isLocated)
		solves = status&isLocated != 0 && flags&engine.Final != 0
	}
	switch {
	case solves && status&isSolved == 0:
		status, flags = status|isSolved, flags|engine.Solves
	case flags != 0 && status&(isSolved|isDormant) == 0:
		flags |= engine.Stuck
	}
	if (*to)[0] = status; t.count(aWrongClaim) > 0 {
		flags |= engine.WrongClaim
	}
	return flags
}

func (x *expander[K]) meet(step *engine.Step[K], picked uint64) {
	if picked&^x.applied.Load() != 0 {
		x.applied.Or(picked)
	}
	step.Met |= x.slowPath.judge(x.from, step.To, picked, x.value)
}
