package engine

import (
	"maps"
	"math/bits"
	"slices"
)

// A Route is a path from a placement: through the trunk, and on through a region.
type Route struct {
	Stem link
	Tail []Choice
	Loop int // how many of the last rounds repeat forever

	Unfair bool   `json:",omitempty"` // the loop need not give every agent a turn
	Meets  uint64 `json:",omitempty"` // the condition that the last step is there for
}

// newRoute returns the route that makes the given choices from a start.
func newRoute(start int, choices []Choice) Route {
	return Route{Stem: link{Hop: newHop(0, start, 0)}, Tail: choices}
}

// Start returns the number of the start of a route that has no stem.
func (r *Route) Start() int { return r.Stem.Hop.parent() }

// A Record is the greatest cost so far, and the route that has it.
type Record struct {
	Cost  int
	Route Route
}

// Findings are what a part of a search has seen, each with the first route to it.
type Findings struct {
	WrongClaim, Fault *Route
	Stuck             *Route // into an idle round or a dead end, with no correct claim
	Cycle             *Route // round a longer loop, with no correct claim
	Endless           bool   `json:"-"` // there is one of those two, and no route to it was kept

	// Pump is a route round a loop that has moves, and that fairness excuses.
	Pump *Route `json:",omitempty"`

	MetMask uint64
	Met     map[int]*Route // by condition

	Rounds, Moves       Record
	States, Transitions int64
}

// notable are the flags that findings record.
const notable = WrongClaim | Fault | Stuck

// note records what is new about a step. It calls find only if something is.
func (f *Findings) note(flags Flags, met uint64, find func() Route) {
	first := func(slot **Route, flag Flags) {
		if flags&flag != 0 && *slot == nil {
			*slot = new(find())
			if flag == Stuck && flags&Idle != 0 {
				(*slot).Loop = 1
			}
		}
	}
	first(&f.WrongClaim, WrongClaim)
	first(&f.Fault, Fault)
	first(&f.Stuck, Stuck)
	for met &^= f.MetMask; met != 0; met &= met - 1 {
		route := find()
		route.Meets = met & -met
		f.meet(bits.TrailingZeros64(met), &route)
	}
}

func (f *Findings) meet(condition int, r *Route) {
	if f.Met == nil {
		f.Met = make(map[int]*Route)
	}
	f.Met[condition] = r
	f.MetMask |= 1 << condition
}

// merge adds the findings of a later part.
func (f *Findings) merge(later *Findings) {
	first := func(slot **Route, r *Route) {
		if *slot == nil {
			*slot = r
		}
	}
	first(&f.WrongClaim, later.WrongClaim)
	first(&f.Fault, later.Fault)
	first(&f.Stuck, later.Stuck)
	first(&f.Cycle, later.Cycle)
	first(&f.Pump, later.Pump)
	for condition, r := range later.Met {
		if f.Met[condition] == nil {
			f.meet(condition, r)
		}
	}
	if later.Rounds.Cost > f.Rounds.Cost {
		f.Rounds = later.Rounds
	}
	if later.Moves.Cost > f.Moves.Cost || f.Moves.Route.Empty() {
		f.Moves = later.Moves
	}
	f.States += later.States
	f.Transitions += later.Transitions
}

func (f *Findings) routes() []*Route {
	routes := []*Route{f.WrongClaim, f.Fault, f.Stuck, f.Cycle, f.Pump, &f.Rounds.Route, &f.Moves.Route}
	return slices.DeleteFunc(slices.AppendSeq(routes, maps.Values(f.Met)), func(r *Route) bool { return r == nil })
}

// Empty tells the route of no run from that of a run with no moves.
func (r *Route) Empty() bool { return r.Stem.Round == 0 && len(r.Tail) == 0 }

// A Target says what a search looks for.
type Target struct {
	Conditions uint64 // to watch for
	Invariants uint64 // those of them that end the search

	Safety, Termination bool // whether a wrong claim, or a stuck run, ends it too
}

// Fatal reports whether the findings end the search.
func (t *Target) Fatal(f *Findings) bool {
	return f.Fault != nil || f.MetMask&t.Invariants != 0 || t.Safety && f.WrongClaim != nil || t.Termination && f.Stuck != nil
}
