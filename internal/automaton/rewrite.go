package automaton

import (
	"strconv"

	"go.starlark.net/syntax"
)

// The names of the hooks, which no script can spell.
const (
	hookBinary = "#"      // followed by the operator
	hookUnary  = "#unary" // likewise
	hookAttr   = "#attr"
	hookKey    = "#key"    // for what must be known through and through
	hookItems  = "#items"  // for what is indexed
	hookCopy   = "#copy"   // for what is sliced or spread
	hookStore  = "#store"  // for what has an item assigned
	hookClause = "#clause" // for what a comprehension runs over
	hookBefore = "#before" // a comprehension
	hookAfter  = "#after"  // it, with the result of hookBefore
)

var augmented = map[syntax.Token]syntax.Token{
	syntax.PLUS_EQ: syntax.PLUS, syntax.MINUS_EQ: syntax.MINUS, syntax.STAR_EQ: syntax.STAR,
	syntax.SLASH_EQ: syntax.SLASH, syntax.SLASHSLASH_EQ: syntax.SLASHSLASH, syntax.PERCENT_EQ: syntax.PERCENT,
	syntax.AMP_EQ: syntax.AMP, syntax.PIPE_EQ: syntax.PIPE, syntax.CIRCUMFLEX_EQ: syntax.CIRCUMFLEX,
	syntax.LTLT_EQ: syntax.LTLT, syntax.GTGT_EQ: syntax.GTGT,
}

// A rewriter turns every operation that looks into a value into a call of a hook. It
// copies names, dots and indexing, so that the target of += may be rewritten twice.
type rewriter struct{ temporaries int }

func (w *rewriter) block(stmts []syntax.Stmt) (block []syntax.Stmt) {
	for _, stmt := range stmts {
		switch s := stmt.(type) {
		case *syntax.AssignStmt:
			if s.RHS = w.expr(s.RHS); s.Op != syntax.EQ {
				s.LHS = w.simplify(s.LHS, &block)
				s.Op, s.RHS = syntax.EQ, hook(s.OpPos, hookBinary+s.Op.String(), w.expr(s.LHS), s.RHS)
			}
			s.LHS = w.target(s.LHS)
		case *syntax.DefStmt:
			s.Params, s.Body = w.parameters(s.Params), w.block(s.Body)
		case *syntax.ExprStmt:
			s.X = w.expr(s.X)
		case *syntax.ForStmt:
			s.Vars, s.X, s.Body = w.target(s.Vars), w.expr(s.X), w.block(s.Body)
		case *syntax.WhileStmt:
			s.Cond, s.Body = w.expr(s.Cond), w.block(s.Body)
		case *syntax.IfStmt:
			s.Cond, s.True, s.False = w.expr(s.Cond), w.block(s.True), w.block(s.False)
		case *syntax.ReturnStmt:
			s.Result = w.expr(s.Result)
		}
		block = append(block, stmt)
	}
	return block
}

// simplify returns a target whose operands are names, which it assigns in block.
func (w *rewriter) simplify(target syntax.Expr, block *[]syntax.Stmt) syntax.Expr {
	name := func(e syntax.Expr) syntax.Expr {
		if _, ok := e.(*syntax.Ident); ok {
			return e
		}
		w.temporaries++
		id := syntax.Ident{NamePos: syntax.Start(e), Name: "#" + strconv.Itoa(w.temporaries)}
		*block = append(*block, &syntax.AssignStmt{OpPos: id.NamePos, Op: syntax.EQ, LHS: new(id), RHS: w.expr(e)})
		return &id
	}
	switch e := target.(type) {
	case *syntax.ParenExpr:
		return w.simplify(e.X, block)
	case *syntax.DotExpr:
		e.X = name(e.X)
	case *syntax.IndexExpr:
		e.X = name(e.X)
		e.Y = name(e.Y)
	}
	return target
}

func (w *rewriter) target(target syntax.Expr) syntax.Expr {
	switch e := target.(type) {
	case *syntax.DotExpr:
		return &syntax.DotExpr{X: w.expr(e.X), Dot: e.Dot, NamePos: e.NamePos, Name: e.Name}
	case *syntax.IndexExpr:
		return &syntax.IndexExpr{X: hook(e.Lbrack, hookStore, w.expr(e.X)), Lbrack: e.Lbrack, Y: w.key(e.Y), Rbrack: e.Rbrack}
	case *syntax.ParenExpr:
		return w.target(e.X)
	case *syntax.TupleExpr:
		e.List = each(e.List, w.target)
	case *syntax.ListExpr:
		e.List = each(e.List, w.target)
	default:
		return w.expr(e)
	}
	return target
}

func (w *rewriter) parameters(params []syntax.Expr) []syntax.Expr {
	return each(params, func(param syntax.Expr) syntax.Expr {
		if preset, ok := param.(*syntax.BinaryExpr); ok {
			preset.Y = w.expr(preset.Y)
		}
		return param
	})
}

func (w *rewriter) expr(expr syntax.Expr) syntax.Expr {
	switch e := expr.(type) {
	case *syntax.Ident:
		return new(*e)
	case *syntax.BinaryExpr:
		if e.X, e.Y = w.expr(e.X), w.expr(e.Y); e.Op != syntax.AND && e.Op != syntax.OR && e.Op != syntax.EQ {
			return hook(e.OpPos, hookBinary+e.Op.String(), e.X, e.Y)
		}
	case *syntax.UnaryExpr:
		if e.X = w.expr(e.X); e.Op == syntax.STAR || e.Op == syntax.STARSTAR {
			e.X = hook(e.OpPos, hookCopy, e.X)
		} else if e.Op != syntax.NOT {
			return hook(e.OpPos, hookUnary+e.Op.String(), e.X)
		}
	case *syntax.DotExpr:
		return hook(e.Dot, hookAttr, w.expr(e.X), &syntax.Literal{Token: syntax.STRING, TokenPos: e.Dot, Value: e.Name.Name})
	case *syntax.IndexExpr:
		return &syntax.IndexExpr{X: hook(e.Lbrack, hookItems, w.expr(e.X)), Lbrack: e.Lbrack, Y: w.key(e.Y), Rbrack: e.Rbrack}
	case *syntax.SliceExpr:
		e.X, e.Lo, e.Hi, e.Step = hook(e.Lbrack, hookCopy, w.expr(e.X)), w.key(e.Lo), w.key(e.Hi), w.key(e.Step)
	case *syntax.DictEntry:
		e.Key, e.Value = w.key(e.Key), w.expr(e.Value)
	case *syntax.CallExpr:
		e.Fn, e.Args = w.expr(e.Fn), each(e.Args, w.expr)
	case *syntax.LambdaExpr:
		e.Params, e.Body = w.parameters(e.Params), w.expr(e.Body)
	case *syntax.CondExpr:
		e.Cond, e.True, e.False = w.expr(e.Cond), w.expr(e.True), w.expr(e.False)
	case *syntax.ParenExpr:
		e.X = w.expr(e.X)
	case *syntax.DictExpr:
		e.List = each(e.List, w.expr)
	case *syntax.ListExpr:
		e.List = each(e.List, w.expr)
	case *syntax.TupleExpr:
		e.List = each(e.List, w.expr)
	case *syntax.Comprehension:
		e.Body = w.expr(e.Body)
		for _, clause := range e.Clauses {
			if loop, ok := clause.(*syntax.ForClause); ok {
				loop.Vars, loop.X = w.target(loop.Vars), hook(loop.In, hookClause, w.expr(loop.X))
			} else if filter, ok := clause.(*syntax.IfClause); ok {
				filter.Cond = w.expr(filter.Cond)
			}
		}
		return hook(e.Lbrack, hookAfter, hook(e.Lbrack, hookBefore), e)
	}
	return expr
}

func (w *rewriter) key(e syntax.Expr) syntax.Expr {
	if e == nil {
		return nil
	}
	return hook(syntax.Start(e), hookKey, w.expr(e))
}

func each(exprs []syntax.Expr, change func(syntax.Expr) syntax.Expr) []syntax.Expr {
	for i, e := range exprs {
		exprs[i] = change(e)
	}
	return exprs
}

func hook(at syntax.Position, name string, args ...syntax.Expr) syntax.Expr {
	return &syntax.CallExpr{Fn: &syntax.Ident{NamePos: at, Name: name}, Lparen: at, Args: args, Rparen: at}
}
