package script

import (
	"math"

	"bhcheck/internal/hooks"
	"bhcheck/state"
)

// A field that is asked for residues counts in multiples of its modulus, and the remainder
// stays with the rest of the memory.

func (r *reduced) modulus(field int) int64 { return max(r.Moduli[field], 1) }

func (r *reduced) counter(memory Memory) (counter, value int) {
	if field := r.ruleOf(memory).Counter; field >= 0 {
		s, isInt := intSetOf(memory.field(field))
		if value := floorDiv(s.lo, r.modulus(field)); isInt && s.isSingle() && (value != 0 || !r.Resting.has(field)) {
			return field + 1, int(value)
		}
	}
	return 0, 0
}

func (r *reduced) withCounter(memory Memory, counter, value int) Memory {
	field := counter - 1
	old, _ := intSetOf(memory.field(field))
	s := exactly(int64(value)*r.modulus(field) + floorMod(old.lo, r.modulus(field)))
	s.base = old.base
	return memory.withInts(field, s)
}

func (r *reduced) stepThrough(memory Memory, view *state.View[Message], counter int) (s hooks.Stretch[Memory]) {
	i := inquiry{reduced: r, stepInput: stepInput{memory: memory, view: view}, counted: counter - 1, through: largest}
	i.held, _ = intSetOf(i.field(i.counted))
	i.announce()
	d, after := i.decide()
	s.After, s.Action = r.conclude(d, after)
	value := i.held.lo
	if left, isInt := intSetOf(s.After.field(i.counted)); isInt && left.isSingle() && d.changes.of(i.counted).isStep() {
		if next, _ := r.counter(s.After); next != counter {
			i.through = value
		}
		s.Follows = true
		for _, l := range r.Limits {
			if l.Field == i.counted && l.Lo > left.lo {
				i.through = min(i.through, value+l.Lo-left.lo-1)
			}
		}
	} else if left.lo == math.MinInt64 && left.hi < math.MaxInt64 {
		i.through = value // a greater value may not fall as far
	}
	if i.spreads(d.changes, after, s.After) {
		i.through = value
	}
	s.Through = int(min(floorDiv(i.through-floorMod(value, r.modulus(i.counted)), r.modulus(i.counted)), math.MaxInt32))
	return s
}

// spreads reports whether the counter's value may show in another field after a step, given
// the memory before and after it is reduced.
func (i *inquiry) spreads(changes patch, whole, reduced Memory) bool {
	counter := refTo(i.counted)
	for _, c := range changes {
		if c.from != counter {
			continue
		}
		s, _ := intSetOf(reduced.field(c.field))
		isTied := s.base == counter && i.held.base == 0 && changes.of(i.counted).isStep()
		if !isTied && s != (intSet{interval: everyInt}) && reduced.field(c.field) != anyValue {
			return true
		}
	}
	for _, t := range i.Ties {
		before, _ := intSetOf(whole.field(t.Field))
		after, _ := intSetOf(reduced.field(t.Field))
		if before.base == 0 && after.base == counter && changes.of(t.Field).from != counter {
			return true
		}
	}
	return false
}

// narrow lowers through to the last value of the counter with the same answer to a question.
func (i *inquiry) narrow(q question) {
	value, counter := i.held.lo, refTo(i.counted)
	if q.less != 0 {
		if q.less == counter {
			q = q.reversed()
		}
		if other, _ := intSetOf(i.field(q.less.field())); other.base == counter {
			return
		} else if int(q.field) == i.counted && i.held.base != q.less {
			q.topic = askField
		}
	}
	switch {
	case int(q.field) != i.counted:
	case q.topic == askField, q.topic == askEquals && q.bound == value, q.topic == askResidue && i.modulus(i.counted)%q.bound != 0:
		i.through = value
	case (q.topic == askEquals || q.topic == askAtLeast) && q.bound > value:
		i.through = min(i.through, q.bound-1)
	}
}
