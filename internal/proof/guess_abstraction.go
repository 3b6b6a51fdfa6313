package proof

import (
	"fmt"
	"math/bits"
	"slices"

	"bhcheck/internal/automaton"
)

// maxCuts is how many an agent's bits can tell apart.
const maxCuts = 32

// maxModulus leaves room for remainders in the samples.
const maxModulus = 10_000

// An outline is what the graph of an automaton suggests about how to abstract it.
type outline struct {
	*automaton.Automaton
	dead       map[*automaton.Control]uint
	thresholds []automaton.Linear        // the guards on counters, each such that it fails at first
	extents    map[automaton.Linear]bool // those, and what counters are set to
	first      []automaton.Linear        // the counters of one agent at the start
	clocks     uint                      // the counters that tick whatever the view
	moduli     [automaton.MaxCounters]int64
	wrapping   uint
	usesIDs    bool
}

func newOutline(a *automaton.Automaton) *outline {
	graph, _ := a.Graph() // a part of it serves, since all this is a guess
	o := &outline{
		Automaton: a, dead: deadCounters(graph, len(a.Counters)), extents: make(map[automaton.Linear]bool),
		first: a.Starts[0].Counters, clocks: 1<<len(a.Counters) - 1,
	}
	for _, start := range a.Starts {
		o.noteExtents(start.Counters...)
	}
	for _, node := range graph {
		for _, m := range node.Messages {
			o.notePath(&m.Path)
		}
		for _, t := range node.Transitions {
			o.notePath(&t.Path)
			o.noteExtents(t.Update...)
			o.usesIDs = o.usesIDs || t.UsesIDs
		}
		for counter := range a.Counters {
			if heedsView(node.Transitions, counter) {
				o.clocks &^= 1 << counter
			}
		}
	}
	o.wrapping = wrappingCounters(graph)
	return o
}

func (o *outline) noteExtents(forms ...automaton.Linear) {
	for _, form := range forms {
		o.extents[form] = true
	}
}

func (o *outline) notePath(path *automaton.Path) {
	o.noteThresholds(path.Guards)
	for _, local := range path.Locals {
		for counter := range o.Counters {
			if local.Dividend[automaton.FirstCounter+counter] != 0 {
				o.moduli[counter] = joinModuli(o.moduli[counter], local.Divisor)
			}
		}
	}
}

// joinModuli returns the least common multiple if locations can tell its remainders apart,
// and else the smaller. 0 is no modulus.
func joinModuli(modulus, divisor int64) int64 {
	if divisor > maxModulus {
		return modulus
	} else if modulus == 0 {
		return divisor
	}
	for multiple := modulus; multiple <= fewResidues; multiple += modulus {
		if multiple%divisor == 0 {
			return multiple
		}
	}
	return min(modulus, divisor)
}

// wrappingCounters returns those that are reduced modulo n, and those that they feed.
func wrappingCounters(graph automaton.Graph) (set uint) {
	for before := ^set; set != before; {
		before = set
		for _, node := range graph {
			for _, t := range node.Transitions {
				for counter, update := range t.Update {
					if sources := countersOf(update); sources&set != 0 || t.Wraps && sources != 0 && update[size] != 0 {
						set |= 1 << counter
					}
				}
			}
		}
	}
	return set
}

// period returns the number of sizes after which all quotients have changed.
func (o *outline) period() int64 {
	var period int64
	for _, modulus := range o.moduli {
		if modulus <= fewResidues {
			period = max(period, modulus)
		}
	}
	for _, q := range o.Quotients {
		period = max(period, q.Divisor)
	}
	return period
}

// heedsView reports whether a counter may either tick or rest, at the same value.
func heedsView(transitions []automaton.Transition, counter int) bool {
	ticks := make(map[string]bool) // by the guards on it
	for _, t := range transitions {
		if t.Err != nil || t.Action.Terminate || countersOf(t.Update[counter])>>counter&1 == 0 {
			continue
		}
		guards := fmt.Sprint(slices.DeleteFunc(slices.Clone(t.Guards), func(g automaton.Linear) bool { return countersOf(g)>>counter&1 == 0 }))
		tick := t.Update[counter] != automaton.Counter(counter)
		if other, ok := ticks[guards]; ok && other != tick {
			return true
		}
		ticks[guards] = tick
	}
	return false
}

func countersOf(forms ...automaton.Linear) (set uint) {
	for _, form := range forms {
		for counter, factor := range form[automaton.FirstCounter:automaton.FirstQuotient] {
			if factor != 0 {
				set |= 1 << counter
			}
		}
	}
	return set
}

func (o *outline) noteThresholds(guards []automaton.Linear) {
	const large = 1000
	first := o.Values(large)
	for counter, form := range o.first {
		first[automaton.FirstCounter+counter] = form.At(first)
	}
	for _, guard := range guards {
		if guard.At(first) >= 0 {
			guard = guard.Opposite()
		}
		onSizeAlone := guard == automaton.Linear{guard[one], guard[size], guard[square]}
		if !onSizeAlone && !guard.HasLocals() && !slices.Contains(o.thresholds, guard) {
			o.thresholds, o.extents[guard] = append(o.thresholds, guard), true
		}
	}
}

// deadCounters returns, for each control state, those whose values nothing will need.
func deadCounters(graph automaton.Graph, counters int) map[*automaton.Control]uint {
	dead := make(map[*automaton.Control]uint)
	for _, node := range graph {
		if len(node.Transitions) > 0 {
			dead[node.Control] = 1<<counters - 1
		}
	}
	for changed := true; changed; {
		changed = false
		for _, node := range graph {
			var live uint
			for _, m := range node.Messages {
				live |= m.CountersIn(m.Guards...) | m.CountersIn(m.Numbers...)
			}
			for _, t := range node.Transitions {
				live |= t.CountersIn(t.Guards...) | t.CountersIn(t.Claim)
				for counter, update := range t.Update {
					if !t.Action.Terminate && dead[t.Next]>>counter&1 == 0 {
						live |= t.CountersIn(update)
					}
				}
			}
			changed = changed || dead[node.Control]&live != 0
			dead[node.Control] &^= live
		}
	}
	return dead
}

// abstraction cuts at the thresholds of the clocks, or if fine at all, and then also
// tells everywhere which sites are neighbours.
func (o *outline) abstraction(least int, identified, fine bool) abstraction {
	how := abstraction{least: least, identified: identified, dead: o.dead, adjacency: fine, moduli: o.moduli, wrapping: o.wrapping}
	for _, guard := range o.thresholds {
		set := countersOf(guard)
		if (fine || bits.OnesCount(set) == 1 && set&o.clocks != 0) && len(how.cuts) < maxCuts {
			how.cuts = append(how.cuts, guard)
		}
	}
	return how
}

func (o *outline) isClock(counter int) bool { return o.clocks>>counter&1 != 0 }

// horizon returns a size of counter beyond which little new can happen on n nodes.
func (o *outline) horizon(n int64) int64 {
	ring := o.Values(n)
	furthest := slices.Max(ring[automaton.FirstQuotient:])
	for form := range o.extents {
		value := form.At(ring)
		furthest = max(furthest, value, -value)
	}
	return furthest + 4*n
}
