package automaton

import (
	"slices"

	"go.starlark.net/starlark"
)

// A Quotient is a form divided by a positive number, and rounded down.
type Quotient struct {
	Dividend Linear
	Divisor  int64
}

// At returns its value, given that of each position.
func (q Quotient) At(values Linear) int64 { return floorDiv(q.Dividend.At(values), q.Divisor) }

// A Local is a number that a path has come by: a quotient, which may use the locals before
// it, or else a number in a peer's message.
type Local struct {
	Quotient

	Heard        bool
	Peer, Number int // indices into [View.Peers], and into its [Announcement.Numbers]
}

const (
	// maxLaps is how many times a divisor that is no constant may go into a number.
	maxLaps = 4

	// maxRemainders is how many values of a remainder are tried, where the script needs one.
	maxRemainders = 64
)

// Values returns those of the positions of a [Linear] that depend on n alone.
func (a *Automaton) Values(n int64) Linear {
	values := Linear{Const: 1, N: n, Square: n * n}
	for i, q := range a.Quotients {
		values[FirstQuotient+i] = q.At(values)
	}
	return values
}

// Degree returns the highest power of n in a form, or in its quotients of n.
func (a *Automaton) Degree(l Linear) (degree int) {
	for i, q := range a.Quotients {
		if l[FirstQuotient+i] != 0 {
			degree = max(degree, a.Degree(q.Dividend))
		}
	}
	for power := 1; power <= 2; power++ {
		if l[Const+power] != 0 {
			degree = max(degree, power)
		}
	}
	return degree
}

// always reports whether a form is known to be at least 0 on every ring.
func (a *Automaton) always(l Linear) bool {
	ok := l.ofRing()
	for i, q := range slices.Backward(a.Quotients) {
		factor := l[FirstQuotient+i]
		if !ok || factor == 0 {
			continue
		}
		// The worse end of the quotient's range must leave l above -1.
		if l[FirstQuotient+i] = 0; factor > 0 {
			q.Dividend[Const] -= q.Divisor - 1
		}
		if l, ok = (Linear{Const: q.Divisor - 1}).plus(q.Divisor, l); ok {
			l, ok = l.plus(factor, q.Dividend)
		}
	}
	return ok && l.holdsFrom(int64(a.Least))
}

// local returns the form of a local, which it adds to the path if it is new.
func (r *run) local(l Local, cause Linear) Linear {
	i := slices.Index(r.Locals, l)
	if i < 0 && len(r.Locals) == maxLocals {
		_ = r.refuseWith(adviceFewer, cause, "more than %d quotients and numbers from messages in one round", maxLocals)
		return unit(FirstLocal) // the path has ended
	} else if i < 0 {
		i, r.Locals = len(r.Locals), append(r.Locals, l)
	}
	return unit(FirstLocal + i)
}

// divide returns x // y and x % y, unless it cannot follow them.
func (r *run) divide(x, y Linear) (quotient, remainder Linear, ok bool) {
	switch {
	case !y.IsConst():
		quotient[Const], ok = r.laps(x, y)
	case y[Const] > 0:
		quotient, ok = r.quotient(x, y[Const])
	case y[Const] < 0 && !r.a.options.Narrow:
		quotient, ok = r.quotient(x.negated(), -y[Const])
	}
	if ok {
		remainder, ok = quotient.times(y)
	}
	if ok {
		remainder, ok = x.plus(-1, remainder)
	}
	return quotient, remainder, ok
}

func (r *run) quotient(x Linear, by int64) (_ Linear, ok bool) {
	a := r.a
	whole, rest := x.divide(by)
	if rest.IsConst() {
		return whole, true
	}
	q := Quotient{rest, by}
	if rest.ofRing() && !a.surveyed && len(a.Quotients) < maxQuotients && !slices.Contains(a.Quotients, q) {
		a.Quotients = append(a.Quotients, q)
	}
	switch i := slices.Index(a.Quotients, q); {
	case i >= 0:
		return whole.plus(1, unit(FirstQuotient+i))
	case a.options.Narrow:
		return x, false
	case r.phase < announcing:
		_ = r.refuseWith(adviceInStep, x, "more than %d quotients of n outside step and message", maxQuotients)
		return x, false
	}
	return whole.plus(1, r.local(Local{Quotient: q}, x))
}

// laps returns x // y, with a path for each value. Beyond a few it refuses without
// blaming a counter, since an invariant may well rule that out.
func (r *run) laps(x, y Linear) (laps int64, ok bool) {
	if r.a.options.Narrow {
		return 0, false
	} else if !r.atLeastZero(y.negated().Opposite()) {
		r.doubt("// or % by a number that is not positive")
		return 0, false
	}
	r.Wraps, ok = true, true
	reaches := func(laps int64) bool {
		left, fits := x.plus(-laps, y)
		ok = ok && fits
		return ok && r.atLeastZero(left)
	}
	if reaches(0) {
		for laps < maxLaps && reaches(laps+1) {
			laps++
		}
	} else {
		for laps = -1; laps >= -maxLaps && !reaches(laps); {
			laps--
		}
	}
	if laps < -maxLaps || laps == maxLaps {
		r.doubt("// or % by n or a counter, of a value that is many laps from 0")
		return 0, false
	}
	return laps, ok
}

func (r *run) doubt(what string) {
	if r.Err == nil {
		_ = r.refuseWith(adviceLaps, Linear{}, "%s", what)
		r.Err.unlikely = true
	}
}

// quotientAt returns the quotient at a position, if there is one.
func (r *run) quotientAt(position int) (_ Quotient, ok bool) {
	if position < FirstLocal {
		return r.a.Quotients[position-FirstQuotient], true
	}
	local := r.Locals[position-FirstLocal]
	return local.Quotient, !local.Heard
}

// span returns the bounds of a form that is a sum of a constant and multiples of remainders.
func (r *run) span(l Linear) (low, high int64, ok bool) {
	for position := len(l) - 1; position >= FirstQuotient; position-- {
		if l[position] == 0 {
			continue
		}
		q, ok := r.quotientAt(position)
		if !ok || l[position]%q.Divisor != 0 {
			return 0, 0, false
		}
		factor := -l[position] / q.Divisor
		low, high, l[position] = low+min(factor, 0)*(q.Divisor-1), high+max(factor, 0)*(q.Divisor-1), 0
		if l, ok = l.plus(-factor, q.Dividend); !ok {
			return 0, 0, false
		}
	}
	return low + l[Const], high + l[Const], l.IsConst()
}

// enumerate returns the value of an unknown that can have only so many, with a path for each.
func (r *run) enumerate(u unknown, most int64) (_ starlark.Value, ok bool) {
	value, high, ok := r.span(u.form)
	if !ok || high-value >= most {
		return u, false
	}
	for ; value < high; value++ {
		above := u.form
		if above[Const] -= value + 1; !r.atLeastZero(above) {
			break
		}
	}
	return starlark.MakeInt64(value), r.Err == nil
}

// usedLocals returns the locals of the path, with 0 for each that neither its guards nor
// these forms need.
func (r *run) usedLocals(forms ...Linear) []Local {
	if len(r.Locals) == 0 {
		return nil
	}
	locals, used := r.Locals, touching(touching(forms...), touching(r.Guards...))
	for i, local := range slices.Backward(locals) {
		switch {
		case used[FirstLocal+i] != 0:
			used = touching(used, local.Dividend)
		case i == len(locals)-1:
			locals = locals[:i]
		default:
			locals[i] = Local{Quotient: Quotient{Divisor: 1}}
		}
	}
	return locals
}

// CountersIn returns a bit for each of the agent's own counters that forms on the path use.
func (p *Path) CountersIn(forms ...Linear) (set uint) {
	used := touching(forms...)
	for i, local := range slices.Backward(p.Locals) {
		if used[FirstLocal+i] != 0 {
			used = touching(used, local.Dividend)
		}
	}
	for counter, factor := range used[FirstCounter:FirstQuotient] {
		if factor != 0 {
			set |= 1 << counter
		}
	}
	return set
}
