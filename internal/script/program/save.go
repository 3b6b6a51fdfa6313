package program

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/starlark"
)

// A running call is one of a procedure that is on the interpreter's stack.
type running struct {
	*point
	frame starlark.DebugFrame
}

// suspend saves the calls that are under way.
func (s *step) suspend() error {
	var calls []running // innermost first
	for depth := range s.thread.CallStackDepth() {
		frame := s.thread.DebugFrame(depth)
		fn, ok := frame.Callable().(*starlark.Function)
		if !ok || s.procedures[positionOf(fn.Position())] == nil {
			continue
		}
		p := s.procedures[positionOf(fn.Position())]
		number, _ := starlark.AsInt32(local(frame, pointVariable))
		call := running{p.points[number-1], frame}
		if len(calls) > 0 && !call.waits { // its callee never returns, so no caller is needed
			s.dropWaiting()
			break
		} else if s.globals[p.name] != fn {
			return fmt.Errorf("the name %s has been given to something else, so the function cannot go on in the next round; rename one", p.name)
		}
		calls = append(calls, call)
	}
	if !calls[0].restarts {
		return fmt.Errorf("the parameter view of %s must hold the view", calls[0].procedure.name)
	}
	for i, call := range slices.Backward(calls) {
		if err := s.save(call, i == 0); err != nil {
			return err
		}
	}
	return s.leave()
}

// leave notes where the waiting calls are.
func (s *step) leave() error {
	for i, f := range s.waiting {
		s.needsClock = s.needsClock || slices.Contains(s.points[f.point].live(i == len(s.waiting)-1), roundField)
	}
	return s.store(formatPlace(s.waiting))
}

// live returns the variables that a call needs if it is saved at a point.
func (at *point) live(innermost bool) []string {
	if innermost {
		return at.before
	}
	return at.after
}

// save adds a call to the waiting ones, and puts its variables in their fields.
func (s *step) save(call running, innermost bool) error {
	p, f := call.procedure, frame{point: call.name}
	if slices.ContainsFunc(s.waiting, func(other frame) bool { return other.function() == p.name }) {
		return fmt.Errorf("%s has called itself; Starlark has no recursion, so write a while loop", p.name)
	}
	for _, name := range call.live(innermost) {
		switch value := call.variable(name); {
		case value == nil: // it has none yet, or is the clock
		case !p.isGiven(name):
			if err := s.keep(p, name, value); err != nil {
				return fmt.Errorf("the next round begins here, and %w", err)
			}
			f.variables = append(f.variables, name)
		case value != s.record(name):
			return fmt.Errorf("the parameter %s of %s holds something else, a %s; rename it, or pass %[1]s", name, p.name, value.Type())
		}
	}
	s.waiting = append(s.waiting, f)
	return nil
}

func (s *step) keep(p *procedure, name string, value starlark.Value) error {
	field := p.field(name)
	switch dict, isDict := value.(*starlark.Dict); {
	case isDict && name == p.keywords:
		value = pairsOf(dict)
	case s.IsReason(field) && value.Type() != "string":
		return fmt.Errorf("%s is the reason for an action, so it must be a string, and not a %s", Describe(field), value.Type())
	case s.IsReason(field) && s.omitsReasons:
		value = starlark.String("")
	}
	s.stale = slices.DeleteFunc(s.stale, func(other string) bool { return other == field })
	return s.me.SetField(field, s.pack(value))
}

// variable returns nil for one that has no value.
func (call running) variable(name string) starlark.Value {
	if !slices.Contains(call.captured, name) {
		return local(call.frame, name)
	}
	fn := local(call.frame, capturedVariable).(*starlark.Function)
	for i := range fn.NumFreeVars() {
		if binding, value := fn.FreeVar(i); binding.Name == name {
			return value
		}
	}
	return nil
}

func local(frame starlark.DebugFrame, name string) starlark.Value {
	for i := range frame.NumLocals() {
		if binding, value := frame.Local(i); binding.Name == name {
			return value
		}
	}
	return nil
}

func (s *step) dropWaiting() {
	for _, f := range s.waiting {
		s.stale = append(s.stale, f.fields()...)
	}
	s.waiting = nil
}

// finish leaves the memory with no calls.
func (s *step) finish(place string) error {
	s.dropWaiting()
	return s.store(place)
}

// store sets the place, and clears the variables that it does not have.
func (s *step) store(place string) error {
	err := s.me.SetField(placeField, starlark.String(place))
	for _, field := range s.stale {
		err = errors.Join(err, s.me.SetField(field, unused))
	}
	return err
}

// record returns me or the view by its name, or else nil.
func (s *step) record(name string) starlark.Value {
	switch name {
	case "me":
		return s.me
	case "view":
		return s.view
	default:
		return nil
	}
}

// A field holds me, the view or a function of the top level as a string: reference, and then
// the name. A string of the script's own that begins so gets a second reference.
const reference = "\x00"

func (s *step) pack(value starlark.Value) starlark.Value {
	switch v := value.(type) {
	case starlark.Tuple:
		return mapped(v, s.pack)
	case starlark.String:
		if strings.HasPrefix(string(v), reference) {
			return reference + v
		}
	case starlark.Callable:
		if s.lookUp(v.Name()) == value && s.record(v.Name()) == nil {
			return starlark.String(reference + v.Name())
		}
	case *view:
		return starlark.String(reference + "view")
	case starlark.HasSetField:
		return starlark.String(reference + "me")
	}
	return value
}

func (s *step) unpack(value starlark.Value) starlark.Value {
	switch v := value.(type) {
	case starlark.Tuple:
		return mapped(v, s.unpack)
	case starlark.String:
		switch name, ok := strings.CutPrefix(string(v), reference); {
		case !ok:
		case strings.HasPrefix(name, reference):
			return starlark.String(name)
		case s.record(name) != nil:
			return s.record(name)
		default:
			return s.lookUp(name)
		}
	}
	return value
}

func mapped(items starlark.Tuple, change func(starlark.Value) starlark.Value) starlark.Tuple {
	changed := make(starlark.Tuple, len(items))
	for i, item := range items {
		changed[i] = change(item)
	}
	return changed
}

func pairsOf(dict *starlark.Dict) (pairs starlark.Tuple) {
	for _, pair := range dict.Items() {
		pairs = append(pairs, pair)
	}
	return pairs
}

// A saved call is what the prologue of a procedure reads.
type saved struct {
	step      *step
	point     *point
	variables []string
	result    starlark.Value // nil if it begins its statement again
}

// Its type makes the prover hand over its attributes as they are.
func (*saved) Type() string          { return "memory" }
func (*saved) String() string        { return "<saved call>" }
func (*saved) Freeze()               {}
func (*saved) Truth() starlark.Bool  { return true }
func (*saved) Hash() (uint32, error) { return 0, errors.ErrUnsupported }
func (*saved) AttrNames() []string   { return nil }

func (c *saved) Attr(attr string) (starlark.Value, error) {
	if name, ok := strings.CutPrefix(attr, hasAttr); ok {
		return starlark.Bool(c.point.isGiven(name) || slices.Contains(c.variables, name)), nil
	}
	_, name := splitField(attr)
	switch {
	case attr == resultAttr:
		return c.result, nil
	case attr == targetAttr && c.result == nil:
		return starlark.MakeInt(c.point.again()), nil
	case attr == targetAttr:
		return starlark.MakeInt(c.point.returned()), nil
	case c.point.isGiven(name):
		return c.step.record(name), nil
	}
	value, err := c.step.me.Attr(attr)
	if err != nil {
		return nil, err
	}
	if pairs, ok := value.(starlark.Tuple); ok && name == c.point.keywords {
		return starlark.Call(c.step.thread, starlark.Universe["dict"], starlark.Tuple{c.step.unpack(pairs)}, nil)
	}
	return c.step.unpack(value), nil
}
