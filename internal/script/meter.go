package script

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// The interpreter counts laps but not memory, so one expression could exhaust the
// machine. These builtins charge for all that copies data, if possible before it
// happens, and instrument makes a script call them.

// The names of the hidden builtins, which no script can spell. An operator's own
// is its token after hidden.
const (
	hidden       = "$"
	chargeValue  = hidden + "value"  // charges for its argument, and returns it
	chargeMethod = hidden + "method" // makes a bound method charge for its calls
	identity     = hidden + "same"   // returns its argument
	settleValue  = hidden + "plain"  // settles a deferred value
	formatText   = hidden + "format" // is % on a text and the items of a tuple
	callOnText   = hidden + "text"   // see [textMethod]
)

// maxBits limits an int, whose arithmetic is otherwise slow long before it is large.
const maxBits = 8192

// operators maps each augmented assignment to its operator.
var operators = map[syntax.Token]syntax.Token{
	syntax.PLUS_EQ: syntax.PLUS, syntax.MINUS_EQ: syntax.MINUS, syntax.STAR_EQ: syntax.STAR,
	syntax.PERCENT_EQ: syntax.PERCENT, syntax.AMP_EQ: syntax.AMP, syntax.PIPE_EQ: syntax.PIPE,
	syntax.CIRCUMFLEX_EQ: syntax.CIRCUMFLEX, syntax.LTLT_EQ: syntax.LTLT,
}

// comparisons are the operators that have a hidden builtin only for deferred operands.
var comparisons = []syntax.Token{syntax.EQL, syntax.NEQ, syntax.LT, syntax.LE, syntax.GT, syntax.GE, syntax.IN, syntax.NOT_IN}

// shows lists the builtins that take a text for people.
var shows = []string{"move", "stay", "claim", "print"}

// writers lists those that make a text of any value.
var writers = []string{"str", "repr"}

// free lists the builtins and methods that do not copy their arguments.
var free = []string{"abs", "add", "append", "bool", "chr", "get", "hasattr", "len", "ord", "pop", "setdefault", "type"}

// methods are those of Starlark's own types, and costlyMethods the ones that are not free.
var (
	methods = slices.Concat(
		starlark.String("").AttrNames(), new(starlark.List).AttrNames(), new(starlark.Dict).AttrNames(), new(starlark.Set).AttrNames())
	costlyMethods = slices.DeleteFunc(slices.Clone(methods), func(name string) bool { return slices.Contains(free, name) })
)

// meters returns the hidden builtins, and charging versions of Starlark's own.
func meters() starlark.StringDict {
	names := make(starlark.StringDict)
	define := func(name string, fn builtin) { names[name] = fn.named(name) }
	for name, value := range starlark.Universe {
		if fn, ok := value.(*starlark.Builtin); ok && !slices.Contains(free, name) {
			names[name] = metered(fn)
		}
	}
	for name, apply := range onTerms {
		plain := calling(cmp.Or(names[name], starlark.Universe[name])).showing(false)
		define(name, func(c *call, a arguments) (starlark.Value, error) {
			if len(a.kwargs) == 0 && slices.ContainsFunc(a.args, isTerm) {
				if result := apply(a.args); result != nil {
					return result, nil
				}
			}
			return plain(c, a)
		})
	}
	for _, name := range writers {
		define(name, calling(names[name]).composing())
	}
	define(callOnText, builtin(textMethod).composing())
	define("print", calling(names["print"]).showing(true))
	for assignment, op := range operators {
		define(hidden+op.String(), func(c *call, a arguments) (starlark.Value, error) {
			if text, ok := a.args[0].(starlark.String); ok && op == syntax.PERCENT && (isTerm(a.args[1]) || isPhrase(a.args[1])) {
				return c.format(text, a.args[1:])
			}
			return c.operate(op, a.args[0], a.args[1])
		})
		define(hidden+assignment.String(), func(c *call, a arguments) (starlark.Value, error) {
			x, y := a.args[0], a.args[1]
			if linear(op, x, y) != nil || op == syntax.PERCENT && isTerm(x) || joins(x, op, y) {
				return y, nil
			}
			y = settled(y)
			return y, c.chargeOperator(assignment, settled(x), y)
		})
	}
	for _, op := range comparisons {
		define(hidden+op.String(), func(_ *call, a arguments) (starlark.Value, error) {
			holds, err := compare(op, a.args[0], a.args[1])
			return starlark.Bool(holds), err
		})
	}
	define(settleValue, func(_ *call, a arguments) (starlark.Value, error) { return settled(a.args[0]), nil })
	define(formatText, func(c *call, a arguments) (starlark.Value, error) {
		return c.format(a.args[0].(starlark.String), a.args[1:])
	})
	define(chargeValue, func(c *call, a arguments) (starlark.Value, error) { return a.args[0], c.charge(length(a.args[0])) })
	define(chargeMethod, func(_ *call, a arguments) (starlark.Value, error) { return meteredMethod(a.args[0]), nil })
	define(identity, func(_ *call, a arguments) (starlark.Value, error) { return a.args[0], nil })
	return names
}

func calling(fn starlark.Value) builtin {
	return func(c *call, a arguments) (starlark.Value, error) {
		return starlark.Call(&c.thread, fn, a.args, a.kwargs)
	}
}

func (c *call) operate(op syntax.Token, x, y starlark.Value) (starlark.Value, error) {
	if result := onTerm(op, x, y); result != nil {
		return result, nil
	} else if joins(x, op, y) {
		return c.concatenate(x, y)
	}
	x, y = settled(x), settled(y)
	if err := c.chargeOperator(op, x, y); err != nil {
		return nil, err
	}
	return starlark.Binary(op, x, y)
}

func (c *call) charge(items int) error {
	if items > c.limit.items-c.items {
		return fmt.Errorf("this takes too much memory: one call may build or copy %d items and characters", c.limit.items)
	}
	c.items += items
	return nil
}

func (c *call) chargeOperator(op syntax.Token, x, y starlark.Value) error {
	left, leftIsInt := x.(starlark.Int)
	right, rightIsInt := y.(starlark.Int)
	_, inPlace := x.(*starlark.List)
	switch repeats := op == syntax.STAR || op == syntax.STAR_EQ; {
	case leftIsInt && rightIsInt:
		if bitLen(left)+bitLen(right) > maxBits {
			return fmt.Errorf("this takes too much memory: the operands have more than %d bits", maxBits)
		}
		return nil
	case repeats && leftIsInt:
		return c.charge(product(length(y), count(left)))
	case repeats && rightIsInt:
		return c.charge(product(length(x), count(right)))
	case op == syntax.PERCENT || op == syntax.PERCENT_EQ:
		return c.charge(length(x) + c.size(y))
	case op == syntax.PLUS_EQ && inPlace:
		return c.charge(length(y))
	default:
		return c.charge(length(x) + length(y))
	}
}

func metered(fn *starlark.Builtin) *starlark.Builtin {
	return builtin(func(c *call, a arguments) (starlark.Value, error) {
		if err := c.charge(c.cost(fn, a)); err != nil {
			return nil, err
		}
		settleKey(a)
		result, err := starlark.Call(&c.thread, fn, a.args, a.kwargs)
		if err == nil && a.name == "range" && length(result) > c.limit.items {
			// It takes no memory yet, but no meter sees max walk through it.
			return nil, fmt.Errorf("this takes too much memory or time: a range may have %d items", c.limit.items)
		}
		if a.name == "getattr" {
			result = meteredMethod(settled(result))
		}
		return result, err
	}).named(fn.Name())
}

// settleKey keeps a function by which a builtin orders items from returning a deferred value.
func settleKey(a arguments) {
	wrap := func(key *starlark.Value) {
		if fn, ok := (*key).(*starlark.Function); ok {
			*key = builtin(func(c *call, a arguments) (starlark.Value, error) {
				result, err := calling(fn)(c, a)
				return settled(result), err
			}).named(fn.Name())
		}
	}
	if a.name == "sorted" && len(a.args) > 1 {
		wrap(&a.args[1])
	}
	for _, pair := range a.kwargs {
		if a.name == "sorted" || a.name == "min" || a.name == "max" {
			wrap(&pair[1])
		}
	}
}

// meteredMethod binds the receiver again, or freezing the method would not reach it.
func meteredMethod(value starlark.Value) starlark.Value {
	if fn, ok := value.(*starlark.Builtin); ok && fn.Receiver() != nil {
		return metered(fn).BindReceiver(fn.Receiver())
	}
	return value
}

// cost bounds what a call of one of Starlark's builtins copies.
func (c *call) cost(fn *starlark.Builtin, a arguments) int {
	cost := c.size(a.args)
	for _, pair := range a.kwargs {
		cost += c.size(pair[1])
	}
	text, _ := fn.Receiver().(starlark.String)
	switch {
	case a.name == "join" && len(a.args) > 0:
		return cost + product(length(a.args[0]), len(text))
	case a.name == "format":
		return len(text) + product(cost, strings.Count(string(text), "{"))
	case a.name == "replace" && len(a.args) > 1:
		old, _ := a.args[0].(starlark.String)
		return len(text) + product(cost, strings.Count(string(text), string(old)))
	case a.name == "extend", a.name == "update":
		return cost
	default:
		return cost + length(fn.Receiver())
	}
}

// size counts the items in a value and in those within it, as printing it would
// visit them. It gives up past the allowance, so a value may even hold itself.
func (c *call) size(value starlark.Value) int {
	size := 0
	pending := c.pending[:0]
	pending = append(pending, value)
	defer func() { c.pending = pending }()
	for len(pending) > 0 {
		value, pending = pending[len(pending)-1], pending[:len(pending)-1]
		if size += length(value); size > c.limit.items {
			break
		}
		switch value := value.(type) {
		case starlark.Tuple:
			pending = append(pending, value...)
		case *starlark.List, *starlark.Set:
			pending = slices.AppendSeq(pending, starlark.Elements(value.(starlark.Iterable)))
		case *starlark.Dict:
			for key, item := range value.Entries() {
				pending = append(pending, key, item)
			}
		}
	}
	return size
}

// length counts the items directly in a value, which may be nil.
func length(value starlark.Value) int {
	n := starlark.Len(value)
	if iterable, ok := value.(starlark.Iterable); ok && n < 0 {
		n = 0
		for range starlark.Elements(iterable) {
			n++
		}
	}
	return max(n, 0)
}

// plenty exceeds every allowance, and a few of it add up without overflow.
const plenty = 1 << 28

func product(a, b int) int { return int(min(int64(min(a, plenty))*int64(min(b, plenty)), plenty)) }

// count returns the number of copies that an int asks for.
func count(i starlark.Int) int {
	small, ok := i.Int64()
	if !ok {
		return plenty
	}
	return int(max(0, min(small, plenty)))
}

func bitLen(i starlark.Int) int {
	if _, ok := i.Int64(); ok {
		return 64
	}
	return i.BigInt().BitLen()
}
