package automaton

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/starlark"

	"bhcheck/internal/script/literal"
	"bhcheck/internal/script/program"
)

// A Place is a field, or an item of the tuples in one. A counter is a place whose int, if it
// holds one, is left out of the control state. Otherwise the counter is 0.
type Place struct {
	Field int
	path  string // a rune for the index into each tuple
}

func (p Place) compare(q Place) int { return cmp.Or(p.Field-q.Field, cmp.Compare(p.path, q.path)) }

// replace returns a copy of a value in which each item that is no tuple has been changed.
func replace(value starlark.Value, path string, change func(path string, item starlark.Value) starlark.Value) starlark.Value {
	tuple, ok := value.(starlark.Tuple)
	if !ok {
		return change(path, value)
	}
	changed := make(starlark.Tuple, len(tuple))
	for i, item := range tuple {
		changed[i] = replace(item, path+string(rune(i)), change)
	}
	return changed
}

// places yields the fields of a memory, and if deep the items of a tuple in its stead.
func places(fields []starlark.Value, deep bool) iter.Seq2[Place, starlark.Value] {
	return func(yield func(Place, starlark.Value) bool) {
		for field, value := range fields {
			if at := (Place{Field: field}); deep && !visit(at, value, yield) || !deep && !yield(at, value) {
				return
			}
		}
	}
}

func visit(at Place, value starlark.Value, yield func(Place, starlark.Value) bool) bool {
	tuple, ok := value.(starlark.Tuple)
	if !ok {
		return yield(at, value)
	}
	for i, item := range tuple {
		if !visit(Place{at.Field, at.path + string(rune(i))}, item, yield) {
			return false
		}
	}
	return true
}

func isNumber(value starlark.Value) bool {
	switch value.(type) {
	case starlark.Int, unknown:
		return true
	}
	return false
}

// encode returns the text that package literal gives a value, but with a mark for each
// unknown and each slot. The value is one that a field can hold.
func encode(value starlark.Value) string {
	switch value := value.(type) {
	case unknown:
		return "_"
	case slot:
		return "_" + strconv.Itoa(value.number)
	case starlark.Tuple:
		items := make([]string, len(value))
		for i, item := range value {
			items[i] = encode(item)
		}
		return literal.Tuple(items...)
	}
	text, _ := literal.Encode(value)
	return text
}

// Split returns the control state and the counters of a memory, given the text of all its
// fields as package literal writes it.
func (a *Automaton) Split(fields []string) (*Control, []Linear, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if len(fields) != len(a.Fields) {
		return nil, nil, fmt.Errorf("%s: a memory has %d fields, not %d", a.name, len(a.Fields), len(fields))
	}
	values := make([]starlark.Value, len(fields))
	for i, text := range fields {
		values[i] = literal.Decode(text)
	}
	a.run.begin(starting, nil)
	counters, err := a.run.counters(values)
	return a.intern(values), counters, err
}

// intern returns the control state of a memory.
func (a *Automaton) intern(memory []starlark.Value) *Control {
	values, fields := slices.Clone(memory), make([]string, len(memory))
	for counter, at := range a.Counters {
		values[at.Field] = replace(values[at.Field], "", func(path string, item starlark.Value) starlark.Value {
			if path == at.path && isNumber(item) {
				return unknown{Counter(counter), &a.run}
			}
			return item
		})
	}
	for i, value := range values {
		if _, isCounter := value.(unknown); !isCounter {
			fields[i] = encode(value)
		}
	}
	key := strings.Join(fields, "\n")
	if a.controls[key] == nil {
		a.controls[key] = &Control{Fields: fields, values: values, steps: make(map[string][]Transition)}
	}
	return a.controls[key]
}

// counters returns the forms of the counters, if they alone hold unknowns.
func (r *run) counters(fields []starlark.Value) ([]Linear, error) {
	a := r.a
	forms := make([]Linear, len(a.Counters))
	for at, value := range places(fields, !a.options.Narrow) {
		form, isInt := formOf(value)
		_, isUnknown := value.(unknown)
		switch counter := slices.Index(a.Counters, at); {
		case counter >= 0 && isInt:
			forms[counter] = form
		case counter >= 0 && (a.options.Narrow || isNumber(value)):
			return nil, r.refuse(Counter(counter), "the counter %s, which does not always hold an int of at most 40 bits", a.placeName(at))
		case isUnknown:
			err := r.refuseWith(adviceFewer, form, "%s, which depends on n or on a counter and cannot be one", a.placeName(at))
			r.Err.needs, r.Err.needed = true, at
			return nil, err
		}
	}
	return forms, nil
}

// CounterName returns what a user calls a counter.
func (a *Automaton) CounterName(counter int) string { return a.placeName(a.Counters[counter]) }

func (a *Automaton) placeName(at Place) string {
	var name strings.Builder
	name.WriteString(program.Name(a.Fields[at.Field]))
	for _, index := range at.path {
		fmt.Fprintf(&name, "[%d]", index)
	}
	return name.String()
}

// Describe returns a control state as a user knows it. A counter within a tuple shows as _.
func (a *Automaton) Describe(c *Control) string {
	return program.Show(func(yield func(name, text string) bool) {
		for field, text := range c.Fields {
			if text != "" && !yield(a.Fields[field], text) {
				return
			}
		}
	})
}
