package automaton

import (
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// maxBits limits the operands of arithmetic, below the limit of package script.
const maxBits = 1024

// binary applies any operator but "and" and "or".
func (r *run) binary(op syntax.Token, x, y starlark.Value) (starlark.Value, error) {
	switch op {
	case syntax.EQL, syntax.NEQ:
		equal, err := r.equal(x, y, maxDepth)
		return starlark.Bool(equal == (op == syntax.EQL)), err
	case syntax.IN, syntax.NOT_IN:
		found, err := r.contains(y, x)
		return starlark.Bool(found == (op == syntax.IN)), err
	}
	if joined, ok := r.join(x, y); ok && op == syntax.PLUS {
		return joined, r.charge(len(joined.items))
	}
	x, y = read(x), read(y)
	left, leftIsInt := formOf(x)
	right, rightIsInt := formOf(y)
	if leftIsInt && rightIsInt && (!left.IsConst() || !right.IsConst()) {
		return r.arithmetic(op, left, right)
	}
	if text, ok, err := r.textOperator(op, x, y); ok {
		return text, err
	}
	if mismatched(op, x, y) && !r.a.options.Narrow {
		var b blur
		return r.binary(op, b.sample(x, 1), b.sample(y, 1))
	}
	compares := op == syntax.LT || op == syntax.LE || op == syntax.GT || op == syntax.GE
	if compares && !r.a.options.Narrow {
		if xs, ys, ok := sequences(x, y); ok && r.mayBeUnknown(starlark.Tuple{x, y}, maxDepth) {
			return r.ordered(op, xs, ys)
		}
	}
	settle := r.plain
	if op == syntax.PLUS || op == syntax.STAR {
		settle = r.shallow // these only copy items
	}
	x, err := settle(x, inOperator)
	if err != nil {
		return nil, err
	}
	if y, err = settle(y, inOperator); err != nil {
		return nil, err
	}
	if err := r.charge(operatorCost(op, x, y)); err != nil {
		return nil, err
	}
	if compares {
		holds, err := starlark.Compare(op, x, y)
		return starlark.Bool(holds), err
	}
	return starlark.Binary(op, x, y)
}

// mismatched reports whether an operator has an unknown, and fails on any int in its place.
func mismatched(op syntax.Token, x, y starlark.Value) bool {
	if _, ok := y.(unknown); ok {
		x, y = y, x
	}
	_, ok := x.(unknown)
	switch y.(type) {
	case starlark.NoneType, starlark.Bool:
		return ok
	case starlark.String, starlark.Tuple:
		return ok && op != syntax.STAR && op != syntax.PERCENT
	}
	return false
}

func operatorCost(op syntax.Token, x, y starlark.Value) int {
	cost := length(x) + length(y)
	for _, operand := range [...]starlark.Value{x, y} {
		i, isInt := operand.(starlark.Int)
		small, isSmall := int64(0), true
		if isInt {
			small, isSmall = i.Int64()
		}
		switch {
		case !isSmall && (cost > 0 || i.BigInt().BitLen() > maxBits):
			return plenty
		case isInt && op == syntax.STAR:
			cost = int(min(int64(cost)*min(max(small, 0), plenty), plenty))
		}
	}
	return cost
}

func (r *run) arithmetic(op syntax.Token, x, y Linear) (starlark.Value, error) {
	result, ok := x, false
	switch op {
	case syntax.PLUS:
		result, ok = x.plus(1, y)
	case syntax.MINUS:
		result, ok = x.plus(-1, y)
	case syntax.STAR:
		result, ok = x.times(y)
	case syntax.SLASHSLASH, syntax.PERCENT:
		var remainder Linear
		if result, remainder, ok = r.divide(x, y); op == syntax.PERCENT {
			result = remainder
		}
	case syntax.GE, syntax.LT:
		if result, ok = x.plus(-1, y); ok {
			return starlark.Bool(r.atLeastZero(result) == (op == syntax.GE)), nil
		}
	case syntax.LE, syntax.GT:
		if result, ok = y.plus(-1, x); ok {
			return starlark.Bool(r.atLeastZero(result) == (op == syntax.LE)), nil
		}
	}
	if !ok {
		return r.nonlinear(op, x, y)
	}
	return r.number(result), nil
}

// nonlinear follows an operator only by trying each value of an operand that has few.
func (r *run) nonlinear(op syntax.Token, x, y Linear) (starlark.Value, error) {
	operands := [...]starlark.Value{r.number(x), r.number(y)}
	for i, operand := range operands {
		if u, ok := operand.(unknown); ok && r.Err == nil {
			if operands[i], ok = r.enumerate(u, maxRemainders); ok {
				return r.binary(op, operands[0], operands[1])
			}
		}
	}
	return nil, r.refuseWith(adviceLinear, touching(x, y), "this use of %s on n or a counter: it is not linear, or is too large", op)
}

func (r *run) unary(op syntax.Token, x starlark.Value) (starlark.Value, error) {
	u, ok := x.(unknown)
	switch {
	case ok && op == syntax.TILDE:
		return r.arithmetic(syntax.MINUS, Linear{Const: -1}, u.form)
	case ok:
		return r.arithmetic(op, Linear{}, u.form)
	}
	x, err := r.shallow(x, inOperator)
	if err != nil {
		return nil, err
	}
	return starlark.Unary(op, x)
}

// augment applies an operator such as +=, which changes a list in place.
func (r *run) augment(op syntax.Token, x, y starlark.Value) (starlark.Value, error) {
	switch x := x.(type) {
	case *starlark.List:
		if err := r.changing(); err != nil {
			return nil, err
		}
		if items, ok := read(y).(starlark.Iterable); ok && op == syntax.PLUS {
			if err := r.charge(length(items)); err != nil {
				return nil, err
			}
			extend, _ := x.Attr("extend") // every list has it
			_, err := starlark.Call(&r.thread, extend, starlark.Tuple{items}, nil)
			return x, err
		}
	case *starlark.Dict, *starlark.Set:
		return nil, r.refuse(Linear{}, "%s= on a dict or a set", op)
	}
	return r.binary(op, x, y)
}

func (r *run) equal(x, y starlark.Value, depth int) (bool, error) {
	if a, ok := x.(starlark.String); ok {
		if b, ok := y.(starlark.String); ok {
			return a == b, nil
		}
	}
	x, y = readNumber(x), readNumber(y)
	if _, ok := y.(*unread); ok {
		x, y = y, x
	}
	if u, ok := x.(*unread); ok && isFlat(y) {
		return u.satisfies(func(value starlark.Value) bool { return flatEqual(value, y) }), nil
	}
	x, y = read(x), read(y)
	if _, ok := y.(unknown); ok {
		x, y = y, x
	}
	switch x := x.(type) {
	case unknown:
		if form, ok := formOf(y); ok {
			if difference, ok := x.form.plus(-1, form); ok {
				return r.isZero(difference), nil
			}
		}
		switch y.(type) {
		case starlark.NoneType, starlark.Bool, starlark.String, starlark.Tuple:
			return false, nil
		}
	case starlark.Tuple:
		if items, ok := y.(starlark.Tuple); ok && depth > 0 {
			return r.equalItems(x, items, depth-1)
		} else if !r.a.options.Narrow && (isFlat(y) || isNumber(y)) {
			return false, nil
		}
	}
	if _, isTuple := y.(starlark.Tuple); isTuple && isFlat(x) && !r.a.options.Narrow {
		return false, nil
	}
	if depth < maxDepth && (!isFlat(x) || !isFlat(y)) && length(x) > 0 && length(y) > 0 {
		// The interpreter has a limit of its own, from the outermost value.
		return false, r.refuse(Linear{}, "a comparison of values that are nested so deep")
	}
	pair, err := r.plain(starlark.Tuple{x, y}, "in this comparison")
	if err != nil {
		return false, err
	}
	return starlark.Equal(pair.(starlark.Tuple)[0], pair.(starlark.Tuple)[1])
}

func (r *run) equalItems(x, y starlark.Tuple, depth int) (equal bool, err error) {
	equal = len(x) == len(y)
	for i := 0; equal && err == nil && i < len(x); i++ {
		equal, err = r.equal(x[i], y[i], depth)
	}
	return equal, err
}

func (r *run) contains(collection, item starlark.Value) (bool, error) {
	collection, err := r.shallow(collection, "after in")
	if err != nil {
		return false, err
	}
	items, isTuple := collection.(starlark.Tuple)
	if list, ok := collection.(*starlark.List); ok {
		items, isTuple = slices.Collect(list.Elements()), true
	}
	if !isTuple {
		if item, err = r.plain(item, "as a key"); err != nil {
			return false, err
		}
		found, err := starlark.Binary(syntax.IN, item, collection)
		return found == starlark.True, err
	}
	item = readNumber(item)
	if u, ok := item.(*unread); ok && !slices.ContainsFunc(items, func(v starlark.Value) bool { return !isFlat(v) }) {
		return u.satisfies(func(value starlark.Value) bool {
			return slices.ContainsFunc(items, func(v starlark.Value) bool { return flatEqual(value, v) })
		}), nil
	}
	for _, candidate := range items {
		if equal, err := r.equal(candidate, item, maxDepth); equal || err != nil {
			return equal, err
		}
	}
	return false, nil
}

// isFlat reports whether a value is known and holds no others.
func isFlat(value starlark.Value) bool {
	switch value.(type) {
	case starlark.NoneType, starlark.Bool, starlark.Int, starlark.String:
		return true
	}
	return false
}

// flatEqual compares a part of a message with a flat value, which cannot fail.
func flatEqual(x, y starlark.Value) bool {
	equal, _ := starlark.Equal(x, y)
	return equal
}
