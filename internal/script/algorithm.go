package script

import (
	"fmt"
	"strings"

	"go.starlark.net/starlark"

	"bhcheck/internal/script/literal"
	"bhcheck/state"
)

// An algorithm is an instance as the model sees it. A script's error is a panic,
// which the player turns into a [state.RuleError].
type algorithm struct{ *Instance }

type decision struct {
	changes patch
	action  state.Action
	place   starlark.CallFrame // of move, stay or claim, or else the head of a step
}

type anchor struct {
	offset int
	ok     bool
}

func (a algorithm) Init(id int) Memory {
	if id == state.NoID {
		return a.initial[0]
	}
	return a.initial[id]
}

func (a algorithm) Announce(memory Memory) Message {
	if a.message.Function == nil {
		return ""
	}
	s := stepInput{memory: memory}
	result := a.message.find(s.answer)
	if result == nil {
		result = a.message.run(a.Instance, memory.answer, a.callMessage)
	}
	if result.err != nil {
		panic(result.err)
	}
	return result.value
}

func (a algorithm) Step(memory Memory, view *state.View[Message]) (Memory, state.Action) {
	d := a.decide(stepInput{memory: memory, view: view})
	return a.apply(memory, d), d.action
}

// Place returns where in the script a step decides.
func (a algorithm) Place(memory Memory, view *state.View[Message]) (function string, line int) {
	place := a.decide(stepInput{memory: memory, view: view}).place
	return place.Name, int(place.Pos.Line)
}

func (a algorithm) decide(s stepInput) *decision {
	result := a.step.find(s.answer)
	if result == nil {
		result = a.step.run(a.Instance, new(s).answer, a.callStep) // the copy keeps that of a hit off the heap
	}
	if result.err != nil {
		panic(fmt.Errorf("%w\n    view: %s", result.err, a.describe(s)))
	}
	return &result.value
}

// apply returns a memory as a step leaves it.
func (in *Instance) apply(memory Memory, d *decision) Memory {
	memory = memory.after(d.changes)
	if g := in.growth.Load(); g != nil {
		g.observeSteps(memory, d.changes)
	}
	return memory
}

// Anchor implements [state.Anchored].
func (a algorithm) Anchor(memory Memory) (offset int, ok bool) {
	found, err := a.anchorOf(memory)
	if err != nil {
		a.failOnAct(err, func(act state.Act[Memory]) error {
			_, err := a.anchorOf(act.After)
			return err
		})
	}
	return found.offset, found.ok
}

func (in *Instance) callMessage(c *call) (Message, error) {
	result, err := c.invoke(in.message.Function, &memoryObject{call: c})
	if err != nil {
		return "", err
	}
	message, err := encodeMessage(result)
	if err != nil {
		return "", in.script.errorAt(in.message.Position(), "%v", err)
	}
	return message, nil
}

func (in *Instance) callStep(c *call) (decision, error) {
	if err := in.requireRounds(); err != nil {
		return decision{}, err
	}
	me := c.ownMemory()
	if c.acting = true; !in.script.program.IsSequential() {
		c.place = starlark.CallFrame{Name: in.step.Name(), Pos: in.step.Position()}
	}
	result, err := c.invoke(in.stepper, me, &record{kind: viewKind, call: c})
	if err != nil {
		return decision{}, err
	}
	// "return move(CW)" returns a bool.
	if _, isBool := result.(starlark.Bool); !isBool && result != starlark.None {
		return decision{}, in.script.badResult(in.step.Function, result, "nothing: it acts by calling move, stay or claim")
	}
	if g := in.growth.Load(); g != nil {
		g.observe(me.slots, c.action)
	}
	return decision{me.changes(), c.action, c.place}, nil
}

func (in *Instance) anchorOf(memory Memory) (anchor, error) {
	if in.anchor.Function == nil {
		return anchor{}, nil
	}
	result := in.anchor.find(memory.answer)
	if result == nil {
		result = in.anchor.run(in, memory.answer, in.callAnchor)
	}
	if result.err != nil {
		return anchor{}, fmt.Errorf("anchor fails: %w\n    memory: %s", result.err, memory)
	}
	return result.value, nil
}

func (in *Instance) callAnchor(c *call) (anchor, error) {
	result, err := c.invoke(in.anchor.Function, &memoryObject{call: c})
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
func (in *Instance) describe(s stepInput) string {
	var parts []string
	add := func(name string, t topic) {
		parts = append(parts, name+"="+literal.Decode(s.answer(question{topic: t})).String())
	}
	if !in.Model.Anonymous {
		add("id", askID)
	}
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
	if in.Model.Orientation == state.Unoriented {
		if add("aligned", askAligned); in.Model.Communication == state.Whiteboard {
			add("board_aligned", askBoardAligned)
		}
	}
	if in.Model.TellsLosers {
		add("lost", askLost)
	}
	return strings.Join(parts, ", ")
}
