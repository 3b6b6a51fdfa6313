package formula

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// functions are the names that an expression can call.
var functions = []string{"log", "lg", "ln", "sqrt", "√", "ceil", "floor", "min", "max"}

// function returns the name that comes next, with its backslash if it is written as
// in TeX, or "".
func (p *parser) function() string {
	for _, name := range functions {
		if p.sees(name) {
			return name
		} else if p.sees(`\` + name) {
			return `\` + name
		}
	}
	return ""
}

// call reads a function and its arguments.
//
//	call = name [base] [exponent] ("(" sum {"," sum} ")" | power)
func (p *parser) call() *big.Rat {
	defer p.descend()()
	name := p.function()
	p.acceptWord(name)
	switch name = strings.TrimPrefix(name, `\`); name {
	case "log", "lg", "ln":
		p.emit(irrational)
		return p.logarithm(name)
	case "sqrt", "√":
		p.emit(irrational)
		return p.raise(p.single(name, p.operand()), big.NewRat(1, 2))
	case "ceil":
		defer p.emit(Ceil)
		return ceil(p.single(name, p.arguments(name)))
	case "floor":
		defer p.emit(Floor)
		return floor(p.single(name, p.arguments(name)))
	}
	values := p.arguments(name)
	if len(values) < 2 {
		p.fail(fmt.Errorf("%s takes two or more arguments", name))
	}
	operator, pick := Max, slices.MaxFunc[[]*big.Rat]
	if name == "min" {
		operator, pick = Min, slices.MinFunc[[]*big.Rat]
	}
	for range values[1:] {
		p.emit(operator)
	}
	return pick(values, (*big.Rat).Cmp)
}

// logarithm reads what follows the name, as in log n, log2(n), log_3^2 n or log(n, 3).
func (p *parser) logarithm(name string) *big.Rat {
	var base *big.Rat
	if name == "log" {
		base = p.base()
	}
	exponent, values := p.exponent(), p.operand()
	if name == "log" && base == nil && len(values) == 2 {
		base, values = values[1], values[:1]
	}
	value := p.ln(p.single(name, values))
	switch {
	case name == "ln":
	case base == nil:
		p.limit(value.Quo(value, ln(rat(2))))
	case base.Cmp(rat(1)) <= 0:
		p.fail(fmt.Errorf("the base of a logarithm must be more than 1, and is not at n=%d", p.n))
	default:
		p.limit(value.Mul(value, p.invert(p.ln(base))))
	}
	if exponent != nil {
		return p.raise(value, exponent)
	}
	return value
}

// base returns nil unless one follows the name at once.
func (p *parser) base() *big.Rat {
	switch {
	case p.err != nil || p.at == len(p.text):
		return nil
	case strings.ContainsRune(decimals, p.text[p.at]):
		return p.digits(decimals)
	case strings.ContainsRune(subscripts, p.text[p.at]):
		return p.digits(subscripts)
	case p.accept('_'):
		return p.atom()
	default:
		return nil
	}
}

// operand reads the arguments of a function that needs no parentheses.
func (p *parser) operand() []*big.Rat {
	if next := p.peek(); next == '(' || next == '{' {
		return p.arguments("")
	}
	value := p.power()
	if next := p.peek(); next == 'n' || opens(next) {
		p.fail(errors.New("a product after a root or a logarithm is ambiguous; use * or parentheses"))
	}
	return []*big.Rat{value}
}

// arguments returns at least one value.
func (p *parser) arguments(name string) []*big.Rat {
	opening := p.peek()
	if !p.accept('(') && !p.accept('{') {
		p.fail(fmt.Errorf("%s needs parentheses", name))
	}
	values := []*big.Rat{p.sum()}
	for p.accept(',') {
		values = append(values, p.sum())
	}
	p.expect(closing[opening])
	return values
}

func (p *parser) single(name string, values []*big.Rat) *big.Rat {
	if len(values) > 1 {
		p.fail(fmt.Errorf("%s takes one argument", name))
	}
	return values[0]
}
