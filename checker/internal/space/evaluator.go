package space

import (
	"cmp"
	"fmt"
	"slices"

	"bhcheck/state"
)

const (
	// sampleNode is the node on which groups are played. Both its neighbours are safe.
	sampleNode = 2

	// doubleChecks is how many reactions each goroutine works out twice, to
	// catch an algorithm that reads a clock, a random source or a global.
	doubleChecks = 512
)

// An evaluator plays groups on the plain model, as the slowPath of one expander.
type evaluator[K Key, M, S comparable] struct {
	*Space[K, M, S]
	expander *expander[K]
	splitter *splitter[M, S]
	player   *state.Player[split[M], S]

	sample, before, after state.Config[split[M]]
	reflections           map[M]M
	reactions             int

	// Of the group in hand.
	group   K
	members []local[M]
	effects [state.AgentLimit][]effect[M] // by member
	found   results[K]                    // of the first way to play it, and of all ties
	other   results[K]

	// Buffers.
	spots []spot
	text  []byte
}

func (s *Space[K, M, S]) newEvaluator() *evaluator[K, M, S] {
	e := &evaluator[K, M, S]{Space: s, splitter: s.newSplitter(), reflections: make(map[M]M)}
	e.expander = &expander[K]{graph: &s.graph, slowPath: e, groups: make([]group[K], 0, s.agents)}
	model := withAlgorithm(s.model, e.splitter)
	e.player, e.sample, e.before, e.after = state.NewPlayer(model), *model.NewConfig(), *model.NewConfig(), *model.NewConfig()
	e.sample.Dormant = false
	return e
}

// A result is an outcome that is not yet in a chain.
type result[K Key] struct {
	next   K
	counts counts
	picked picks
}

// results are the different ones of a group, by the missing edge.
type results[K Key] [sides][]result[K]

func (e *evaluator[K, M, S]) react(p *piece[K], group K, lo, length int32) (err error) {
	e.group, e.members = group, e.members[:0]
	for m := 0; m < e.agents && group[1+m] != 0; m++ {
		l := e.local(group[1+m])
		l.Node = sampleNode - int(l.Transit)
		e.members, e.effects[m], p.counts = append(e.members, l), e.effects[m][:0], p.counts || l.Memory.Relative
	}
	s := e.splitter
	s.begin(lo, length)
	p.contested, err = e.playAll()
	if reason := slices.Index(unfitReasons, err); reason > 0 {
		p.unfit, p.hi, p.cut = uint8(reason), s.hi, s.hi == s.limit
		return nil
	} else if err != nil {
		return err
	} else if e.markings.isFull() {
		return ErrFull
	}
	for side, found := range e.found {
		if len(found) > 1 && e.Anonymous {
			slices.SortFunc(found, func(a, b result[K]) int { return cmp.Compare(e.order(&a), e.order(&b)) })
		}
		chain(&p.outcomes[side], found)
		p.matters[side] = len(found) > 0 && (!e.SkipHarmless || !slices.Equal(found, e.found[noSide]))
		if slices.ContainsFunc(found, func(r result[K]) bool { return r.counts.count(aFault) > 0 }) && p.counts {
			s.hi = lo // the round was cut short, and with it the search for hi
		}
		e.morePieces.Add(int64(max(0, len(found)-1)))
	}
	p.hi, p.cut, p.anchor = s.hi, s.hi == s.limit, e.anchor()
	return nil
}

// chain fills an outcome with the first result, and hangs the others on it.
func chain[K Key](o *outcome[K], results []result[K]) {
	for i, r := range results {
		var other *outcome[K]
		if o.next, o.counts = r.next, r.counts; i+1 < len(results) {
			other = new(outcome[K])
		}
		o.setExtra(r.picked, other)
		o = other
	}
}

// order gives a result a place that, unlike the numbers of local states, is the same in
// every run.
func (e *evaluator[K, M, S]) order(r *result[K]) uint64 {
	x, actor := e.expander, 0
	if e.events {
		actor = int(r.counts.count(anActor))
	}
	sum := mix(uint64(r.next[0])) + mix(uint64(r.counts-counts(actor)*anActor))
	for m := range e.members {
		sum += mix(x.rank(e.group[1+m]) + mix(x.rank(r.next[1+m])+uint64(r.next[1+m]>>localBits)))
	}
	if e.events {
		sum += mix(x.rank(e.group[1+actor]))
	}
	return sum
}

func (e *evaluator[K, M, S]) anchor() uint8 {
	distance := noAnchor
	for i := 0; i < len(e.members) && e.hooks.Anchor != nil; i++ {
		if offset, ok := e.hooks.Anchor(e.members[i].Memory.Rest); ok && e.members[i].Flipped {
			distance = min(distance, state.Wrap(offset, e.model.N))
		} else if ok {
			distance = min(distance, state.Wrap(-(offset%e.model.N), e.model.N))
		}
	}
	return uint8(distance)
}

// A cast is one way to play a group: the identifier of each member, and those that have
// the other frame.
type cast struct {
	ids       [state.AgentLimit]int
	reflected uint
}

// play fills results with all that the adversary can make of the group. It reports
// whether other identifiers might change that, and whether there is a contest.
func (e *evaluator[K, M, S]) play(c *cast, into *results[K]) (usedIDs, contested bool, err error) {
	config := &e.sample
	for id := range config.Agents {
		config.Agents[id] = local[M]{Status: state.Dead}
	}
	for m, id := range c.ids[:len(e.members)] {
		if config.Agents[id] = e.members[m]; c.reflected>>m&1 != 0 {
			if err := e.reflect(&config.Agents[id]); err != nil {
				return false, false, err
			}
		}
	}
	config.BlackHole = int(bit(e.group[1]&beforeTheHole != 0, sampleNode))
	setMark(config, spot{sampleNode, e.mark()})
	for side := range into {
		into[side] = into[side][:0]
	}
	for round, fault := range e.player.Branches(config) {
		r := result[K]{next: e.standstill(), counts: aFault} // which a replay reports, with the round and node
		if fault == nil {
			if r, err = e.result(c, round); err != nil {
				return false, false, err
			} else if round.UsedPeers && e.Joined {
				return false, false, ErrSeesPeers
			}
			contested = contested || slices.ContainsFunc(round.Turns, func(t state.Turn[split[M]]) bool { return t.Lost })
		}
		usedIDs = usedIDs || fault != nil || round.UsedIDs
		actor, isTurn := round.Choice.Actor()
		if isTurn {
			r.counts += counts(slices.Index(c.ids[:], actor)) * anActor
		}
		e.keep(&into[sideOf(round.Choice.Missing)], r)
	}
	return usedIDs && !e.model.Anonymous, contested, nil
}

func sideOf(missing int) side {
	switch missing {
	case state.NoEdge:
		return noSide
	case sampleNode:
		return clockwise
	default:
		return counterClockwise
	}
}

func (e *evaluator[K, M, S]) mark() mark {
	return mark(e.group[0]) | mark(e.group[1]/onFlippedMark)*flippedMark
}

// standstill returns the words of an outcome in which nothing changes.
func (e *evaluator[K, M, S]) standstill() K {
	next := e.group
	for m := range e.members {
		next[1+m] &= localMask
	}
	return next
}

// result describes a round that has been played on the sample.
func (e *evaluator[K, M, S]) result(c *cast, round *state.Round[split[M]]) (r result[K], err error) {
	m := markOn(&e.sample, sampleNode)
	if r.next[0], r.counts = uint32(m), counts(m/flippedMark)*flipsTheMark; !round.Idle {
		r.counts += aChange
	}
	for member, id := range c.ids[:len(e.members)] {
		f := effect[M]{agent: e.sample.Agents[id]}
		for i := range round.Turns {
			if t := &round.Turns[i]; t.ID == id {
				f.acts, f.act, f.target = true, t.Act, t.Target
			}
		}
		known, err := e.effect(member, &f)
		if err != nil {
			return r, err
		}
		if r.next[1+member], r.counts = known.word, r.counts+known.counts; f.act.Action.Terminate {
			r.counts |= claims
		}
		for s := range r.picked {
			r.picked[s] |= known.picked[s]
		}
	}
	return r, nil
}

// An effect is what a round makes of one member, and what that adds to an outcome.
type effect[M comparable] struct {
	agent  local[M] // afterwards
	acts   bool
	act    state.Act[split[M]]
	target int

	word   uint32
	counts counts
	picked picks
}

// effect fills in the rest of one. It keeps those of the group in hand, since most ways to
// play it change nothing for a member.
func (e *evaluator[K, M, S]) effect(member int, f *effect[M]) (_ *effect[M], err error) {
	for i := range e.effects[member] {
		if known := &e.effects[member][i]; known.target == f.target && known.acts == f.acts && known.agent == f.agent && known.act == f.act {
			return known, nil
		}
	}
	agent, last := f.agent, f.act
	if f.act.Moved {
		f.counts = aMove
	}
	if f.acts {
		survives := e.splitter.pick(&f.act)
		f.picked = picks{survives, survives, survives, survives}
	}
	switch agent.Status {
	case state.Dead:
		f.word = dead
	case state.Terminated:
		f.word = uint32(state.Wrap(f.target-sampleNode, e.model.N))<<localBits | terminated
	case state.Active:
		displacement := agent.Node + int(agent.Transit) - sampleNode
		hole := [...]side{counterClockwise, here, clockwise}[displacement+1]
		if e.Joined && agent.Transit != state.Stay {
			agent.Transit, last = state.Stay, state.Act[split[M]]{Before: last.After, After: last.After}
			for s, arrives := side(0), e.splitter.pick(&last); s <= here; s++ {
				if s != hole {
					f.picked[s] |= arrives
				}
			}
		} else if agent.Transit == state.Stay {
			f.picked[hole] = 0
		}
		if last.Died = true; f.acts && agent.Transit == state.Stay && (hole != here || e.model.Hole == state.Emerging) {
			f.picked[hole] |= e.splitter.pick(&last)
		}
		f.word, err = e.localOf(agent)
		f.word, f.counts = f.word|uint32(displacement)<<localBits, f.counts+anActive
	}
	e.effects[member] = append(e.effects[member], *f)
	return f, err
}

// keep adds a result, unless it only swaps the effects of equal members.
func (e *evaluator[K, M, S]) keep(results *[]result[K], r result[K]) {
	// The first word has other bits too.
	alike := func(m int) bool { return (e.group[m]^e.group[m+1])&(idMask<<localBits|localMask) == 0 }
	for last := 2; last <= len(e.members); last++ {
		for i := last; i > 1 && alike(i-1) && r.next[i-1] > r.next[i] && !e.events; i-- {
			r.next[i-1], r.next[i] = r.next[i], r.next[i-1]
		}
	}
	if actor := int(r.counts.count(anActor)); actor > 0 && alike(actor) {
		return // the one before has the same turn under some identifiers
	}
	// Agents that are told apart seldom have the same result twice.
	if len(*results) > 64 && !e.Anonymous || !slices.Contains(*results, r) {
		*results = append(*results, r)
	}
}

func (e *evaluator[K, M, S]) stand(word uint32, watch uint64) uint64 {
	memory := e.local(word).Memory.Rest // events have no counter
	return concerned(e.conditions, watch, &state.Act[M]{Before: memory, After: memory, Died: true})
}

func (e *evaluator[K, M, S]) judge(before, after K, picked uint64, value int32) uint64 {
	if picked&e.splitter.withIf == 0 {
		return picked
	}
	return e.splitter.met(picked, e.unpack(&before, &e.before), e.unpack(&after, &e.after), value)
}

func (e *evaluator[K, M, S]) judging(values []int32) (varies uint64) {
	s := e.splitter
	varies, s.varies, s.judged = s.varies, 0, values
	return varies
}

func (e *evaluator[K, M, S]) impure() error {
	return fmt.Errorf("%w: an agent with memory %+v decides differently on the same view",
		ErrImpure, e.splitter.join(&e.members[0].Memory, e.splitter.lo))
}
