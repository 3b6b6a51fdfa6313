package program

import (
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"
)

// loop adds a while True, whose laps each end with advance unless that is nil.
func (s *splitter) loop(at syntax.Position, advance, body func()) {
	n := s.add(&syntax.WhileStmt{While: at, Cond: tree{at}.number(1)}, nil)
	n.body = s.laps(advance, body)
}

func (s *splitter) laps(advance, body func()) []*node {
	outer := s.advance
	defer func() { s.advance = outer }()
	s.advance = advance
	return s.within(func() {
		if body(); advance != nil {
			advance()
		}
	})
}

func (s *splitter) breakIf(at syntax.Position, condition syntax.Expr) {
	s.branch(at, condition, func() { s.add(tree{at}.jump(syntax.BREAK), nil) }, func() {})
}

// forLoop keeps as little as it can from one round to the next: the number of laps left, or
// the loop's own variable, or else the items and an index.
func (s *splitter) forLoop(st *syntax.ForStmt) {
	s.vetSimple(st.For, s.of(st.Vars), "the variable of a loop")
	if !s.ofBlock(st.Body).mayEnd() && !s.of(st.Vars).mayEnd() {
		st.X = s.value(st.X)
		n := s.add(st, st.X)
		n.body = s.laps(nil, func() {
			s.bind(s.add(tree{st.For}.jump(syntax.PASS), nil), st.Vars)
			s.statements(st.Body)
		})
		return
	}
	name, isSingle := st.Vars.(*syntax.Ident)
	isOwn := isSingle && !slices.ContainsFunc(bound(st.Body), func(other *syntax.Ident) bool { return other.Name == name.Name })
	switch r := rangeOf(st.X); {
	case r == nil || !isOwn:
		s.overItems(st)
	case !s.read[name.Name] && r.step == 1:
		s.countDown(st, r)
	default:
		s.overRange(st, name, r)
	}
}

// A span is a call of range whose step is written as a number.
type span struct {
	start, stop syntax.Expr
	step        int
}

func rangeOf(e syntax.Expr) *span {
	call, ok := bare(e).(*syntax.CallExpr)
	if !ok || !isBuiltin(call.Fn, "range") || slices.ContainsFunc(call.Args, func(arg syntax.Expr) bool { return keywordOf(arg) != "" }) {
		return nil
	}
	switch args := call.Args; {
	case len(args) == 1:
		return &span{tree{call.Lparen}.number(0), args[0], 1}
	case len(args) == 2:
		return &span{args[0], args[1], 1}
	case len(args) == 3 && smallNumber(args[2]) != 0:
		return &span{args[0], args[1], smallNumber(args[2])}
	default:
		return nil
	}
}

// smallNumber returns one that is written out, or else 0.
func smallNumber(e syntax.Expr) int {
	switch e := bare(e).(type) {
	case *syntax.UnaryExpr:
		if e.Op == syntax.MINUS {
			return -smallNumber(e.X)
		}
	case *syntax.Literal:
		if value, ok := e.Value.(int64); ok && value < 1<<20 {
			return int(value)
		}
	}
	return 0
}

func (s *splitter) countDown(st *syntax.ForStmt, r *span) {
	t, left := tree{st.For}, s.temporary(st.For)
	s.inOrder([]*syntax.Expr{&r.start, &r.stop})
	s.set(left, t.binary(t.call(Whole, r.stop), syntax.MINUS, t.call(Whole, r.start)))
	s.loop(st.For, nil, func() {
		s.breakIf(st.For, t.binary(t.name(left), syntax.LE, t.number(0)))
		s.assignment(t.assign(t.name(left), syntax.MINUS_EQ, t.number(1)))
		s.statements(st.Body)
	})
}

func (s *splitter) overRange(st *syntax.ForStmt, name *syntax.Ident, r *span) {
	t, next, passes := tree{st.For}, s.temporary(st.For), syntax.GE
	if r.step < 0 {
		passes = syntax.LE
	}
	s.set(next, t.call(Whole, r.start))
	stop := s.forEachLap(t.call(Whole, r.stop))
	advance := func() { s.set(next, t.binary(new(*name), syntax.PLUS, t.number(r.step))) }
	s.loop(st.For, advance, func() {
		s.breakIf(st.For, t.binary(t.name(next), passes, stop))
		s.assignment(t.assign(name, syntax.EQ, t.name(next)))
		s.statements(st.Body)
	})
}

func (s *splitter) overItems(st *syntax.ForStmt) {
	t, items, index := tree{st.For}, s.temporary(st.For), s.temporary(st.For)
	all := s.forEachLap(t.call(tupleBuiltin, st.X))
	s.set(index, t.number(0))
	s.loop(st.For, nil, func() {
		s.set(items, all)
		s.breakIf(st.For, t.binary(t.name(index), syntax.GE, t.call(lenBuiltin, t.name(items))))
		item := &syntax.IndexExpr{X: t.name(items), Lbrack: t.at, Y: t.name(index), Rbrack: t.at}
		s.assignment(t.assign(st.Vars, syntax.EQ, item))
		s.assignment(t.assign(t.name(index), syntax.PLUS_EQ, t.number(1)))
		s.statements(st.Body)
	})
}

// forEachLap returns an expression that keeps the present value of another. A constant
// needs no variable, and so may hold what no memory can.
func (s *splitter) forEachLap(e syntax.Expr) syntax.Expr {
	isConstant := s.of(e) == 0
	syntax.Walk(e, func(node syntax.Node) bool {
		scope := binding(node).Scope
		isConstant = isConstant && scope != resolve.Local && scope != resolve.Cell
		return isConstant
	})
	if isConstant {
		return e
	}
	return s.hold(s.operation(e))
}
