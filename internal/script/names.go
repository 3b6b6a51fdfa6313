package script

import (
	"maps"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// names says how a script uses each name, in whichever scope.
type names struct {
	bindings map[string]int // how many statements and parameters bind it

	// functions has the parameters of each def that alone binds its name, and that
	// collects no arguments.
	functions map[string][]string

	// counters are the fields that arithmetic may change. Only speed depends on them.
	counters map[string]bool
}

// namesIn adds to the counters that are known.
func namesIn(file *syntax.File, counters map[string]bool) names {
	n := names{make(map[string]int), make(map[string][]string), counters}
	syntax.Walk(file, func(node syntax.Node) bool {
		switch s := node.(type) {
		case *syntax.AssignStmt:
			n.bind(s.LHS, s.RHS, s.Op != syntax.EQ)
		case *syntax.ForStmt:
			n.bind(s.Vars, nil, false)
		case *syntax.ForClause:
			n.bind(s.Vars, nil, false)
		case *syntax.LambdaExpr:
			n.bindParameters(s.Params)
		case *syntax.DefStmt:
			n.bindings[s.Name.Name]++
			if params := n.bindParameters(s.Params); len(params) == len(s.Params) {
				n.functions[s.Name.Name] = params
			}
		}
		return true
	})
	maps.DeleteFunc(n.functions, func(name string, _ []string) bool {
		return n.bindings[name] > 1 || isPredeclared(name) || starlark.Universe.Has(name)
	})
	return n
}

// bind notes a target with its value, or with nil if the text does not show that.
func (n names) bind(target, value syntax.Expr, augmented bool) {
	switch t := bare(target).(type) {
	case *syntax.Ident:
		n.bindings[t.Name]++
	case *syntax.DotExpr:
		if augmented || n.mayCount(value) {
			n.counters[t.Name.Name] = true
		}
	default:
		targets, values := elements(t), elements(value)
		if len(values) != len(targets) {
			values = make([]syntax.Expr, len(targets))
		}
		for i, item := range targets {
			n.bind(item, values[i], false)
		}
	}
}

// bindParameters returns the names of those that take one argument.
func (n names) bindParameters(params []syntax.Expr) (single []string) {
	for _, param := range params {
		switch p := param.(type) {
		case *syntax.Ident:
			single = append(single, p.Name)
		case *syntax.BinaryExpr:
			single = append(single, p.X.(*syntax.Ident).Name)
		case *syntax.UnaryExpr:
			n.bind(p.X, nil, false)
		}
	}
	for _, name := range single {
		n.bindings[name]++
	}
	return single
}

// mayCount reports whether an expression may be a field plus a number.
func (n names) mayCount(value syntax.Expr) bool {
	switch e := bare(value).(type) {
	case *syntax.Ident:
		return e.Name != "True" && e.Name != "False" && e.Name != "None" && !isPredeclared(e.Name)
	case *syntax.CallExpr:
		return true
	case *syntax.DotExpr:
		return n.counters[e.Name.Name]
	case *syntax.CondExpr:
		return n.mayCount(e.True) || n.mayCount(e.False)
	case *syntax.BinaryExpr:
		return e.Op == syntax.PLUS || e.Op == syntax.MINUS || (e.Op == syntax.AND || e.Op == syntax.OR) && (n.mayCount(e.X) || n.mayCount(e.Y))
	default:
		return false
	}
}
