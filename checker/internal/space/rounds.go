package space

import (
	"slices"

	"bhcheck/checker/internal/engine"
	"bhcheck/state"
)

// draftRounds drafts the round on a whole ring, which stands for all edges that no agent sees.
// It gets each other round from that draft, by replacing the outcomes of the one or two groups
// that see the missing edge.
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
