package proof

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"bhcheck/internal/proof/polyhedra"
)

// maxSites ends the locations of an algorithm that leaves a trail of marks.
const maxSites = 12

var (
	errTrail  = fmt.Errorf("agents and marks are on more than %d nodes at once", maxSites)
	errSquare = errors.New("the square of a counter cannot be followed")
)

func compareArrivals(a, b arrival) int {
	fields := func(a arrival) []string {
		if a.control == nil {
			return nil
		}
		return a.control.Fields
	}
	return cmp.Or(a.order-b.order, slices.Compare(fields(a), fields(b)), a.carried-b.carried, a.id-b.id,
		cmp.Compare(a.flags(), b.flags()))
}

// place gathers the arrivals into sites, and splits as the abstraction asks.
func (r round) place(p part, all []arrival) {
	slices.SortStableFunc(all, compareArrivals)
	var (
		sites  []site
		nodes  []row
		agents []arrival
	)
	for i, a := range all {
		if i == 0 || a.order != all[i-1].order {
			sites, nodes = append(sites, site{}), append(nodes, a.node)
		}
		if here := &sites[len(sites)-1]; a.control == nil {
			here.mark = a.mark
		} else {
			here.agents, agents = append(here.agents, a.agent), append(agents, a)
		}
	}
	if len(agents) == 0 {
		r.stop(p, nil)
		return
	} else if len(sites) > maxSites {
		r.stop(p, errTrail)
		return
	}
	q := r.refine(p, sites, nodes, agents)
	q.split(q.splits, nil, func(p part, picked []int) {
		for i, note := range q.notes {
			note(picked[i])
		}
		r.finish(p, r.locate(status{located: r.located, dormant: r.sleeps(), onHole: all[0].order == 0}, sites), nodes, agents)
	})
}

// questions are what the abstraction asks about some sites. For each, a function writes the
// answer into them.
type questions struct {
	part
	splits []cases
	notes  []func(answer int)
}

func (q *questions) ask(c cases, note func(answer int)) {
	q.splits, q.notes = append(q.splits, c), append(q.notes, note)
}

// refine returns the questions, and leaves each agent with the variables of its counters.
func (r round) refine(p part, sites []site, nodes []row, agents []arrival) *questions {
	q, isCut := &questions{part: p}, false
	for _, here := range sites {
		for i := range here.agents {
			isCut = r.askCuts(q, &here.agents[i], &agents[0]) || isCut
			r.askResidues(q, &here.agents[i], &agents[0])
			agents = agents[1:]
		}
	}
	for i := 0; i < len(sites)-1 && (isCut || r.adjacency); i++ {
		q.ask(either(nodes[i+1].Plus(-1, nodes[i]).Shift(-2)), func(answer int) { sites[i].next = adjacent + distance(answer) })
	}
	q.splits = append(q.splits, q.quotientCases()...)
	return q
}

func (r round) askCuts(q *questions, a *agent, arrived *arrival) (asked bool) {
	for bit := range r.cuts {
		if form := (scope{location: r.from, counters: arrived.counters}).form(&r.cuts[bit]); form != nil {
			q.ask(either(form), func(answer int) { a.passed = a.passed&^(1<<bit) | uint32(answer)<<bit })
			asked = true
		}
	}
	return asked
}

func (r round) askResidues(q *questions, a *agent, arrived *arrival) {
	arrived.variables = slices.Clone(arrived.counters)
	for counter, value := range arrived.counters {
		modulus := r.moduli[counter]
		if modulus == 0 || value == nil {
			continue
		}
		if q.part, arrived.variables[counter] = q.divide(value, modulus); modulus <= fewResidues {
			q.ask(values(r.remainder(arrived, counter), modulus), func(answer int) { a.residues[counter] = uint8(answer) })
		}
	}
}

func (r round) remainder(a *arrival, counter int) row {
	return a.counters[counter].Plus(-r.moduli[counter], a.variables[counter])
}

// finish writes the update.
func (r round) finish(p part, to *location, nodes []row, agents []arrival) {
	r.to, r.update = to, make([]row, to.width())
	for column, v := range to.variables {
		switch v.kind {
		case ofRing:
			r.update[column] = r.from.unit(column)
		case ofQuotient:
			r.update[column] = r.from.unit(r.from.firstQuotient + v.owner)
		case ofNode:
			r.update[column] = nodes[v.owner]
		case ofCounter:
			r.update[column] = agents[v.owner].variables[v.counter]
		case ofRemainder:
			r.update[column] = r.remainder(&agents[v.owner], v.counter)
		case ofSquare:
			if p, r.update[column] = r.squareOf(p, agents[v.owner].variables[v.counter]); r.update[column] == nil {
				r.stop(p, errSquare)
				return
			}
		}
	}
	r.stop(p, nil)
}

// squareOf returns the square of a form, if that is linear: the form is a variable that
// has a square, plus a constant; or it is constant in the part, which becomes a guard.
func (r round) squareOf(p part, form row) (part, row) {
	l, c, column := r.from, form[one], form.Last()
	if l.squares[column] != 0 && slices.Equal(form, l.unit(column).Shift(c)) {
		return p, l.unit(l.squares[column]).Plus(2*c, l.unit(column)).Shift(c * c)
	}
	c, _ = p.Min(form)
	if fixed := polyhedra.Equation(form.Shift(-c)); p.Implies(fixed...) {
		return p.meet(fixed), l.unit(one).Times(c).Times(c)
	}
	return p, nil
}
