package script

import (
	"errors"
	"slices"
	"strconv"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"bhcheck/internal/script/program"
)

// instrument compiles a valid script. It rewrites it so that it is a step, is charged for the
// data that it copies, and settles each [deferred] value before the interpreter looks into it.
// It keeps every position, so errors name the same places.
func (s *Script) instrument(text string) (err error) {
	var file *syntax.File
	r := &rewriter{deferring: make(map[holder]bool)}
	s.counters = make(map[string]bool)
	for known := -1; known < len(r.deferring)+len(s.counters); {
		file, _ = dialect.Parse(s.name, text, 0)
		s.program, err = program.Rewrite(file)
		if refusal, ok := errors.AsType[syntax.Error](err); ok {
			return s.errorAt(refusal.Pos, "%s", refusal.Msg)
		}
		known = len(r.deferring) + len(s.counters)
		for _, name := range s.program.Counters() {
			s.counters[name] = true
		}
		r.names = namesIn(file, s.counters)
		file.Stmts = r.block(file.Stmts)
	}
	s.code, err = starlark.FileProgram(file, isPredeclared)
	return err
}

// A rewriter goes by names alone, whatever their scopes. It is run until it learns of no
// more holders or counters.
type rewriter struct {
	names
	deferring   map[holder]bool
	function    string // the def in hand
	temporaries int
}

// A holder is a variable, or the result of a function. The zero one is any result.
type holder struct{ variable, resultOf string }

func (r *rewriter) block(stmts []syntax.Stmt) []syntax.Stmt {
	var block []syntax.Stmt
	for _, stmt := range stmts {
		switch s := stmt.(type) {
		case *syntax.AssignStmt:
			if r.target(s.LHS); s.Op == syntax.EQ {
				r.assign(s.LHS, &s.RHS)
			} else {
				r.augment(s, &block)
			}
		case *syntax.DefStmt:
			r.parameters(s.Params)
			outer := r.function
			r.function = s.Name.Name
			s.Body, r.function = r.block(s.Body), outer
		case *syntax.ExprStmt:
			r.lazy(&s.X)
		case *syntax.ForStmt:
			r.target(s.Vars)
			r.plain(&s.X)
			s.Body = r.block(s.Body)
		case *syntax.WhileStmt:
			r.lazy(&s.Cond)
			// The interpreter would not know the line of a loop that cannot fail.
			s.Cond = callAt(s.While, identity, s.Cond)
			s.Body = r.block(s.Body)
		case *syntax.IfStmt:
			r.lazy(&s.Cond)
			s.True, s.False = r.block(s.True), r.block(s.False)
		case *syntax.ReturnStmt:
			if r.lazy(&s.Result) {
				r.deferring[holder{}], r.deferring[holder{resultOf: r.function}] = true, true
			}
		}
		block = append(block, stmt)
	}
	return block
}

// assign rewrites the value of a target.
func (r *rewriter) assign(target syntax.Expr, value *syntax.Expr) {
	switch t := bare(target).(type) {
	case *syntax.Ident:
		if r.lazy(value) {
			r.deferring[holder{variable: t.Name}] = true
		}
	case *syntax.DotExpr:
		r.lazy(value)
	default:
		targets, values := elements(t), elements(*value)
		if len(targets) == 0 || len(targets) != len(values) {
			r.plain(value)
			return
		}
		for i := range values {
			r.assign(targets[i], &values[i])
		}
	}
}

// augment makes x += y into x += $+=(x, y), if the operator is costly.
func (r *rewriter) augment(s *syntax.AssignStmt, block *[]syntax.Stmt) {
	r.assign(s.LHS, &s.RHS)
	if _, costly := operators[s.Op]; costly {
		s.RHS = callAt(s.OpPos, hidden+s.Op.String(), r.reread(s.LHS, block), s.RHS)
	}
}

// target rewrites what is read within the left side of an assignment.
func (r *rewriter) target(e syntax.Expr) {
	switch e := bare(e).(type) {
	case *syntax.DotExpr:
		r.plain(&e.X)
	case *syntax.IndexExpr:
		r.plain(&e.X, &e.Y)
	default:
		for _, item := range elements(e) {
			r.target(item)
		}
	}
}

// reread returns an expression for the value of a target. What must be evaluated
// only once moves to assignments, which it appends to block.
func (r *rewriter) reread(target syntax.Expr, block *[]syntax.Stmt) syntax.Expr {
	once := func(e *syntax.Expr) syntax.Expr {
		name, ok := (*e).(*syntax.Ident)
		if !ok {
			r.temporaries++
			name = &syntax.Ident{NamePos: syntax.Start(*e), Name: hidden + strconv.Itoa(r.temporaries)}
			*block = append(*block, &syntax.AssignStmt{OpPos: name.NamePos, Op: syntax.EQ, LHS: new(*name), RHS: *e})
			*e = name
		}
		return new(*name)
	}
	switch e := bare(target).(type) {
	case *syntax.Ident:
		return new(*e)
	case *syntax.DotExpr:
		return &syntax.DotExpr{X: once(&e.X), Dot: e.Dot, NamePos: e.NamePos, Name: e.Name}
	case *syntax.IndexExpr:
		return &syntax.IndexExpr{X: once(&e.X), Lbrack: e.Lbrack, Y: once(&e.Y), Rbrack: e.Rbrack}
	default:
		return &syntax.ListExpr{Lbrack: syntax.Start(e), Rbrack: syntax.Start(e)} // the resolver rejects such a target
	}
}

// parameters rewrites the defaults among them.
func (r *rewriter) parameters(params []syntax.Expr) {
	for _, param := range params {
		if preset, ok := param.(*syntax.BinaryExpr); ok {
			r.plain(&preset.Y)
		}
	}
}

// plain rewrites expressions so that their values are not deferred.
func (r *rewriter) plain(exprs ...*syntax.Expr) {
	for _, e := range exprs {
		if r.lazy(e) {
			*e = callAt(syntax.Start(*e), settleValue, *e)
		}
	}
}

// lazy rewrites an expression, which may be nil, and reports whether its value may be deferred.
func (r *rewriter) lazy(expr *syntax.Expr) bool {
	switch e := (*expr).(type) {
	case *syntax.Ident:
		return r.deferring[holder{variable: e.Name}]
	case *syntax.BinaryExpr:
		return r.binary(expr, e)
	case *syntax.CallExpr:
		return r.call(e)
	case *syntax.ParenExpr:
		return r.lazy(&e.X)
	case *syntax.UnaryExpr:
		return r.lazy(&e.X) && e.Op != syntax.NOT
	case *syntax.CondExpr:
		r.lazy(&e.Cond)
		first, second := r.lazy(&e.True), r.lazy(&e.False)
		return first || second
	case *syntax.DotExpr:
		if r.plain(&e.X); slices.Contains(costlyMethods, e.Name.Name) {
			*expr = callAt(e.Dot, chargeMethod, e)
		}
		return r.counters[e.Name.Name]
	case *syntax.SliceExpr:
		r.plain(&e.X, &e.Lo, &e.Hi, &e.Step)
		*expr = callAt(e.Lbrack, chargeValue, e)
	case *syntax.LambdaExpr:
		if r.parameters(e.Params); r.lazy(&e.Body) {
			r.deferring[holder{}] = true
		}
	case *syntax.Comprehension:
		r.plain(&e.Body)
		r.clauses(e.Clauses)
	case *syntax.DictEntry:
		r.plain(&e.Key, &e.Value)
	case *syntax.IndexExpr:
		r.plain(&e.X, &e.Y)
	case *syntax.DictExpr:
		r.list(e.List)
	case *syntax.ListExpr, *syntax.TupleExpr:
		r.list(elements(e))
	}
	return false
}

func (r *rewriter) list(exprs []syntax.Expr) {
	for i := range exprs {
		r.plain(&exprs[i])
	}
}

func (r *rewriter) binary(expr *syntax.Expr, e *syntax.BinaryExpr) bool {
	if tuple, ok := bare(e.Y).(*syntax.TupleExpr); ok && e.Op == syntax.PERCENT && isText(e.X) {
		defers := false
		for i := range tuple.List {
			defers = r.lazy(&tuple.List[i]) || defers
		}
		if *expr = callAt(e.OpPos, hidden+e.Op.String(), e.X, e.Y); defers {
			*expr = callAt(e.OpPos, formatText, append([]syntax.Expr{e.X}, tuple.List...)...)
		}
		return defers
	}
	left, right := r.lazy(&e.X), r.lazy(&e.Y)
	compares := slices.Contains(comparisons, e.Op)
	if predeclared.Has(hidden+e.Op.String()) && (left || right || !compares) {
		*expr = callAt(e.OpPos, hidden+e.Op.String(), e.X, e.Y)
	}
	return (left || right) && !compares
}

func isText(e syntax.Expr) bool {
	literal, ok := bare(e).(*syntax.Literal)
	return ok && literal.Token == syntax.STRING
}

// spellOutText makes "...".format(x), and "...".join of items that are written out, into
// calls of [textMethod].
func spellOutText(e *syntax.CallExpr) {
	method, ok := e.Fn.(*syntax.DotExpr)
	if !ok || !isText(method.X) {
		return
	}
	args := e.Args
	if method.Name.Name == "join" && len(args) == 1 && elements(args[0]) != nil {
		args = elements(args[0])
	} else if method.Name.Name != "format" {
		return
	}
	name := &syntax.Literal{Token: syntax.STRING, TokenPos: method.Dot, Value: method.Name.Name}
	e.Fn, e.Args = &syntax.Ident{NamePos: method.Dot, Name: callOnText}, append([]syntax.Expr{method.X, name}, args...)
}

// call lets deferred arguments through only where it knows that they end up in plain
// parameters, or in a builtin that expects them.
func (r *rewriter) call(e *syntax.CallExpr) bool {
	var name string
	spellOutText(e)
	if id, ok := e.Fn.(*syntax.Ident); ok {
		name = id.Name
	}
	_, isMethod := e.Fn.(*syntax.DotExpr)
	params, isDef := r.functions[name]
	isBuiltin := name != "" && r.bindings[name] == 0
	returnsTerms := onTerms[name] != nil || name == program.Whole || name == callOnText || slices.Contains(writers, name)
	expects, passes := isBuiltin && (returnsTerms || slices.Contains(shows, name)), false
	r.plain(&e.Fn)
	for i := range e.Args {
		arg, param := &e.Args[i], ""
		if i < len(params) {
			param = params[i]
		}
		if keyword, ok := (*arg).(*syntax.BinaryExpr); ok && keyword.Op == syntax.EQ {
			arg, param = &keyword.Y, keyword.X.(*syntax.Ident).Name
		}
		switch spread, ok := (*arg).(*syntax.UnaryExpr); {
		case ok && (spread.Op == syntax.STAR || spread.Op == syntax.STARSTAR):
			r.plain(&spread.X)
			spread.X = callAt(spread.OpPos, chargeValue, spread.X)
		case !isDef && !expects:
			r.plain(arg)
		case r.lazy(arg):
			if passes = true; isDef {
				r.deferring[holder{variable: param}] = true
			}
		}
	}
	switch {
	case isDef:
		return r.deferring[holder{resultOf: name}]
	case isBuiltin:
		return passes && returnsTerms
	default:
		return !isMethod && r.deferring[holder{}]
	}
}

func (r *rewriter) clauses(clauses []syntax.Node) {
	for _, clause := range clauses {
		switch c := clause.(type) {
		case *syntax.ForClause:
			r.target(c.Vars)
			r.plain(&c.X)
		case *syntax.IfClause:
			r.lazy(&c.Cond)
		}
	}
}

func callAt(at syntax.Position, name string, args ...syntax.Expr) syntax.Expr {
	return &syntax.CallExpr{Fn: &syntax.Ident{NamePos: at, Name: name}, Lparen: at, Args: args, Rparen: at}
}
