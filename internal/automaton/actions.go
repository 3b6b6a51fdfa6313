package automaton

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"go.starlark.net/starlark"

	"bhcheck/internal/script/program"
	"bhcheck/state"
)

// A memory is the script's me.
type memory struct{ object }

func (memory) Type() string { return "memory" }

func (m memory) AttrNames() []string {
	return slices.DeleteFunc(slices.Clone(m.run.a.Fields), program.IsHidden)
}

func (m memory) index(name string) (int, error) {
	i := slices.Index(m.run.a.Fields, name)
	if i < 0 {
		return 0, fmt.Errorf("unknown memory field %q", name)
	}
	return i, nil
}

func (m memory) Attr(name string) (starlark.Value, error) {
	i, err := m.index(name)
	if err != nil {
		return nil, err
	}
	m.run.Reads |= 1 << i &^ m.run.Writes
	return m.run.fields[i], nil
}

func (m memory) SetField(name string, value starlark.Value) error {
	r := m.run
	if r.phase == announcing {
		return errors.New("only init and step can change the memory")
	}
	i, err := m.index(name)
	if err != nil {
		return err
	}
	r.Writes |= 1 << i
	r.fields[i], err = r.storable(value)
	return err
}

// storable returns a value as a field holds it.
func (r *run) storable(value starlark.Value) (starlark.Value, error) {
	switch value := value.(type) {
	case unknown, starlark.Bool:
		return value, nil
	}
	value, err := r.holdable(value, "within a field")
	if err != nil {
		return nil, fmt.Errorf("a memory field cannot hold %w", err)
	}
	return value, nil
}

// actions follow the rules that package script enforces.
var actions = map[string]builtin{
	"move": move, "stay": stay, "claim": claim, "write": write,
	"take": onPebbles(take), "drop": onPebbles(drop), "discard": onPebbles(discard),
}

func (r *run) direction(value starlark.Value) (state.Direction, error) {
	value, err := r.shallow(value, "as a direction")
	if err != nil {
		return 0, err
	}
	d, err := starlark.AsInt32(value)
	if err != nil || d != 1 && d != -1 {
		return 0, errors.New("a direction must be CW or CCW")
	}
	return state.Direction(d), nil
}

func (r *run) require(model state.Communication) error {
	if r.a.Communication != model {
		return fmt.Errorf("uses a %s in the %s model", model, r.a.Communication)
	}
	return nil
}

// decide notes the one call of move, stay or claim.
func (r *run) decide(why starlark.Value) error {
	if r.decided {
		return errors.New("the step has already called move, stay or claim")
	}
	r.decided = true
	switch why := read(why).(type) {
	case nil, vague:
	case starlark.String:
		r.Action.Why = string(why)
	default:
		return errors.New("the reason must be a string")
	}
	return nil
}

func move(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (_ starlark.Value, err error) {
	var direction, why starlark.Value
	if err := starlark.UnpackArgs("move", args, kwargs, "direction", &direction, "why?", &why); err != nil {
		return nil, err
	}
	if r.Action.Move, err = r.direction(direction); err != nil {
		return nil, err
	}
	r.Moves = r.open(r.Action.Move)
	return starlark.Bool(r.Moves), r.decide(why)
}

func stay(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	var why starlark.Value
	if err := starlark.UnpackArgs("stay", args, kwargs, "why?", &why); err != nil {
		return nil, err
	}
	return starlark.None, r.decide(why)
}

func claim(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	var distance, why starlark.Value
	if err := starlark.UnpackArgs("claim", args, kwargs, "distance", &distance, "why?", &why); err != nil {
		return nil, err
	}
	if r.claim, r.Action.Terminate = formOf(read(distance)); !r.Action.Terminate {
		if _, isInt := read(distance).(starlark.Int); isInt {
			return nil, r.refuse(Linear{}, "a claim of more than 40 bits")
		}
		return nil, errors.New("the distance must be an int")
	}
	return starlark.None, r.decide(why)
}

func onPebbles(act func(*run) error) builtin {
	return func(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		if len(args)+len(kwargs) > 0 {
			return nil, errors.New("this action takes no arguments")
		} else if err := r.require(state.Pebble); err != nil {
			return nil, err
		}
		return starlark.None, act(r)
	}
}

func take(r *run) error {
	switch {
	case r.Action.Take || r.Action.Drop:
		return errors.New("takes a pebble after taking or dropping one")
	case r.pebbles() == 0:
		return errors.New("takes a pebble where none lies")
	}
	r.Action.Take = true
	return nil
}

func drop(r *run) error {
	switch r.UsesCarried = true; {
	case r.Action.Discard || r.Action.Drop:
		return errors.New("drops a pebble after dropping or discarding")
	case !r.Action.Take && r.carried() == 0:
		return errors.New("drops a pebble that it does not carry")
	}
	r.Action.Drop = true
	return nil
}

func discard(r *run) error {
	r.Action.Discard = true
	return nil
}

func write(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (_ starlark.Value, err error) {
	var value starlark.Value
	if err := errors.Join(starlark.UnpackArgs("write", args, kwargs, "value", &value), r.require(state.Whiteboard)); err != nil {
		return nil, err
	}
	if value, err = r.shallow(value, onBoard); err != nil {
		return nil, err
	}
	switch form, isInt := formOf(value); {
	case r.Action.Write:
		return nil, errors.New("writes twice in one round")
	case !isInt || form[Const] < 0 || form[Const] > math.MaxUint32:
		return nil, fmt.Errorf("writes %.40s, which no whiteboard holds", value)
	default:
		r.Action.Write, r.Action.Value = true, state.Mark(form[Const])
		return starlark.None, nil
	}
}
