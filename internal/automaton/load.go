package automaton

import (
	"errors"
	"fmt"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"bhcheck/internal/script/program"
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
	sequential, err := program.Rewrite(file)
	if err != nil {
		return err
	}
	sequential.OmitReasons()
	file.Stmts = new(rewriter).block(file.Stmts)
	r := &a.run
	r.a = a
	r.thread.OnMaxSteps = func(*starlark.Thread) { _ = r.refuse(Linear{}, "a call that runs this long") }
	names := r.predeclared()
	if names["n"] = starlark.MakeInt(a.options.Told); a.options.Told == 0 {
		names["n"] = r.number(Linear{N: 1})
	}
	code, err := starlark.FileProgram(file, func(name string) bool { return names.Has(name) || program.IsBuiltin(name) })
	if err != nil {
		return err
	}
	r.begin(declaring, nil)
	globals, err := sequential.Init(&r.thread, code, names)
	if r.fail(syntax.Position{}, err); r.Err != nil {
		return r.Err
	}
	globals.Freeze()
	a.script.init, _ = globals["init"].(*starlark.Function)
	a.script.message, _ = globals["message"].(*starlark.Function)
	a.script.step, _ = globals["step"].(*starlark.Function)
	if sequential != nil {
		a.script.step = globals[program.Step].(*starlark.Function)
		for name, value := range sequential.Fields() {
			a.Fields, a.blank = append(a.Fields, name), append(a.blank, value)
		}
	}
	if len(a.Fields) > maxFields {
		return &Error{File: a.name, Reason: fmt.Sprintf("cannot follow more than %d fields and variables that last", maxFields), Refused: true}
	}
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
