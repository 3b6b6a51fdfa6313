// Package program makes a step of a script that is written as a sequential program, and
// gives a clock to one that reads view.round. docs/scripts.md has the rules.
//
// Once an agent has acted, its next look at the view, or its next action, ends the step.
// The calls that are under way are then saved in fields of its memory. The next step
// begins the interrupted statement again, and returns to each caller in turn.
//
// For that, [Rewrite] changes each procedure: a function that may both end a step and do
// what must not be done twice. It gives every such call a statement of its own (split.go),
// finds the variables that are live where a step can end (flow.go), and adds the code that
// skips to there (resume.go). All other functions stay as they are, and are run again.
//
// The result is plain Starlark with a few builtins, which [Program.Init] supplies. So the
// interpreter, its memos and the prover see only a step with more fields.
package program

import (
	"fmt"
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"
)

// The names that a rewritten script has beside its own, which no script can spell.
const (
	hidden = "$"

	// Step is the global that takes the place of the script's step.
	Step = hidden + "step"

	// Whole is a builtin that returns its argument unread, unless that is a float.
	Whole = hidden + "whole"

	runBuiltin    = hidden + "run"
	resumeBuiltin = hidden + "resume"
	tupleBuiltin  = hidden + "tuple"
	lenBuiltin    = hidden + "len"

	placeField = hidden + "place"
	roundField = hidden + "round"
)

// roundAttr is the field of the view that a machine answers by itself.
const roundAttr = "round"

// IsBuiltin reports whether a name is one that [Program.Init] adds.
func IsBuiltin(name string) bool {
	return slices.Contains([]string{Whole, runBuiltin, resumeBuiltin, tupleBuiltin, lenBuiltin}, name)
}

// A Program is what has been learnt of a script by rewriting it.
type Program struct {
	// Entry is "program", or "step" for a script that only needs a clock.
	Entry string

	// Clock is where view.round is first read. It is not valid if that is nowhere.
	Clock syntax.Position

	procedures map[position]*procedure
	points     map[string]*point // by name
	variables  []string          // the fields that hold them

	reasons      []string // among those
	omitsReasons bool
}

// A position compares with ==.
type position struct{ line, column int32 }

func positionOf(at syntax.Position) position { return position{at.Line, at.Col} }

// Rewrite changes a valid file in place, and keeps the position of all that it holds. It
// returns nil for a script that needs no change. Its error is a [syntax.Error].
func Rewrite(file *syntax.File) (*Program, error) {
	if err := resolve.File(file, func(string) bool { return true }, nil); err != nil {
		return nil, err
	}
	defines := func(name string) bool {
		return slices.ContainsFunc(file.Module.(*resolve.Module).Globals, func(b *resolve.Binding) bool { return b.First.Name == name })
	}
	p := &Program{Entry: "step", Clock: firstClock(file), procedures: make(map[position]*procedure), points: make(map[string]*point)}
	switch {
	case !defines("step") && defines("program"):
		p.Entry = "program"
		if err := p.compile(file); err != nil {
			return nil, err
		}
	case !p.Clock.IsValid():
		return nil, nil
	}
	file.Stmts = append(file.Stmts, p.step(file))
	return p, nil
}

// IsSequential reports whether the script is a program. p may be nil.
func (p *Program) IsSequential() bool { return p != nil && p.Entry == "program" }

// step returns the definition of [Step]. It has no line, so errors leave it out.
func (p *Program) step(file *syntax.File) syntax.Stmt {
	t := tree{syntax.MakePosition(&file.Path, 0, 0)}
	result, clock := hidden+"result", func() syntax.Expr { return t.dot(t.name("me"), roundField) }
	body := []syntax.Stmt{t.set(result, t.call(runBuiltin, t.name("me"), t.name("view")))}
	switch tick := t.assign(clock(), syntax.PLUS_EQ, t.number(1)); {
	case !p.IsSequential():
		body = append(body, tick, &syntax.ReturnStmt{Return: t.at, Result: t.name(result)})
	case p.Clock.IsValid():
		body = append(body, t.branch(t.name(result), []syntax.Stmt{tick}, []syntax.Stmt{t.assign(clock(), syntax.EQ, t.number(0))}))
	}
	return &syntax.DefStmt{Def: t.at, Name: t.name(Step), Params: []syntax.Expr{t.name("me"), t.name("view")}, Body: body}
}

// firstClock finds a read of view.round. If the memory has a field of that name too, only
// a variable that is plainly the view counts, so that such a script gets no second clock.
func firstClock(file *syntax.File) syntax.Position {
	var (
		reads   []*syntax.DotExpr
		isField bool
		views   = []string{"view"}
	)
	syntax.Walk(file, func(node syntax.Node) bool {
		switch n := node.(type) {
		case *syntax.DotExpr:
			if n.Name.Name == roundAttr {
				reads = append(reads, n)
			}
		case *syntax.CallExpr:
			isField = isField || isName(n.Fn, "memory") && slices.ContainsFunc(n.Args, func(arg syntax.Expr) bool {
				keyword, ok := arg.(*syntax.BinaryExpr)
				return !ok || isName(keyword.X, roundAttr)
			})
		case *syntax.DefStmt:
			if names := parameters(n); (n.Name.Name == "step" || n.Name.Name == "program") && len(names) > 1 {
				views = append(views, names[1].Name)
			}
		}
		return true
	})
	for _, read := range reads {
		if !isField || isName(read.X, views...) {
			return read.Dot
		}
	}
	return syntax.Position{}
}

// A compiler rewrites the procedures of one file.
type compiler struct {
	*Program
	*effects
	reasonVariables []*syntax.Ident
	err             error // the first
}

func (p *Program) compile(file *syntax.File) error {
	c := &compiler{Program: p, effects: newEffects(file)}
	c.reasonVariables = c.findReasons(file)
	c.vetInner(file)
	for _, def := range c.order {
		c.procedure(def)
	}
	return c.err
}

func (c *compiler) refuse(at syntax.Position, format string, args ...any) {
	if c.err == nil {
		c.err = syntax.Error{Pos: at, Msg: fmt.Sprintf(format, args...)}
	}
}

// vetInner refuses the inner functions that would be procedures: no memory can hold one.
func (c *compiler) vetInner(file *syntax.File) {
	syntax.Walk(file, func(node syntax.Node) bool {
		switch n := node.(type) {
		case *syntax.LambdaExpr:
			if e := c.of(n.Body); e.needsProcedure() {
				c.refuse(n.Lambda, "a lambda cannot %s; write a def at the top level, and pass its name", e)
			}
		case *syntax.DefStmt:
			if e := c.ofBlock(n.Body); e.needsProcedure() && !slices.Contains(c.order, n) {
				c.refuse(n.Def, "an inner function cannot %s; move %s to the top level, and pass it what it needs", e, n.Name.Name)
			}
		}
		return true
	})
}

// procedure rewrites a function once, after those that it calls. It returns nil for one
// that is no procedure.
func (c *compiler) procedure(def *syntax.DefStmt) *procedure {
	p := c.procedures[positionOf(def.Def)]
	if p != nil || !c.ofDef[def].needsProcedure() {
		return p
	}
	p = newProcedure(def)
	c.procedures[positionOf(def.Def)] = p
	s := &splitter{compiler: c, procedure: p}
	body := s.block(def.Body)
	p.analyze(body)
	c.keep(p)
	def.Body = append(p.prologue(), resumable(body)...)
	p.done = true
	return p
}

// keep names the points of a procedure, and gives a field to each variable that needs one.
func (c *compiler) keep(p *procedure) {
	onLine := make(map[int32]int)
	for _, at := range p.points {
		at.name = fmt.Sprintf("%s:%d.%d", p.name, at.line, onLine[at.line])
		onLine[at.line]++
		c.points[at.name] = at
	}
	for _, name := range p.kept() {
		if field := p.field(name); !p.isGiven(name) && !slices.Contains(c.variables, field) {
			c.variables = append(c.variables, field)
		}
	}
	for _, first := range c.reasonVariables {
		if p.locals[first] && len(c.defs[p.name]) == 1 { // or else another shares its fields
			c.reasons = append(c.reasons, p.field(first.Name))
		}
	}
}
