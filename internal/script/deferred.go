package script

import (
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"bhcheck/internal/script/literal"
)

// A deferred value depends on a field that has not been read. A call that only steps a
// clock and compares it thus stands for all the values between two thresholds.
//
// The interpreter must not look into one, so instrument keeps them in variables, arguments
// and results, and settles them before any other use. Settling reads the field.
type deferred interface {
	starlark.Value

	// settle returns the plain value. With askShown it is only for people to see.
	settle(how topic) starlark.Value
}

func settled(value starlark.Value) starlark.Value {
	if d, ok := value.(deferred); ok {
		return d.settle(askField)
	}
	return value
}

// A term is scale times an int field, plus offset.
type term struct {
	opaque
	call          *call
	field         question // but for its topic
	scale, offset int64
}

// maxScale keeps a term's value within 64 bits.
const maxScale = 1 << 16

func (t *term) Type() string         { return "int" }
func (t *term) String() string       { return t.settle(askField).String() }
func (t *term) Truth() starlark.Bool { return starlark.Bool(!t.isZero()) }

func (t *term) settle(how topic) starlark.Value {
	value, _ := smallInt(t.call.ask(t.field.about(how, 0))) // a vague one shows as 0
	return starlark.MakeInt64(t.scale*value + t.offset)
}

// holds asks a question about the field, unless that has been read.
func (t *term) holds(how topic, bound int64) bool {
	q := t.field.about(how, bound)
	if text, ok := t.call.known(t.field.about(askField, 0)); ok {
		return answerOnField(text, q) == literal.True
	}
	return t.call.ask(q) == literal.True
}

func (t *term) isZero() bool {
	if t.scale == 0 {
		return t.offset == 0
	}
	return t.offset%t.scale == 0 && t.holds(askEquals, -t.offset/t.scale)
}

func (t *term) isAtLeast(least int64) bool {
	switch {
	case t.scale > 0:
		return t.holds(askAtLeast, -floorDiv(t.offset-least, t.scale))
	case t.scale < 0:
		return !t.holds(askAtLeast, floorDiv(t.offset-least, -t.scale)+1)
	default:
		return t.offset >= least
	}
}

func floorDiv(a, positive int64) int64 {
	if a%positive < 0 {
		return a/positive - 1
	}
	return a / positive
}

func isTerm(value starlark.Value) bool {
	_, ok := value.(*term)
	return ok
}

func asTerm(value starlark.Value) (t term, ok bool) {
	switch value := value.(type) {
	case *term:
		return *value, true
	case starlark.Int:
		t.offset, ok = value.Int64()
	}
	return t, ok && -largest <= t.offset && t.offset <= largest
}

// linear returns x op y if one of them is a term, and so is the result. Or else it is nil.
func linear(op syntax.Token, x, y starlark.Value) *term {
	a, aOK := asTerm(x)
	b, bOK := asTerm(y)
	if !aOK || !bOK || a.call == nil && b.call == nil || a.call != nil && b.call != nil && a.field != b.field {
		return nil
	}
	result := a
	if a.call == nil {
		result = b
	}
	small := func(t term) bool { return t.scale == 0 && max(t.offset, -t.offset) <= maxScale }
	switch {
	case op == syntax.PLUS:
		result.scale, result.offset = a.scale+b.scale, a.offset+b.offset
	case op == syntax.MINUS:
		result.scale, result.offset = a.scale-b.scale, a.offset-b.offset
	case op == syntax.STAR && (small(a) || small(b)):
		result.scale, result.offset = a.scale*b.offset+b.scale*a.offset, a.offset*b.offset
	default:
		return nil
	}
	if max(result.scale, -result.scale) > maxScale || max(result.offset, -result.offset) > largest {
		return nil
	}
	return new(result)
}

// Binary implements [starlark.HasBinary].
func (t *term) Binary(op syntax.Token, other starlark.Value, side starlark.Side) (starlark.Value, error) {
	return binary(t, op, other, side)
}

func binary(x starlark.Value, op syntax.Token, y starlark.Value, side starlark.Side) (starlark.Value, error) {
	if side == starlark.Right {
		x, y = y, x
	}
	if t := linear(op, x, y); t != nil {
		return t, nil
	}
	return starlark.Binary(op, settled(x), settled(y))
}

// Unary implements [starlark.HasUnary].
func (t *term) Unary(op syntax.Token) (starlark.Value, error) {
	if result := linear(op, starlark.MakeInt(0), t); result != nil {
		return result, nil
	}
	return starlark.Unary(op, settled(t))
}

// compare applies any operator that gives a bool.
func compare(op syntax.Token, x, y starlark.Value) (bool, error) {
	if op == syntax.IN || op == syntax.NOT_IN {
		found, err := contains(settled(y), x)
		return found == (op == syntax.IN), err
	}
	if d := linear(syntax.MINUS, x, y); d != nil {
		switch op {
		case syntax.EQL, syntax.NEQ:
			return d.isZero() == (op == syntax.EQL), nil
		case syntax.GE, syntax.LT:
			return d.isAtLeast(0) == (op == syntax.GE), nil
		default:
			return d.isAtLeast(1) == (op == syntax.GT), nil
		}
	}
	if (op == syntax.EQL || op == syntax.NEQ) && (neverEqual(x, y) || neverEqual(y, x)) {
		return op == syntax.NEQ, nil
	}
	return starlark.Compare(op, settled(x), settled(y))
}

func neverEqual(x, y starlark.Value) bool {
	switch y.(type) {
	case starlark.NoneType, starlark.Bool, starlark.String, starlark.Tuple:
		return isTerm(x)
	}
	return false
}

func contains(collection, item starlark.Value) (found bool, err error) {
	switch collection.(type) {
	case starlark.Tuple, *starlark.List:
		if items := collection.(starlark.Indexable); isTerm(item) {
			for i := 0; i < items.Len() && !found && err == nil; i++ {
				found, err = compare(syntax.EQL, items.Index(i), item)
			}
			return found, err
		}
	}
	result, err := starlark.Binary(syntax.IN, settled(item), collection)
	return result == starlark.True, err
}

// onTerms has the builtins that can take ints of which some are terms. They return nil
// for the calls that they leave to Starlark's own.
var onTerms = map[string]func(args starlark.Tuple) starlark.Value{
	"min":  func(args starlark.Tuple) starlark.Value { return extreme(syntax.LT, args) },
	"max":  func(args starlark.Tuple) starlark.Value { return extreme(syntax.GT, args) },
	"int":  onOneTerm(func(t *term) starlark.Value { return t }),
	"bool": onOneTerm(func(t *term) starlark.Value { return t.Truth() }),
	"abs": onOneTerm(func(t *term) starlark.Value {
		if t.isAtLeast(0) {
			return t
		}
		return linear(syntax.MINUS, starlark.MakeInt(0), t)
	}),
}

func onOneTerm(apply func(*term) starlark.Value) func(starlark.Tuple) starlark.Value {
	return func(args starlark.Tuple) starlark.Value {
		if t, ok := args[0].(*term); ok && len(args) == 1 {
			return apply(t)
		}
		return nil
	}
}

func extreme(op syntax.Token, args starlark.Tuple) starlark.Value {
	if len(args) < 2 || slices.ContainsFunc(args, func(v starlark.Value) bool { _, ok := asTerm(v); return !ok }) {
		return nil
	}
	best := args[0]
	for _, arg := range args[1:] {
		if beats, _ := compare(op, arg, best); beats { // ints always compare
			best = arg
		}
	}
	return best
}

// A phrase is a format with terms among its arguments, as the reason for an action often is.
type phrase struct {
	opaque
	format starlark.String
	args   starlark.Tuple
}

func (p *phrase) Type() string         { return "string" }
func (p *phrase) String() string       { return p.settle(askField).String() }
func (p *phrase) Truth() starlark.Bool { return p.settle(askField).Truth() }

func (p *phrase) settle(how topic) starlark.Value {
	text, _ := starlark.Binary(syntax.PERCENT, p.format, settleAll(p.args, how)) // format has tried it
	return text
}

// Binary implements [starlark.HasBinary].
func (p *phrase) Binary(op syntax.Token, other starlark.Value, side starlark.Side) (starlark.Value, error) {
	return binary(p, op, other, side)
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

// format returns text % args, as a phrase if neither its success nor anything but its
// terms can change afterwards.
func (c *call) format(text starlark.String, args starlark.Tuple) (starlark.Value, error) {
	verbs := func(verb string) int { return strings.Count(string(text), verb) }
	sample, lasting := slices.Clone(args), verbs("%") == verbs("%d")+verbs("%s")
	for i, arg := range args {
		switch arg.(type) {
		case *term:
			sample[i] = starlark.MakeInt(0)
		case starlark.String, starlark.Int, starlark.Bool, starlark.NoneType:
		default:
			lasting = false
		}
	}
	if !lasting {
		return c.operate(syntax.PERCENT, text, settleAll(args, askField))
	}
	_, err := c.operate(syntax.PERCENT, text, sample)
	return &phrase{format: text, args: slices.Clone(args)}, err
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
