package script

import (
	"math"
	"slices"
	"strings"

	"bhcheck/internal/script/literal"
	"bhcheck/state"
)

// A fieldSet has bit i set for field i, and pebblesBit for the pebbles that an agent carries.
type fieldSet uint64

const pebblesBit = 63

func (s fieldSet) has(field int) bool { return s>>field&1 != 0 }

// A usage is what calls have been seen to do with memories. It serves one goroutine, and
// does not depend on the order in which it is told.
type usage struct {
	nodes  int64 // of the ring, or 0
	fields []fieldUsage
	data   fieldSet // those with too many values to tell control states apart

	// A control state is a memory whose data fields are anyValue.
	controls map[Memory]*control

	// plausible, unless it is 0, means that the calls may be in no run. They then cannot stop
	// a counter from being stopped, or give it a threshold beyond this.
	plausible int64
}

// A fieldUsage is how one field is used, in any control state.
type fieldUsage struct {
	values             map[string]bool // until it is data
	questions                          // about its own value
	gap                questions       // about its value less that of one of against
	against, sources   fieldSet        // that it is compared with, and copied from
	reset              bool
	rises, falls       bool
	follows            bool // it has been given its value plus the agent's movement, modulo n
	deferred           bool // a call has taken it as an int without reading it
	positive, negative bool // it has held such ints
}

// questions sums up those about one int.
type questions struct {
	bounds  interval // of the values at which a comparison turns; empty if there is none
	turns   []int64  // the first few of those
	modulus int64    // which all that it is divided by divide
	read    bool     // as a whole
}

func (a *questions) isAsked() bool { return a.read || a.modulus > 1 || a.bounds.lo <= a.bounds.hi }

// reversed returns those about the opposite int.
func (a *questions) reversed() questions {
	opposite := questions{bounds: a.bounds, modulus: a.modulus, read: a.read}
	if a.bounds.lo <= a.bounds.hi {
		opposite.bounds = interval{1 - a.bounds.hi, 1 - a.bounds.lo}
	}
	return opposite
}

// A control is how one control state is used.
type control struct {
	needs   fieldSet // that a call depends on
	stepped bool
	next    map[Memory]transitions
}

// transitions sums up the steps from one control state to another.
type transitions struct {
	carries fieldSet // that some step does not assign
	strays  fieldSet // that some step changes by other than the agent's movement
	moves   bool
}

// A field that is stepped is data from fewValues on, any other number or tuple from
// someValues on, and a text from manyValues on.
const fewValues, someValues, manyValues = 8, 64, 1024

func newUsage(fields int) *usage {
	u := &usage{fields: make([]fieldUsage, fields), controls: make(map[Memory]*control)}
	for i := range u.fields {
		none := questions{bounds: interval{math.MaxInt64, math.MinInt64}, modulus: 1}
		u.fields[i] = fieldUsage{values: make(map[string]bool), questions: none, gap: none}
	}
	return u
}

func (u *usage) controlOf(memory Memory) *control {
	name := memory.without(u.data)
	c := u.controls[name]
	if c == nil {
		c = &control{next: make(map[Memory]transitions)}
		u.controls[name] = c
	}
	return c
}

// ask notes that a call has asked about a memory, or about its agent's pebbles.
func (u *usage) ask(memory Memory, q question, answer string) {
	if q.topic == askCarried {
		u.controlOf(memory).needs |= 1 << pebblesBit
	}
	if !q.topic.isOfField() || q.topic == askShown {
		return
	}
	switch f := &u.fields[q.field]; {
	case q.topic == askKind && answer == anyInt:
		f.deferred = true
	case q.less != 0:
		for _, q := range [...]question{q, q.reversed()} {
			u.fields[q.field].against |= 1 << q.less.field()
			u.fields[q.field].gap.add(q, u.plausible)
			u.controlOf(memory).needs |= 1 << q.field
		}
	default:
		f.add(q, u.plausible)
		u.controlOf(memory).needs |= 1 << q.field
	}
}

// maxModulus is the most residues that are worth telling apart.
const maxModulus = 1 << 12

func (a *questions) add(q question, plausible int64) {
	switch q.topic {
	case askKind:
	case askEquals, askAtLeast:
		if plausible == 0 || max(q.bound, -q.bound) <= plausible {
			if a.turnAt(q.bound); q.topic == askEquals {
				a.turnAt(q.bound + 1)
			}
		}
	case askResidue:
		common := a.modulus
		for common%q.bound != 0 && common <= maxModulus {
			common += a.modulus
		}
		a.modulus, a.read = min(common, maxModulus+1), a.read || common > maxModulus
	default:
		a.read = a.read || plausible == 0
	}
}

func (a *questions) turnAt(value int64) {
	a.bounds = interval{min(a.bounds.lo, value), max(a.bounds.hi, value)}
	if len(a.turns) < someValues && !slices.Contains(a.turns, value) {
		a.turns = append(a.turns, value)
	}
}

// step notes one that changes a memory, and takes its agent so far.
func (u *usage) step(before, after Memory, d *decision, movement state.Direction) {
	t := transitions{carries: math.MaxUint64, moves: movement != state.Stay}
	if t.moves {
		t.strays = math.MaxUint64
	}
	if d.action.Discard {
		t.carries &^= 1 << pebblesBit
	}
	for _, c := range d.changes {
		f, follows := &u.fields[c.field], c.step == int64(movement)
		if c.isStep() {
			f.rises, f.falls = f.rises || c.step > 0, f.falls || c.step < 0
		} else {
			follows = u.isMovement(before.field(c.field), c.text, movement)
			t.carries, f.reset, f.follows = t.carries&^(1<<c.field), f.reset || c.text == "0", f.follows || follows && t.moves
		}
		if t.strays |= 1 << c.field; follows {
			t.strays &^= 1 << c.field
		}
		if c.from != 0 {
			f.sources, f.deferred = f.sources|1<<c.from.field(), true
			u.controlOf(before).needs |= 1 << c.from.field()
		}
		u.hold(c.field, before.field(c.field))
		u.hold(c.field, after.field(c.field))
	}
	c := u.controlOf(before)
	if c.stepped = true; !d.action.Terminate {
		u.controlOf(after)
		c.add(after.without(u.data), t)
	}
}

// isMovement reports whether two texts are ints that differ by a movement, modulo n.
func (u *usage) isMovement(before, after string, movement state.Direction) bool {
	old, wasInt := smallInt(before)
	now, isInt := smallInt(after)
	return u.nodes != 0 && after != "" && wasInt && isInt && (now-old-int64(movement))%u.nodes == 0
}

func (c *control) add(next Memory, t transitions) {
	known := c.next[next]
	c.next[next] = transitions{known.carries | t.carries, known.strays | t.strays, known.moves || t.moves}
}

// hold notes a value of a field, which may make it data.
func (u *usage) hold(field int, text string) {
	f, most := &u.fields[field], manyValues
	if value, ok := smallInt(text); ok {
		f.positive, f.negative = f.positive || value > 0, f.negative || value < 0
	}
	if u.data.has(field) || isVague(text) {
		return
	}
	if f.values[text] = true; f.rises || f.falls || f.follows {
		most = fewValues
	} else if !strings.HasPrefix(text, `"`) && text != literal.None {
		most = someValues
	}
	if len(f.values) > most {
		u.makeData(field)
	}
}

// makeSignedData keeps the fields that may follow an agent's frame out of control states, so
// that an agent forgets the same in both frames.
func (u *usage) makeSignedData() {
	for i, f := range u.fields {
		if f.positive && f.negative {
			u.makeData(i)
		}
	}
}

// makeData merges the control states that differ only in a field.
func (u *usage) makeData(field int) {
	old := u.controls
	u.data, u.controls, u.fields[field].values = u.data|1<<field, make(map[Memory]*control), nil
	for name, was := range old {
		c := u.controlOf(name)
		c.needs, c.stepped = c.needs|was.needs, c.stepped || was.stepped
		for next, t := range was.next {
			c.add(next.without(u.data), t)
		}
	}
}

// without returns the fields of a memory, with anyValue in some of them.
func (m Memory) without(fields fieldSet) Memory {
	var buffer [256]byte
	return Memory(m.appendWithout(buffer[:0], fields))
}

func (m Memory) appendWithout(text []byte, fields fieldSet) []byte {
	rest := strings.TrimSuffix(string(m), unknownPebbles)
	for ; fields != 0 && rest != ""; fields >>= 1 {
		end := strings.IndexByte(rest, '\n') + 1
		if fields.has(0) {
			text = append(append(text, rest[:strings.IndexByte(rest, '=')+1]...), anyValue+"\n"...)
		} else {
			text = append(text, rest[:end]...)
		}
		rest = rest[end:]
	}
	return append(text, rest...)
}
