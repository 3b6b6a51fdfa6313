package automaton

import (
	"errors"
	"maps"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// A builtin is a function that the rewritten script can call.
type builtin func(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error)

func (r *run) bind(name string, fn builtin) *starlark.Builtin {
	return starlark.NewBuiltin(name, func(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		return fn(r, args, kwargs)
	})
}

// predeclared returns all that the rewritten script can name, but for n.
func (r *run) predeclared() starlark.StringDict {
	names := starlark.StringDict{"CW": starlark.MakeInt(1), "CCW": starlark.MakeInt(-1)}
	for name, value := range starlark.Universe {
		if fn, ok := value.(*starlark.Builtin); ok {
			names[name] = r.guarded(fn)
		}
	}
	all := r.hooks()
	for name, fn := range declarations {
		all[name] = fn.during(declaring, "at the top level of the script")
	}
	for name, fn := range actions {
		all[name] = fn.during(acting, "during step")
	}
	maps.Copy(all, overrides)
	for name, fn := range all {
		names[name] = r.bind(name, fn)
	}
	return names
}

func (fn builtin) during(p phase, where string) builtin {
	return func(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		if r.phase != p {
			return nil, errors.New("this can be called only " + where)
		}
		return fn(r, args, kwargs)
	}
}

// hooks returns the builtins that only the rewriter can name.
func (r *run) hooks() map[string]builtin {
	hooks := map[string]builtin{
		hookAttr: func(r *run, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			return r.attr(args[0], string(args[1].(starlark.String)))
		},
		hookKey: func(r *run, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			return r.plain(args[0], "as an index or a key")
		},
		hookItems: func(r *run, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			return r.shallow(args[0], "as a collection")
		},
		hookStore: func(r *run, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			value, err := r.shallow(args[0], "as a collection")
			return value, errors.Join(err, r.changing())
		},
		hookClause: func(r *run, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			return r.clause(args[0])
		},
		hookBefore: func(r *run, _ starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			return starlark.MakeInt(r.intervals), nil
		},
		hookAfter: func(r *run, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			return r.comprehended(args[0], args[1])
		},
		hookCopy: func(r *run, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			value, err := r.shallow(args[0], "as a collection")
			if err != nil {
				return nil, err
			}
			return value, r.charge(length(value))
		},
	}
	for op := syntax.PLUS; op <= syntax.NOT_IN; op++ {
		hooks[hookBinary+op.String()] = func(r *run, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			return r.binary(op, args[0], args[1])
		}
	}
	for _, op := range []syntax.Token{syntax.PLUS, syntax.MINUS, syntax.TILDE} {
		hooks[hookUnary+op.String()] = func(r *run, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			return r.unary(op, args[0])
		}
	}
	for assignment, op := range augmented {
		hooks[hookBinary+assignment.String()] = func(r *run, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
			return r.augment(op, args[0], args[1])
		}
	}
	return hooks
}

func (r *run) attr(x starlark.Value, name string) (starlark.Value, error) {
	if isRecord(x) {
		return x.(starlark.HasAttrs).Attr(name)
	}
	if text, ok := x.(vague); ok && slices.Contains(textMethods, name) && !r.a.options.Narrow {
		method, _ := text.sample.Attr(name) // every string has it
		return r.bind(name, text.method(onKnowns(method.(*starlark.Builtin)))), nil
	}
	x, err := r.shallow(x, "before a dot")
	if err != nil {
		return nil, err
	}
	if x, ok := x.(starlark.HasAttrs); ok {
		method, _ := x.Attr(name) // the error would say that there is none
		if method, ok := method.(*starlark.Builtin); ok {
			return r.guarded(method).BindReceiver(x), nil // so that x freezes with it
		}
	}
	return nil, errors.New("a " + x.Type() + " has no ." + name)
}

// overrides replace those of Starlark's builtins that guarded does not suit.
var overrides = map[string]builtin{
	"getattr": func(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		if len(args) == 2 && len(kwargs) == 0 {
			if name, ok := args[1].(starlark.String); ok {
				value, err := r.attr(args[0], string(name))
				return value, errors.Join(err, r.charge(len(name)+size(args[0], r.items)))
			}
		}
		return nil, r.refuse(Linear{}, "this call of getattr")
	},
	"print": func(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		if len(kwargs) > 0 {
			return nil, r.refuse(Linear{}, "print with keywords")
		}
		for _, arg := range args {
			if _, all := arg.(memory); all {
				r.Reads |= ^r.Writes
			}
		}
		return starlark.None, r.charge(size(args, r.items))
	},
	"fail": func(*run, starlark.Tuple, []starlark.Tuple) (starlark.Value, error) {
		return nil, errors.New("the script calls fail")
	},
}

// carriers are the builtins and methods that look at their arguments' items only to
// copy or count them, or for their truth.
var carriers = []string{"len", "list", "tuple", "enumerate", "zip", "reversed", "any", "all", "extend"}

// guarded returns one of Starlark's builtins or methods, such that it sees no value
// that it does not know.
func (r *run) guarded(fn *starlark.Builtin) *starlark.Builtin {
	name, call := fn.Name(), onKnowns(fn)
	if slices.Contains(writers, name) && !r.a.options.Narrow {
		return r.bind(name, writing(call))
	}
	return r.bind(name, func(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		if slices.Contains(mutators, name) && r.changing() != nil {
			return nil, r.Err
		}
		if name == "range" && len(kwargs) == 0 {
			if result, ok := r.newInterval(args); ok {
				return result, nil
			}
		}
		if result, ok, err := r.onCollections(fn, args, kwargs); ok {
			return result, err
		}
		if len(kwargs) == 0 {
			if result, ok, err := r.onUnknowns(fn, args); ok {
				return result, err
			}
		}
		return call(r, args, kwargs)
	})
}

// onKnowns returns a builtin that settles all that fn will look at, and then calls it.
func onKnowns(fn *starlark.Builtin) builtin {
	name := fn.Name()
	use, carries := "in a call of "+name, slices.Contains(carriers, name)
	return func(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		left := r.items
		settle := func(value *starlark.Value) (err error) {
			if !carries {
				*value, err = r.plain(*value, use)
			} else if *value, err = r.shallow(*value, use); err == nil && name != "len" {
				err = r.charge(size(*value, r.items))
			}
			if key, ok := (*value).(starlark.Callable); ok && (name == "sorted" || name == "min" || name == "max") {
				*value = r.guardedKey(key, use)
			}
			return err
		}
		args, kwargs = slices.Clone(args), slices.Clone(kwargs)
		err := r.charge(len(args))
		for i := range args {
			err = errors.Join(err, settle(&args[i]))
		}
		for i, pair := range kwargs {
			kwargs[i] = slices.Clone(pair)
			err = errors.Join(err, settle(&kwargs[i][1]))
		}
		if receiver := fn.Receiver(); receiver != nil && name != "get" {
			err = errors.Join(err, settle(&receiver))
		}
		if used := min(left-r.items, plenty); name == "join" || name == "format" || name == "replace" {
			err = errors.Join(err, r.charge(int(min(int64(used)*int64(used), plenty))))
		}
		if err != nil {
			return nil, err
		}
		result, err := starlark.Call(&r.thread, fn, args, kwargs)
		if err == nil && name == "range" {
			err = r.charge(length(result))
		}
		return result, err
	}
}

func (r *run) guardedKey(key starlark.Callable, use string) *starlark.Builtin {
	return r.bind("key", func(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		result, err := starlark.Call(&r.thread, key, args, kwargs)
		if err != nil {
			return nil, err
		}
		return r.plain(result, use)
	})
}

// onCollections makes the calls that order unknowns, keep them in a dict, or ask for a type.
func (r *run) onCollections(fn *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (_ starlark.Value, ok bool, err error) {
	if r.a.options.Narrow {
		return nil, false, nil
	}
	switch name := fn.Name(); name {
	case "min", "max", "sorted":
		if len(kwargs) > 0 && name != "sorted" || r.mayBeUnknown(args, maxDepth) {
			if k, ok := newRanking(name, args, kwargs); ok {
				result, err := r.rank(name, k)
				return result, true, err
			}
		}
	case "type":
		if len(args) == 1 && len(kwargs) == 0 && r.mayBeUnknown(args, maxDepth) {
			return starlark.String(new(blur).sample(args[0], 1).Type()), true, nil
		}
	case "keys", "values", "items":
		result, err := starlark.Call(&r.thread, fn, args, kwargs)
		return result, true, errors.Join(err, r.charge(2*length(fn.Receiver())))
	case "dict":
		if len(args) == 1 && len(kwargs) == 0 && r.mayBeUnknown(args, maxDepth) {
			result, err := starlark.Call(&r.thread, fn, args, nil)
			return result, true, errors.Join(err, r.charge(size(args, r.items)))
		}
	}
	return nil, false, nil
}

// onUnknowns makes the calls that have a meaning for unknowns.
func (r *run) onUnknowns(fn *starlark.Builtin, args starlark.Tuple) (_ starlark.Value, ok bool, err error) {
	name := fn.Name()
	if name == "append" {
		result, err := starlark.Call(&r.thread, fn, args, nil)
		return result, true, err
	}
	if len(args) == 1 {
		args = starlark.Tuple{readNumber(args[0])}
	}
	if len(args) == 1 && (name == "min" || name == "max") {
		switch items := args[0].(type) {
		case starlark.Tuple, *starlark.List:
			args = slices.Collect(starlark.Elements(items.(starlark.Iterable)))
		}
	}
	isUnknown := func(v starlark.Value) bool { _, ok := v.(unknown); return ok }
	notInt := func(v starlark.Value) bool { _, ok := formOf(v); return !ok }
	if !slices.ContainsFunc(args, isUnknown) || slices.ContainsFunc(args, notInt) {
		return nil, false, nil
	}
	switch single := len(args) == 1; {
	case single && name == "int":
		return args[0], true, r.charge(1)
	case single && name == "bool":
		return args[0].Truth(), true, nil
	case single && name == "abs":
		if r.atLeastZero(args[0].(unknown).form) {
			return args[0], true, nil
		}
		result, err := r.unary(syntax.MINUS, args[0])
		return result, true, err
	case !single && (name == "min" || name == "max"):
		best := args[0]
		for _, arg := range args[1:] {
			less, err := r.binary(syntax.LT, arg, best)
			if err != nil {
				return nil, true, err
			}
			if (less == starlark.True) == (name == "min") {
				best = arg
			}
		}
		return best, true, r.charge(len(args))
	}
	return nil, false, nil
}
