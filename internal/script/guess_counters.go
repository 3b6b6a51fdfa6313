package script

import (
	"math"
	"math/bits"
)

// A limit makes one of all the values of a field that lie in Lo to Hi, or one for each residue.
type limit struct {
	Field  int
	Lo, Hi int64
}

// A tie holds a field as the amount by which it exceeds another, as a deadline does its clock.
type tie struct{ Field, Base int }

// followCopies makes data of what is copied from data, and of what has many residues.
func (u *usage) followCopies() {
	for changed := true; changed; {
		changed = false
		for i, f := range u.fields {
			if !u.data.has(i) && (f.sources&u.data != 0 || f.modulus > fewValues) {
				u.makeData(i)
				changed = true
			}
		}
	}
}

// assumeCopies is for a usage that has missed the start of a run. It takes a field that
// stands still for a copy of those that it is compared with.
func (u *usage) assumeCopies() {
	for i := range u.fields {
		if f := &u.fields[i]; !f.rises && !f.falls {
			f.sources |= f.against
		}
	}
}

// baseOf returns the one field from which all copies into a field come in the end, or none.
func (u *usage) baseOf(field int) ref {
	all := u.fields[field].sources
	for before := fieldSet(0); before != all; {
		before = all
		for i, f := range u.fields {
			if all.has(i) {
				all |= f.sources
			}
		}
	}
	for i, f := range u.fields {
		if f.sources != 0 {
			all &^= 1 << i
		}
	}
	if bits.OnesCount64(uint64(all)) != 1 {
		return 0
	}
	return refTo(bits.TrailingZeros64(uint64(all)))
}

// ties returns the base of each field that matters only by its distance from one, and the
// fields whose values are needed. All others that are copied or compared with a field are.
func (u *usage) ties() (bases []ref, read fieldSet) {
	for i, f := range u.fields {
		if bases = append(bases, u.baseOf(i)); f.read || !f.deferred || !u.data.has(i) {
			read |= 1 << i
		}
	}
	for before := ^read; before != read; {
		before = read
		for i, f := range u.fields {
			if b := bases[i]; b != 0 && (read.has(i) || read.has(b.field()) || f.isAsked() || f.against&^(1<<b.field()) != 0) {
				bases[i] = 0
			}
		}
		for i, f := range u.fields {
			if bases[i] == 0 {
				read |= f.sources
			}
			for other := range u.fields {
				if f.against.has(other) && bases[i] != refTo(other) && bases[other] != refTo(i) {
					read |= 1 << i
				}
			}
		}
	}
	return bases, read
}

// stopCounters sets the ties, moduli and limits of a guess, and returns the greatest
// threshold of each field that can serve as a counter.
func (u *usage) stopCounters(g *guess) map[int]int64 {
	thresholds := make(map[int]int64)
	bases, read := u.ties()
	var isBase fieldSet
	for i, base := range bases {
		if base != 0 {
			g.Ties, isBase = append(g.Ties, tie{i, base.field()}), isBase|1<<base.field()
		}
	}
	for i, f := range u.fields {
		asked, rises, falls := f.questions, f.rises, f.falls
		if b := bases[i]; b != 0 { // it may be copied to any other with that base, so all stop alike
			asked, rises, falls = u.fields[b.field()].gap.reversed(), rises || u.fields[b.field()].falls, falls || u.fields[b.field()].rises
		}
		if read.has(i) || asked.read {
			continue
		} else if asked.modulus > 1 {
			g.Moduli[i] = asked.modulus
		}
		switch unbounded := asked.bounds.lo > asked.bounds.hi; {
		case unbounded && (asked.modulus > 1 || isBase.has(i) || bases[i] != 0):
			g.Limits = append(g.Limits, limit{i, math.MinInt64, math.MaxInt64})
			continue
		case unbounded || rises == falls:
		case rises:
			g.Limits = append(g.Limits, limit{i, asked.bounds.hi, math.MaxInt64})
		default:
			g.Limits = append(g.Limits, limit{i, math.MinInt64, asked.bounds.lo - 1})
		}
		thresholds[i] = asked.bounds.hi
	}
	return thresholds
}
