package automaton

import (
	"errors"
	"reflect"
	"slices"

	"go.starlark.net/starlark"
)

// A Family is the listed starts that differ only in some variables, which are at least 0 and
// take the place of counters in its forms. It has a start wherever its guards hold.
type Family struct {
	Path
	Variables int
	Agents    []Placed // those that are alive
	Pebbles   []Linear // nodes on which one lies
}

// A Placed is an agent of a [Family].
type Placed struct {
	ID     int
	Node   Linear
	Memory int  // an index into [Automaton.Starts]
	Bare   bool // it carries no pebble
}

// maxVariables is how many a [Family] may have.
const maxVariables = 4

// The function that lists the starts runs with an unknown size. A range then gives a
// comprehension either no item, or one that stands for all, so each start is on some path.
// That is so only while no item affects another: nothing may be changed, and the list that
// results may only be joined to others.

// An interval is a range that depends on n.
type interval struct {
	opaque
	first, limit Linear
	step         int64
}

// A selection is some of the items of a list.
type selection struct {
	opaque
	items []starlark.Value
}

// An opaque value is one that nothing may look into.
type opaque struct{ object }

func (opaque) Type() string { return "range or list that depends on n" }

func (o opaque) Truth() starlark.Bool {
	_ = o.run.refuseListing("this use of a " + o.Type()) // it is kept in the run
	return true
}

func (o opaque) Iterate() starlark.Iterator {
	_ = o.run.refuseListing("a loop over a " + o.Type()) // likewise
	return starlark.Tuple{}.Iterate()
}

func (r *run) refuseListing(what string) error {
	return r.refuseWith(adviceStarts, Linear{}, "%s, in the starts", what)
}

// changing refuses to change a collection while the starts are listed.
func (r *run) changing() error {
	if r.phase == listing {
		return r.refuseListing("a change to a collection")
	}
	return nil
}

// mutators are the methods that change their receivers.
var mutators = []string{"add", "append", "clear", "discard", "extend", "insert", "pop", "popitem", "remove", "setdefault", "update"}

// newInterval returns the range with these arguments, if it depends on n and has a constant step.
func (r *run) newInterval(args starlark.Tuple) (_ interval, ok bool) {
	forms := []Linear{{}, {}, {Const: 1}}
	if r.phase != listing || len(args) > len(forms) || !hasUnknown(args) {
		return interval{}, false
	}
	for i, arg := range args {
		if len(args) == 1 {
			i = 1
		}
		if forms[i], ok = formOf(arg); !ok {
			return interval{}, false
		}
	}
	return interval{opaque{object{r}}, forms[0], forms[1], forms[2][Const]}, forms[2].IsConst() && forms[2][Const] != 0
}

// clause returns what a comprehension runs over.
func (r *run) clause(value starlark.Value) (starlark.Value, error) {
	s, ok := value.(interval)
	if !ok {
		return value, nil
	}
	if r.intervals++; r.choose(2) == 0 {
		return starlark.Tuple{}, nil
	} else if r.variables == maxVariables {
		return nil, r.refuseListing("so many ranges that depend on n")
	}
	item, fits := s.first.plus(s.step, Counter(r.variables))
	left, ok := s.limit.plus(-1, item)
	if !fits || !ok {
		return nil, r.refuseListing("so large a range")
	} else if s.step < 0 {
		left = left.negated()
	}
	left[Const]--
	r.variables, r.Guards = r.variables+1, append(r.Guards, left)
	return starlark.Tuple{r.number(item)}, nil
}

// comprehended returns the result of a comprehension, given r.intervals from before it.
func (r *run) comprehended(before, result starlark.Value) (starlark.Value, error) {
	if count, _ := formOf(before); count[Const] == int64(r.intervals) {
		return result, nil
	} else if list, ok := result.(*starlark.List); ok {
		return selection{opaque{object{r}}, slices.Collect(list.Elements())}, nil
	}
	return nil, r.refuseListing("a dict that depends on n")
}

// selected returns the items of a list or of a selection.
func selected(value starlark.Value) (_ []starlark.Value, ok bool) {
	switch value := value.(type) {
	case selection:
		return value.items, true
	case *starlark.List:
		return slices.Collect(value.Elements()), true
	}
	return nil, false
}

// join returns x + y, if one is a selection and the other is one too, or a list.
func (r *run) join(x, y starlark.Value) (_ selection, ok bool) {
	_, first := x.(selection)
	if _, second := y.(selection); !first && !second {
		return selection{}, false
	}
	xs, leftOK := selected(x)
	ys, rightOK := selected(y)
	return selection{opaque{object{r}}, slices.Concat(xs, ys)}, leftOK && rightOK
}

// listStarts finds the families of the script's function.
func (a *Automaton) listStarts(fn *starlark.Function) error {
	r := &a.run
	tooMany := r.eachPath(fn, func() {
		var starts [][]Placed
		r.begin(listing, nil)
		r.call(fn, func(result starlark.Value) (err error) {
			starts, err = r.placements(result)
			return err
		}, r.number(unit(N)))
		if r.Err != nil {
			starts = [][]Placed{nil}
		}
		for _, agents := range starts {
			f := Family{Path: r.Path, Variables: r.variables, Agents: agents}
			if !slices.ContainsFunc(a.Families, func(g Family) bool { return reflect.DeepEqual(f, g) }) {
				a.Families = append(a.Families, f)
			}
		}
	})
	if tooMany != nil {
		return tooMany.Err
	}
	return nil
}

func (r *run) placements(result starlark.Value) (starts [][]Placed, _ error) {
	errShape := errors.New("the starts must be a list of lists, each with a node for every agent")
	items, ok := selected(result)
	if !ok {
		items, ok = result.(starlark.Tuple)
	}
	for _, item := range items {
		nodes, _, _ := sequences(item, item)
		agents := make([]Placed, len(nodes))
		for id, node := range nodes {
			form, isInt := formOf(node)
			agents[id], ok = Placed{ID: id, Node: form, Memory: id}, ok && isInt
		}
		starts, ok = append(starts, agents), ok && len(nodes) == r.a.Agents
	}
	if !ok {
		return nil, errShape
	}
	return starts, nil
}
