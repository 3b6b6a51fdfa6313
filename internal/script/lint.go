package script

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"

	"bhcheck/internal/input"
)

// calledNames are the functions of a script that are called by their names.
var calledNames = []string{"init", "message", "step", "program", "anchor"}

// A linter finds what is valid Starlark, and most likely not what the author meant.
type linter struct {
	*source
	fields []string // of the memory
	slips  []slip
}

type slip struct {
	at   syntax.Position
	text string
}

// lint returns the warnings on a script.
func lint(src *source, fields []string) []string {
	l := &linter{source: src, fields: fields}
	syntax.Walk(l.file, l.inspect)
	l.misspeltHooks()
	slices.SortFunc(l.slips, func(a, b slip) int { return cmp.Or(cmp.Compare(a.at.Line, b.at.Line), cmp.Compare(a.at.Col, b.at.Col)) })
	var warnings []string
	for _, s := range l.slips {
		warnings = append(warnings, fmt.Sprintf("%s: %.400s", s.at, s.text))
	}
	return slices.Compact(warnings)
}

func (l *linter) warn(at syntax.Position, format string, args ...any) {
	l.slips = append(l.slips, slip{at, fmt.Sprintf(format, args...)})
}

func (l *linter) inspect(node syntax.Node) bool {
	const alwaysTrue = "so it is always true"
	switch n := node.(type) {
	case *syntax.IfStmt:
		l.uncalled(alwaysTrue, n.Cond)
	case *syntax.WhileStmt:
		l.uncalled(alwaysTrue, n.Cond)
	case *syntax.IfClause:
		l.uncalled(alwaysTrue, n.Cond)
	case *syntax.CondExpr:
		l.uncalled(alwaysTrue, n.Cond)
	case *syntax.ExprStmt:
		l.uncalled("so it does nothing", n.X)
	case *syntax.UnaryExpr:
		if n.Op == syntax.NOT {
			l.uncalled(alwaysTrue, n.X)
		}
	case *syntax.CallExpr:
		if fn, ok := n.Fn.(*syntax.Ident); ok && variable(fn) == nil && len(n.Args) == 1 && slices.Contains([]string{"bool", "any", "all"}, fn.Name) {
			l.uncalled(alwaysTrue, append([]syntax.Expr{n.Args[0]}, items(n.Args[0])...)...)
		}
	case *syntax.BinaryExpr:
		switch n.Op {
		case syntax.AND, syntax.OR:
			l.uncalled(alwaysTrue, n.X)
		case syntax.EQL, syntax.NEQ, syntax.IN, syntax.NOT_IN:
			l.compared(n.X, n.Y)
			l.compared(n.Y, n.X)
		case syntax.CIRCUMFLEX:
			if looksLikePower(n) {
				l.warn(n.OpPos, `^ is XOR in code, and a power only in quotes, as in "4n^2"; write n * n for a square`)
			}
		}
	}
	return true
}

// looksLikePower tells n^2, k^3 and 2^k from bit^1, a^b and flags^0x4.
func looksLikePower(xor *syntax.BinaryExpr) bool {
	base, exponent := xor.X, xor.Y
	for b, ok := base.(*syntax.BinaryExpr); ok && b.Op != syntax.LTLT && b.Op != syntax.GTGT; b, ok = base.(*syntax.BinaryExpr) {
		base = b.Y
	}
	for b, ok := exponent.(*syntax.BinaryExpr); ok && b.Op != syntax.LTLT && b.Op != syntax.GTGT; b, ok = exponent.(*syntax.BinaryExpr) {
		exponent = b.X
	}
	return slices.ContainsFunc([]syntax.Expr{base, exponent}, func(e syntax.Expr) bool {
		switch e := bare(e).(type) {
		case *syntax.Ident:
			return e.Name == "n"
		case *syntax.Literal:
			return e.Token == syntax.INT && e.Raw != "1" && e.Raw[0] != '0'
		default:
			return false
		}
	})
}

// misspeltHooks warns of a function that nothing calls, and that has nearly the name of
// one that would be called.
func (l *linter) misspeltHooks() {
	globals := l.file.Module.(*resolve.Module).Globals
	defined := func(name string) bool {
		return slices.ContainsFunc(globals, func(b *resolve.Binding) bool { return b.First.Name == name })
	}
	for _, global := range globals {
		name := global.First
		if name.Name == "program" && l.reads[name] == 0 && defined("step") {
			l.warn(name.NamePos, "program is never called, since the script also defines step; keep only one of them")
		}
		if l.reads[name] > 0 || slices.Contains(calledNames, name.Name) || l.function(name, 1) == "" {
			continue
		}
		hook := nearestHook(name.Name)
		isMissing := !defined(hook) && hook != "step" && hook != "program" // one of those two is there
		if hook != "" && (isMissing || strings.EqualFold(name.Name, hook)) {
			l.warn(name.NamePos, "%s is never called; did you mean %q?", name.Name, hook)
		}
	}
}

func nearestHook(name string) string {
	for _, hook := range calledNames {
		if strings.Contains(strings.ToLower(name), hook) {
			return hook
		}
	}
	if strings.EqualFold(name, "msg") {
		return "message"
	}
	return input.Nearest(name, calledNames)
}
