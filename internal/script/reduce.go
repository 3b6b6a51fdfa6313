package script

import (
	"math"
	"strconv"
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
		h.Counter, h.WithCounter, h.StepThrough = r.counter, withCounter, r.stepThrough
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
	var buffer [8]change
	p, limits, rest := buffer[:0], r.Limits, string(memory)
	for field := range r.fields {
		end := strings.IndexByte(rest, '\n')
		text := rest[len(r.fields[field])+1 : end]
		rest = rest[end+1:]
		left := text
		if !live.has(field) {
			left = anyValue
		}
		if stops := len(limits) > 0 && limits[0].Field == field; stops || left != text && r.Deferred.has(field) {
			switch held, isInt := intervalOf(text); {
			case isInt && left != text:
				left = anyInt
			case isInt && limits[0].Lo <= held.lo && held.hi <= limits[0].Hi:
				left = interval{limits[0].Lo, limits[0].Hi}.text()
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
		r.wrong.Or(1 << q.field)
	}
	return answer
}

// An inquiry answers the questions of one message or step. It finds how far a counter can
// rise before an answer changes.
type inquiry struct {
	*reduced
	stepInput
	counted        int // of the counter, or -1
	value, through int64
}

func (i *inquiry) answer(q question) string {
	if q.topic.isOfField() && int(q.field) == i.counted {
		switch {
		case q.topic == askField, q.topic == askEquals && q.bound == i.value:
			i.through = i.value
		case (q.topic == askEquals || q.topic == askAtLeast) && q.bound > i.value:
			i.through = min(i.through, q.bound-1)
		}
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

func (r *reduced) stepThrough(memory Memory, view *state.View[Message], counter int) (s hooks.Stretch[Memory]) {
	i := inquiry{reduced: r, stepInput: stepInput{memory: memory, view: view}, counted: counter - 1, through: math.MaxInt32}
	i.value, _ = smallInt(i.field(i.counted))
	i.announce()
	d, after := i.decide()
	s.After, s.Action = r.conclude(d, after)
	if left, isExact := smallInt(s.After.field(i.counted)); isExact && !d.changes.assigns(i.counted) {
		if next, _ := r.counter(s.After); next != counter {
			i.through = i.value
		}
		s.Follows = true
		for _, l := range r.Limits {
			if l.Field == i.counted && l.Lo > left {
				i.through = min(i.through, i.value+l.Lo-left-1)
			}
		}
	} else if stopped, _ := intervalOf(s.After.field(i.counted)); stopped.lo == math.MinInt64 && stopped.hi < math.MaxInt64 {
		i.through = i.value // a greater value may not fall as far
	}
	s.Through = int(i.through)
	return s
}

// Anchor implements [state.Anchored]. The script's own comes first.
func (r *reduced) Anchor(memory Memory) (offset int, ok bool) {
	if r.anchor.Function == nil {
		if field := r.ruleOf(memory).Anchor; field >= 0 {
			value, ok := smallInt(memory.field(field))
			return int(value), ok
		}
		return 0, false
	}
	found, err := r.anchorOf(memory)
	r.failIf(err)
	return found.offset, found.ok
}

// giveUp makes the reduction wrong, and all later ones.
func (r *reduced) giveUp() { r.wrong.Store(math.MaxUint64) }

func (r *reduced) counter(memory Memory) (counter, value int) {
	if field := r.ruleOf(memory).Counter; field >= 0 {
		if value, ok := smallInt(memory.field(field)); ok && (value != 0 || !r.Resting.has(field)) {
			return field + 1, int(value)
		}
	}
	return 0, 0
}

func withCounter(memory Memory, counter, value int) Memory {
	return memory.with(patch{{field: counter - 1, text: strconv.Itoa(value)}})
}

func (r *reduced) reflect(memory Memory) Memory {
	var p patch
	for field := range r.fields {
		if value, ok := smallInt(memory.field(field)); ok && r.Signed.has(field) {
			p = append(p, change{field: field, text: strconv.FormatInt(-value, 10)})
		}
	}
	return memory.with(p)
}
