package automaton

import (
	"errors"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

var dialect = &syntax.FileOptions{Set: true, While: true, TopLevelControl: true, GlobalReassign: true}

// functions are those that a script defines, and two that its view has.
type functions struct {
	init, message, step *starlark.Function
	open, count         *starlark.Builtin
}

// load runs the top level, and init.
func (a *Automaton) load(text string) error {
	file, err := dialect.Parse(a.name, text, 0)
	if err != nil {
		return err
	}
	file.Stmts = new(rewriter).block(file.Stmts)
	r := &a.run
	r.a = a
	r.thread.OnMaxSteps = func(*starlark.Thread) { _ = r.refuse(Linear{}, "a call that runs this long") }
	names := r.predeclared()
	if names["n"] = starlark.MakeInt(a.options.Told); a.options.Told == 0 {
		names["n"] = r.number(Linear{N: 1})
	}
	program, err := starlark.FileProgram(file, names.Has)
	if err != nil {
		return err
	}
	r.begin(declaring, nil)
	globals, err := program.Init(&r.thread, names)
	if r.fail(syntax.Position{}, err); r.Err != nil {
		return r.Err
	}
	globals.Freeze()
	a.script.init, _ = globals["init"].(*starlark.Function)
	a.script.message, _ = globals["message"].(*starlark.Function)
	a.script.step, _ = globals["step"].(*starlark.Function)
	a.script.open, a.script.count = r.bind("open", viewOpen), r.bind("count", viewCount)
	if a.Agents == 0 || a.script.step == nil {
		return &Error{File: a.name, Reason: "the script must call algorithm and define step"}
	}
	return a.initialize()
}

func (a *Automaton) initialize() error {
	r := &a.run
	for id := range a.Agents {
		if r.begin(starting, a.blank); a.script.init != nil {
			r.call(a.script.init, func(result starlark.Value) error {
				if result != starlark.None {
					return errors.New("init returns a value")
				}
				return nil
			}, memory{object{r}}, a.identifier(id))
		}
		if r.Err != nil {
			return r.Err
		}
		a.initial = append(a.initial, slices.Clone(r.fields))
	}
	return nil
}

// identifier returns what agents know of one.
func (a *Automaton) identifier(id int) starlark.Value {
	if a.anonymous {
		return starlark.None
	}
	return starlark.MakeInt(id)
}
