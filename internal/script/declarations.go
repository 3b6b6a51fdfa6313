package script

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"bhcheck/internal/formula"
	"bhcheck/properties"
)

// declarations are the builtins that a script calls at its top level.
var declarations = map[string]builtin{
	"algorithm": declareAlgorithm, "memory": declareMemory, "param": declareParam,
	"invariant": declareInvariant, "goal": declareGoal,
}

// maxFields is how many a question can tell apart.
const maxFields = 256

// The names that can be typed on a command line.
var (
	paramName     = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.-]*$`)
	conditionName = regexp.MustCompile(`^[\pL\pN_][\pL\pN_./-]*$`)
	fieldName     = regexp.MustCompile(`^[\pL_][\pL\pN_]*$`)
)

func declareMemory(c *call, a arguments) (starlark.Value, error) {
	in := c.instance
	switch {
	case in.fields != nil:
		return nil, errors.New("memory is called twice")
	case len(a.args) > 0:
		return nil, errors.New(`memory takes fields with their first values, as in memory(role = "leader", offset = 0)`)
	case len(a.kwargs) > maxFields:
		return nil, fmt.Errorf("%d memory fields: the limit is %d", len(a.kwargs), maxFields)
	}
	in.declaredAt[a.name] = callSite(c.thread.CallStack())
	for _, pair := range a.kwargs {
		name := string(pair[0].(starlark.String))
		if !fieldName.MatchString(name) || slices.Contains(in.fields, name) {
			return nil, fmt.Errorf("%.60q cannot name a memory field, or names two", name)
		}
		if err := in.addField(name, pair[1]); err != nil {
			return nil, err
		}
	}
	return starlark.None, nil
}

func (in *Instance) addField(name string, value starlark.Value) error {
	text, err := encodeField(name, value)
	if err != nil {
		return err
	}
	in.fields, in.blank = append(in.fields, name), in.blank+Memory(name+"="+text+"\n")
	return nil
}

func declareParam(c *call, a arguments) (starlark.Value, error) {
	var (
		in     = c.instance
		p      Param
		preset starlark.Value
	)
	if err := a.unpack("name", &p.Name, "default", &preset, "about?", &p.About); err != nil {
		return nil, err
	}
	if !paramName.MatchString(p.Name) {
		return nil, fmt.Errorf("%.60q cannot name a parameter; use letters, digits, - and _", p.Name)
	}
	if slices.ContainsFunc(in.params, func(q Param) bool { return strings.EqualFold(p.Name, q.Name) }) {
		return nil, fmt.Errorf("two parameters are named %s", p.Name)
	}
	if err := p.setDefault(preset); err != nil {
		return nil, err
	}
	in.params, in.declaredAt[a.name+" "+p.Name] = append(in.params, p), callSite(c.thread.CallStack())
	if p.Choices != nil {
		return starlark.String(cmp.Or(in.values.Names[p.Name], p.Default)), nil
	}
	if number, set := in.values.Numbers[p.Name]; set {
		return starlark.MakeInt(number), nil
	}
	number, err := formula.Eval(p.Default, in.values.Told)
	return starlark.MakeInt(number), err
}

func (p *Param) setDefault(value starlark.Value) error {
	switch value := value.(type) {
	case starlark.Int:
		p.Default = value.String()
		return nil
	case starlark.String:
		p.Default = string(value)
		return nil
	case starlark.Indexable:
		for i := range value.Len() {
			name, _ := starlark.AsString(value.Index(i))
			if !paramName.MatchString(name) || slices.ContainsFunc(p.Choices, func(c string) bool { return strings.EqualFold(c, name) }) {
				return fmt.Errorf("the choices of %s must be different names of letters, digits, - and _", p.Name)
			}
			p.Choices, p.Default = append(p.Choices, name), cmp.Or(p.Default, name)
		}
	}
	if p.Choices == nil {
		return fmt.Errorf(`the default of %s must be an int, an expression such as "2n", or a list of names`, p.Name)
	}
	return nil
}

func declareInvariant(c *call, a arguments) (starlark.Value, error) {
	var (
		name, about string
		check, when starlark.Value
	)
	if err := a.unpack("name", &name, "check", &check, "when??", &when, "about?", &about); err != nil {
		return nil, err
	}
	k, err := c.instance.newCondition(name, check, when)
	if err != nil {
		return nil, err
	}
	k.isInvariant, k.place = true, callSite(c.thread.CallStack())
	spec := c.instance.Spec
	spec.Invariants = append(spec.Invariants, properties.Invariant[Memory]{Name: name, About: about, When: k.concerns, Check: k.broken})
	return starlark.None, spec.Validate()
}

func declareGoal(c *call, a arguments) (starlark.Value, error) {
	var (
		name        string
		check, when starlark.Value
	)
	if err := a.unpack("name", &name, "check??", &check, "when??", &when); err != nil {
		return nil, err
	}
	if check == nil && when == nil {
		return nil, errors.New("a goal needs a check, a when, or both")
	}
	k, err := c.instance.newCondition(name, check, when)
	if err != nil {
		return nil, err
	}
	goal := properties.Goal[Memory]{Name: name, When: k.concerns}
	if check != nil {
		goal.If = k.reached
	}
	spec := c.instance.Spec
	spec.Goals = append(spec.Goals, goal)
	return starlark.None, spec.Validate()
}

// callback checks that a value, unless it is nil, is a function with the given
// parameters, and sees that it gets frozen.
func (in *Instance) callback(what string, value starlark.Value, params ...string) (*starlark.Function, error) {
	if value == nil {
		return nil, nil
	}
	fn, ok := value.(*starlark.Function)
	if !ok || !accepts(fn, len(params)) {
		return nil, fmt.Errorf("%s must be a function of (%s)", what, strings.Join(params, ", "))
	}
	in.callbacks = append(in.callbacks, fn)
	return fn, nil
}

// accepts reports whether a function has so many plain parameters, and defaults
// for any more.
func accepts(fn *starlark.Function, args int) bool {
	if fn.HasVarargs() || fn.HasKwargs() || fn.NumKwonlyParams() > 0 {
		return false
	}
	return fn.NumParams() == args || fn.NumParams() > args && fn.ParamDefault(args) != nil
}
