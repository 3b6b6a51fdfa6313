package packed

import "bhcheck/state"

// NoRegion is the region of a state in which no agent has an anchor.
const NoRegion = MaxNodes

// An Expander finds successors for one goroutine. It allocates only when it adds
// to the tables of its space.
//
// It drafts the round on a whole ring, and gets each other round from that draft by
// replacing the outcomes of the one or two groups that see the missing edge.
type Expander[K Key] struct {
	// Watch has a bit for each condition to evaluate.
	Watch uint64

	space   *Space[K]
	oracle  oracle[K]
	from    K
	groups  []group[K]
	groupOn [MaxNodes + 1]*group[K] // by node; nil between calls
	steps   []Step[K]
}

// A group is the active agents on one node.
type group[K Key] struct {
	node      uint32
	blackHole side // on which it lies, if it is next to the node
	size      int
	words     [8]uint8 // where the members are in the key
	reaction  *reaction[K]
	part[K]
}

// A part is what a group contributes to the draft in hand.
type part[K Key] struct {
	outcome *outcome[K]
	mark    uint32
	tally   tally
}

// A draft is a round in the making. Its agents are not sorted yet.
type draft[K Key] struct {
	to    K
	tally tally
}

// NewExpander returns an expander that watches nothing.
func (s *Space[K]) NewExpander() *Expander[K] {
	return &Expander[K]{space: s, oracle: s.newOracle(), groups: make([]group[K], 0, s.agents)}
}

// Expand appends the steps from a state, in an order that is the same in every
// run. The whole ring comes first, and stands for all edges that no agent sees.
func (x *Expander[K]) Expand(steps []Step[K], from *K) ([]Step[K], error) {
	x.from, x.steps = *from, steps
	err := x.gather()
	if err == nil {
		x.draftAll()
	}
	for i := range x.groups {
		x.groupOn[uint8(x.groups[i].node)] = nil
	}
	return x.steps, err
}

// Region returns the least node at which an agent is anchored in the state that was
// expanded last, or NoRegion.
func (x *Expander[K]) Region() uint8 {
	region := uint32(NoRegion)
	for i := range x.groups {
		if g := &x.groups[i]; g.reaction.anchor != noAnchor {
			region = min(region, (g.node+uint32(g.reaction.anchor))%uint32(x.space.n))
		}
	}
	return uint8(region)
}

// gather sorts the active agents into groups, and looks up their reactions.
func (x *Expander[K]) gather() error {
	s := x.space
	groups := x.groups[:0]
	for i := 1; i <= s.agents; i++ {
		node := uint8(x.from[i] >> localBits)
		if node == 0 {
			continue
		}
		g := x.groupOn[node]
		if g == nil {
			groups = groups[:len(groups)+1]
			g = &groups[len(groups)-1]
			g.node, g.blackHole, g.size, x.groupOn[node] = uint32(node), s.blackHoleSide[node], 0, g
		}
		g.words[g.size%8] = uint8(i)
		g.size++
	}
	x.groups = groups
	for i := range groups {
		g := &groups[i]
		var key K
		g.mark, g.tally = s.grounds.mark(x.from[0]>>1, g.node), 0
		key[0] = g.mark
		for m, at := range g.words[:g.size] {
			key[1+m] = x.from[at]&localMask | uint32(at-1)*s.idUnit
		}
		if g.reaction = s.reactions.get(&key); g.reaction == nil {
			reaction, err := x.oracle.react(key)
			if err != nil {
				return err
			}
			g.reaction = s.reactions.put(key, reaction)
		}
	}
	return nil
}

func (x *Expander[K]) draftAll() {
	whole := draft[K]{to: x.from}
	for i := range x.groups {
		g := &x.groups[i]
		x.choose(&whole, g, &g.reaction.outcomes[noSide])
	}
	x.emit(&whole, state.NoEdge, 0)
	for i := range x.groups {
		g := &x.groups[i]
		if g.reaction.matters[counterClockwise] && x.groupOn[uint8(g.node-1)] == nil {
			x.replace(whole, g, &g.reaction.outcomes[counterClockwise], int(g.node-1), 0)
		}
		if ahead := x.groupOn[uint8(g.node+1)]; ahead != nil && ahead.reaction.matters[counterClockwise] {
			both, held := whole, ahead.part
			x.choose(&both, ahead, &ahead.reaction.outcomes[counterClockwise])
			x.replace(both, g, &g.reaction.outcomes[clockwise], int(g.node), 0)
			ahead.part = held
		} else if g.reaction.matters[clockwise] {
			x.replace(whole, g, &g.reaction.outcomes[clockwise], int(g.node), 0)
		}
	}
}

// replace emits a draft with another outcome for one group, and leaves the group as
// it was.
func (x *Expander[K]) replace(d draft[K], g *group[K], o *outcome[K], missing, firstOpen int) {
	held := g.part
	x.choose(&d, g, o)
	x.emit(&d, missing, firstOpen)
	g.part = held
}

// choose makes o the group's part in a draft.
func (x *Expander[K]) choose(d *draft[K], g *group[K], o *outcome[K]) {
	t := o.tally % aRarity
	if g.blackHole == noSide && o.tally&claims == 0 {
		for m, at := range g.words[:g.size] {
			d.to[at] = o.next[1+m] + g.node<<localBits
		}
	} else {
		t += x.decideFates(d, g, o)
	}
	if o.tally>>g.blackHole&rareOn != 0 {
		t += aRarity
	}
	if mark := o.next[0]; mark != g.mark {
		d.to[0] = x.space.grounds.with(d.to[0]>>1, g.node, g.mark, mark)<<1 | d.to[0]&solvedBit
	}
	d.tally += t - g.tally
	g.part = part[K]{o, o.next[0], t}
}

// decideFates places the members of a group that may die or claim, and returns how
// that changes the outcome's tally.
func (x *Expander[K]) decideFates(d *draft[K], g *group[K], o *outcome[K]) (t tally) {
	n := uint32(x.space.n)
	for m, at := range g.words[:g.size] {
		word := o.next[1+m] + g.node<<localBits
		switch node := word >> localBits; {
		case word&localMask == terminated && o.next[1+m]>>localBits+g.node == n:
			word, t = terminated, t+aCorrectClaim
		case word&localMask == terminated:
			word, t = terminated, t+aWrongClaim
		case node == 0 || node == n:
			word, t = dead, t-anActive
		}
		d.to[at] = word
	}
	return t
}

// emit adds the step of a draft, and one for every way to replace the outcomes of
// the groups from firstOpen on by others in their chains.
func (x *Expander[K]) emit(d *draft[K], missing, firstOpen int) {
	x.steps = append(x.steps, Step[K]{})
	step := &x.steps[len(x.steps)-1]
	step.Choice, step.Moves = Choice(d.tally.count(aWinner))<<8|Choice(missing+1), d.tally.count(aMove)
	// Word by word, because one wide load of fresh narrow stores stalls.
	for i := range len(d.to) {
		step.To[i] = d.to[i]
	}
	if !d.tally.ordinary() {
		x.annotate(step, d.tally)
	}
	if x.space.Anonymous {
		sortAgents(&step.To, x.space.agents)
	}
	for i := firstOpen; d.tally >= aRarity && i < len(x.groups); i++ {
		for o := x.groups[i].outcome.other(); o != nil; o = o.other() {
			x.replace(*d, &x.groups[i], o, missing, i+1)
		}
	}
}

// annotate adds the flags and the conditions met to a step.
func (x *Expander[K]) annotate(step *Step[K], t tally) {
	if step.Flags = t.flags(Solved(&x.from)); step.Flags&Solves != 0 {
		step.To[0] |= solvedBit
	}
	if t < aRarity || step.Flags == Fault {
		return
	}
	var picked uint64
	for i := range x.groups {
		if g := &x.groups[i]; g.outcome.rare != nil {
			picked |= g.outcome.rare.picked[g.blackHole] & x.Watch
		}
	}
	if picked != 0 {
		step.Met = x.oracle.judge(x.from, step.To, picked)
	}
}
