package program

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"go.starlark.net/starlark"
)

// A machine runs the steps of a rewritten script, on one set of globals. It is safe for
// concurrent use on different threads.
type machine struct {
	*Program
	builtins, globals starlark.StringDict
}

// Init is that of the compiled script. It adds its own builtins to those of the interpreter,
// and guards the actions among them. p may be nil.
func (p *Program) Init(thread *starlark.Thread, code *starlark.Program, builtins starlark.StringDict) (_ starlark.StringDict, err error) {
	if p == nil {
		return code.Init(thread, builtins)
	}
	m := &machine{Program: p, builtins: builtins}
	define := func(name string, fn func(*starlark.Thread, starlark.Tuple) (starlark.Value, error)) {
		builtins[name] = starlark.NewBuiltin(name, func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			return fn(thread, args)
		})
	}
	define(runBuiltin, m.run)
	define(resumeBuiltin, resume)
	define(Whole, whole)
	builtins[tupleBuiltin], builtins[lenBuiltin] = m.lookUp("tuple"), m.lookUp("len")
	if p.IsSequential() {
		for name, e := range actions {
			builtins[name] = guarded(builtins[name].(*starlark.Builtin), e)
		}
	}
	m.globals, err = code.Init(thread, builtins)
	return m.globals, err
}

func (m *machine) lookUp(name string) starlark.Value {
	return cmp.Or(m.globals[name], m.builtins[name], starlark.Universe[name])
}

func whole(_ *starlark.Thread, args starlark.Tuple) (starlark.Value, error) {
	if _, ok := args[0].(starlark.Float); ok {
		return nil, errors.New("range takes ints, and this is a float; divide with // to get an int")
	}
	return args[0], nil
}

// A step is the state of one.
type step struct {
	*machine
	thread *starlark.Thread
	me     starlark.HasSetField
	view   *view

	acted      bool
	over       bool     // the memory has been saved
	waiting    []frame  // the saved calls that have not been resumed, outermost first
	resuming   *saved   // until its procedure has taken it
	stale      []string // the fields of the calls that have been
	needsClock bool     // a later step may read it
}

const stepKey = "step"

// stepOf returns nil outside a step.
func stepOf(thread *starlark.Thread) *step {
	s, _ := thread.Local(stepKey).(*step)
	return s
}

// unwind ends all calls, given what has come of saving the memory. It also cancels the
// thread, since getattr and hasattr drop errors.
func (s *step) unwind(err error) error {
	if s.over = err == nil; s.over {
		err = errOver
	}
	s.thread.Cancel(err.Error())
	return err
}

var errOver = errors.New("the step is over")

// run takes me and the view. It returns what the script's step does or, for a program,
// whether the clock is still needed.
func (m *machine) run(thread *starlark.Thread, args starlark.Tuple) (starlark.Value, error) {
	s := &step{machine: m, thread: thread, me: args[0].(starlark.HasSetField)}
	s.view = &view{args[1].(starlark.HasAttrs), s}
	thread.SetLocal(stepKey, s)
	defer thread.SetLocal(stepKey, nil)
	if !m.IsSequential() {
		return s.enter()
	}
	err := s.proceed()
	if s.over {
		thread.Uncancel()
		err = nil
	}
	return starlark.Bool(s.needsClock), err
}

func (s *step) enter() (starlark.Value, error) {
	return starlark.Call(s.thread, s.globals[s.Entry], starlark.Tuple{s.me, s.view}, nil)
}

// proceed runs a program from where it is, until the step is over or the program returns.
func (s *step) proceed() error {
	value, err := s.me.Attr(placeField)
	if err != nil {
		return err
	}
	place, _ := starlark.AsString(value)
	switch place {
	case returnedPlace:
		return nil
	case firstPlace:
		_, err = s.enter()
	default:
		s.waiting = parsePlace(place)
	}
	for result := starlark.Value(nil); len(s.waiting) > 0 && err == nil; {
		result, err = s.resumeInnermost(result)
	}
	if err != nil {
		return err
	}
	return s.finish(returnedPlace)
}

// resumeInnermost takes the result of the call that it waits for, or nil if there is none.
func (s *step) resumeInnermost(result starlark.Value) (starlark.Value, error) {
	f := s.waiting[len(s.waiting)-1]
	at := s.points[f.point]
	if at == nil {
		return nil, fmt.Errorf("the script has no place %.60q", f.point)
	}
	s.waiting, s.stale = s.waiting[:len(s.waiting)-1], append(s.stale, f.fields()...)
	s.resuming = &saved{step: s, point: at, variables: f.variables, result: result}
	fn := s.globals[at.procedure.name].(*starlark.Function) // as it was when the call was saved
	args, kwargs := placeholders(fn)
	return starlark.Call(s.thread, fn, args, kwargs)
}

// placeholders returns arguments that a function accepts.
func placeholders(fn *starlark.Function) (args starlark.Tuple, kwargs []starlark.Tuple) {
	named := fn.NumParams()
	for _, collects := range [...]bool{fn.HasVarargs(), fn.HasKwargs()} {
		if collects {
			named--
		}
	}
	args = slices.Repeat(starlark.Tuple{starlark.None}, named-fn.NumKwonlyParams())
	for i := len(args); i < named; i++ {
		name, _ := fn.Param(i)
		kwargs = append(kwargs, starlark.Tuple{starlark.String(name), starlark.None})
	}
	return args, kwargs
}

// resume is the first thing that a procedure calls.
func resume(thread *starlark.Thread, _ starlark.Tuple) (starlark.Value, error) {
	s := stepOf(thread)
	if s == nil || s.resuming == nil {
		return starlark.None, nil
	}
	kept := s.resuming
	s.resuming = nil
	return kept, nil
}

// guarded makes a builtin, which has an effect, wait for the next round if it must.
func guarded(fn *starlark.Builtin, e effect) *starlark.Builtin {
	return starlark.NewBuiltin(fn.Name(), func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		s := stepOf(thread)
		if s == nil {
			return fn.CallInternal(thread, args, kwargs)
		} else if s.acted {
			return nil, s.unwind(s.suspend())
		}
		result, err := fn.CallInternal(thread, args, kwargs)
		if s.acted = e == acts; err == nil && fn.Name() == "claim" {
			return nil, s.unwind(s.finish(firstPlace))
		}
		return result, err
	})
}

// A view is that of the interpreter, with a clock, and guarded.
type view struct {
	starlark.HasAttrs
	step *step
}

func (v *view) Attr(name string) (starlark.Value, error) {
	s := v.step
	switch {
	case s.acted && slices.Contains(viewFields, name):
		return nil, s.unwind(s.suspend())
	case name == roundAttr && s.Clock.IsValid():
		return s.me.Attr(roundField)
	}
	value, err := v.HasAttrs.Attr(name)
	if method, ok := value.(*starlark.Builtin); ok && s.IsSequential() {
		return guarded(method, looks), err
	}
	return value, err
}
