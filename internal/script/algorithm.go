package script

import (
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"bhcheck/state"
)

// An algorithm is an instance as the model sees it. A script's error is a panic,
// which the player turns into a [state.RuleError].
type algorithm struct{ *Instance }

type decision struct {
	after  Memory
	action state.Action
}

type anchor struct {
	offset int
	ok     bool
}

// maxKnown is about where counting each message gets slower than listing them.
const maxKnown = 64

func (a algorithm) Init(id int) Memory { return a.initial[id] }

func (a algorithm) Announce(memory Memory) Message {
	if a.message.Function == nil {
		return ""
	}
	result := a.message.find(memory.answer)
	if result == nil {
		result = a.message.run(a.Instance, memory.answer, a.callMessage)
	}
	if result.err != nil {
		panic(result.err)
	}
	return result.value
}

func (a algorithm) Step(memory Memory, view *state.View[Message]) (Memory, state.Action) {
	s := sight{memory, view, *a.known.Load()}
	result := a.step.find(s.answer)
	if result == nil {
		result = a.step.run(a.Instance, s.answer, a.callStep)
	}
	if result.err != nil {
		panic(fmt.Errorf("%w\n    view: %s", result.err, a.describe(s)))
	}
	return result.value.after, result.value.action
}

// Anchor implements [state.Anchored]. Step has reported any error.
func (a algorithm) Anchor(memory Memory) (offset int, ok bool) {
	found, _ := a.anchorOf(memory)
	return found.offset, found.ok
}

func (in *Instance) callMessage(c *call) (Message, error) {
	result, err := c.invoke(in.message.Function, &recollection{call: c})
	if err != nil || result == starlark.None {
		return "", err
	}
	text, err := encode(result)
	if err != nil {
		return "", in.script.errorAt(in.message.Position(), "a message cannot be %v", err)
	}
	// A lost race only makes sight.messages take its slower way.
	if known := in.known.Load(); len(*known) < maxKnown && !slices.Contains(*known, Message(text)) {
		in.known.CompareAndSwap(known, new(append(slices.Clip(*known), Message(text))))
	}
	return Message(text), nil
}

func (in *Instance) callStep(c *call) (decision, error) {
	me := in.newMind(Memory(c.ask(question{topic: askMemory})))
	c.acting = true
	result, err := c.invoke(in.step.Function, me, &record{kind: viewKind, call: c})
	if err != nil {
		return decision{}, err
	}
	// "return move(CW)" returns a bool.
	if _, isBool := result.(starlark.Bool); !isBool && result != starlark.None {
		return decision{}, in.script.badResult(in.step.Function, result, "nothing: it acts by calling move, stay or claim")
	}
	if g := in.growth.Load(); g != nil {
		g.observe(me.fields)
	}
	d := decision{me.memory(), c.action}
	return d, in.rehearse(state.Act[Memory]{Before: me.before, After: d.after, Action: d.action})
}

// rehearse makes the calls that the checker will make about a step. There they
// could not fail, whereas here an error comes with a run that leads to it.
func (in *Instance) rehearse(a state.Act[Memory]) error {
	if _, err := in.anchorOf(a.After); err != nil {
		return err
	}
	fates := []struct{ moved, died bool }{{false, false}, {true, false}, {true, true}}
	if a.Action.Move == state.Stay {
		fates = fates[:1]
	}
	for _, k := range in.conditions {
		for _, fate := range fates {
			a.Moved, a.Died = fate.moved, fate.died
			if _, err := k.picks((*act)(&a)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (in *Instance) anchorOf(memory Memory) (anchor, error) {
	if in.anchor.Function == nil {
		return anchor{}, nil
	}
	result := in.anchor.find(memory.answer)
	if result == nil {
		result = in.anchor.run(in, memory.answer, in.callAnchor)
	}
	return result.value, result.err
}

func (in *Instance) callAnchor(c *call) (anchor, error) {
	result, err := c.invoke(in.anchor.Function, &recollection{call: c})
	if err != nil || result == starlark.None {
		return anchor{}, err
	}
	offset, err := starlark.AsInt32(result)
	if err != nil {
		return anchor{}, in.script.badResult(in.anchor.Function, result, "an offset or None")
	}
	return anchor{offset, true}, nil
}

// describe writes out a view, in the names that a script uses.
func (in *Instance) describe(s sight) string {
	var parts []string
	add := func(name string, t topic) { parts = append(parts, name+"="+s.answer(question{topic: t})) }
	add("id", askID)
	add("open(CW)", askClockwise)
	add("open(CCW)", askCounterClockwise)
	switch in.Model.Communication {
	case state.Pebble:
		add("pebbles", askPebbles)
		add("carried", askCarried)
	case state.Whiteboard:
		add("whiteboard", askWhiteboard)
	}
	add("peers", askPeers)
	return strings.Join(parts, ", ")
}
