package script

import (
	"math/bits"
	"sync"

	"bhcheck/state"
)

// A forgetting algorithm is a script in one run. Once it is asked to forget, it notes how
// that run uses its memories, and guesses from that alone.
type forgetting struct {
	algorithm
	mu      sync.Mutex
	reduced *reduced // nil until then
	asked   uint
}

// Forgetting is for [state.Model.Forgetting].
func (a algorithm) Forgetting() state.Algorithm[Memory, Message] {
	if len(a.fields) >= pebblesBit {
		return nil
	}
	return &forgetting{algorithm: a}
}

// Forgetting lets a run of a reduced algorithm be judged as it is.
func (*reduced) Forgetting() state.Algorithm[Memory, Message] { return nil }

// Forget guesses again whenever it has been asked twice as often.
func (f *forgetting) Forget(memory Memory) Memory {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.asked++; bits.OnesCount(f.asked) == 1 {
		u := newUsage(len(f.fields))
		if f.reduced != nil {
			u = f.reduced.usage
		}
		u.assumeCopies()
		flow := newFlow(u, 0)
		flow.generalize()
		f.reduced = newReduced(f.Instance, flow.guess(), u)
	}
	return f.reduced.forget(memory, f.reduced.ruleOf(memory).Live)
}

func (f *forgetting) Announce(memory Memory) Message {
	f.note(memory, nil, func(i *inquiry) { i.announce() })
	return f.algorithm.Announce(memory)
}

func (f *forgetting) Step(memory Memory, view *state.View[Message]) (Memory, state.Action) {
	f.note(memory, view, func(i *inquiry) { i.decide() })
	return f.algorithm.Step(memory, view)
}

// maxNoted bounds the memory that one run takes.
const maxNoted = 1 << 14

// note makes a call only for what it reads. The call that follows reports any error.
func (f *forgetting) note(memory Memory, view *state.View[Message], call func(*inquiry)) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.reduced != nil && len(f.reduced.usage.controls) < maxNoted {
		defer func() { _ = recover() }()
		call(&inquiry{reduced: f.reduced, stepInput: stepInput{memory: memory, view: view}, counted: -1})
	}
}
