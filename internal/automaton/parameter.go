package automaton

import (
	"cmp"
	"errors"

	"bhcheck/internal/formula"
	"bhcheck/state"
)

// A fraction is a form over a positive number.
type fraction struct {
	over  Linear
	under int64
}

var errNotLinear = errors.New("it is not a polynomial in n of degree at most 2, or is too large")

// expression returns the value that [formula.Eval] gives a text, for every n.
func (r *run) expression(text string) (Linear, error) {
	operations, err := formula.Postfix(text, max(r.a.Least, state.MinNodes))
	if err != nil {
		return Linear{}, err
	}
	var stack []fraction
	for _, op := range append(operations, formula.Operation{Operator: formula.Floor}) {
		result, ok := fraction{unit(N), 1}, true
		switch top := len(stack) - 1; op.Operator {
		case formula.Size:
		case formula.Number:
			over, under := op.Value.Num(), op.Value.Denom()
			result, ok = fraction{Linear{Const: over.Int64()}, under.Int64()}, over.IsInt64() && under.IsInt64()
		case formula.Floor, formula.Ceil:
			x := stack[top]
			if stack = stack[:top]; op.Operator == formula.Ceil {
				x.over[Const] += x.under - 1
			}
			result.over, ok = r.quotient(x.over, x.under)
		default:
			result, ok = r.combine(op.Operator, stack[top-1], stack[top])
			stack = stack[:top-1]
		}
		if !ok || result.under > largest || abs(result.over[Const]) > largest {
			return Linear{}, errNotLinear
		}
		stack = append(stack, result.reduced())
	}
	return stack[0].over, nil
}

func (r *run) combine(operator formula.Operator, x, y fraction) (_ fraction, ok bool) {
	switch number := y.over[Const]; operator {
	case formula.Add:
		return x.plus(1, y)
	case formula.Subtract:
		return x.plus(-1, y)
	case formula.Multiply:
		return x.times(y)
	case formula.Divide:
		inverse := fraction{Linear{Const: y.under * int64(cmp.Compare(number, 0))}, abs(number)}
		product, ok := x.times(inverse)
		return product, ok && y.over.IsConst() && number != 0
	case formula.Power:
		power, ok := fraction{unit(Const), 1}, y.over.IsConst() && y.under == 1 && number >= 0
		for ; ok && number > 0; number-- {
			power, ok = power.times(x)
		}
		return power, ok
	default:
		difference, ok := x.plus(-1, y)
		if ok && r.atLeastZero(difference.over) == (operator == formula.Max) {
			return x, true
		}
		return y, ok
	}
}

func (f fraction) times(g fraction) (_ fraction, ok bool) {
	over, ok := f.over.times(g.over)
	return fraction{over, f.under * g.under}, ok && g.under <= largest/f.under
}

func (f fraction) plus(sign int64, g fraction) (_ fraction, ok bool) {
	sum, ok := f.times(fraction{Linear{Const: g.under}, g.under})
	if ok {
		sum.over, ok = sum.over.plus(sign*f.under, g.over)
	}
	return sum, ok
}

func (f fraction) reduced() fraction {
	common := f.under
	for _, factor := range &f.over {
		for factor = abs(factor); factor != 0; {
			common, factor = factor, common%factor
		}
	}
	f.over, _ = f.over.divide(common)
	return fraction{f.over, f.under / common}
}
