package script

import (
	"errors"
	"slices"

	"bhcheck/properties"
	"bhcheck/state"
)

// A reader answers a condition's questions about reduced memories.
type reader struct {
	*reduced
	act     act
	round   round
	counter bool // it has read one

	// The agents before and after the round, and whether it has read their memories.
	lineUps [2][]state.Agent[Memory]
	asked   [2]bool
}

// rewrite returns a spec of the script's conditions, for reduced memories.
func (r *reduced) rewrite(plain *properties.Spec[Memory]) *properties.Spec[Memory] {
	spec := *plain
	spec.Invariants, spec.Goals = slices.Clone(spec.Invariants), slices.Clone(spec.Goals)
	for i := range spec.Invariants {
		v := &spec.Invariants[i]
		k := r.condition(v.Name)
		v.When = func(a state.Act[Memory]) bool { picked, _ := r.picks(k, a); return picked }
		v.Check = func(before, after *state.Config[Memory]) error {
			if ok, _ := r.judge(k, round{before, after}); !ok {
				return errBroken
			}
			return nil
		}
	}
	for i := range spec.Goals {
		g := &spec.Goals[i]
		k := r.condition(g.Name)
		g.When = func(a state.Act[Memory]) bool { picked, _ := r.picks(k, a); return picked }
		if g.If != nil {
			g.If = func(before, after *state.Config[Memory]) bool { ok, _ := r.judge(k, round{before, after}); return ok }
		}
	}
	return &spec
}

// errBroken is never shown: the replay on the real memories gives the reason.
var errBroken = errors.New("the invariant is broken")

func (in *Instance) condition(name string) *condition {
	return in.conditions[slices.IndexFunc(in.conditions, func(k *condition) bool { return k.name == name })]
}

// whenReadsCounter is false if the named condition's When is the same for all values of
// the counters of an act.
func (r *reduced) whenReadsCounter(name string, a state.Act[Memory]) bool {
	_, read := r.picks(r.condition(name), a)
	return read
}

// checkReadsCounter is the same for the condition's other function.
func (r *reduced) checkReadsCounter(name string, before, after *state.Config[Memory]) bool {
	_, read := r.judge(r.condition(name), round{before, after})
	return read
}

func (r *reduced) picks(k *condition, a state.Act[Memory]) (picked, readCounter bool) {
	if k.when.Function == nil {
		return true, false
	}
	d := reader{reduced: r, act: act(a)}
	result := k.when.find(d.answerOnAct)
	if result == nil {
		copied := new(d) // which keeps the reader of a hit off the heap
		result = k.when.run(r.Instance, copied.answerOnAct, k.callWhen)
		d.counter = copied.counter
	}
	r.failIf(result.err)
	return result.value, d.counter
}

// failIf gives up on an error of the script's. It is then searched as it is written, which
// shows whether a real run has that error.
func (r *reduced) failIf(err error) {
	if err != nil && !errors.Is(err, errVague) {
		r.giveUp()
	}
}

// maxOrders is the most orders of the agents that a condition is tried on.
const maxOrders = 24

// judge must allow for the agents on a node being ordered by their real memories. It
// reads what decides that order only if the result depends on it, since that may keep
// a clock alive.
func (r *reduced) judge(k *condition, rd round) (ok, readCounter bool) {
	reducedOrder := [2][]state.Agent[Memory]{lineUp(nil, rd.before), lineUp(nil, rd.after)}
	d := &reader{reduced: r, round: rd, lineUps: reducedOrder}
	ok, err := d.check(k)
	r.failIf(err)
	if err == nil && d.asked != [2]bool{} && !d.isSameInAnyOrder(k, ok) {
		for side, agents := range reducedOrder {
			for i := 1; i < len(agents) && d.asked[side]; i++ {
				d.readOrder(agents[i-1], agents[i])
			}
		}
	}
	return ok, d.counter
}

func (d *reader) check(k *condition) (bool, error) {
	result := k.check.find(d.answerOnRound)
	if result == nil {
		result = k.check.run(d.Instance, d.answerOnRound, k.callCheck)
	}
	return result.value.ok, result.err
}

func (d *reader) isSameInAnyOrder(k *condition, want bool) bool {
	befores, afters := orders(d.lineUps[0]), orders(d.lineUps[1])
	if len(befores) > maxOrders || len(afters) > maxOrders {
		return false
	}
	for _, before := range befores {
		for _, after := range afters {
			d.lineUps = [2][]state.Agent[Memory]{before, after}
			if ok, err := d.check(k); ok != want || err != nil {
				return errors.Is(err, errVague) // the search is void, and the order is not to blame
			}
			if !d.asked[1] {
				break
			}
		}
		if !d.asked[0] {
			break
		}
	}
	return true
}

// orders returns the line-ups that differ from one only among agents of the same stance,
// or else more than maxOrders of them.
func orders(agents []state.Agent[Memory]) [][]state.Agent[Memory] {
	all := [][]state.Agent[Memory]{agents}
	for i := 1; i < len(agents) && len(all) <= maxOrders; i++ {
		for _, order := range all {
			for j := i - 1; j >= 0 && stance(order[j]) == stance(order[i]); j-- {
				swapped := slices.Clone(order)
				swapped[i], swapped[j] = swapped[j], swapped[i]
				all = append(all, swapped)
			}
		}
	}
	return all
}

func (d *reader) answerOnAct(q question) string {
	switch {
	case !q.topic.isOfField():
		return d.act.answer(q)
	case q.later:
		return d.read(state.Agent[Memory]{Memory: d.act.After}, q)
	default:
		return d.read(state.Agent[Memory]{Memory: d.act.Before}, q)
	}
}

func (d *reader) answerOnRound(q question) string {
	if !q.topic.isOfField() && q.topic != askCarried {
		return d.round.answer(q)
	}
	side := 0
	if q.later {
		side = 1
	}
	d.asked[side] = true
	return d.read(d.lineUps[side][q.agent], q)
}

// readOrder reads all that decides which of two neighbours in a line-up comes first.
func (d *reader) readOrder(a, b state.Agent[Memory]) {
	if stance(a) != stance(b) || a == b {
		return
	}
	differ := func(q question) bool { return d.read(a, q) != d.read(b, q) }
	if d.Model.Communication == state.Pebble && differ(question{topic: askCarried}) {
		return
	}
	for field := range d.fields {
		if differ(question{topic: askField, field: uint8(field)}) {
			return
		}
	}
}

func (d *reader) read(agent state.Agent[Memory], q question) string {
	d.counter = d.counter || q.topic.isOfField() && d.Data.has(int(q.field))
	return d.note(agent.Memory, q, answerOnAgent(agent, q))
}
