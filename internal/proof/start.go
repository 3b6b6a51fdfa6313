package proof

import (
	"errors"
	"slices"

	"bhcheck/internal/automaton"
	"bhcheck/internal/proof/polyhedra"
	"bhcheck/state"
)

// The sites of the origin are the nodes of scattered or co-located agents, or else the
// variables of the families of listed starts.

var errOffRing = errors.New("cannot show that every listed start is on nodes that agents may start on")

func (s *system) listed() bool { return s.Placement == state.Given }

// firstStart returns the first node on which an agent may start.
func (s *system) firstStart() int64 {
	if s.Hole == state.Emerging {
		return 0
	}
	return 1
}

func (s *system) originSites() int {
	sites := 1
	if s.Placement == state.Scattered {
		sites = s.Agents
	}
	for _, f := range s.Families {
		sites = max(sites, f.Variables)
	}
	return sites
}

// originShape returns the constraints on the sites of the origin.
func (s *system) originShape(l *location) (rows []row) {
	if s.listed() {
		for i := range l.sites {
			rows = append(rows, l.node(i))
		}
		return rows
	}
	rows = append(rows, l.gap(0).Shift(-s.firstStart()))
	for i := range l.sites {
		rows = append(rows, l.gap(i+1).Shift(-1))
	}
	return rows
}

// chooseStarts adds a choice for each family, or each order of the agents that makes a
// difference, with all their frames.
func (s *system) chooseStarts(l *location) {
	families := slices.Clone(s.Families)
	alike := func(a, b automaton.Placed) bool {
		x, y := s.Starts[a.Memory], s.Starts[b.Memory]
		return a.ID == b.ID || !s.identified && x.Control == y.Control && slices.Equal(x.Counters, y.Counters)
	}
	for _, ids := range arrangements(s.Agents, s.Agents) {
		var f automaton.Family
		for i, id := range ids {
			f.Agents = append(f.Agents, automaton.Placed{ID: id, Memory: id, Node: automaton.Counter(min(i, len(l.sites)-1))})
		}
		same := func(g automaton.Family) bool { return len(l.sites) == 1 || slices.EqualFunc(f.Agents, g.Agents, alike) }
		if !s.listed() && !slices.ContainsFunc(families, same) {
			families = append(families, f)
		}
	}
	for i := range families {
		frames := state.AgentSet(1)
		if s.Orientation == state.Unoriented {
			frames <<= len(families[i].Agents)
		}
		for flipped := range frames {
			l.choices = append(l.choices, choice{family: &families[i], flipped: flipped})
		}
	}
	l.choices = numbered(l.choices)
}

// start places the agents of a family. Where it has no start, a step ends the run as solved.
func (r round) start(p part) {
	f, l := r.choice.family, r.from
	s := scope{location: l}
	for i := range l.sites {
		s.counters = append(s.counters, l.node(i))
	}
	p, s, guards := s.follow(p, &f.Path, nil)
	void := r
	void.located = true
	if p = void.assume(p, guards, nil); p.Empty() {
		return
	} else if f.Err != nil {
		r.stop(p, f.Err)
		return
	}
	var all []arrival
	for i, placed := range f.Agents {
		first := r.Starts[placed.Memory]
		a := agent{control: first.Control, flipped: r.choice.flipped>>i&1 != 0}
		if r.identified {
			a.id = placed.ID
		}
		if r.Communication == state.Pebble && !placed.Bare {
			a.carried = max(1, r.Pebbles)
		}
		arrived, _ := r.arrive(s, a, first.Counters) // they read no counter
		arrived.node = s.form(&placed.Node)
		all = append(all, arrived)
	}
	for i := range f.Pebbles {
		all = append(all, arrival{mark: mark{value: 1}, node: s.form(&f.Pebbles[i])})
	}
	for _, a := range all {
		p = r.assume(p, []row{a.node.Shift(-r.firstStart()), a.node.Plus(-1, l.unit(size)).Opposite()}, errOffRing)
	}
	r.sort(p, all)
}

// assume returns the part that meets some guards, and stops in the rest.
func (r round) assume(p part, guards []row, err error) part {
	for _, guard := range guards {
		if rest := p.meet([]row{guard.Opposite()}); !rest.Empty() {
			r.stop(rest, err)
		}
		p = p.meet([]row{guard})
	}
	return p
}

// sort splits by the order of some arrivals and the hole, and places them.
func (r round) sort(p part, all []arrival) {
	nodes := []row{r.from.node(-1)}
	var splits []cases
	for _, a := range all {
		for _, earlier := range nodes {
			ahead := a.node.Plus(-1, earlier)
			splits = append(splits, cases{{ahead.Opposite()}, polyhedra.Equation(ahead), {ahead.Shift(-1)}})
		}
		nodes = append(nodes, a.node)
	}
	p.split(splits, nil, func(p part, picked []int) {
		before := make([]int, len(nodes)) // how many nodes come before each
		for i := range nodes {
			for j, answer := range picked[:i] {
				switch answer {
				case 0:
					before[j]++
				case 2:
					before[i]++
				}
			}
			picked = picked[i:]
		}
		sorted := slices.Clone(all)
		for i := range sorted {
			sorted[i].order = before[i+1]
		}
		r.place(p, sorted)
	})
}
