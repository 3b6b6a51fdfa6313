package program

import (
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"
)

// reasonPositions says which argument of an action is its reason.
var reasonPositions = map[string]int{"move": 1, "stay": 0, "claim": 1}

// IsReason reports whether a field holds a variable that is only ever the reason for an
// action. It then holds a string, and no run depends on which. p may be nil.
func (p *Program) IsReason(field string) bool { return p != nil && slices.Contains(p.reasons, field) }

// OmitReasons makes the machines keep an empty string in each such field.
func (p *Program) OmitReasons() {
	if p != nil {
		p.omitsReasons = true
	}
}

// findReasons returns the first mentions of such variables, in a file that is not yet rewritten.
func (e *effects) findReasons(file *syntax.File) []*syntax.Ident {
	var (
		found  []*syntax.Ident
		uses   = make(map[*syntax.Ident]int)             // that are not known to be harmless
		passed = make(map[*syntax.Ident][]*syntax.Ident) // to each parameter
	)
	syntax.Walk(file, func(node syntax.Node) bool {
		switch n := node.(type) {
		case *syntax.Ident:
			uses[binding(n).First]++
		case *syntax.DefStmt:
			for _, name := range parameters(n) {
				uses[binding(name).First]--
			}
		case *syntax.AssignStmt:
			if n.Op == syntax.EQ {
				for _, name := range targets(n.LHS) {
					uses[binding(name).First]--
				}
			}
		case *syntax.CallExpr:
			for i := range n.Args {
				if b := binding(*argument(&n.Args[i])); b.Scope == resolve.Local && isReasonOf(n, i) {
					uses[b.First]--
					found = append(found, b.First)
				} else if to := e.parameterOf(n, i); b.Scope == resolve.Local && to != nil {
					passed[to] = append(passed[to], b.First)
				}
			}
		}
		return true
	})
	seen := make(map[*syntax.Ident]bool)
	found = slices.DeleteFunc(found, func(name *syntax.Ident) bool {
		again := seen[name]
		seen[name] = true
		return again || uses[name] > 0
	})
	for i := 0; i < len(found); i++ {
		for _, source := range passed[found[i]] {
			if uses[source]--; uses[source] == 0 {
				found = append(found, source)
			}
		}
	}
	return found
}

func isReasonOf(call *syntax.CallExpr, arg int) bool {
	if builtinEffect(call.Fn) != acts {
		return false
	}
	keyword := keywordOf(call.Args[arg])
	return keyword == "why" || keyword == "" && arg == reasonPositions[bare(call.Fn).(*syntax.Ident).Name]
}

// parameterOf returns the plain parameter that an argument goes to, if the text shows that.
func (e *effects) parameterOf(call *syntax.CallExpr, arg int) *syntax.Ident {
	defs := e.callees(bare(call.Fn))
	if len(defs) != 1 || slices.ContainsFunc(defs[0].Params, func(param syntax.Expr) bool { return keywordOf(param) == "*" }) {
		return nil
	}
	keyword := keywordOf(call.Args[arg])
	for i, name := range parameters(defs[0]) {
		if keyword == name.Name || keyword == "" && i == arg {
			return binding(name).First
		}
	}
	return nil
}
