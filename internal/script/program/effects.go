package program

import (
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"
)

// An effect is a set of things that some code may do.
//
// Changing a list is not among them. A statement that is begun again either makes its lists
// anew, or needs a variable that holds one, and that is an error.
type effect uint8

const (
	looks      effect = 1 << iota // at the view
	readsClock                    // view.round
	changes                       // the memory
	handles                       // pebbles, or the whiteboard
	acts                          // and so uses up the round
)

// actions are the builtins that belong to a round.
var actions = map[string]effect{
	"move": acts, "stay": acts, "claim": acts, "take": handles, "drop": handles, "discard": handles, "write": handles,
}

// builtinEffect returns that of an action, and 0 for any other function.
func builtinEffect(fn syntax.Expr) effect {
	if b := binding(bare(fn)); b.Scope == resolve.Predeclared {
		return actions[bare(fn).(*syntax.Ident).Name]
	}
	return 0
}

// viewFields are the names of all that a view has.
var viewFields = []string{
	"aligned", "board_aligned", "carried", "count", "id", "lost", "open", "others", "pebbles", "peers", roundAttr, "whiteboard",
}

// mayEnd reports whether a step may end within the code.
func (e effect) mayEnd() bool { return e&(looks|handles|acts) != 0 }

// lasts reports whether it would matter if the code were run twice.
func (e effect) lasts() bool { return e&(changes|handles|acts) != 0 }

func (e effect) needsProcedure() bool { return e.mayEnd() && e.lasts() }

// String says why code needs a procedure.
func (e effect) String() string {
	if e&(handles|acts) != 0 {
		return "act"
	}
	return "both change the memory and read the view"
}

// effects knows those of a file's functions.
type effects struct {
	order []*syntax.DefStmt            // those of the top level
	defs  map[string][]*syntax.DefStmt // of the globals that only defs bind
	ofDef map[*syntax.DefStmt]effect

	// indirect is that of calling a value: of any function that is used as one.
	indirect effect
}

func newEffects(file *syntax.File) *effects {
	e := &effects{defs: make(map[string][]*syntax.DefStmt), ofDef: make(map[*syntax.DefStmt]effect), indirect: looks}
	syntax.Walk(file, func(node syntax.Node) bool {
		def, ok := node.(*syntax.DefStmt)
		if ok {
			e.order, e.defs[def.Name.Name] = append(e.order, def), append(e.defs[def.Name.Name], def)
		}
		return !ok
	})
	for _, name := range bound(file.Stmts) {
		if !slices.ContainsFunc(e.order, func(def *syntax.DefStmt) bool { return def.Name == name }) {
			delete(e.defs, name.Name)
		}
	}
	values := e.functionValues(file)
	for changed := true; changed; {
		before := e.indirect
		for _, value := range values {
			e.indirect |= e.calling(value)
		}
		changed = e.indirect != before
		for _, def := range e.order {
			now := e.ofBlock(def.Body)
			changed, e.ofDef[def] = changed || now != e.ofDef[def], now
		}
	}
	return e
}

// functionValues returns the functions, and the names, that are not only called.
func (e *effects) functionValues(file *syntax.File) (values []syntax.Node) {
	called := make(map[syntax.Node]bool)
	syntax.Walk(file, func(node syntax.Node) bool {
		switch n := node.(type) {
		case *syntax.CallExpr:
			called[bare(n.Fn)] = true
		case *syntax.DefStmt:
			if called[n.Name] = true; !slices.Contains(e.defs[n.Name.Name], n) {
				values = append(values, n)
			}
		case *syntax.Ident, *syntax.LambdaExpr:
			if !called[n] {
				values = append(values, n)
			}
		}
		return true
	})
	return values
}

// callees returns the functions that a name may stand for, or nil if it may be any value.
func (e *effects) callees(fn syntax.Node) []*syntax.DefStmt {
	if b := binding(fn); b.Scope == resolve.Global {
		return e.defs[b.First.Name]
	}
	return nil
}

// calling returns the effect of a call of a function, without that of its arguments.
func (e *effects) calling(fn syntax.Node) (total effect) {
	switch f := fn.(type) {
	case *syntax.DefStmt:
		return e.ofBlock(f.Body)
	case *syntax.LambdaExpr:
		return e.of(f.Body)
	case *syntax.DotExpr:
		return 0
	case *syntax.Ident:
		if isBuiltin(f, "getattr", "hasattr") {
			return looks | readsClock
		} else if s := binding(f).Scope; s == resolve.Predeclared || s == resolve.Undefined && !isTemporary(f.Name) {
			return actions[f.Name]
		}
	}
	defs := e.callees(fn)
	if defs == nil {
		return e.indirect
	}
	for _, def := range defs {
		total |= e.ofDef[def]
	}
	return total
}

// ofKey returns the effect of the function by which a builtin orders items, if there is one.
func (e *effects) ofKey(call *syntax.CallExpr) (total effect) {
	if !isBuiltin(call.Fn, "sorted", "min", "max") {
		return 0
	}
	for i, arg := range call.Args {
		if keyword := keywordOf(arg); keyword == "key" || keyword == "*" || keyword == "" && i == 1 && isName(call.Fn, "sorted") {
			total |= e.calling(bare(*argument(&arg)))
		}
	}
	return total
}

func (e *effects) ofBlock(stmts []syntax.Stmt) (total effect) {
	for _, stmt := range stmts {
		total |= e.of(stmt)
	}
	return total
}

// of returns the effect of running a statement or an expression.
func (e *effects) of(code syntax.Node) (total effect) {
	syntax.Walk(code, func(node syntax.Node) bool {
		switch n := node.(type) {
		case *syntax.AssignStmt:
			total |= ofTarget(n.LHS)
		case *syntax.ForStmt:
			total |= ofTarget(n.Vars)
		case *syntax.ForClause:
			total |= ofTarget(n.Vars)
		case *syntax.CallExpr:
			total |= e.calling(bare(n.Fn)) | e.ofKey(n)
		case *syntax.DotExpr:
			if n.Name.Name == roundAttr {
				total |= readsClock
			}
			if slices.Contains(viewFields, n.Name.Name) {
				total |= looks
			}
		case *syntax.DefStmt:
			total |= e.ofDefaults(n.Params)
			return false
		case *syntax.LambdaExpr:
			total |= e.ofDefaults(n.Params)
			return false
		}
		return true
	})
	return total
}

func (e *effects) ofDefaults(params []syntax.Expr) (total effect) {
	for _, param := range params {
		total |= e.of(param)
	}
	return total
}

func ofTarget(target syntax.Expr) (total effect) {
	switch t := bare(target).(type) {
	case *syntax.DotExpr:
		return changes
	case *syntax.TupleExpr, *syntax.ListExpr:
		for _, item := range operands(t) {
			total |= ofTarget(*item)
		}
	}
	return total
}
