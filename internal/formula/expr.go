// Package formula reads and writes numbers as people do: expressions in n, lists of
// sizes, counts, and the polynomials that tables follow.
package formula

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strings"
	"unicode"
)

// Eval returns the value at n of text such as 6n-14, 4*n**2, (n+1)(n−2)/2, n^{1.5} or
// 2n log n. Only the final value is rounded, downwards. Arithmetic is exact but for
// roots and logarithms, and with those too wherever a value is whole. Leaving the range
// of int64 at any step is an error.
func Eval(text string, n int) (int, error) {
	p := parser{text: []rune(text), n: n}
	value := p.sum()
	if p.peek() != end {
		p.unexpected()
	}
	whole := floor(value).Num().Int64()
	if whole > math.MaxInt || whole < math.MinInt {
		p.overflow()
	}
	if p.err != nil {
		return 0, fmt.Errorf("expression %.60q: %w", text, p.err)
	}
	return int(whole), nil
}

// MentionsN reports whether an expression that [Eval] accepts at n has n in it.
func MentionsN(text string, n int) bool {
	p := parser{text: []rune(text), n: n}
	p.sum()
	return p.sawN
}

const (
	end          = -1 // of the text
	maxDepth     = 100
	maxDenomBits = 4096
	decimals     = "0123456789"
	subscripts   = "₀₁₂₃₄₅₆₇₈₉"
	superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹"
)

// A parser evaluates as it descends. After an error it sees the end of the text.
//
//	sum     = product {("+" | "-") product}
//	product = signed {("*" | "/") signed | power}
//	signed  = ("+" | "-") signed | power
//	power   = atom [superscript | ("^" | "**") signed]
//	atom    = number | "n" | opening sum closing | call
type parser struct {
	text  []rune
	at    int
	n     int
	depth int
	err   error

	inexact bool // it has taken a root or a logarithm
	sawN    bool
	postfix []Operation
}

func (p *parser) sum() *big.Rat {
	value := p.product()
	for {
		switch {
		case p.accept('+'):
			p.limit(value.Add(value, p.product()))
			p.emit(Add)
		case p.accept('-'):
			p.limit(value.Sub(value, p.product()))
			p.emit(Subtract)
		default:
			return value
		}
	}
}

func (p *parser) product() *big.Rat {
	value := p.signed()
	for divided := false; ; {
		switch next := p.peek(); {
		case p.accept('*') || p.acceptWord(`\cdot`) || p.acceptWord(`\times`):
			divided = false
			p.limit(value.Mul(value, p.signed()))
			p.emit(Multiply)
		case p.accept('/'):
			divided = true
			p.limit(value.Mul(value, p.invert(p.signed())))
			p.emit(Divide)
		case next != 'n' && !opens(next) && p.function() == "":
			return value
		case divided:
			p.fail(errors.New("a product after / is ambiguous; use * or parentheses"))
		default:
			p.limit(value.Mul(value, p.power()))
			p.emit(Multiply)
		}
	}
}

// descend counts a level of nesting, and returns the function that leaves it.
func (p *parser) descend() func() {
	if p.depth++; p.depth > maxDepth {
		p.fail(fmt.Errorf("it is nested more than %d deep", maxDepth))
	}
	return func() { p.depth-- }
}

func (p *parser) signed() *big.Rat {
	defer p.descend()()
	switch {
	case p.accept('+'):
		return p.signed()
	case p.accept('-'):
		value := p.signed()
		p.emitNumber(rat(-1))
		p.emit(Multiply)
		return value.Neg(value)
	default:
		return p.power()
	}
}

func (p *parser) power() *big.Rat {
	base := p.atom()
	if exponent := p.exponent(); exponent != nil {
		p.emit(Power)
		return p.raise(base, exponent)
	}
	return base
}

// exponent returns nil if none comes next.
func (p *parser) exponent() *big.Rat {
	switch {
	case strings.ContainsRune(superscripts, p.peek()):
		return p.emitNumber(p.digits(superscripts))
	case p.accept('^') || p.acceptWord("**"):
		return p.signed()
	default:
		return nil
	}
}

func (p *parser) atom() *big.Rat {
	switch next := p.peek(); {
	case '0' <= next && next <= '9':
		return p.emitNumber(p.number())
	case p.accept('n'):
		p.sawN = true
		p.emit(Size)
		return rat(p.n)
	case opens(next):
		return p.bracketed()
	case p.function() != "":
		return p.call()
	default:
		p.unexpected()
		return new(big.Rat)
	}
}

// closing maps each opening bracket to its partner.
var closing = map[rune]rune{'(': ')', '{': '}', '⌊': '⌋', '⌈': '⌉'}

func opens(r rune) bool { return closing[r] != 0 }

func (p *parser) bracketed() *big.Rat {
	opening := p.peek()
	p.at++
	value := p.sum()
	p.expect(closing[opening])
	switch opening {
	case '⌊':
		p.emit(Floor)
		return floor(value)
	case '⌈':
		p.emit(Ceil)
		return ceil(value)
	default:
		return value
	}
}

// number reads digits, which may have a decimal point among them and a power of ten
// after them, as in 2.5e6.
func (p *parser) number() *big.Rat {
	value := p.digits(decimals)
	if p.acceptBeforeDigit('.') {
		first := p.at
		fraction := p.digits(decimals)
		for i := first; i < p.at && p.err == nil; i++ {
			p.limit(fraction.Mul(fraction, big.NewRat(1, 10)))
		}
		value.Add(value, fraction)
	}
	if p.acceptBeforeDigit('e') {
		p.limit(value.Mul(value, p.raise(rat(10), p.digits(decimals))))
	}
	return value
}

func (p *parser) acceptBeforeDigit(symbol rune) bool {
	if p.at+1 >= len(p.text) || unicode.ToLower(p.text[p.at]) != symbol || !strings.ContainsRune(decimals, p.text[p.at+1]) {
		return false
	}
	p.at++
	return true
}

// digits reads a whole number written in the given ten digits.
func (p *parser) digits(alphabet string) *big.Rat {
	value := new(big.Rat)
	for ; p.at < len(p.text) && p.err == nil; p.at++ {
		before, _, found := strings.Cut(alphabet, string(p.text[p.at]))
		if !found {
			break
		}
		value.Mul(value, big.NewRat(10, 1))
		p.limit(value.Add(value, big.NewRat(int64(len([]rune(before))), 1)))
	}
	return value
}

// peek returns the next symbol, with typographic forms made plain.
func (p *parser) peek() rune {
	for p.at < len(p.text) && unicode.IsSpace(p.text[p.at]) {
		p.at++
	}
	if p.err != nil || p.at == len(p.text) {
		return end
	}
	switch r := p.text[p.at]; r {
	case 'N':
		return 'n'
	case '−', '–', '—', '‐', '‑':
		return '-'
	case '×', '·', '⋅', '∗':
		return '*'
	default:
		return r
	}
}

func (p *parser) accept(symbol rune) bool {
	if p.peek() != symbol {
		return false
	}
	p.at++
	return true
}

func (p *parser) expect(symbol rune) {
	if !p.accept(symbol) {
		p.unexpected()
	}
}

// sees reports whether a word in lower case comes next, in any letter case.
func (p *parser) sees(word string) bool {
	letters := []rune(word)
	return p.peek() != end && strings.ToLower(string(p.text[p.at:min(p.at+len(letters), len(p.text))])) == word
}

func (p *parser) acceptWord(word string) bool {
	if !p.sees(word) {
		return false
	}
	p.at += len([]rune(word))
	return true
}

func (p *parser) unexpected() {
	if p.peek() == end {
		p.fail(errors.New("it ends too early"))
	} else {
		p.fail(fmt.Errorf("unexpected %q at position %d; use numbers, n, + - * / ^, parentheses, log, ln, sqrt, ceil, floor, min and max", p.text[p.at], p.at+1))
	}
}

func (p *parser) overflow() { p.fail(fmt.Errorf("it overflows at n=%d", p.n)) }

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}
