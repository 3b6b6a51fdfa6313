package proof

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"bhcheck/internal/await"
	"bhcheck/internal/proof/polyhedra"
	"bhcheck/state"
)

// Certificate returns the argument of a proof as an SMT-LIB 2 script, in which every
// check-sat must answer unsat. It starts with the title, as comments. If ctx ends first,
// the error is its cause.
func (r *Result) Certificate(ctx context.Context, title string) ([]byte, error) {
	if r.argument == nil {
		return nil, errors.New("only a proof has a certificate")
	}
	c := &certificate{argument: r.argument, declared: make(map[string]bool)}
	return await.Result(ctx, func() ([]byte, error) {
		err := polyhedra.Try(func() { c.write(ctx, title, r) })
		return c.text.Bytes(), cmp.Or(context.Cause(ctx), err)
	})
}

func (c *certificate) write(ctx context.Context, title string, r *Result) {
	c.preamble(title, r)
	for _, l := range c.order {
		c.define(l)
	}
	c.lemmas()
	for _, l := range c.order {
		if ctx.Err() == nil {
			c.obligations(l)
		}
	}
}

type certificate struct {
	*argument
	text     bytes.Buffer
	declared map[string]bool
}

func (c *certificate) printf(format string, args ...any) { fmt.Fprintf(&c.text, format, args...) }

// comment keeps any text, such as a path, on one line of printable ASCII.
func (c *certificate) comment(text string) {
	c.printf("; ")
	for _, r := range text {
		if r > unicode.MaxASCII || !unicode.IsPrint(r) {
			c.printf("%s", strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			c.text.WriteRune(r)
		}
	}
	c.printf("\n")
}

const legend = `; Every (check-sat) must answer unsat. Run: z3 FILE, or cvc5 --incremental FILE.
;
; The black hole is node 0. A location gives the states of the agents, clockwise. Its
; variables are n, the nodes u1 < u2 < ... that have agents or marks, and the counters:
; me.clock.2 would be the field clock of the second agent. x^2 holds the square of x.
; x/3 and x%3 are the quotient and remainder of x by 3; a location may fix the latter.
; q1, q2, ... are quotients of n, which each invariant defines.
; The adversary picks the missing edge (edge u joins u and u+1; any other number is
; none), and a tie, which deals identifiers, settles contests and wakes a dormant hole.
;
; The obligation of a location says that, under its invariant and for every edge and
; tie, the guard of one of the steps listed holds, so none is left out; and that this
; step makes only correct claims (safety), leads into an invariant, and lowers the rank,
; unless it solves the run or the hole was dormant.
; Location 0 is the start: its steps place the agents. If the starts are a list, its
; variables count along the ranges of that.
(set-logic ALL)
(declare-const edge Int)
(declare-const tie Int)
`

func (c *certificate) preamble(title string, r *Result) {
	for line := range strings.SplitSeq(title, "\n") {
		c.comment(line)
	}
	if c.comment(fmt.Sprintf("Safety for every n >= %d.", c.least)); c.ranks != nil {
		c.comment(fmt.Sprintf("Termination within O(n^%d) rounds: no tuple of ranks comes twice, and there are only so many.", r.Degree))
	}
	if r.From < c.least {
		c.comment(fmt.Sprintf("The sizes %d to %d are checked exhaustively, and are not part of this file.", r.From, c.least-1))
	}
	if len(r.Unproved) > 0 {
		c.comment("Not proved: " + strings.Join(r.Unproved, ", ") + ".")
	}
	c.printf(";\n%s", legend)
	if c.places() == 0 {
		return
	}
	var before, after []string
	body := "false"
	for i := range c.places() {
		before, after = append(before, fmt.Sprint("a", i)), append(after, fmt.Sprint("b", i))
	}
	for i := range slices.Backward(before) {
		body = fmt.Sprintf("(or (> a%d b%[1]d) (and (= a%[1]d b%[1]d) %s))", i, body)
	}
	c.printf("; The tuple a comes after the tuple b in dictionary order.\n(define-fun falls %s Bool\n  %s)\n", parameters(slices.Concat(before, after)), body)
}

// places returns the length of the tuples of ranks.
func (c *certificate) places() (count int) {
	for _, tuple := range c.ranks {
		count = max(count, len(tuple))
	}
	return count
}

// symbols returns the names of the columns. Those that a user has chosen start with "me.",
// as none of ours or of a solver does.
func (c *certificate) symbols(l *location) []string {
	names := c.names(l)
	for i, v := range l.variables {
		switch v.kind {
		case ofQuotient:
			names[i] = fmt.Sprint("q", v.owner+1)
		case ofRemainder:
			names[i] = fmt.Sprintf("me.%s.%d%%%d", c.counterSymbol(v.counter), v.owner+1, c.moduli[v.counter])
		case ofCounter, ofSquare:
			if names[i] = fmt.Sprintf("me.%s.%d", c.counterSymbol(v.counter), v.owner+1); c.moduli[v.counter] != 0 {
				names[i] += fmt.Sprint("/", c.moduli[v.counter])
			}
			if v.kind == ofSquare {
				names[i] += "^2"
			}
		}
	}
	return names
}

var (
	brackets     = strings.NewReplacer("[", "@", "]", "")
	simpleSymbol = regexp.MustCompile(`^[A-Za-z_$][\w.$@]*$`)
)

// counterSymbol spells a name, such as pair@0 for pair[0]. A counter whose name SMT-LIB
// cannot spell, or is another's too, goes by its number.
func (c *certificate) counterSymbol(counter int) string {
	symbol := brackets.Replace(c.CounterName(counter))
	ok := simpleSymbol.MatchString(symbol)
	for other := range counter {
		ok = ok && brackets.Replace(c.CounterName(other)) != symbol
	}
	if !ok {
		return strconv.Itoa(counter + 1)
	}
	return symbol
}

func parameters(names []string) string { return "((" + strings.Join(names, " Int) (") + " Int))" }

// apply writes an operator that takes two operands or more, or else the neutral value.
func apply(operator, neutral string, operands []string) string {
	switch len(operands) {
	case 0:
		return neutral
	case 1:
		return operands[0]
	default:
		return "(" + operator + " " + strings.Join(operands, " ") + ")"
	}
}

func numeral(x int64) string {
	if x < 0 {
		return fmt.Sprintf("(- %d)", -x)
	}
	return strconv.FormatInt(x, 10)
}

func expression(names []string, form row) string {
	var terms []string
	for column := size; column < len(form); column++ {
		if form[column] == 1 {
			terms = append(terms, names[column])
		} else if form[column] != 0 {
			terms = append(terms, fmt.Sprintf("(* %s %s)", numeral(form[column]), names[column]))
		}
	}
	if form[one] != 0 {
		terms = append(terms, numeral(form[one]))
	}
	return apply("+", "0", terms)
}

func formulas(names []string, constraints []row) (all []string) {
	for _, r := range relations(constraints) {
		sign := ">="
		if r.equal {
			sign = "="
		}
		all = append(all, fmt.Sprintf("(%s %s %s)", sign, expression(names, r.greater), expression(names, r.less)))
	}
	return all
}

// define writes the invariant and the ranks of a location.
func (c *certificate) define(l *location) {
	names := c.symbols(l)
	c.printf("\n; Location %d\n", l.index)
	for _, line := range c.describe(l) {
		c.comment("  " + line)
	}
	for _, name := range names[size:] {
		if !c.declared[name] {
			c.declared[name] = true
			c.printf("(declare-const %s Int)\n", name)
		}
	}
	facts := formulas(names, slices.Concat(c.shape(l), c.facts[l]))
	c.printf("(define-fun invariant%d %s Bool (and\n  %s))\n", l.index, parameters(names[size:]), strings.Join(facts, "\n  "))
	for i, r := range c.ranks[l] {
		if !r.form.IsConst() {
			c.printf("(define-fun rank%d.%d %s Int %s)\n", l.index, i, parameters(names[size:]), expression(names, r.form))
		}
	}
}

// tuple returns the ranks of a location, at the given values of its variables.
func (c *certificate) tuple(l *location, values string) []string {
	places := make([]string, len(c.ranks[l]))
	for i, r := range c.ranks[l] {
		if places[i] = numeral(r.form[one]); !r.form.IsConst() {
			places[i] = fmt.Sprintf("(rank%d.%d %s)", l.index, i, values)
		}
	}
	return places
}

func (c *certificate) refute(premises []string, goal string) {
	c.printf("(push 1)\n")
	for _, premise := range premises {
		c.printf("(assert %s)\n", premise)
	}
	c.printf("(assert (not %s))\n(check-sat)\n(pop 1)\n", goal)
}

// lemmas writes the two facts about squares, which are all that is not linear.
func (c *certificate) lemmas() {
	values := slices.Clone(c.symbols(c.origin))
	values[square] = "(* n n)"
	c.printf("\n; The square of n meets the bound that the start assumes.\n")
	c.refute([]string{fmt.Sprintf("(>= n %d)", c.least)}, formulas(values, []row{c.aboveChord(c.origin)})[0])
	c.printf("\n; If 0 <= x <= n-c then x^2 <= (n-c)^2, which obligations assume of counters.\n")
	c.printf("(define-fun bounded ((x Int) (x^2 Int) (n Int) (n^2 Int) (c Int) (c*n Int) (c^2 Int)) Bool\n")
	c.printf("  (=> (<= 0 x (- n c)) (<= x^2 (+ (- n^2 c*n c*n) c^2))))\n")
	c.printf("; Any n is x+y+c for some y, and solvers find that form easier.\n(declare-const x Int)\n(declare-const y Int)\n")
	var margins []int64
	for _, l := range c.order {
		if len(l.squares) == 0 {
			continue
		}
		_, used := c.region(l, c.facts[l])
		for _, m := range used {
			if !slices.Contains(margins, m.margin) {
				margins = append(margins, m.margin)
				c.refute(nil, fmt.Sprintf("(let ((n (+ x y %s))) %s)", numeral(m.margin), m.instance("x", "(* x x)", "(* n n)")))
			}
		}
	}
}

func (m lemma) instance(x, xSquared, nSquared string) string {
	return fmt.Sprintf("(bounded %s %s n %s %s (* %[4]s n) %d)", x, xSquared, nSquared, numeral(m.margin), m.margin*m.margin)
}

func (c *certificate) obligations(l *location) {
	names := c.symbols(l)
	values := strings.Join(names[size:], " ")
	region, used := c.region(l, c.facts[l])
	premises := []string{fmt.Sprintf("(invariant%d %s)", l.index, values)}
	for _, m := range used {
		premises = append(premises, m.instance(names[m.column], names[l.squares[m.column]], names[square]))
	}
	var limits []string
	for i, place := range c.tuple(l, values) {
		if r := c.ranks[l][i]; !r.form.IsConst() {
			limit := expression(names, l.unit(one+r.degree).Times(r.bound))
			limits = append(limits, fmt.Sprintf("(<= (- %s) %s %[1]s)", limit, place))
		}
	}
	if limits != nil {
		c.printf("\n; Ranking: the ranks of location %d are bounded.\n", l.index)
		c.refute(premises, apply("and", "true", limits))
	}
	var steps strings.Builder
	c.eachStep(l, region, func(t *step, region polyhedron) {
		fmt.Fprintf(&steps, "\n  %s ; %s", c.step(names, t, region), c.caption(t))
	})
	if l == c.origin {
		c.printf("\n; Start: every placement is in an invariant.\n")
	} else {
		c.printf("\n; Steps from location %d: they are all here, with safety, invariant and ranking.\n", l.index)
	}
	c.refute(premises, "(or false false"+steps.String()+"\n)")
}

// step returns the guard of a step, and what must hold under it.
func (c *certificate) step(names []string, t *step, region polyhedron) string {
	l, own := t.from, strings.Join(names[size:], " ")
	for _, q := range t.quotients {
		names = append(slices.Clip(names), fmt.Sprintf("(div %s %d)", expression(names, q.dividend), q.divisor))
	}
	parts := slices.Concat(c.picks(names, l, t.choice), formulas(names, t.guards))
	for _, node := range t.claims {
		k, _ := laps(l, region, node) // verify has found it
		parts = append(parts, fmt.Sprintf("(= %s (* %s n))", expression(names, node), numeral(k)))
	}
	if t.to != nil {
		var after []string
		for _, form := range t.update[size:] {
			after = append(after, expression(names, form))
		}
		values := strings.Join(after, " ")
		parts = append(parts, fmt.Sprintf("(invariant%d %s)", t.to.index, values))
		if c.ranks != nil && !t.solved && !l.dormant {
			tuples := slices.Concat(c.tuple(l, own), c.tuple(t.to, values))
			parts = append(parts, "(falls "+strings.Join(tuples, " ")+")")
		}
	}
	return apply("and", "true", parts)
}

// picks returns the conditions on edge and tie under which the adversary makes a choice.
func (c *certificate) picks(names []string, l *location, choice *choice) (all []string) {
	for i, side := range choice.missing {
		if len(l.sites[i].agents) == 0 || c.ring == state.Static {
			continue
		}
		ahead, behind := fmt.Sprintf("(= edge %s)", names[firstNode+i]), fmt.Sprintf("(= edge (- %s 1))", names[firstNode+i])
		if i == 0 && l.onHole {
			behind = "(= edge (- n 1))"
		}
		switch side {
		case state.Clockwise:
			all = append(all, ahead)
		case state.CounterClockwise:
			all = append(all, behind)
		default:
			all = append(all, fmt.Sprintf("(not (or %s %s))", behind, ahead))
		}
	}
	switch tie := choice.tie; {
	case choice.ties == 1:
	case tie == 0:
		all = append(all, "(<= tie 0)")
	case tie == choice.ties-1:
		all = append(all, fmt.Sprintf("(>= tie %d)", tie))
	default:
		all = append(all, fmt.Sprintf("(= tie %d)", tie))
	}
	return all
}

func (c *certificate) caption(t *step) string {
	text := describeChoice(t.choice)
	if t.from == c.origin {
		if t.to == nil {
			return "no start"
		}
		var ids []int
		for _, a := range t.choice.family.Agents {
			ids = append(ids, a.ID)
		}
		text = fmt.Sprint("identifiers ", ids)
	}
	if t.choice.flipped != 0 {
		text += fmt.Sprintf(", flipped as the bits of %d", t.choice.flipped)
	}
	if len(t.claims) > 0 {
		text += "; a claim is made"
	}
	if t.to == nil {
		text += "; no agent is left"
	}
	return text
}
