package script

import (
	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// A source is a script as it is written, not instrumented, with its names resolved.
type source struct {
	file      *syntax.File
	functions map[point]*resolve.Function // by where they begin

	// values has what each variable is given, by its first mention: an expression, a
	// *syntax.DefStmt, a parameter, or nil for a value that the text does not show.
	values map[*syntax.Ident][]syntax.Node
	reads  map[*syntax.Ident]int
	views  []*syntax.Ident // the parameters that look as if they hold a view
	loops  []syntax.Stmt
}

// A parameter stands for the arguments that a function gets in one position.
type parameter struct {
	*syntax.Ident
	of       *resolve.Function
	position int
}

// A point is a position that compares with ==.
type point struct{ line, column int32 }

func pointOf(at syntax.Position) point { return point{at.Line, at.Col} }

func newSource(file *syntax.File) (*source, error) {
	if err := resolve.File(file, isPredeclared, starlark.Universe.Has); err != nil {
		return nil, err
	}
	s := &source{
		file: file, functions: make(map[point]*resolve.Function),
		values: make(map[*syntax.Ident][]syntax.Node), reads: make(map[*syntax.Ident]int),
	}
	syntax.Walk(file, s.learn)
	return s, nil
}

// learn notes what each variable is given, and how often it is read.
func (s *source) learn(node syntax.Node) bool {
	switch n := node.(type) {
	case *syntax.Ident:
		s.reads[variable(n)]++
	case *syntax.DefStmt:
		s.give(n.Name, n)
		s.define(n.Function.(*resolve.Function))
	case *syntax.LambdaExpr:
		s.define(n.Function.(*resolve.Function))
	case *syntax.AssignStmt:
		s.give(n.LHS, n.RHS)
	case *syntax.WhileStmt:
		s.loops = append(s.loops, n)
	case *syntax.ForStmt:
		s.loops = append(s.loops, n)
		s.give(n.Vars, nil)
	case *syntax.ForClause:
		s.give(n.Vars, nil)
	}
	return true
}

func (s *source) define(fn *resolve.Function) {
	s.functions[pointOf(fn.Pos)] = fn
	for i, param := range fn.Params {
		if preset, ok := param.(*syntax.BinaryExpr); ok {
			param = preset.X
			s.values[variable(preset.X.(*syntax.Ident))] = []syntax.Node{preset.Y}
		}
		if name, ok := param.(*syntax.Ident); ok {
			if s.give(name, parameter{name, fn, i}); name.Name == "view" || (fn.Name == "step" || fn.Name == "program") && i == 1 {
				s.views = append(s.views, name)
			}
		}
	}
}

func (s *source) give(target syntax.Expr, value syntax.Node) {
	switch t := bare(target).(type) {
	case *syntax.Ident:
		s.values[variable(t)] = append(s.values[variable(t)], value)
		s.reads[variable(t)]--
	case *syntax.TupleExpr, *syntax.ListExpr:
		for _, item := range items(t) {
			s.give(item, nil)
		}
	}
}

// definition returns the text of a function.
func (s *source) definition(fn *starlark.Function) *resolve.Function {
	return s.functions[pointOf(fn.Position())]
}

// loopsAround returns where the loops begin that hold a position, outermost first.
func (s *source) loopsAround(at syntax.Position) (loops []syntax.Position) {
	for _, loop := range s.loops {
		if start, end := loop.Span(); start.Line <= at.Line && at.Line <= end.Line {
			loops = append(loops, start)
		}
	}
	return loops
}

// within returns the nodes of one type in the body of a function, inner functions included.
func within[N syntax.Node](fn *resolve.Function) (nodes []N) {
	for _, stmt := range fn.Body {
		syntax.Walk(stmt, func(node syntax.Node) bool {
			if n, ok := node.(N); ok {
				nodes = append(nodes, n)
			}
			return true
		})
	}
	return nodes
}

// scope says where a name is defined. That of an attribute or a keyword is nowhere.
func scope(name *syntax.Ident) resolve.Scope {
	if binding, ok := name.Binding.(*resolve.Binding); ok {
		return binding.Scope
	}
	return resolve.Undefined
}

// variable returns the first mention of the variable that a name stands for, or nil
// if the script does not define it.
func variable(name *syntax.Ident) *syntax.Ident {
	if binding, ok := name.Binding.(*resolve.Binding); ok {
		return binding.First
	}
	return nil
}

// bare returns an expression without its parentheses.
func bare(e syntax.Expr) syntax.Expr {
	if paren, ok := e.(*syntax.ParenExpr); ok {
		return bare(paren.X)
	}
	return e
}

// elements returns those of a list or a tuple that is written out.
func elements(e syntax.Expr) []syntax.Expr {
	switch e := bare(e).(type) {
	case *syntax.TupleExpr:
		return e.List
	case *syntax.ListExpr:
		return e.List
	default:
		return nil
	}
}

// items is elements, or the body of a comprehension.
func items(e syntax.Expr) []syntax.Expr {
	if c, ok := bare(e).(*syntax.Comprehension); ok {
		return []syntax.Expr{c.Body}
	}
	return elements(e)
}
