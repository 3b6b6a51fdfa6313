package automaton

import (
	"regexp"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// A vague value is a text with an unknown in it, which can serve only as a reason.
type vague struct {
	object
	cause  Linear
	sample starlark.String // with 0 for each unknown
}

func (vague) Type() string { return "string" }

func (v vague) Truth() starlark.Bool {
	_ = v.run.refuseWith(adviceText, v.cause, "a text that depends on n or on a counter") // it is kept in the run
	return true
}

func (v vague) Hash() (uint32, error) {
	return 0, v.run.refuseWith(adviceText, v.cause, "a text that depends on n or on a counter as a key")
}

// A blur puts samples in the place of unknowns and vague texts. That serves where a text is
// made, and whether that fails does not depend on an int's value.
type blur struct {
	cause Linear
	found bool
}

func (b *blur) sample(value starlark.Value, depth int) starlark.Value {
	if depth == 0 {
		return value
	}
	switch value := read(value).(type) {
	case unknown:
		b.cause, b.found = touching(b.cause, value.form), true
		return starlark.MakeInt(0)
	case vague:
		b.cause, b.found = touching(b.cause, value.cause), true
		return value.sample
	case starlark.Tuple:
		return b.samples(value, depth-1)
	case *starlark.List:
		return starlark.NewList(b.samples(slices.Collect(value.Elements()), depth-1))
	case *starlark.Dict:
		dict := starlark.NewDict(value.Len())
		for key, item := range value.Entries() {
			_ = dict.SetKey(key, b.sample(item, depth-1)) // it is a key already
		}
		return dict
	default:
		return value
	}
}

func (b *blur) samples(items []starlark.Value, depth int) starlark.Tuple {
	samples := make(starlark.Tuple, len(items))
	for i, item := range items {
		samples[i] = b.sample(item, depth)
	}
	return samples
}

// text returns the vague form of a result that was made of samples.
func (b *blur) text(r *run, result starlark.Value) starlark.Value {
	if text, ok := result.(starlark.String); ok && b.found {
		return vague{object{r}, b.cause, text}
	}
	return result
}

var (
	// Whether a character can be formatted depends on its number.
	characterVerb = regexp.MustCompile(`%(\([^)]*\))?c`)
	narrowFormat  = regexp.MustCompile(`^([^%]|%[ds])*$`)
)

// textOperator applies %, + or * to a text, if that makes a vague one.
func (r *run) textOperator(op syntax.Token, x, y starlark.Value) (_ starlark.Value, ok bool, err error) {
	var b blur
	format, isText := x.(starlark.String)
	_, leftVague := x.(vague)
	_, rightVague := y.(vague)
	switch {
	case r.a.options.Narrow:
		if op == syntax.PERCENT && isText && narrowFormat.MatchString(string(format)) {
			y = b.narrowSample(y)
		}
	case op == syntax.PERCENT && isText && !characterVerb.MatchString(string(format)):
		if size(y, r.items) <= r.items {
			y = b.sample(y, maxDepth)
		}
	case op == syntax.PLUS && (leftVague || rightVague):
		x, y = b.sample(x, 1), b.sample(y, 1)
	case op == syntax.STAR && leftVague && isFlat(y):
		x = b.sample(x, 1)
	}
	if !b.found {
		return nil, false, nil
	}
	result, err := r.binary(op, x, y)
	return b.text(r, result), true, err
}

// narrowSample replaces only the unknowns that are themselves the arguments of a format.
func (b *blur) narrowSample(args starlark.Value) starlark.Value {
	items, isTuple := args.(starlark.Tuple)
	if items = slices.Clone(items); !isTuple {
		items = starlark.Tuple{args}
	}
	for i, item := range items {
		if u, ok := item.(unknown); ok {
			b.cause, b.found, items[i] = u.form, true, starlark.MakeInt(0)
		}
	}
	return items
}

var (
	// writers are the builtins and methods that make a text of their arguments.
	writers = []string{"str", "repr", "format", "join"}

	// textMethods make a text of any text.
	textMethods = []string{"capitalize", "lower", "upper", "title", "strip", "lstrip", "rstrip", "removeprefix", "removesuffix", "replace"}
)

// writing returns a builtin that makes a text, such that it takes unknowns too.
func writing(fn builtin) builtin {
	return func(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		all := starlark.Tuple{args}
		for _, pair := range kwargs {
			all = append(all, pair)
		}
		if size(all, r.items) > r.items {
			return nil, r.charge(plenty)
		}
		var b blur
		named := make([]starlark.Tuple, len(kwargs))
		for i, pair := range kwargs {
			named[i] = b.samples(pair, maxDepth)
		}
		result, err := fn(r, b.samples(args, maxDepth), named)
		return b.text(r, result), err
	}
}

// method returns a method of the sample as one of the text.
func (v vague) method(fn builtin) builtin {
	return func(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		result, err := fn(r, args, kwargs)
		sample, _ := result.(starlark.String)
		return vague{v.object, v.cause, sample}, err
	}
}
