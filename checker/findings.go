package checker

import (
	"maps"
	"math/bits"
	"slices"

	"bhcheck/internal/packed"
)

// A route is a path from a placement: through the trunk, and on through a region.
type route struct {
	Stem link
	Tail []packed.Choice
	Loop int // how many of the last rounds repeat forever
}

// A record is the greatest cost so far, and the route that has it.
type record struct {
	Cost  int
	Route route
}

// findings are what a part of a search has seen, each with the first route to it.
type findings struct {
	WrongClaim, Fault *route
	Stuck             *route // into an idle round or a dead end, with no correct claim
	Cycle             *route // round a longer loop, with no correct claim

	MetMask uint64
	Met     map[int]*route // by condition

	Rounds, Moves       record
	States, Transitions int64
}

// notable are the flags that findings record.
const notable = packed.WrongClaim | packed.Fault | packed.Stuck

// note records what is new about a step. It calls find only if something is.
func (f *findings) note(flags packed.Flags, met uint64, find func() route) {
	first := func(slot **route, flag packed.Flags) {
		if flags&flag != 0 && *slot == nil {
			*slot = new(find())
			if flag == packed.Stuck && flags&packed.Idle != 0 {
				(*slot).Loop = 1
			}
		}
	}
	first(&f.WrongClaim, packed.WrongClaim)
	first(&f.Fault, packed.Fault)
	first(&f.Stuck, packed.Stuck)
	for met &^= f.MetMask; met != 0; met &= met - 1 {
		f.meet(bits.TrailingZeros64(met), new(find()))
	}
}

func (f *findings) meet(condition int, r *route) {
	if f.Met == nil {
		f.Met = make(map[int]*route)
	}
	f.Met[condition] = r
	f.MetMask |= 1 << condition
}

// merge adds the findings of a later part.
func (f *findings) merge(later *findings) {
	first := func(slot **route, r *route) {
		if *slot == nil {
			*slot = r
		}
	}
	first(&f.WrongClaim, later.WrongClaim)
	first(&f.Fault, later.Fault)
	first(&f.Stuck, later.Stuck)
	first(&f.Cycle, later.Cycle)
	for condition, r := range later.Met {
		if f.Met[condition] == nil {
			f.meet(condition, r)
		}
	}
	if later.Rounds.Cost > f.Rounds.Cost {
		f.Rounds = later.Rounds
	}
	if later.Moves.Cost > f.Moves.Cost || f.Moves.Route.empty() {
		f.Moves = later.Moves
	}
	f.States += later.States
	f.Transitions += later.Transitions
}

// links returns the stems of all routes.
func (f *findings) links() (links []link) {
	routes := []*route{f.WrongClaim, f.Fault, f.Stuck, f.Cycle, &f.Rounds.Route, &f.Moves.Route}
	for _, r := range slices.AppendSeq(routes, maps.Values(f.Met)) {
		if r != nil {
			links = append(links, r.Stem)
		}
	}
	return links
}

// empty tells the record of no run from that of a run with no moves.
func (r *route) empty() bool { return r.Stem.Round == 0 && len(r.Tail) == 0 }

// fatal reports whether the findings end the search.
func (b *brief) fatal(f *findings) bool {
	return f.Fault != nil || f.MetMask&b.invariantMask != 0 ||
		b.safety && f.WrongClaim != nil || b.termination && f.Stuck != nil
}
