package program

import (
	"slices"
	"strconv"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"
)

// A tree makes syntax at one position. A node may stand in only one place.
type tree struct{ at syntax.Position }

func (t tree) name(name string) *syntax.Ident { return &syntax.Ident{NamePos: t.at, Name: name} }

func (t tree) number(value int) syntax.Expr {
	return &syntax.Literal{Token: syntax.INT, TokenPos: t.at, Raw: strconv.Itoa(value), Value: int64(value)}
}

func (t tree) dot(x syntax.Expr, name string) syntax.Expr {
	return &syntax.DotExpr{X: x, Dot: t.at, NamePos: t.at, Name: t.name(name)}
}

func (t tree) call(name string, args ...syntax.Expr) syntax.Expr {
	return &syntax.CallExpr{Fn: t.name(name), Lparen: t.at, Args: args, Rparen: t.at}
}

func (t tree) binary(x syntax.Expr, op syntax.Token, y syntax.Expr) syntax.Expr {
	return &syntax.BinaryExpr{X: x, OpPos: t.at, Op: op, Y: y}
}

func (t tree) not(x syntax.Expr) syntax.Expr {
	return &syntax.UnaryExpr{OpPos: t.at, Op: syntax.NOT, X: x}
}

func (t tree) assign(target syntax.Expr, op syntax.Token, value syntax.Expr) *syntax.AssignStmt {
	return &syntax.AssignStmt{OpPos: t.at, Op: op, LHS: target, RHS: value}
}

func (t tree) set(name string, value syntax.Expr) *syntax.AssignStmt {
	return t.assign(t.name(name), syntax.EQ, value)
}

func (t tree) branch(condition syntax.Expr, yes, no []syntax.Stmt) *syntax.IfStmt {
	return &syntax.IfStmt{If: t.at, Cond: condition, True: yes, ElsePos: t.at, False: no}
}

func (t tree) jump(token syntax.Token) syntax.Stmt {
	return &syntax.BranchStmt{Token: token, TokenPos: t.at}
}

// bare returns an expression without its parentheses.
func bare(e syntax.Expr) syntax.Expr {
	if paren, ok := e.(*syntax.ParenExpr); ok {
		return bare(paren.X)
	}
	return e
}

func isName(e syntax.Expr, names ...string) bool {
	name, ok := bare(e).(*syntax.Ident)
	return ok && slices.Contains(names, name.Name)
}

// binding returns that of a name of the script's, or an undefined one for anything else.
func binding(e syntax.Node) resolve.Binding {
	if name, ok := e.(*syntax.Ident); ok {
		if b, ok := name.Binding.(*resolve.Binding); ok {
			return *b
		}
	}
	return resolve.Binding{}
}

// isBuiltin reports whether an expression is one of the named builtins.
func isBuiltin(e syntax.Expr, names ...string) bool {
	return isName(e, names...) && binding(bare(e)).Scope == resolve.Predeclared
}

func parameters(def *syntax.DefStmt) (names []*syntax.Ident) {
	for _, param := range def.Params {
		switch p := param.(type) {
		case *syntax.BinaryExpr:
			param = p.X
		case *syntax.UnaryExpr:
			param = p.X
		}
		if name, ok := param.(*syntax.Ident); ok {
			names = append(names, name)
		}
	}
	return names
}

// targets returns the names that an assignment binds.
func targets(e syntax.Expr) (names []*syntax.Ident) {
	var items []syntax.Expr
	switch e := bare(e).(type) {
	case *syntax.Ident:
		return []*syntax.Ident{e}
	case *syntax.TupleExpr:
		items = e.List
	case *syntax.ListExpr:
		items = e.List
	}
	for _, item := range items {
		names = append(names, targets(item)...)
	}
	return names
}

// bound returns the names that statements bind, but not those within inner functions.
func bound(stmts []syntax.Stmt) (names []*syntax.Ident) {
	for _, stmt := range stmts {
		syntax.Walk(stmt, func(node syntax.Node) bool {
			switch s := node.(type) {
			case *syntax.AssignStmt:
				names = append(names, targets(s.LHS)...)
			case *syntax.ForStmt:
				names = append(names, targets(s.Vars)...)
			case *syntax.DefStmt:
				names = append(names, s.Name)
				return false
			}
			return true
		})
	}
	return names
}

// operands returns where the parts of an expression are that are always evaluated, in order.
func operands(expr syntax.Expr) (parts []*syntax.Expr) {
	each := func(list []syntax.Expr) {
		for i := range list {
			switch e := list[i].(type) {
			case *syntax.DictEntry:
				parts = append(parts, &e.Key, &e.Value)
			default:
				parts = append(parts, argument(&list[i]))
			}
		}
	}
	switch e := expr.(type) {
	case *syntax.BinaryExpr:
		if parts = []*syntax.Expr{&e.X}; e.Op != syntax.AND && e.Op != syntax.OR {
			parts = append(parts, &e.Y)
		}
	case *syntax.CallExpr:
		if parts = []*syntax.Expr{&e.Fn}; isMethod(e) {
			parts = operands(e.Fn)
		}
		each(e.Args)
	case *syntax.CondExpr:
		parts = []*syntax.Expr{&e.Cond}
	case *syntax.DictExpr:
		each(e.List)
	case *syntax.DotExpr:
		parts = []*syntax.Expr{&e.X}
	case *syntax.IndexExpr:
		parts = []*syntax.Expr{&e.X, &e.Y}
	case *syntax.ListExpr:
		each(e.List)
	case *syntax.ParenExpr:
		parts = []*syntax.Expr{&e.X}
	case *syntax.SliceExpr:
		parts = slices.DeleteFunc([]*syntax.Expr{&e.X, &e.Lo, &e.Hi, &e.Step}, func(e *syntax.Expr) bool { return *e == nil })
	case *syntax.TupleExpr:
		each(e.List)
	case *syntax.UnaryExpr:
		parts = []*syntax.Expr{&e.X}
	}
	return parts
}

func isMethod(call *syntax.CallExpr) bool {
	_, ok := call.Fn.(*syntax.DotExpr)
	return ok
}

// argument returns where the value of one is, behind its keyword or stars.
func argument(arg *syntax.Expr) *syntax.Expr {
	switch e := (*arg).(type) {
	case *syntax.BinaryExpr:
		if e.Op == syntax.EQ {
			return &e.Y
		}
	case *syntax.UnaryExpr:
		if e.Op == syntax.STAR || e.Op == syntax.STARSTAR {
			return &e.X
		}
	}
	return arg
}

// keywordOf returns that of an argument, or "" for a plain one, or "*" for one with stars.
func keywordOf(arg syntax.Expr) string {
	if keyword, ok := arg.(*syntax.BinaryExpr); ok && keyword.Op == syntax.EQ {
		return keyword.X.(*syntax.Ident).Name
	} else if *argument(&arg) != arg {
		return "*"
	}
	return ""
}
