package script

import (
	"slices"
	"strconv"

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

// A term is scale times an int, plus offset, divided by divisor and rounded down. The int is
// a field, or one field less another.
type term struct {
	opaque
	call                   *call
	field                  question // but for its topic
	scale, offset, divisor int64
}

// maxScale keeps a term's value within 64 bits. It also bounds divisors.
const maxScale = 1 << 16

func (t *term) Type() string         { return "int" }
func (t *term) String() string       { return t.settle(askField).String() }
func (t *term) Truth() starlark.Bool { return starlark.Bool(!t.isZero()) }

func (t *term) settle(how topic) starlark.Value {
	value, _ := strconv.ParseInt(t.call.ask(t.field.about(how, 0)), 10, 64) // a vague one shows as 0
	return starlark.MakeInt64(floorDiv(t.scale*value+t.offset, t.divisor))
}

// ask asks a question about the int, unless that has been read.
func (t *term) ask(how topic, bound int64) string {
	q := t.field.about(how, bound)
	if text, ok := t.call.known(t.field.about(askField, 0)); ok {
		value, _ := strconv.ParseInt(text, 10, 64) // or else the call is void
		return exactly(value).answer(q)
	}
	return t.call.ask(q)
}

func (t *term) isZero() bool {
	switch {
	case t.divisor > 1:
		return t.isAtLeast(0) && !t.isAtLeast(1)
	case t.scale == 0:
		return t.offset == 0
	default:
		return t.offset%t.scale == 0 && t.ask(askEquals, -t.offset/t.scale) == literal.True
	}
}

func (t *term) isAtLeast(least int64) bool {
	switch excess := t.offset - least*t.divisor; {
	case t.scale > 0:
		return t.ask(askAtLeast, -floorDiv(excess, t.scale)) == literal.True
	case t.scale < 0:
		return t.ask(askAtLeast, floorDiv(excess, -t.scale)+1) != literal.True
	default:
		return excess >= 0
	}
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
	t.divisor = 1
	return t, ok && -largest <= t.offset && t.offset <= largest
}

// times returns a small multiple of a term that is not divided, or the opposite of any.
func (t term) times(factor int64) term {
	t.scale, t.offset = t.scale*factor, t.offset*factor
	if factor < 0 {
		t.offset += t.divisor - 1
	}
	return t
}

// plus returns false if the sum is no term.
func (t term) plus(other term) (_ term, ok bool) {
	switch {
	case other.call == nil:
		t.offset += other.offset * t.divisor
	case t.call == nil:
		return other.plus(t)
	case t.divisor > 1 || other.divisor > 1:
		return t, false
	case t.field == other.field:
		t.scale, t.offset = t.scale+other.scale, t.offset+other.offset
	case t.call.acting && t.field.less == 0 && other.field.less == 0 && t.scale == -other.scale:
		t.field.less, t.offset = refTo(int(other.field.field)), t.offset+other.offset
	default:
		return t, false
	}
	return t, true
}

// linear returns x op y if one of them is a term, and so is the result. Or else it is nil.
func linear(op syntax.Token, x, y starlark.Value) *term {
	a, aOK := asTerm(x)
	b, bOK := asTerm(y)
	if !aOK || !bOK || a.call == nil && b.call == nil {
		return nil
	}
	if op == syntax.STAR && a.isSmall() {
		a, b = b, a
	}
	ok := true
	switch {
	case op == syntax.PLUS:
		a, ok = a.plus(b)
	case op == syntax.MINUS:
		a, ok = a.plus(b.times(-1))
	case op == syntax.STAR && b.isSmall() && a.divisor == 1:
		a = a.times(b.offset)
	case op == syntax.SLASHSLASH && b.isSmall() && b.offset > 0:
		a.divisor *= b.offset
	default:
		return nil
	}
	if !ok || max(a.scale, -a.scale, a.divisor) > maxScale || max(a.offset, -a.offset) > largest {
		return nil
	}
	return new(a)
}

func (t term) isSmall() bool { return t.call == nil && max(t.offset, -t.offset) <= maxScale }

// onTerm returns x op y if that reads no field, but for a residue. Or else it is nil.
func onTerm(op syntax.Token, x, y starlark.Value) starlark.Value {
	if t := linear(op, x, y); t != nil {
		return t
	}
	t, isTerm := x.(*term)
	by, _ := asTerm(y)
	if op != syntax.PERCENT || !isTerm || !by.isSmall() || by.offset <= 0 || by.offset*t.divisor > maxScale {
		return nil
	}
	modulus := by.offset * t.divisor
	residue, _ := smallInt(t.ask(askResidue, modulus))
	return starlark.MakeInt64(floorMod(t.scale*residue+t.offset, modulus) / t.divisor)
}

// Binary implements [starlark.HasBinary].
func (t *term) Binary(op syntax.Token, other starlark.Value, side starlark.Side) (starlark.Value, error) {
	x, y := starlark.Value(t), other
	if side == starlark.Right {
		x, y = y, x
	}
	if result := onTerm(op, x, y); result != nil {
		return result, nil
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
		return new(t.times(-1))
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
