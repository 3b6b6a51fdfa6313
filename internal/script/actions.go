package script

import (
	"errors"
	"fmt"
	"math"

	"go.starlark.net/starlark"

	"bhcheck/internal/script/literal"
	"bhcheck/state"
)

// actions are the builtins with which step acts. They enforce the rules of the
// model before the player does, because they know the line.
var actions = map[string]builtin{
	"move": move, "stay": stay, "claim": claim, "take": take, "drop": drop, "discard": discard, "write": write,
}

// A direction is an argument that is CW or CCW.
type direction state.Direction

func (d *direction) Unpack(value starlark.Value) error {
	i, err := starlark.AsInt32(value)
	if err != nil || i != int(state.Clockwise) && i != int(state.CounterClockwise) {
		return fmt.Errorf("got %.40s, want CW or CCW", value)
	}
	*d = direction(i)
	return nil
}

func (c *call) open(d direction) starlark.Bool {
	if state.Direction(d) == state.Clockwise {
		return c.ask(question{topic: askClockwise}) == literal.True
	}
	return c.ask(question{topic: askCounterClockwise}) == literal.True
}

// require fails unless the script has declared the model.
func (c *call) require(model state.Communication) error {
	if declared := c.instance.Model.Communication; declared != model {
		return fmt.Errorf("uses a %s in the %s model; declare communication = %q to have one", model, declared, model)
	}
	return nil
}

// decide notes the one call of move, stay or claim that a step may make.
func (c *call) decide(why string) error {
	if c.decided {
		return errors.New("the step has already called move, stay or claim; is a return missing?")
	}
	c.decided, c.action.Why = true, why
	for depth := range c.thread.CallStackDepth() {
		if c.place = c.thread.CallFrame(depth); c.place.Pos.Line > 0 { // a builtin has none
			break
		}
	}
	return nil
}

func move(c *call, a arguments) (starlark.Value, error) {
	var (
		d   direction
		why string
	)
	if err := a.unpack("direction", &d, "why?", &why); err != nil {
		return nil, err
	}
	c.action.Move = state.Direction(d)
	return c.open(d), c.decide(why)
}

func stay(c *call, a arguments) (starlark.Value, error) {
	var why string
	if err := a.unpack("why?", &why); err != nil {
		return nil, err
	}
	return starlark.None, c.decide(why)
}

func claim(c *call, a arguments) (starlark.Value, error) {
	var why string
	if err := a.unpack("distance", &c.action.Claim, "why?", &why); err != nil {
		return nil, err
	}
	c.action.Terminate = true
	return starlark.None, c.decide(why)
}

func take(c *call, a arguments) (starlark.Value, error) {
	switch err := errors.Join(a.unpack(), c.require(state.Pebble)); {
	case err != nil:
		return nil, err
	case c.action.Take:
		return nil, errors.New("takes a second pebble in one round")
	case c.action.Drop:
		return nil, errors.New("takes a pebble after dropping one; within a round, taking comes first")
	case c.ask(question{topic: askPebbles}) == "0":
		return nil, errors.New("takes a pebble where none lies")
	}
	c.action.Take = true
	return starlark.None, nil
}

func drop(c *call, a arguments) (starlark.Value, error) {
	switch err := errors.Join(a.unpack(), c.require(state.Pebble)); {
	case err != nil:
		return nil, err
	case c.action.Discard:
		return nil, errors.New("drops a pebble after discarding them")
	case c.action.Drop:
		return nil, errors.New("drops a second pebble in one round")
	case !c.action.Take && c.ask(question{topic: askCarried}) == "0":
		return nil, errors.New("drops a pebble that it does not carry")
	}
	c.action.Drop = true
	return starlark.None, nil
}

func discard(c *call, a arguments) (starlark.Value, error) {
	c.action.Discard = true
	return starlark.None, errors.Join(a.unpack(), c.require(state.Pebble))
}

func write(c *call, a arguments) (starlark.Value, error) {
	var value int64
	switch err := errors.Join(a.unpack("value", &value), c.require(state.Whiteboard)); {
	case err != nil:
		return nil, err
	case c.action.Write:
		return nil, errors.New("writes twice in one round")
	case value < 0 || value > math.MaxUint32:
		return nil, fmt.Errorf("writes %d, and a whiteboard holds 0 to %d", value, uint32(math.MaxUint32))
	}
	c.action.Write, c.action.Value = true, state.Mark(value)
	return starlark.None, nil
}
