package space

import (
	"math/bits"

	"bhcheck/checker/internal/engine"
	"bhcheck/state"
)

// traits are what an expander knows of a local state. All but the form and transit are 0
// until they are needed.
type traits struct {
	form
	transit state.Direction
	shared  uint32 // the local state that has exactly the state's counter instead
	image   uint32 // in a mirror
	rank    uint64 // its place in an order that is the same in every run
}

// A form is what a local state says about its counter.
type form struct {
	counter int32 // or noCounter
	engine.Update
}

// noCounter tells a form with no counter from one that is not filled in.
const noCounter = -1

// traits returns those of an agent's word, to be used before the next call.
func (x *expander[K]) traits(word uint32) *traits {
	if number := int(word & localMask); number < len(x.known) && x.known[number].counter != 0 {
		return &x.known[number]
	}
	return x.learn(word & localMask)
}

func (x *expander[K]) learn(number uint32) *traits {
	x.known = append(x.known, make([]traits, max(0, int(number)+1-len(x.known)))...)
	x.known[number] = x.slowPath.traits(number)
	return &x.known[number]
}

func (x *expander[K]) rank(word uint32) uint64 {
	t := x.traits(word)
	if t.rank == 0 {
		t.rank = x.slowPath.rank(word & localMask)
	}
	return t.rank
}

// An edit changes one thing about a local state.
type edit struct {
	kind  uint32
	value int32
}

const (
	setValue = iota
	setOffset
	setAhead
	mirror
)

// edited returns an active agent's word with an edited local state.
func (x *expander[K]) edited(word uint32, e edit) uint32 {
	key := Narrow{word & localMask, e.kind, uint32(e.value)}
	number := x.edits.get(&key)
	if number == nil {
		fresh, err := x.slowPath.edit(key[0], e)
		if err != nil {
			x.err = err
			return word
		}
		number = x.edits.put(key, fresh)
	}
	return word&^localMask | *number
}

// normalize makes the target of a step the one key that stands for all that are alike. It
// reports false if that would depend on the value, which it cannot if that is fixed.
func (x *expander[K]) normalize(step *engine.Step[K], fixed bool) bool {
	if x.Counted && step.Flags&engine.Fault == 0 && !x.shareCounter(step, fixed) {
		return false
	}
	x.arrange(&step.To)
	return true
}

// arrange applies the symmetries.
func (x *expander[K]) arrange(key *K) {
	if x.Mirrored && x.prefersImage(key) {
		(*key)[0] = x.markings.mirrored((*key)[0]>>statusBits)<<statusBits | (*key)[0]&statusMask
		for i := 1; i <= x.agents; i++ {
			(*key)[i] = x.image((*key)[i])
		}
	}
	if x.Anonymous {
		sortAgents(key, x.agents)
	}
}

func (x *expander[K]) image(word uint32) uint32 {
	if word < firstLocal {
		return word
	}
	t := x.traits(word)
	if t.image == 0 {
		t.image = x.edited(word&localMask, edit{kind: mirror})
	}
	return x.wrap(x.n-word>>localBits)<<localBits | t.image
}

// prefersImage picks the side on which the agents are nearer to node 1. It goes by content
// and not by numbers, so that the steps from a state are the same in every run.
func (x *expander[K]) prefersImage(key *K) bool {
	var lean int32
	for i := 1; i <= x.agents; i++ {
		if node := int32((*key)[i] >> localBits); node != 0 {
			lean += 2*node - int32(x.n)
		}
	}
	if lean != 0 {
		return lean > 0
	}
	var own, image uint64
	for i := 1; i <= x.agents; i++ {
		if word := (*key)[i]; word >= firstLocal {
			who, other := uint64(uint32(i)*x.idUnit), x.image(word)
			own += mix(x.rank(word) + who + uint64(word>>localBits))
			image += mix(x.rank(other) + who + uint64(other>>localBits))
		}
	}
	if marking := (*key)[0] >> statusBits; own == image {
		own, image = x.markings.rank(marking), x.markings.rank(x.markings.mirrored(marking))
	}
	return image < own
}

// at returns the form in a state with the given value, if that is fixed.
func (f form) at(value int32, fixed bool) form {
	if fixed {
		f.Update = engine.Update{Value: f.Apply(value)}
	}
	return f
}

// precedes orders the forms that could be the state's counter. One that follows the old
// counter comes first, since its value cannot stay in the key. One at 0 is likely to stay there.
func (f form) precedes(g form) bool {
	switch {
	case f.Relative != g.Relative:
		return f.Relative
	case f.Relative:
		return f.Value < g.Value
	case f.counter != g.counter:
		return f.counter < g.counter
	default:
		return uint32(f.Value-1) < uint32(g.Value-1)
	}
}

// shareCounter picks the counter of a step's target, and gives the step its update.
func (x *expander[K]) shareCounter(step *engine.Step[K], fixed bool) bool {
	var counted uint32 // a bit for each word that has a counter
	for i := 1; i <= x.agents; i++ {
		number := step.To[i] & localMask
		if int(number) >= len(x.known) || x.known[number].counter == 0 {
			x.learn(number)
		}
		counted |= uint32(-x.known[number].counter) >> 31 << (i % 32) // with no branch to mispredict
	}
	if i := bits.TrailingZeros32(counted); counted == 0 {
		return true
	} else if known := &x.known[step.To[i]&localMask]; counted == 1<<i && known.shared != 0 {
		step.To[i], step.Update = step.To[i]&^localMask|known.shared, known.at(x.value, fixed).Update
		return true
	}
	var chosen form
	for rest := counted; rest != 0; rest &= rest - 1 {
		if f := x.known[step.To[bits.TrailingZeros32(rest)]&localMask].at(x.value, fixed); rest == counted || f.precedes(chosen) {
			chosen = f
		}
	}
	step.Update = chosen.Update
	for rest := counted; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros32(rest)
		word := step.To[i]
		known := &x.known[word&localMask]
		switch f := known.at(x.value, fixed); {
		case f == chosen:
			if known.shared == 0 {
				known.shared = x.edited(word&localMask, edit{kind: setOffset})
			}
			step.To[i] = word&^localMask | known.shared
		case f.Relative || f.counter == chosen.counter && f.Value != 0:
			if f.Relative != chosen.Relative {
				return false
			} else if offset := f.Value - chosen.Value; known.Update != (engine.Update{Value: offset, Relative: true}) {
				step.To[i] = x.edited(word, edit{setOffset, offset})
			}
		case known.Relative:
			step.To[i] = x.edited(word, edit{setValue, f.Value})
		}
	}
	return true
}
