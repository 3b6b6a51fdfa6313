package script

import (
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// A phrase is a text with terms in it, as the reason for an action often is.
type phrase struct {
	opaque
	call  *call
	parts starlark.Tuple
	build func(parts starlark.Tuple) (starlark.Value, error) // which succeeds whatever the terms are

	sample starlark.Value // with 0 for each
}

func (p *phrase) Type() string         { return "string" }
func (p *phrase) String() string       { return p.settle(askField).String() }
func (p *phrase) Truth() starlark.Bool { return p.settle(askField).Truth() }

func (p *phrase) settle(how topic) starlark.Value {
	text, err := p.build(settleAll(p.parts, how))
	if err != nil {
		p.call.thread.Cancel(err.Error()) // it has run out of its allowance
		return p.sample
	}
	return text
}

// Binary implements [starlark.HasBinary].
func (p *phrase) Binary(op syntax.Token, other starlark.Value, side starlark.Side) (starlark.Value, error) {
	if side == starlark.Right {
		return p.call.operate(op, other, p)
	}
	return p.call.operate(op, p, other)
}

func isPhrase(value starlark.Value) bool {
	_, ok := value.(*phrase)
	return ok
}

func settleAll(values starlark.Tuple, how topic) starlark.Tuple {
	plain := slices.Clone(values)
	for i, value := range plain {
		if d, ok := value.(deferred); ok {
			plain[i] = d.settle(how)
		}
	}
	return plain
}

// compose returns the text that build makes of some parts: as a phrase if some are deferred,
// and none can change afterwards.
func (c *call) compose(parts starlark.Tuple, build func(starlark.Tuple) (starlark.Value, error)) (starlark.Value, error) {
	samples, defers := slices.Clone(parts), false
	for i, part := range parts {
		switch p := part.(type) {
		case *term:
			samples[i], defers = starlark.MakeInt(0), true
		case *phrase:
			samples[i], defers = p.sample, true
		case starlark.String, starlark.Int, starlark.Bool, starlark.NoneType:
		default:
			return build(settleAll(parts, askField))
		}
	}
	sample, err := build(samples)
	if err != nil || !defers {
		return sample, err
	}
	return &phrase{call: c, parts: slices.Clone(parts), build: build, sample: sample}, nil
}

// format returns text % args.
func (c *call) format(text starlark.String, args starlark.Tuple) (starlark.Value, error) {
	build := func(args starlark.Tuple) (starlark.Value, error) { return c.operate(syntax.PERCENT, text, args) }
	if strings.Contains(string(text), "%c") { // which fails on some ints
		return build(settleAll(args, askField))
	}
	return c.compose(args, build)
}

// joins reports whether x op y adds a text to a phrase.
func joins(x starlark.Value, op syntax.Token, y starlark.Value) bool {
	return op == syntax.PLUS && x.Type() == "string" && y.Type() == "string" && (isPhrase(x) || isPhrase(y))
}

// concatenate returns x + y, of which one is a phrase.
func (c *call) concatenate(x, y starlark.Value) (starlark.Value, error) {
	return c.compose(starlark.Tuple{x, y}, func(parts starlark.Tuple) (starlark.Value, error) {
		return c.operate(syntax.PLUS, parts[0], parts[1])
	})
}

// composing makes a builtin that writes out its arguments return a phrase.
func (fn builtin) composing() builtin {
	return func(c *call, a arguments) (starlark.Value, error) {
		parts, positional := slices.Clone(a.args), len(a.args)
		var keywords starlark.Tuple
		for _, pair := range a.kwargs {
			keywords, parts = append(keywords, pair[0]), append(parts, pair[1])
		}
		return c.compose(parts, func(parts starlark.Tuple) (starlark.Value, error) {
			plain := arguments{name: a.name, args: parts[:positional]}
			for i, keyword := range keywords {
				plain.kwargs = append(plain.kwargs, starlark.Tuple{keyword, parts[positional+i]})
			}
			return fn(c, plain)
		})
	}
}

// textMethod takes a text, the name of its method format or join, and the arguments of the
// first or the items for the second.
func textMethod(c *call, a arguments) (starlark.Value, error) {
	name := string(a.args[1].(starlark.String))
	method, _ := a.args[0].(starlark.String).Attr(name) // a text has both
	if a.args = a.args[2:]; name == "join" {
		a.args = starlark.Tuple{a.args}
	}
	return calling(meteredMethod(method))(c, a)
}

// showing makes a builtin settle its arguments. Phrases, and terms too if all is set, are
// only shown, so they keep no field alive.
func (fn builtin) showing(all bool) builtin {
	show := func(value starlark.Value) starlark.Value {
		if d, ok := value.(deferred); ok && (all || !isTerm(d)) {
			return d.settle(askShown)
		}
		return settled(value)
	}
	return func(c *call, a arguments) (starlark.Value, error) {
		for i := range a.args {
			a.args[i] = show(a.args[i])
		}
		for _, pair := range a.kwargs {
			pair[1] = show(pair[1])
		}
		return fn(c, a)
	}
}
