package packed

import "bhcheck/state"

// Flags say what is notable about a step.
type Flags uint8

// The flags.
const (
	Idle       Flags = 1 << iota // nothing changes
	Final                        // no agent is active afterwards
	Solves                       // it has the first correct claim
	WrongClaim                   // it has a wrong claim
	Stuck                        // it is Idle or Final, and there is no correct claim
	Fault                        // an agent breaks the rules, so the step leads nowhere
)

// NoRegion is the region of a state in which no agent has an anchor.
const NoRegion = MaxNodes

// A Choice is a [state.Choice] in ChoiceBits bits: the winners, above the missing
// edge plus one.
type Choice uint16

// ChoiceBits is the width of a [Choice].
const ChoiceBits = 8 + state.MaxAgents

// Unpack returns the choice in full.
func (c Choice) Unpack() state.Choice {
	return state.Choice{Missing: int(c&0xFF) - 1, Winners: state.AgentSet(c >> 8)}
}

// A Step is one round from a state.
type Step[K Key] struct {
	To     K
	Met    uint64 // the watched conditions that it meets
	Choice Choice
	Moves  uint8
	Region uint8 // a node at which some agent is anchored afterwards, or NoRegion
	Flags  Flags
}

// An Expander finds successors for one goroutine. It allocates only when it adds
// to the tables of its space.
type Expander[K Key] struct {
	// Watch has a bit for each condition to evaluate.
	Watch uint64

	space  *Space[K]
	oracle oracle[K]
	from   K
	groups []group[K]
	steps  []Step[K]
}

// A group is the active agents on one node.
type group[K Key] struct {
	node, mark uint32
	size       int
	words      [state.MaxAgents]uint8 // where the members are in the key
	reaction   *reaction[K]
	outcome    *outcome[K] // the one in hand
}

// NewExpander returns an expander that watches nothing.
func (s *Space[K]) NewExpander() *Expander[K] {
	return &Expander[K]{space: s, oracle: s.newOracle(), groups: make([]group[K], 0, s.agents)}
}

// Expand appends the steps from a state, in an order that is the same in every
// run. The whole ring comes first, and stands for all edges that no agent sees.
func (x *Expander[K]) Expand(steps []Step[K], from K) ([]Step[K], error) {
	x.from, x.steps = from, steps
	if err := x.gather(); err != nil {
		return steps, err
	}
	x.branch(state.NoEdge, 0)
	for i := range x.groups {
		g := &x.groups[i]
		if x.groupOn(g.node-1) == nil {
			x.remove(g.node-1, nil, g)
		}
		x.remove(g.node, g, x.groupOn(g.node+1))
	}
	return x.steps, nil
}

// gather sorts the active agents into groups, and looks up their reactions.
func (x *Expander[K]) gather() error {
	s := x.space
	x.groups = x.groups[:0]
	var gathered uint
	for first := 1; first <= s.agents; first++ {
		node := x.from[first] >> localBits
		if node == 0 || gathered>>first&1 != 0 {
			continue
		}
		x.groups = x.groups[:len(x.groups)+1]
		g := &x.groups[len(x.groups)-1]
		g.node, g.mark, g.size = node, s.grounds.mark(x.from[0]>>1, node), 0
		var key K
		key[0] = g.mark
		for i := first; i <= s.agents; i++ {
			if x.from[i]>>localBits == node {
				gathered |= 1 << i
				g.words[g.size] = uint8(i)
				g.size++
				key[g.size] = x.from[i] & localMask
				if !s.Anonymous {
					key[g.size] |= uint32(i-1) << localBits
				}
			}
		}
		if g.reaction = s.reactions.get(&key); g.reaction == nil {
			reaction, err := x.oracle.react(key)
			if err != nil {
				return err
			}
			g.reaction = s.reactions.put(key, reaction)
		}
		g.outcome = &g.reaction[noSide]
	}
	return nil
}

func (x *Expander[K]) groupOn(node uint32) *group[K] {
	for i := range x.groups {
		if x.groups[i].node == node {
			return &x.groups[i]
		}
	}
	return nil
}

// remove adds the steps in which an edge is missing, given the groups at its two
// ends. Either may be nil.
func (x *Expander[K]) remove(edge uint32, behind, ahead *group[K]) {
	behindCares := behind != nil && behind.reaction[clockwise].matters
	aheadCares := ahead != nil && ahead.reaction[counterClockwise].matters
	if !behindCares && !aheadCares {
		return
	}
	behind.face(clockwise)
	ahead.face(counterClockwise)
	x.branch(int(edge), 0)
	behind.face(noSide)
	ahead.face(noSide)
}

func (g *group[K]) face(missing side) {
	if g != nil {
		g.outcome = &g.reaction[missing]
	}
}

// branch adds a step for the outcomes in hand, and for every way to replace those
// of the groups from first on by others in their chains.
func (x *Expander[K]) branch(missing, first int) {
	if rare := x.compose(missing); !rare {
		return
	}
	for i := first; i < len(x.groups); i++ {
		g := &x.groups[i]
		head := g.outcome
		for g.outcome = head.other(); g.outcome != nil; g.outcome = g.outcome.other() {
			x.branch(missing, i+1)
		}
		g.outcome = head
	}
}

// compose adds the step in which each group has the outcome in hand. It reports
// whether one of those has a rarity.
func (x *Expander[K]) compose(missing int) (rare bool) {
	x.steps = append(x.steps, Step[K]{To: x.from})
	var (
		step    = &x.steps[len(x.steps)-1]
		n       = uint32(x.space.n)
		ground  = x.from[0] >> 1
		solved  = x.from[0] & solvedBit
		flags   = Idle | Final
		region  = uint32(NoRegion)
		moves   uint8
		winners state.AgentSet
	)
	for i := range x.groups {
		g := &x.groups[i]
		o := g.outcome
		for m, at := range g.words[:g.size] {
			word := o.next[1+m] & localMask
			switch node := wrap(g.node+o.next[1+m]>>localBits, n); {
			case word == terminated && node == 0:
				solved = solvedBit
			case word == terminated:
				flags |= WrongClaim
			case node == 0:
				word = dead
			default:
				word |= node << localBits
				flags &^= Final
			}
			step.To[at] = word
		}
		if o.next[0] != g.mark {
			ground = x.space.grounds.with(ground, g.node, o.next[0])
		}
		if o.anchor != noAnchor {
			region = min(region, wrap(g.node+uint32(o.anchor), n))
		}
		flags = flags&(o.flags|^Idle) | o.flags&Fault
		moves, winners, rare = moves+o.moves, winners|o.winners, rare || o.rare != nil
	}
	switch {
	case flags&Fault != 0:
		flags = Fault
	case solved != x.from[0]&solvedBit:
		flags |= Solves
	case solved == 0 && flags&(Idle|Final) != 0:
		flags |= Stuck
	}
	step.To[0] = ground<<1 | solved
	step.Choice, step.Moves, step.Region, step.Flags = Choice(winners)<<8|Choice(missing+1), moves, uint8(region), flags
	if rare && flags != Fault {
		step.Met = x.met(step.To)
	}
	if x.space.Anonymous {
		sortAgents(&step.To, x.space.agents)
	}
	return rare
}

// met returns the watched conditions that the outcomes in hand meet.
func (x *Expander[K]) met(to K) uint64 {
	var picked uint64
	for i := range x.groups {
		g, blackHole := &x.groups[i], noSide
		switch int(g.node) {
		case 1:
			blackHole = counterClockwise
		case x.space.n - 1:
			blackHole = clockwise
		}
		picked |= g.outcome.picked()[blackHole]
	}
	if picked &= x.Watch; picked == 0 {
		return 0
	}
	return x.oracle.judge(x.from, to, picked)
}

// wrap reduces a number below 2n to a node. If it is one already, subtracting
// wraps around to a larger number.
func wrap(node, n uint32) uint32 { return min(node, node-n) }
