package formula

import (
	"fmt"
	"math/big"
	"slices"
)

// An Operation takes its operands from a stack of fractions, and leaves its result there.
type Operation struct {
	Operator
	Value *big.Rat // of a Number
}

// An Operator is the kind of an [Operation].
type Operator uint8

// The operators with no operand, with one, and with two.
const (
	Number Operator = iota
	Size

	Floor
	Ceil

	Add
	Subtract
	Multiply
	Divide
	Power
	Min
	Max

	irrational
)

// Postfix returns the operations that compute an expression for any size, before [Eval]
// rounds it. The expression must be valid at n, and have no root or logarithm.
func Postfix(text string, n int) ([]Operation, error) {
	p := parser{text: []rune(text), n: n}
	if p.sum(); p.peek() != end {
		p.unexpected()
	}
	if p.err != nil {
		return nil, fmt.Errorf("expression %.60q: %w", text, p.err)
	} else if slices.Contains(p.postfix, Operation{Operator: irrational}) {
		return nil, fmt.Errorf("%.60q has a root or a logarithm", text)
	}
	return p.postfix, nil
}

func (p *parser) emit(operator Operator) {
	p.postfix = append(p.postfix, Operation{Operator: operator})
}

func (p *parser) emitNumber(value *big.Rat) *big.Rat {
	p.postfix = append(p.postfix, Operation{Number, new(big.Rat).Set(value)})
	return value
}
