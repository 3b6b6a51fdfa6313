package program

import (
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/syntax"
)

// A splitter turns a procedure into nodes that can each be begun again: whatever lasts is
// the last thing that its node does. A loop within which a step may end becomes while True.
type splitter struct {
	*compiler
	*procedure
	nodes   []*node // of the block in hand
	advance func()  // adds what the loop in hand does between laps; nil for nothing
}

// The name of a temporary variable has its line, and no user's has a space.
const temporaryPrefix = "line "

func isTemporary(name string) bool { return strings.HasPrefix(name, temporaryPrefix) }

func (s *splitter) temporary(at syntax.Position) string {
	s.temporaries[at.Line]++
	return fmt.Sprintf("%s%d.%d", temporaryPrefix, at.Line, s.temporaries[at.Line])
}

// within returns the nodes that a function adds.
func (s *splitter) within(add func()) []*node {
	outer := s.nodes
	s.nodes = nil
	add()
	inner := s.nodes
	s.nodes = outer
	return inner
}

func (s *splitter) block(stmts []syntax.Stmt) []*node {
	return s.within(func() { s.statements(stmts) })
}

func (s *splitter) statements(stmts []syntax.Stmt) {
	for _, stmt := range stmts {
		s.statement(stmt)
	}
}

func (s *splitter) statement(stmt syntax.Stmt) {
	switch st := stmt.(type) {
	case *syntax.AssignStmt:
		s.assignment(st)
	case *syntax.BranchStmt:
		if st.Token == syntax.CONTINUE && s.advance != nil {
			s.advance()
		}
		s.add(st, nil)
	case *syntax.DefStmt:
		s.vetSimple(st.Def, s.of(st), "the default of a parameter")
		s.add(st, st)
	case *syntax.ExprStmt:
		st.X = s.operation(st.X)
		s.add(st, st.X)
	case *syntax.ForStmt:
		s.forLoop(st)
	case *syntax.IfStmt:
		s.branch(st.If, s.value(st.Cond), func() { s.statements(st.True) }, func() { s.statements(st.False) })
	case *syntax.ReturnStmt:
		if st.Result != nil {
			st.Result = s.value(st.Result)
		}
		s.add(st, st.Result)
	case *syntax.WhileStmt:
		s.loop(st.While, nil, func() {
			if !isBuiltin(st.Cond, "True") {
				s.breakIf(st.While, tree{st.While}.not(s.value(st.Cond)))
			}
			s.statements(st.Body)
		})
	}
}

// add appends a statement, which first evaluates some code, or none.
func (s *splitter) add(stmt syntax.Stmt, code syntax.Node) *node {
	n := &node{stmt: stmt}
	if s.nodes = append(s.nodes, n); code == nil {
		return n
	}
	n.effect, n.reads = s.of(code), s.mentioned(code)
	if n.effect&readsClock != 0 {
		n.reads = append(n.reads, roundField)
	}
	if e, ok := code.(syntax.Expr); ok {
		n.touches = s.surelyTouches(e)
		if call, ok := e.(*syntax.CallExpr); ok {
			n.waits = s.calling(bare(call.Fn)).needsProcedure() && builtinEffect(call.Fn) == 0
			n.stops = s.neverReturns(call)
		}
	}
	return n
}

// surelyTouches reports whether an expression reads the view, or acts, whatever its values.
func (s *splitter) surelyTouches(e syntax.Expr) bool {
	if call, ok := e.(*syntax.CallExpr); ok && isMethod(call) {
		e = call.Fn
	} else if ok && builtinEffect(call.Fn) == handles {
		return true
	}
	if dot, ok := e.(*syntax.DotExpr); ok && isName(dot.X, "view") && s.isGiven("view") {
		return true
	}
	return slices.ContainsFunc(operands(e), func(part *syntax.Expr) bool { return s.surelyTouches(*part) })
}

func (s *splitter) neverReturns(call *syntax.CallExpr) bool {
	defs := s.callees(bare(call.Fn))
	stops := len(defs) > 0 || isBuiltin(call.Fn, "claim")
	for _, def := range defs {
		callee := s.compiler.procedure(def)
		if callee != nil && !callee.done {
			s.refuse(call.Lparen, "%s calls itself, perhaps through another function; Starlark has no recursion, so write a while loop", callee.name)
		}
		stops = stops && callee != nil && !callee.returns
	}
	return stops
}

func (s *splitter) vetSimple(at syntax.Position, e effect, where string) {
	if e.lasts() {
		s.refuse(at, "%s cannot act or change the memory; do that on a line before", where)
	}
}

func (s *splitter) set(name string, value syntax.Expr) {
	s.assignment(tree{syntax.Start(value)}.set(name, value))
}

func (s *splitter) assignment(st *syntax.AssignStmt) {
	s.vetSimple(st.OpPos, s.of(st.LHS), "the left side of an assignment")
	_, toName := st.LHS.(*syntax.Ident)
	switch t := (tree{st.OpPos}); {
	case toName && st.Op == syntax.EQ:
		st.RHS = s.operation(st.RHS)
	case !toName && st.Op != syntax.EQ && s.of(st.RHS)&changes != 0: // the target is read first
		old := s.temporary(st.OpPos)
		s.set(old, copyTarget(st.LHS))
		s.assignment(t.assign(t.name(old), st.Op, st.RHS))
		st.Op, st.RHS = syntax.EQ, t.name(old)
	default:
		st.RHS = s.value(st.RHS)
	}
	n := s.add(st, st.RHS)
	if st.Op == syntax.EQ {
		s.bind(n, st.LHS)
	} else {
		n.effect, n.reads = n.effect|s.of(st.LHS), append(n.reads, s.mentioned(st.LHS)...)
	}
}

// bind notes the target of a node's assignment.
func (s *splitter) bind(n *node, target syntax.Expr) {
	switch t := bare(target).(type) {
	case *syntax.Ident:
		n.writes = append(n.writes, t.Name)
	case *syntax.TupleExpr, *syntax.ListExpr:
		for _, item := range operands(t) {
			s.bind(n, *item)
		}
	default:
		for _, part := range operands(t) {
			n.effect, n.reads = n.effect|s.of(*part), append(n.reads, s.mentioned(*part)...)
		}
	}
}

// copyTarget returns a second tree for a field or an item. Any other operand is shared.
func copyTarget(target syntax.Expr) syntax.Expr {
	switch e := bare(target).(type) {
	case *syntax.DotExpr:
		return &syntax.DotExpr{X: copyTarget(e.X), Dot: e.Dot, NamePos: e.NamePos, Name: e.Name}
	case *syntax.IndexExpr:
		return &syntax.IndexExpr{X: copyTarget(e.X), Lbrack: e.Lbrack, Y: copyTarget(e.Y), Rbrack: e.Rbrack}
	case *syntax.Ident:
		return new(*e)
	default:
		return e
	}
}

func (s *splitter) branch(at syntax.Position, condition syntax.Expr, yes, no func()) {
	n := s.add(tree{at}.branch(condition, nil, nil), condition)
	n.body, n.orElse = s.within(yes), s.within(no)
}

// value adds the nodes that must come first, and returns an expression in which nothing lasts.
func (s *splitter) value(e syntax.Expr) syntax.Expr {
	if e = s.operation(e); s.of(e).lasts() {
		return s.hold(e)
	}
	return e
}

// hold evaluates the result of operation now, into a variable.
func (s *splitter) hold(e syntax.Expr) syntax.Expr {
	t := tree{syntax.Start(e)}
	name := s.temporary(t.at)
	s.add(t.set(name, e), e).writes = []string{name}
	return t.name(name)
}

// operation is value, but leaves an outermost call as it is.
func (s *splitter) operation(expr syntax.Expr) syntax.Expr {
	effect := s.of(expr)
	if !effect.lasts() {
		return expr
	}
	t := tree{syntax.Start(expr)}
	switch e := bare(expr).(type) {
	case *syntax.BinaryExpr:
		if e.Op == syntax.AND || e.Op == syntax.OR {
			return s.shortCircuit(e)
		}
	case *syntax.CondExpr:
		result := s.temporary(t.at)
		s.branch(e.If, s.value(e.Cond), func() { s.set(result, e.True) }, func() { s.set(result, e.False) })
		return t.name(result)
	case *syntax.Comprehension:
		if effect.needsProcedure() {
			s.refuse(e.Lbrack, "a comprehension cannot %s; write a for loop", effect)
		}
	case *syntax.LambdaExpr:
		s.vetSimple(e.Lambda, effect, "the default of a parameter")
	case *syntax.CallExpr:
		if s.ofKey(e).lasts() {
			s.refuse(e.Lparen, "the key of %s cannot act or change the memory; write a for loop", bare(e.Fn).(*syntax.Ident).Name)
		}
	}
	s.inOrder(operands(bare(expr)))
	return bare(expr)
}

func (s *splitter) shortCircuit(e *syntax.BinaryExpr) syntax.Expr {
	t, result := tree{e.OpPos}, s.temporary(e.OpPos)
	s.set(result, e.X)
	var goesOn syntax.Expr = t.name(result)
	if e.Op == syntax.OR {
		goesOn = t.not(goesOn)
	}
	s.branch(e.OpPos, goesOn, func() { s.set(result, e.Y) }, func() {})
	return t.name(result)
}

// inOrder replaces operands by their values. It holds each that a later one could outdate.
func (s *splitter) inOrder(parts []*syntax.Expr) {
	for i, part := range parts {
		var later effect
		for _, other := range parts[i+1:] {
			later |= s.of(*other)
		}
		if *part = s.value(*part); later.lasts() && !s.outlasts(*part, later) {
			*part = s.hold(*part)
		}
	}
}

// outlasts reports whether an expression surely has the same value after an effect.
func (s *splitter) outlasts(expr syntax.Expr, later effect) bool {
	switch e := bare(expr).(type) {
	case *syntax.Ident, *syntax.Literal, *syntax.LambdaExpr:
		return s.of(e) == 0
	case *syntax.DotExpr:
		return s.of(e) == 0 && later&changes == 0 && s.outlasts(e.X, later)
	case *syntax.UnaryExpr:
		return e.Op != syntax.NOT && s.outlasts(e.X, later)
	default:
		return false
	}
}
