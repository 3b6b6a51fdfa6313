package automaton

import (
	"errors"
	"fmt"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// An allowance is what one call may use. Both stay well below what package script
// allows, and are counted at least as strictly, so a path that is followed to its end
// is not one that the real interpreter would stop.
type allowance struct {
	steps uint64 // of the interpreter
	items int    // that are built, copied or visited
}

var (
	roundAllowance = allowance{steps: 50_000, items: 1 << 17}
	setupAllowance = allowance{steps: 500_000, items: 1 << 20}
)

const (
	maxForks   = 200     // on one path
	maxRepeats = 8       // of one line, on one path
	maxPaths   = 200_000 // through one function
)

// A run is one call of a script's function, or of its top level. It repeats the
// choices of the call before, but for the last that has another option.
type run struct {
	a       *Automaton
	thread  starlark.Thread
	choices []choice
	progress

	// For the survey, which resets them.
	runs                      int
	askedMessages, askedBoard bool
}

type choice struct{ taken, of int }

// progress is the part of a run that starts afresh each time.
type progress struct {
	phase phase
	made  int // of the choices
	items int // that are left

	Path
	fields []starlark.Value
	sight  sight
	heard  uint // the counters that feed the messages that it has read

	Effect
	claim   Linear
	decided bool

	repeated   map[int]int // by line
	lastRepeat uint64      // in steps of the interpreter

	intervals int // that comprehensions have run over
	variables int // that stand for their items
}

type phase uint8

const (
	declaring phase = iota
	starting
	announcing
	acting
	listing // the starts
)

func (r *run) begin(p phase, fields []starlark.Value) {
	limit := roundAllowance
	if p == declaring {
		limit = setupAllowance
	}
	r.progress = progress{phase: p, items: limit.items, fields: append(r.fields[:0], fields...)}
	r.runs++
	r.thread.Steps = 0
	r.thread.SetMaxExecutionSteps(limit.steps)
	r.thread.Uncancel()
}

// next picks the choices of another call, or reports that all have been tried.
func (r *run) next() bool {
	for last := len(r.choices) - 1; last >= 0; last-- {
		if c := &r.choices[last]; c.taken+1 < c.of {
			c.taken++
			return true
		}
		r.choices = r.choices[:last]
	}
	return false
}

// choose returns each number below options in some call.
func (r *run) choose(options int) int {
	if options == 1 || r.Err != nil {
		return 0
	}
	if r.made == len(r.choices) {
		r.choices = append(r.choices, choice{0, options})
	}
	r.made++
	return r.choices[r.made-1].taken
}

// atLeastZero decides a comparison, and adds the outcome to the guards.
func (r *run) atLeastZero(l Linear) bool {
	if l.IsConst() {
		return l[Const] >= 0
	}
	opposite := l.Opposite()
	if holds := r.implied(l); holds || r.implied(opposite) {
		return holds
	}
	switch {
	case r.Err != nil:
	case r.phase < announcing:
		_ = r.refuseWith(adviceInStep, l, "a comparison with n outside step and message") // it is kept in r.Err
	case r.made >= maxForks:
		_ = r.refuseWith(adviceLoop, l, "a loop whose length depends on n or on a counter")
		r.Err.endless = l.ofRing()
	case r.repeats(l):
		// An invariant may well rule out that counters keep a loop going.
		_ = r.refuseWith(adviceLoop, l, "a loop whose length depends on a counter")
		r.Err.unlikely = true
	}
	if r.Err != nil {
		return false
	}
	holds := r.choose(2) == 0
	if !holds {
		l = opposite
	}
	r.Guards = append(slices.DeleteFunc(r.Guards, l.parallel), l)
	return holds
}

// repeats reports whether the present line has too often moved a bound on the same counters.
func (r *run) repeats(l Linear) bool {
	if r.a.options.Narrow || l.ofRing() || r.thread.Steps == r.lastRepeat ||
		!slices.ContainsFunc(r.Guards, l.parallel) && !slices.ContainsFunc(r.Guards, l.Opposite().parallel) {
		return false
	}
	if r.repeated == nil {
		r.repeated = make(map[int]int)
	}
	line := lineOf(r.thread.CallStack())
	r.repeated[line]++
	r.lastRepeat = r.thread.Steps // what one operator asks counts once
	return r.repeated[line] > maxRepeats
}

// implied reports whether a form is known to be at least 0, by itself or by one guard.
func (r *run) implied(l Linear) bool {
	if low, _, ok := r.span(l); ok && low >= 0 || r.a.always(l) {
		return true
	}
	return slices.ContainsFunc(r.Guards, func(guard Linear) bool {
		if guard.parallel(l) {
			return guard[Const] <= l[Const]
		}
		excess, ok := l.plus(-1, guard)
		return ok && r.Wraps && r.a.always(excess)
	})
}

func (r *run) isZero(l Linear) bool { return r.atLeastZero(l) && r.atLeastZero(l.negated()) }

// refuse ends the path because of something that it cannot follow, and blames the
// counters in a form. The interpreter stops even if the error is dropped.
func (r *run) refuse(cause Linear, format string, args ...any) error {
	return r.refuseWith("", cause, format, args...)
}

// refuseWith is refuse, with a way to write it that is followed.
func (r *run) refuseWith(advice string, cause Linear, format string, args ...any) error {
	if r.Err == nil {
		r.Err = &Error{File: r.a.name, Line: lineOf(r.thread.CallStack()), Reason: "cannot follow " + fmt.Sprintf(format, args...), Refused: true}
		if r.Err.Advice, r.Err.blame = advice, r.CountersIn(cause); r.Err.blame == 0 && cause.HasLocals() {
			r.Err.blame = r.heard
		}
		r.thread.Cancel("refused")
	}
	return r.Err
}

func (r *run) charge(items int) error {
	if r.items -= items; r.items < 0 {
		return r.refuse(Linear{}, "a call that handles this much data")
	}
	return nil
}

// fail ends the path with an error of the script's, unless it has ended already.
func (r *run) fail(at syntax.Position, err error) {
	if err == nil || r.Err != nil {
		return
	}
	r.Err = &Error{File: r.a.name, Line: int(at.Line), Reason: err.Error()}
	if evalErr, ok := errors.AsType[*starlark.EvalError](err); ok {
		r.Err.Line = lineOf(evalErr.CallStack)
	}
}

func lineOf(stack starlark.CallStack) int {
	for _, frame := range slices.Backward(stack) {
		if frame.Pos.Line > 0 {
			return int(frame.Pos.Line)
		}
	}
	return 0
}

// call runs a function, and hands its result to finish unless the path has ended. What goes
// wrong with the result is put down to the function's first line.
func (r *run) call(fn *starlark.Function, finish func(result starlark.Value) error, args ...starlark.Value) {
	result, err := starlark.Call(&r.thread, fn, args, nil)
	if err == nil && r.Err == nil {
		err = finish(result)
	}
	if r.fail(fn.Position(), err); r.Err != nil && r.Err.Line == 0 {
		r.Err.Line = int(fn.Position().Line)
	}
}

// eachPath calls try until it has made every choice. If there are too many, it returns
// the path that stands for all.
func (r *run) eachPath(fn *starlark.Function, try func()) (tooMany *Path) {
	r.choices = r.choices[:0]
	for paths := 0; paths < maxPaths && !r.a.stopped(); paths++ {
		if try(); r.Err != nil && r.Err.endless {
			return &Path{Err: r.Err}
		} else if !r.next() {
			return nil
		}
	}
	return &Path{Err: &Error{File: r.a.name, Line: int(fn.Position().Line), Reason: "cannot follow so many cases", Refused: true}}
}
