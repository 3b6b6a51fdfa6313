package space

import (
	"bhcheck/checker/internal/engine"
	"bhcheck/state"
)

// draftEvents adds a step for the turn of each agent that can have one.
func (x *expander[K]) draftEvents() {
	var active counts
	for i := range x.groups {
		active += counts(x.groups[i].size) * anActive
	}
	if x.Anonymous {
		x.orderGroups()
	}
	idle := x.lethal
	for i := range x.groups {
		g, held := &x.groups[i], x.groups[i].part
		for o := &g.piece.outcomes[noSide]; o != nil; o, g.part = o.other(), held {
			d, actor := draft[K]{x.from, active - counts(g.size)*anActive}, int(g.words[o.counts.count(anActor)])
			if x.choose(&d, g, o); x.queues && d.counts.count(aMove) > 0 {
				x.joinQueue(&d.to, actor)
			}
			first := len(x.steps)
			if x.addStep(&d, x.nextChoice(), x.groups[i:i+1], x.lethal); !x.lethal {
				x.addWaking(d, x.groups[i:i+1], actor)
			}
			for j := first; j < len(x.steps); j++ {
				if x.steps[j].Actor = uint32(actor); x.Anonymous {
					x.steps[j].Actor = x.from[actor]
				}
			}
			idle = idle && d.counts.count(aChange) == 0 && d.counts.count(aFault) == 0
		}
	}
	// An idle event is no dead end, unless all the others are idle too.
	for i := x.first; idle && x.from[0]&isSolved == 0 && i < len(x.steps); i++ {
		x.steps[i].Flags |= engine.Idle | engine.Stuck
	}
}

// orderGroups puts those that share a node in an order that is the same in every run.
func (x *expander[K]) orderGroups() {
	rank := func(g *group[K]) uint64 {
		if x.groupOn[uint8(g.node)] != nil && x.traits(x.from[g.words[0]]).transit == state.Stay {
			return 0
		}
		return x.rank(x.from[g.words[0]])
	}
	for last := 1; last < len(x.groups); last++ {
		for i := last; i > 0 && x.groups[i-1].node == x.groups[i].node && rank(&x.groups[i-1]) > rank(&x.groups[i]); i-- {
			x.groups[i-1], x.groups[i] = x.groups[i], x.groups[i-1]
		}
	}
}

// joinQueue puts an agent that has just set out behind the others on its link.
func (x *expander[K]) joinQueue(key *K, actor int) {
	word, ahead := (*key)[actor], int32(-1)
	for i := 1; i <= x.agents; i++ {
		other := (*key)[i]
		if other >= firstLocal && other>>localBits == word>>localBits && x.traits(other).transit == x.traits(word).transit {
			ahead++
		}
	}
	if ahead > 0 {
		(*key)[actor] = x.edited(word, edit{kind: setAhead, value: ahead})
	}
}
