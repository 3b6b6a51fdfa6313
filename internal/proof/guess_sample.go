package proof

import (
	"context"
	"errors"
	"math"
	"slices"

	"bhcheck/internal/automaton"
	"bhcheck/internal/proof/polyhedra"
)

var (
	errManyStates = errors.New("the rings that a proof would have to learn from have too many states")
	errBadSample  = errors.New("a run on a sample ring fails")
)

// maxLocations bounds the memory of a proof.
const maxLocations = 40_000

// A sampler explores whole rings, on the steps of a system.
type sampler struct {
	*system
	outline *outline
	places  []*place // by the index of the location
	budget  int      // states that one ring may have

	horizon int64 // counters are not followed beyond it
	states  int   // of the last ring
	broken  *flaw // why the last ring ended in errBadSample
}

// A place is what a sampler knows of a location.
type place struct {
	*location
	options []option // by choice
	points  []row    // of all the rings, but for many that lie between others

	set  pointSet // of the ring that is being explored
	done int      // of those, the ones whose successors have been added
}

// An option is a choice, with the steps that have been met under it.
type option struct {
	guards []sparse
	steps  []*compiled
}

type compiled struct {
	*step
	guards, update, claims, dividends []sparse
	target                            *place
}

// extend appends the step's quotients to a point.
func (t *compiled) extend(point row) row {
	for i, dividend := range t.dividends {
		point = append(point, polyhedra.FloorDiv(dividend.at(point), t.quotients[i].divisor))
	}
	return point
}

// A sparse form lists only the entries that are not 0.
type sparse []term

type term struct {
	column int
	factor int64
}

func newSparse(r row) (s sparse) {
	for column, factor := range r {
		if factor != 0 {
			s = append(s, term{column, factor})
		}
	}
	return s
}

func allSparse(rows []row) []sparse {
	all := make([]sparse, len(rows))
	for i, r := range rows {
		all[i] = newSparse(r)
	}
	return all
}

func (s sparse) at(point row) (value int64) {
	for _, t := range s {
		value += t.factor * point[t.column]
	}
	return value
}

func allHold(guards []sparse, point row) bool {
	for _, g := range guards {
		if g.at(point) < 0 {
			return false
		}
	}
	return true
}

func (s *sampler) place(l *location) *place {
	for len(s.places) <= l.index {
		s.places = append(s.places, nil)
	}
	if s.places[l.index] == nil {
		s.places[l.index] = &place{location: l, set: pointSet{width: l.width() - firstNode}}
	}
	return s.places[l.index]
}

// explore adds the reachable configurations of one ring.
func (s *sampler) explore(ctx context.Context, n int) error {
	s.states, s.horizon = 0, min(s.outline.horizon(int64(n)), math.MaxInt16-1)
	if ring := s.Values(int64(n)); slices.Max(ring[automaton.FirstQuotient:]) > s.horizon {
		return polyhedra.ErrTooLarge
	}
	origin := s.place(s.origin)
	s.addStarts(&origin.set, nil, n)
	for busy := true; busy; {
		busy = false
		for _, p := range s.places {
			if p != nil && p.done < p.set.count {
				busy = true
				if err := s.expand(ctx, p, int64(n)); err != nil {
					return err
				}
			}
		}
	}
	for _, p := range s.places {
		if p != nil {
			s.keep(p, int64(n))
		}
	}
	return nil
}

// addStarts adds each rising list of nodes that agents may start on, or the values
// of variables up to n.
func (s *system) addStarts(set *pointSet, nodes []int16, n int) {
	if len(nodes) == len(s.origin.sites) {
		values := s.Values(int64(n))
		for _, value := range values[automaton.FirstQuotient:][:len(s.Quotients)] {
			nodes = append(nodes, int16(value))
		}
		set.add(nodes)
		return
	}
	first := int16(s.firstStart())
	if s.listed() {
		first = 0
	} else if len(nodes) > 0 {
		first = nodes[len(nodes)-1] + 1
	}
	for node := int16(n - 1); node >= first; node-- {
		s.addStarts(set, append(nodes, node), n)
	}
}

func (s *sampler) expand(ctx context.Context, p *place, n int64) error {
	for _, c := range s.choicesAt(p.location)[len(p.options):] {
		p.options = append(p.options, option{guards: allSparse(c.guards)})
	}
	point, next := make(row, p.width(), 2*p.width()), make([]int16, 0, 64)
	for ; p.done < p.set.count; p.done++ {
		if s.states++; s.states > s.budget || len(s.places) > maxLocations {
			return errManyStates
		} else if s.states%256 == 1 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		p.set.fill(point, p.done, n)
		for i := range p.options {
			if !allHold(p.options[i].guards, point) {
				continue
			}
			t := s.stepFrom(p, i, point)
			point := t.extend(point)
			if err := s.vet(t, point); err != nil {
				return err
			}
			next = next[:0]
			for _, form := range t.update {
				if value := form.at(point); -s.horizon <= value && value <= s.horizon {
					next = append(next, int16(value))
				}
			}
			if t.target != nil && len(next) == len(t.update) {
				t.target.set.add(next)
			}
		}
	}
	return nil
}

func (s *sampler) vet(t *compiled, point row) error {
	f := flaw{kind: notFollowed, at: t.from, step: t.step}
	for i, node := range t.claims {
		if t.err == nil && node.at(point)%point[size] != 0 {
			f.kind, f.fact = wrongClaim, t.step.claims[i]
		}
	}
	if t.err == nil && f.fact == nil {
		return nil
	}
	s.broken = new(f)
	s.broken.region = polyhedra.Point(slices.Clone(point))
	return errBadSample
}

// stepFrom returns the step that a configuration takes under a choice.
func (s *sampler) stepFrom(p *place, choice int, point row) *compiled {
	o := &p.options[choice]
	for i, t := range o.steps {
		if allHold(t.guards, t.extend(point)) {
			o.steps[0], o.steps[i] = t, o.steps[0]
			return t
		}
	}
	s.follow(p.location, &p.choices[choice], polyhedra.Point(slices.Clip(point)), func(t *step, _ polyhedron) {
		c := &compiled{step: t, guards: allSparse(t.guards), claims: allSparse(t.claims)}
		for _, q := range t.quotients {
			c.dividends = append(c.dividends, newSparse(q.dividend))
		}
		if t.to != nil && t.err == nil {
			c.update, c.target = allSparse(t.update[firstNode:]), s.place(t.to)
		}
		o.steps = append(o.steps, c)
	})
	return o.steps[len(o.steps)-1]
}

// keep moves the points of a ring to those of all, and leaves out any that lies midway
// between two others in time or along the ring.
func (s *sampler) keep(p *place, n int64) {
	var clocks, nodes []int
	for i, v := range p.variables[firstNode:] {
		if v.kind == ofNode {
			nodes = append(nodes, i)
		} else if v.kind == ofCounter && s.outline.isClock(v.counter) {
			clocks = append(clocks, i)
		}
	}
	directions := [][]int{clocks, nodes}
	for i := range nodes {
		directions = append(directions, nodes[i:i+1])
	}
	near := make([]int16, p.set.width)
	for i := range p.set.count {
		has := func(direction []int, by int16) bool {
			copy(near, p.set.at(i))
			for _, column := range direction {
				near[column] += by
			}
			return *p.set.slot(near) != 0
		}
		if !slices.ContainsFunc(directions, func(d []int) bool { return len(d) > 0 && has(d, 1) && has(d, -1) }) {
			point := make(row, p.width())
			p.set.fill(point, i, n)
			p.points = append(p.points, point)
		}
	}
	p.set, p.done = pointSet{width: p.set.width}, 0
}

// A pointSet holds the nodes and counters of configurations, in the order of arrival.
type pointSet struct {
	width, count int
	values       []int16
	slots        []uint32 // an index plus 1, or 0
}

func (s *pointSet) at(i int) []int16 { return s.values[i*s.width:][:s.width] }

func (s *pointSet) fill(point row, i int, n int64) {
	point[one], point[size], point[square] = 1, n, n*n
	for column, value := range s.at(i) {
		point[firstNode+column] = int64(value)
	}
}

// slot returns the one that holds a point, or that would.
func (s *pointSet) slot(point []int16) *uint32 {
	var hash uint64
	for _, value := range point {
		hash = (hash + uint64(value)) * 0x9E3779B97F4A7C15
	}
	for i := int(hash >> 33); ; i++ {
		slot := &s.slots[i&(len(s.slots)-1)]
		if *slot == 0 || slices.Equal(s.at(int(*slot-1)), point) {
			return slot
		}
	}
}

func (s *pointSet) add(point []int16) {
	if 2*s.count >= len(s.slots) {
		s.slots = make([]uint32, max(16, 2*len(s.slots)))
		for i := range s.count {
			*s.slot(s.at(i)) = uint32(i + 1)
		}
	}
	if slot := s.slot(point); *slot == 0 {
		s.values, s.count = append(s.values, point...), s.count+1
		*slot = uint32(s.count)
	}
}
