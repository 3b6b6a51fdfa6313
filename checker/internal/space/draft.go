package space

import (
	"slices"

	"bhcheck/checker/internal/engine"
	"bhcheck/state"
)

// A draft is a round in the making. Its agents are in the order in which they were.
type draft[K Key] struct {
	to     K
	counts counts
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
