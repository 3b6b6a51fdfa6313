package script

import (
	"math"
	"strings"
	"sync"
	"sync/atomic"

	"bhcheck/internal/hooks"
	"bhcheck/state"
)

// A reduced algorithm has the runs of its script, with fewer memories. After each step it
// forgets the fields and pebbles that its guess takes for dead, and stops each counter at its
// last threshold. A call that would need any of that fails, and makes it wrong.
type reduced struct {
	algorithm
	*guess
	usage *usage // in which it notes all calls, or nil
	wrong atomic.Uint64

	mu    sync.RWMutex
	rules map[Memory]*rule // by control state, as they are met
}

func newReduced(in *Instance, g *guess, u *usage) *reduced {
	return &reduced{algorithm: algorithm{in}, guess: g, usage: u, rules: make(map[Memory]*rule)}
}

// Hooks is for [hooks.Of].
func (r *reduced) Hooks() hooks.Hooks[Memory, Message] {
	h := hooks.Hooks[Memory, Message]{
		Anchor: r.Anchor, Reduce: r.reduce, WhenReadsCounter: r.whenReadsCounter, CheckReadsCounter: r.checkReadsCounter,
	}
	if r.Otherwise.Counter >= 0 {
		h.Counter, h.WithCounter, h.StepThrough = r.counter, r.withCounter, r.stepThrough
	}
	if r.Signed != 0 {
		h.Reflect = r.reflect
	}
	return h
}

// maxKnownControls bounds the memory that the rules of control states take.
const maxKnownControls = 1 << 16

func (r *reduced) ruleOf(memory Memory) *rule {
	var buffer [256]byte
	name := memory.appendWithout(buffer[:0], r.Data)
	r.mu.RLock()
	found := r.rules[Memory(name)]
	r.mu.RUnlock()
	if found != nil {
		return found
	}
	control := Memory(name)
	found = &r.Otherwise
	for i := range r.Rules {
		if string(control.appendWithout(buffer[:0], ^r.Rules[i].Live)) == string(r.Rules[i].Control) {
			found = &r.Rules[i]
			break
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.rules) == maxKnownControls {
		clear(r.rules)
	}
	r.rules[control] = found
	return found
}

// forget returns a memory with only what its rule keeps.
func (r *reduced) forget(memory Memory, live fieldSet) Memory {
	for _, t := range r.Ties {
		value, isInt := smallInt(memory.field(t.Field))
		if base, ok := smallInt(memory.field(t.Base)); ok && isInt {
			memory = memory.withInts(t.Field, intSet{base: refTo(t.Base)}.plus(value-base))
		}
	}
	var buffer [8]change
	p, limits, rest := buffer[:0], r.Limits, string(memory)
	for field := range r.fields {
		end := strings.IndexByte(rest, '\n')
		text := rest[len(r.fields[field])+1 : end]
		rest = rest[end+1:]
		left := text
		if !live.has(field) || r.reasons.has(field) {
			left = anyValue
		}
		if stops := len(limits) > 0 && limits[0].Field == field; stops || left != text && r.Deferred.has(field) {
			switch held, isInt := intSetOf(text); {
			case isInt && left != text:
				left = anyInt
			case isInt && limits[0].Lo <= held.lo && held.hi <= limits[0].Hi:
				left = held.widened(interval{limits[0].Lo, limits[0].Hi}, r.Moduli[field]).text()
			}
			if stops {
				limits = limits[1:]
			}
		}
		if left != text {
			p = append(p, change{field: field, text: left})
		}
	}
	return memory.with(p)
}

func (r *reduced) reduce(memory Memory) (_ Memory, keepsPebbles bool) {
	live := r.ruleOf(memory).Live
	if memory = r.forget(memory, live); r.Model.Communication == state.Pebble && !live.has(pebblesBit) && memory.knowsPebbles() {
		memory += unknownPebbles
	}
	return memory, memory.knowsPebbles()
}

// note takes in a question about an agent with the given memory, and returns its answer.
func (r *reduced) note(memory Memory, q question, answer string) string {
	if r.usage != nil {
		r.usage.ask(memory, q, answer)
	}
	if answer == anyValue && q.topic == askCarried {
		r.wrong.Or(1 << pebblesBit)
	} else if answer == anyValue && q.topic != askShown {
		r.wrong.Or(1<<q.field | 1<<q.less>>1)
	}
	return answer
}

// An inquiry answers the questions of one message or step. It finds how far a counter can
// rise before an answer changes.
type inquiry struct {
	*reduced
	stepInput
	counted int    // the field of the counter, or -1
	held    intSet // by that field
	through int64
}

func (i *inquiry) answer(q question) string {
	if i.counted >= 0 && q.topic.isOfField() {
		i.narrow(q)
	}
	return i.note(i.memory, q, i.stepInput.answer(q))
}

func (i *inquiry) announce() Message {
	if i.message.Function == nil {
		return ""
	}
	result := i.message.find(i.answer)
	if result == nil {
		copied := new(*i) // which keeps the inquiry of a hit off the heap
		result = i.message.run(i.Instance, copied.answer, i.callMessage)
		i.through = copied.through
	}
	if result.err != nil {
		panic(result.err)
	}
	return result.value
}

// decide also returns the memory before it is reduced.
func (i *inquiry) decide() (*decision, Memory) {
	result := i.step.find(i.answer)
	if result == nil {
		copied := new(*i)
		result = i.step.run(i.Instance, copied.answer, i.callStep)
		i.through = copied.through
	}
	if result.err != nil {
		panic(result.err) // a replay on the real memories words it
	}
	d := &result.value
	if d.action.Drop && i.note(i.memory, question{topic: askCarried}, i.memory.carried(0)) == anyValue {
		panic(errVague) // it may lose the pebble that it takes
	}
	after := i.apply(i.memory, d)
	if i.usage != nil {
		movement := state.Stay
		if i.view.Open(d.action.Move) {
			movement = d.action.Move
		}
		i.usage.step(i.memory, after, d, movement)
	}
	return d, after
}

// conclude reduces the results of a step. No condition can see a reason.
func (r *reduced) conclude(d *decision, after Memory) (Memory, state.Action) {
	action := d.action
	if action.Discard {
		after = Memory(strings.TrimSuffix(string(after), unknownPebbles))
	}
	after, keepsPebbles := r.reduce(after)
	action.Discard, action.Why = action.Discard || !keepsPebbles, ""
	return after, action
}

func (r *reduced) Announce(memory Memory) Message {
	i := inquiry{reduced: r, stepInput: stepInput{memory: memory}, counted: -1}
	return i.announce()
}

func (r *reduced) Step(memory Memory, view *state.View[Message]) (Memory, state.Action) {
	i := inquiry{reduced: r, stepInput: stepInput{memory: memory, view: view}, counted: -1}
	return r.conclude(i.decide())
}

// Anchor implements [state.Anchored]. The script's own comes first.
func (r *reduced) Anchor(memory Memory) (offset int, ok bool) {
	if r.anchor.Function == nil {
		if field := r.ruleOf(memory).Anchor; field >= 0 {
			s, isInt := intSetOf(memory.field(field))
			residue, ok := s.residueBy(int64(r.Model.N))
			return int(residue), isInt && ok && s.base == 0
		}
		return 0, false
	}
	found, err := r.anchorOf(memory)
	r.failIf(err)
	return found.offset, found.ok
}

// giveUp makes the reduction wrong, and all later ones.
func (r *reduced) giveUp() { r.wrong.Store(math.MaxUint64) }

func (r *reduced) reflect(memory Memory) Memory {
	var p patch
	for field := range r.fields {
		if s, ok := intSetOf(memory.field(field)); ok && r.Signed.has(field) && (s.isSingle() || s.interval == everyInt) {
			p = append(p, change{field: field, text: s.negated().text()})
		}
	}
	return memory.with(p)
}
