package engine

import (
	"slices"

	"bhcheck/store"
)

// trunkNumber stands for the trunk among the numbers of regions.
const trunkNumber = -1

// A Summary is what some parts have found, in whichever order they were added. Its
// field names, and those of its parts, are a file format.
type Summary struct {
	Regions             []int // that are done
	States, Transitions int64
	Endless             bool
	Worst               [2]*finding      // by measure
	Met                 map[int]*finding // by condition

	// Values holds those of the counter that each local state is reached with, if it
	// has that counter.
	Values map[uint32]Values
}

// A finding is a path through a part, and its cost from the start.
type finding struct {
	Region int
	Cost   int32
	Path   path

	// Migrated means that the path is in the terms of an earlier format.
	Migrated bool `json:",omitempty"`
}

// beatenBy reports whether f is nil, or costs less, or as much in a later region.
func (f *finding) beatenBy(region int, cost int32) bool {
	return f == nil || f.Cost < cost || f.Cost == cost && (f.Region > region || f.Region == region && f.Migrated)
}

// Values is a set that has v in bit v%64 of word v/64.
type Values []uint64

// Add adds a range.
func (s *Values) Add(lo, hi int32) {
	s.reserve(int(hi/64 + 1))
	for ; lo <= hi; lo = lo | 63 + 1 {
		(*s)[lo/64] |= firstWord(lo, hi)
	}
}

// firstWord returns the bits of a range in the word in which it begins.
func firstWord(lo, hi int32) uint64 { return ^uint64(0) >> (63 - (min(hi, lo|63) - lo)) << (lo % 64) }

func (s Values) holds(all span) bool {
	for lo := all.lo; lo <= all.hi; lo = lo | 63 + 1 {
		if int(lo/64) >= len(s) || firstWord(lo, all.hi)&^s[lo/64] != 0 {
			return false
		}
	}
	return true
}

// Join adds the values of another set, each greater by an offset.
func (s *Values) Join(other Values, offset int32) {
	for i, word := range other {
		at := i + int(offset/64)
		s.reserve(at + 1)
		if (*s)[at] |= word << (offset % 64); word>>(64-offset%64) != 0 {
			s.reserve(at + 2)
			(*s)[at+1] |= word >> (64 - offset%64)
		}
	}
}

func (s *Values) reserve(words int) {
	if words > len(*s) {
		*s = append(*s, make(Values, words-len(*s))...)
	}
}

// trace returns the paths of a finished part, but for those that do not beat the known ones.
func (p *part[K]) trace(region int, worst [2]*finding, met map[int]*finding) *Summary {
	s := NewSummary()
	most, ends := p.worst()
	for k := range ends {
		if len(p.solving) > 0 && !p.endless && worst[k].beatenBy(region, most[k]) {
			s.Worst[k] = &finding{Region: region, Cost: most[k], Path: p.pathThrough(ends[k], measure(k))}
		}
	}
	for condition, last := range p.met {
		if met[condition].beatenBy(region, 0) {
			s.Met[condition] = &finding{Region: region, Path: p.pathThrough(last, anyCost)}
		}
	}
	return s
}

// summarize returns all else that a finished part has found. It leaves out the exits,
// which their regions count.
func (p *part[K]) summarize(space Space[K]) *Summary {
	g, s, isExit := p.graph, NewSummary(), make([]bool, p.graph.nodes.Len())
	s.States, s.Transitions, s.Endless = p.states, p.transitions, p.endless
	for _, x := range p.exits {
		isExit[x.node], p.runs = true, g.runs(p.runs[:0], x.node)
		s.States -= p.runs.count(allValues)
	}
	slices.Sort(p.divided)
	for _, v := range slices.Compact(p.divided) {
		p.runs = g.runs(p.runs[:0], v)
		s.Transitions -= g.node(v).steps() * p.runs.count(allValues)
		for e := range g.list(v, firstOut) {
			s.Transitions += p.runs.count(e.span)
		}
	}
	shares := make([]*Summary, len(p.readers(len(isExit))))
	p.team.sideBySide(len(shares), func(i int) {
		shares[i] = census(g, space, isExit, i*len(isExit)/len(shares), (i+1)*len(isExit)/len(shares))
	})
	for _, share := range shares {
		s.add(share)
	}
	return s
}

// census returns the values with which the local states in a range of nodes are reached.
func census[K store.Key](g *graph[K], space Space[K], isExit []bool, begin, end int) *Summary {
	var (
		buffer runs
		values []Values // by local state
		locals []uint32
	)
	for v := int32(begin); int(v) < end; v++ {
		if isExit[v] {
			continue
		}
		hull := g.node(v).reached()
		locals = space.LocalsOf(locals[:0], &g.keys.From(int(v))[0])
		for _, local := range locals {
			values = append(values, make([]Values, max(0, int(local)+1-len(values)))...)
			if values[local] == nil && !space.Counts(local) {
				values[local] = Values{} // any value is as good as another
			}
			if set := values[local]; set != nil && (len(set) == 0 || set.holds(hull)) {
				continue
			}
			buffer = buffer[:0]
			for reached := range g.view(&buffer, v).spans {
				values[local].Add(reached.lo, reached.hi)
			}
		}
	}
	s := NewSummary()
	for local, set := range values {
		if set != nil {
			s.Values[uint32(local)] = set
		}
	}
	return s
}

func (s *Summary) add(other *Summary) {
	s.Regions = append(s.Regions, other.Regions...)
	s.States, s.Transitions, s.Endless = s.States+other.States, s.Transitions+other.Transitions, s.Endless || other.Endless
	for k, f := range other.Worst {
		if f != nil && s.Worst[k].beatenBy(f.Region, f.Cost) {
			s.Worst[k] = f
		}
	}
	for condition, f := range other.Met {
		if s.Met[condition].beatenBy(f.Region, 0) {
			s.Met[condition] = f
		}
	}
	for local, theirs := range other.Values {
		ours := s.Values[local]
		ours.Join(theirs, 0)
		s.Values[local] = ours
	}
}

// NewSummary returns that of no parts.
func NewSummary() *Summary {
	return &Summary{Met: make(map[int]*finding), Values: make(map[uint32]Values)}
}

// route leads a finding's path back through the trunk to a start.
func (s *ByCounters[K]) route(f *finding, k measure) Route {
	found, tail := f.Path, []Choice(nil)
	if f.Region != trunkNumber {
		tail = found.Choices
		found = s.trunk.pathTo(point{s.regions[f.Region][found.Entry].node, found.Value}, k, tail[0])
	}
	return newRoute(s.starts[point{found.Entry, found.Value}], slices.Concat(found.Choices, tail))
}
