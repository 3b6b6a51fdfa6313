package automaton

import (
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"bhcheck/internal/script/literal"
)

// A script's values include three kinds that the interpreter does not know: unknown,
// unread and vague. The rewritten script passes each value through [run.plain] or
// [run.shallow] before the interpreter looks at it, unless a rule here covers the case.

// An unknown is an int that depends on n or on counters.
type unknown struct {
	form Linear
	run  *run
}

func (u unknown) String() string       { return "<unknown>" }
func (u unknown) Type() string         { return "unknown int" }
func (u unknown) Freeze()              {}
func (u unknown) Truth() starlark.Bool { return starlark.Bool(!u.run.isZero(u.form)) }
func (u unknown) Hash() (uint32, error) {
	return 0, u.run.refuseWith(adviceCompare, u.form, "n or a counter as a key")
}

// formOf returns the form of an int that is not too large.
func formOf(value starlark.Value) (_ Linear, ok bool) {
	switch value := value.(type) {
	case unknown:
		return value.form, true
	case starlark.Int:
		small, ok := value.Int64()
		return Linear{Const: small}, ok && -largest <= small && small <= largest
	}
	return Linear{}, false
}

func (r *run) number(form Linear) starlark.Value {
	if form.IsConst() {
		return starlark.MakeInt64(form[Const])
	}
	return unknown{form, r}
}

// An object is a value of ours that no operator applies to.
type object struct{ run *run }

func (object) String() string       { return "<object>" }
func (object) Type() string         { return "object" }
func (object) Freeze()              {}
func (object) Truth() starlark.Bool { return true }
func (o object) Hash() (uint32, error) {
	return 0, o.run.refuse(Linear{}, "this value as a key")
}

// isRecord reports whether a value is the memory or the view, or stands in for one.
func isRecord(value starlark.Value) bool { return value.Type() == "memory" || value.Type() == "view" }

// shallow returns a value that the interpreter knows, though its items may not be.
func (r *run) shallow(value starlark.Value, use string) (starlark.Value, error) {
	switch value := value.(type) {
	case *unread:
		return r.shallow(value.read(), use)
	case unknown:
		if known, ok := r.enumerate(value, maxRemainders); ok {
			return known, nil
		}
		return nil, r.refuseWith(adviceFor(use), value.form, "n or a counter %s", use)
	case interval, selection:
		return nil, r.refuseListing("a " + value.Type() + " " + use)
	case vague:
		return nil, r.refuseWith(adviceText, value.cause, "a text that depends on n or on a counter %s", use)
	}
	if isRecord(value) {
		return nil, r.refuse(Linear{}, "the whole memory or view %s", use)
	}
	return value, nil
}

// maxDepth stops plain in a value that holds itself.
const maxDepth = 8

// plain returns a value that the interpreter knows through and through, and charges
// for its size. It replaces items in place, as only this run has those that change, but
// for a tuple with an unknown, which it copies.
func (r *run) plain(value starlark.Value, use string) (starlark.Value, error) {
	return r.plainWithin(value, use, maxDepth)
}

func (r *run) plainWithin(value starlark.Value, use string, depth int) (starlark.Value, error) {
	value, err := r.shallow(value, use)
	if err != nil {
		return nil, err
	} else if depth == 0 {
		return nil, r.refuse(Linear{}, "a value that is nested so deep")
	} else if err := r.charge(length(value)); err != nil {
		return nil, err
	}
	if tuple, ok := value.(starlark.Tuple); ok && hasUnknown(tuple) {
		value = slices.Clone(tuple)
	}
	return value, r.plainItems(value, use, depth-1)
}

func (r *run) plainItems(value starlark.Value, use string, depth int) (err error) {
	// visit settles one item, and stores it again if that has changed it.
	visit := func(item starlark.Value, store func(starlark.Value) error) {
		if err != nil {
			return
		}
		var known starlark.Value
		known, err = r.plainWithin(item, use, depth)
		if _, was := item.(*unread); (was || hasUnknown(item)) && err == nil && store(known) != nil {
			err = r.refuse(Linear{}, "a collection of messages %s while a loop runs over it", use)
		}
	}
	switch value := value.(type) {
	case starlark.Tuple:
		for i, item := range value {
			visit(item, func(known starlark.Value) error { value[i] = known; return nil })
		}
	case *starlark.List:
		for i := range value.Len() {
			visit(value.Index(i), func(known starlark.Value) error { return value.SetIndex(i, known) })
		}
	case *starlark.Dict:
		for _, entry := range value.Items() {
			visit(entry[0], nil) // no key is unread
			visit(entry[1], func(known starlark.Value) error { return value.SetKey(entry[0], known) })
		}
	case *starlark.Set:
		for item := range value.Elements() {
			visit(item, nil)
		}
	}
	return err
}

// hasUnknown reports whether a value, or one in its tuples, is an unknown.
func hasUnknown(value starlark.Value) bool {
	tuple, _ := value.(starlark.Tuple)
	_, is := value.(unknown)
	return is || slices.ContainsFunc(tuple, hasUnknown)
}

// holdable returns a value as a field or a message holds it, with unknowns in its tuples
// unless the reading is narrow. Its own error is a noun phrase.
func (r *run) holdable(value starlark.Value, use string) (_ starlark.Value, err error) {
	sample := value
	if !r.a.options.Narrow && r.mayBeUnknown(value, maxDepth) && size(value, r.items) <= r.items {
		value = replace(value, "", func(_ string, item starlark.Value) starlark.Value { return read(item) })
		sample = replace(value, "", func(_ string, item starlark.Value) starlark.Value {
			if _, ok := item.(unknown); ok {
				return starlark.MakeInt(-largest)
			}
			return item
		})
		sample, err = r.plain(sample, use)
	} else {
		sample, err = r.plain(sample, use)
		value = sample
	}
	if err != nil {
		return nil, err
	} else if _, err := literal.Encode(sample); err != nil {
		return nil, fmt.Errorf("this %s", sample.Type())
	}
	return value, nil
}

// size is the number of items in a value and in those within it, up to a limit.
func size(value starlark.Value, limit int) int {
	total := length(value)
	switch value := value.(type) {
	case starlark.Tuple, *starlark.List, *starlark.Set:
		for item := range starlark.Elements(value.(starlark.Iterable)) {
			if total > limit {
				break
			}
			total += size(item, limit-total)
		}
	case *starlark.Dict:
		for _, entry := range value.Items() {
			if total > limit {
				break
			}
			total += size(entry, limit-total)
		}
	case vague:
		return len(value.sample)
	case *unread:
		return literal.MaxLength
	}
	return total
}

// plenty exceeds every allowance, and its square does not overflow.
const plenty = 1 << 28

// length is the number of items directly in a value.
func length(value starlark.Value) int {
	switch value := value.(type) {
	case starlark.String:
		return len(value)
	case *unread:
		return 0
	case starlark.Indexable:
		return min(value.Len(), plenty)
	case starlark.Sequence:
		return value.Len()
	case starlark.Iterable:
		count := 0
		for range starlark.Elements(value) {
			count++
		}
		return count
	}
	return 0
}
