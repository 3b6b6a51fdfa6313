package program

import (
	"slices"

	"go.starlark.net/syntax"
)

// The variables that a procedure gains.
const (
	keptVariable     = hidden + "kept"     // None, or the [saved] call that it resumes
	targetVariable   = hidden + "target"   // to which it is skipping, or 0
	pointVariable    = hidden + "point"    // the number of the latest
	capturedVariable = hidden + "captured" // a function through which a machine reads those
)

// The attributes of a saved call, beside the fields of its variables.
const (
	targetAttr = hidden + "target"
	hasAttr    = hidden + "has " // and then a variable
	resultAttr = hidden + "result"
)

// Each point is two targets, which rise with the text.
func (at *point) again() int    { return 2*at.number - 1 }
func (at *point) returned() int { return 2 * at.number }

// prologue returns the statements that restore a saved call. They are the first to bind the
// kept variables, so a machine can tell those from a comprehension's of the same names.
func (p *procedure) prologue() []syntax.Stmt {
	t := tree{p.at}
	kept := func(name string) syntax.Expr { return t.dot(t.name(keptVariable), name) }
	restore := []syntax.Stmt{t.set(targetVariable, kept(targetAttr))}
	for _, name := range p.kept() {
		restore = append(restore, t.branch(kept(hasAttr+name), []syntax.Stmt{t.set(name, kept(p.field(name)))}, nil))
	}
	stmts := []syntax.Stmt{
		t.set(keptVariable, t.call(resumeBuiltin)),
		t.branch(t.name(keptVariable), restore, []syntax.Stmt{t.set(targetVariable, t.number(0))}),
	}
	if len(p.captured) == 0 {
		return stmts
	}
	all := &syntax.ListExpr{Lbrack: t.at, Rbrack: t.at}
	for _, name := range p.captured {
		all.List = append(all.List, t.name(name))
	}
	return append(stmts, t.set(capturedVariable, &syntax.LambdaExpr{Lambda: t.at, Body: all}))
}

// lastTarget returns the greatest in a block, or 0.
func lastTarget(block []*node) int {
	for _, n := range slices.Backward(flatten(block)) {
		if n.point != nil {
			return n.point.returned()
		}
	}
	return 0
}

// resumable returns the statements of a block, which skip to the target if there is one.
func resumable(block []*node) (stmts []syntax.Stmt) {
	var (
		group []syntax.Stmt // that are skipped together
		last  int
	)
	for _, n := range block {
		if target := lastTarget([]*node{n}); target > 0 {
			if len(group) > 0 {
				t := tree{syntax.Start(group[0])}
				stmts = append(stmts, t.branch(t.targetIsAtMost(last), group, nil))
			}
			group, last = nil, target
		}
		group = append(group, n.resumable()...)
	}
	return append(stmts, group...)
}

func (t tree) targetIsAtMost(target int) syntax.Expr {
	return t.binary(t.name(targetVariable), syntax.LE, t.number(target))
}

// filled is resumable for a block that may not be empty.
func (t tree) filled(block []*node) []syntax.Stmt {
	if len(block) == 0 {
		return []syntax.Stmt{t.jump(syntax.PASS)}
	}
	return resumable(block)
}

func (n *node) resumable() []syntax.Stmt {
	var t tree
	switch s := n.stmt.(type) {
	case *syntax.WhileStmt:
		t.at = s.While
		s.Body = t.filled(n.body)
	case *syntax.ForStmt:
		t.at = s.For
		s.Body = t.filled(n.body)
	case *syntax.IfStmt:
		t.at = s.If
		if s.True, s.False = t.filled(n.body), resumable(n.orElse); lastTarget(n.body)+lastTarget(n.orElse) > 0 {
			skips := t.targetIsAtMost(lastTarget(n.body))
			s.Cond = &syntax.CondExpr{If: t.at, Cond: t.name(targetVariable), True: skips, ElsePos: t.at, False: s.Cond}
		}
	default:
		t.at = syntax.Start(s)
	}
	if n.point == nil {
		return []syntax.Stmt{n.stmt}
	}
	begin := []syntax.Stmt{t.set(targetVariable, t.number(0)), t.set(pointVariable, t.number(n.point.number))}
	if !n.point.waits {
		return []syntax.Stmt{t.branch(t.targetIsAtMost(n.point.again()), begin, nil), n.stmt}
	}
	finish := []syntax.Stmt{t.set(targetVariable, t.number(0))}
	for _, name := range n.writes {
		finish = append(finish, t.set(name, t.dot(t.name(keptVariable), resultAttr)))
	}
	return []syntax.Stmt{t.branch(t.targetIsAtMost(n.point.again()), append(begin, n.stmt), finish)}
}
