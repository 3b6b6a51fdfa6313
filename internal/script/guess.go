package script

import (
	"maps"
	"math"
	"math/bits"
	"slices"
)

// A guess says what memories can do without. A wrong one costs time and nothing else, since
// what it leaves out is marked as unknown. Its field names are a file format.
type guess struct {
	Data     fieldSet // as in a usage
	Deferred fieldSet // which are forgotten as anyInt, so that they can still be stepped
	Resting  fieldSet // counters that most agents have, and reset: at 0 they count as none
	Signed   fieldSet // which may follow the agent's frame

	// Limits stop the counters that only rise, or only fall.
	Limits []limit
	Ties   []tie         `json:",omitempty"`
	Moduli map[int]int64 `json:",omitempty"` // by field

	// A memory gets the first of the Rules that it matches, or else Otherwise.
	Rules     []rule
	Otherwise rule
}

// A rule is for the control states that agree with Control in the fields that are Live.
type rule struct {
	Control         Memory
	Live            fieldSet
	Anchor, Counter int // fields, or -1
}

// A flow is the control states of a usage, with the fields that are live in each.
type flow struct {
	*usage
	names []Memory
	live  map[Memory]fieldSet
}

// newFlow finds the fields that can still change what an agent does, beside some that are
// live everywhere.
func newFlow(u *usage, kept fieldSet) *flow {
	u.followCopies()
	f := &flow{u, slices.Sorted(maps.Keys(u.controls)), make(map[Memory]fieldSet)}
	for name, c := range u.controls {
		f.live[name] = c.needs | kept
	}
	f.spread()
	return f
}

// spread makes a field live before each step that carries it to where it is.
func (f *flow) spread() {
	for changed := true; changed; {
		changed = false
		for name, c := range f.controls {
			live := f.live[name]
			for next, t := range c.next {
				live |= f.live[next] & t.carries
			}
			changed, f.live[name] = changed || live != f.live[name], live
		}
	}
}

// generalize lets the control states that seem to have one future share what has been seen
// of each, as most have been seen on few views.
func (f *flow) generalize() {
	for changed := true; changed; f.spread() {
		changed = false
		alike := make(map[fieldSet]map[Memory][]Memory) // by the fields that do not matter, and the rest
		for _, name := range f.names {
			if dead := ^f.live[name] | f.data; f.controls[name].stepped {
				if alike[dead] == nil {
					alike[dead] = make(map[Memory][]Memory)
				}
				alike[dead][name.without(dead)] = append(alike[dead][name.without(dead)], name)
			}
		}
		before := maps.Clone(f.live)
		for dead, byRest := range alike {
			for _, name := range f.names {
				for _, other := range byRest[name.without(dead)] {
					both := before[name] | before[other]
					changed = changed || before[name] != before[other]
					f.live[name], f.live[other] = f.live[name]|both, f.live[other]|both
				}
			}
		}
	}
}

// guess returns the most that can be left out, as far as has been seen.
func (f *flow) guess() *guess {
	g := &guess{Data: f.data, Moduli: make(map[int]int64)}
	thresholds := f.stopCounters(g)
	for i, field := range f.fields {
		if field.deferred {
			g.Deferred |= 1 << i
		}
		if field.positive && field.negative {
			g.Signed |= 1 << i
		}
	}
	anchors, known := f.anchors(), make(map[rule]bool)
	for _, name := range f.names {
		live := f.live[name]
		r := rule{Control: name.without(^live), Live: live}
		if f.controls[name].stepped && !known[r] {
			known[r], r.Anchor, r.Counter = true, bits.Len64(uint64(anchors[name]))-1, f.widest(thresholds, live&^anchors[name])
			g.Rules = append(g.Rules, r)
		}
	}
	for i, field := range f.fields {
		has := func(r rule) bool { return r.Counter == i }
		if field.reset && 2*len(slices.DeleteFunc(slices.Clone(g.Rules), has)) < len(g.Rules) {
			g.Resting |= 1 << i
		}
	}
	g.Otherwise = rule{Live: math.MaxUint64, Anchor: -1, Counter: f.widest(thresholds, math.MaxUint64)}
	return g
}

// widest returns the first counter among some fields that has the greatest threshold, or -1.
func (f *flow) widest(thresholds map[int]int64, among fieldSet) int {
	widest := -1
	for i := range f.fields {
		if threshold, ok := thresholds[i]; ok && among.has(i) && (widest < 0 || threshold > thresholds[widest]) {
			widest = i
		}
	}
	return widest
}

// anchors returns, by control state, the data fields that change by exactly the agent's
// movement for as long as they live, and that some move does change.
func (f *flow) anchors() map[Memory]fieldSet {
	anchors := make(map[Memory]fieldSet)
	for name, live := range f.live {
		anchors[name] = live & f.data
	}
	var moving fieldSet
	for changed := true; changed; {
		changed, moving = false, 0
		for name, c := range f.controls {
			fields := anchors[name]
			for next, t := range c.next {
				if fields &^= f.live[next] & (t.strays | ^anchors[next]); t.moves {
					moving |= fields & anchors[next]
				}
			}
			changed, anchors[name] = changed || fields != anchors[name], fields
		}
	}
	for name := range anchors {
		anchors[name] &= moving
	}
	return anchors
}
