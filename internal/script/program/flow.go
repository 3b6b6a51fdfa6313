package program

import (
	"maps"
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"
)

// A procedure is a function within which a step can end.
type procedure struct {
	name    string
	at      syntax.Position
	points  []*point // in the order of the text
	returns bool     // it is not known never to
	done    bool     // it has been rewritten

	locals      map[*syntax.Ident]bool // by their first mentions; not those of comprehensions
	read        map[string]bool        // the locals that are mentioned other than as targets
	given       []string               // me and view, if they are parameters and stay so
	captured    []string               // by inner functions
	keywords    string                 // the parameter that collects them, if there is one
	temporaries map[int32]int          // how many each line has
}

// A point is a statement at which a step can end.
type point struct {
	*procedure
	name   string // as memories hold it
	line   int32
	number int // among those of the procedure, from 1

	// The variables that are live if it is begun again, and once its call has returned.
	before, after []string

	restarts bool // it may be the first to look or act after an action
	waits    bool // it may call a procedure, and go on when that returns
}

// A node is one statement, or the head of an if or a loop.
type node struct {
	stmt         syntax.Stmt
	body, orElse []*node

	effect        effect
	reads, writes []string
	touches       bool // it surely looks or acts
	waits         bool // it may call a procedure
	stops         bool // its call never returns

	next  []*node
	live  map[string]bool // as it begins
	acted bool            // the agent may have acted before it, in the same step
	point *point
}

func newProcedure(def *syntax.DefStmt) *procedure {
	p := &procedure{
		name: def.Name.Name, at: def.Def,
		locals: make(map[*syntax.Ident]bool), read: make(map[string]bool), temporaries: make(map[int32]int),
	}
	assigned := bound(def.Body)
	for _, name := range slices.Concat(parameters(def), assigned) {
		b := binding(name)
		if p.locals[b.First] = true; b.Scope == resolve.Cell && !slices.Contains(p.captured, name.Name) {
			p.captured = append(p.captured, name.Name)
		}
	}
	for _, name := range parameters(def) {
		isAssigned := slices.ContainsFunc(assigned, func(other *syntax.Ident) bool { return other.Name == name.Name })
		if isName(name, "me", "view") && !isAssigned {
			p.given = append(p.given, name.Name)
		}
		if def.Function.(*resolve.Function).HasKwargs {
			p.keywords = name.Name // which is the last
		}
	}
	for _, stmt := range def.Body {
		syntax.Walk(stmt, func(node syntax.Node) bool {
			if name, ok := node.(*syntax.Ident); ok && p.locals[binding(name).First] && !slices.Contains(assigned, name) {
				p.read[name.Name] = true
			} else if st, ok := node.(*syntax.AssignStmt); ok && st.Op != syntax.EQ {
				for _, name := range p.mentioned(st.LHS) {
					p.read[name] = true
				}
			}
			return true
		})
	}
	return p
}

func (p *procedure) isGiven(name string) bool { return slices.Contains(p.given, name) }

// field returns the one that holds a variable.
func (p *procedure) field(name string) string { return hidden + p.name + "." + name }

// mentioned returns the variables in some code, and in its inner functions.
func (p *procedure) mentioned(code syntax.Node) (names []string) {
	def, _ := code.(*syntax.DefStmt)
	syntax.Walk(code, func(node syntax.Node) bool {
		name, ok := node.(*syntax.Ident)
		if ok && (p.locals[binding(name).First] || isTemporary(name.Name)) && (def == nil || name != def.Name) {
			names = append(names, name.Name)
		}
		return true
	})
	return names
}

// kept returns the variables that are live at some point.
func (p *procedure) kept() (names []string) {
	for _, at := range p.points {
		names = slices.Concat(names, at.before, at.after)
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return name == roundField })
}

// analyze finds the points of a body, and what is live at each.
func (p *procedure) analyze(body []*node) {
	exit := &node{}
	entry := link(body, exit, exits{returning: exit})
	nodes := flatten(body)
	reached := make(map[*node]bool)
	markActed(entry, true, reached)
	findLive(nodes)
	p.returns = reached[exit]
	for _, n := range nodes {
		if !n.effect.mayEnd() || !reached[n] {
			continue
		}
		n.point = &point{
			procedure: p, line: lineOf(n.stmt), number: len(p.points) + 1,
			restarts: n.acted, waits: n.waits && !n.stops,
		}
		if n.point.restarts {
			n.point.before = slices.Sorted(maps.Keys(n.live))
		}
		if n.point.waits {
			n.point.after = slices.Sorted(maps.Keys(n.liveAfter()))
		}
		p.points = append(p.points, n.point)
	}
}

func lineOf(stmt syntax.Stmt) int32 {
	switch s := stmt.(type) {
	case *syntax.IfStmt:
		return s.If.Line
	case *syntax.ForStmt:
		return s.For.Line
	default:
		return syntax.Start(stmt).Line
	}
}

// exits are the nodes that follow break, continue and return.
type exits struct{ breaking, continuing, returning *node }

// link sets the successors in a block, and returns its first node.
func link(block []*node, after *node, to exits) *node {
	for _, n := range slices.Backward(block) {
		inner := exits{after, n, to.returning}
		switch s := n.stmt.(type) {
		case *syntax.IfStmt:
			n.next = []*node{link(n.body, after, to), link(n.orElse, after, to)}
		case *syntax.WhileStmt:
			n.next = []*node{link(n.body, n, inner)}
		case *syntax.ForStmt:
			n.next = []*node{link(n.body, n, inner), after}
		case *syntax.ReturnStmt:
			n.next = []*node{to.returning}
		case *syntax.BranchStmt:
			n.next = []*node{map[syntax.Token]*node{syntax.BREAK: to.breaking, syntax.CONTINUE: to.continuing, syntax.PASS: after}[s.Token]}
		case *syntax.DefStmt:
			n.next, n.writes = []*node{after}, []string{s.Name.Name}
		default:
			if !n.stops {
				n.next = []*node{after}
			}
		}
		after = n
	}
	return after
}

func flatten(block []*node) (nodes []*node) {
	for _, n := range block {
		nodes = slices.Concat(nodes, []*node{n}, flatten(n.body), flatten(n.orElse))
	}
	return nodes
}

// markActed follows the runs from a node, before which the agent may have acted, or has not.
func markActed(n *node, acted bool, reached map[*node]bool) {
	if reached[n] && (n.acted || !acted) {
		return
	}
	reached[n], n.acted = true, acted
	for _, next := range n.next {
		markActed(next, n.effect&acts != 0 || acted && !n.touches, reached)
	}
}

func findLive(nodes []*node) {
	for changed := true; changed; {
		changed = false
		for _, n := range slices.Backward(nodes) {
			live := n.liveAfter()
			for _, name := range n.reads {
				live[name] = true
			}
			changed, n.live = changed || len(live) != len(n.live), live
		}
	}
}

// liveAfter returns the variables whose old values are needed after a node.
func (n *node) liveAfter() map[string]bool {
	live := make(map[string]bool)
	for _, next := range n.next {
		maps.Copy(live, next.live)
	}
	for _, name := range n.writes {
		delete(live, name)
	}
	return live
}
