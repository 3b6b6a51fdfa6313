package automaton

import (
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// sequences returns the items of two tuples, or of two lists.
func sequences(x, y starlark.Value) (xs, ys []starlark.Value, ok bool) {
	switch x := x.(type) {
	case starlark.Tuple:
		y, ok := y.(starlark.Tuple)
		return x, y, ok
	case *starlark.List:
		if y, ok := y.(*starlark.List); ok {
			return slices.Collect(x.Elements()), slices.Collect(y.Elements()), true
		}
	}
	return nil, nil, false
}

// mayBeUnknown reports whether a value, or one in its tuples and lists, is an unknown or
// might be read as one.
func (r *run) mayBeUnknown(value starlark.Value, depth int) bool {
	switch value := value.(type) {
	case unknown:
		return true
	case *unread:
		return hasSlots(r.sight.peers[value.peer])
	case starlark.Tuple, *starlark.List:
		for item := range starlark.Elements(value.(starlark.Iterable)) {
			if r.items--; r.items > 0 && depth > 0 && r.mayBeUnknown(item, depth-1) {
				return true
			}
		}
	}
	return false
}

// ordered compares two sequences by their first items that differ, as the interpreter does.
func (r *run) ordered(op syntax.Token, xs, ys []starlark.Value) (starlark.Value, error) {
	for i := range min(len(xs), len(ys)) {
		if equal, err := r.equal(xs[i], ys[i], maxDepth-1); err != nil {
			return nil, err
		} else if !equal {
			return r.binary(op, xs[i], ys[i])
		}
	}
	return r.binary(op, starlark.MakeInt(len(xs)), starlark.MakeInt(len(ys)))
}

// A ranking is the arguments of min, max or sorted.
type ranking struct {
	items   []starlark.Value
	key     starlark.Callable
	reverse bool
}

func newRanking(name string, args starlark.Tuple, kwargs []starlark.Tuple) (k ranking, ok bool) {
	options := []any{"key?", &k.key}
	if k.reverse = name == "max"; name == "sorted" {
		options = append(options, "reverse?", &k.reverse)
	}
	if k.items, ok = args, name != "sorted"; len(args) == 1 {
		items := read(args[0])
		k.items, _, ok = sequences(items, items)
	}
	return k, ok && len(k.items) > 0 && starlark.UnpackArgs(name, nil, kwargs, options...) == nil
}

// rank is min, max or sorted. Like the interpreter's, it keeps equal items in their order.
func (r *run) rank(name string, k ranking) (starlark.Value, error) {
	var items, keys []starlark.Value
	before := syntax.LT
	if k.reverse {
		before = syntax.GT
	}
	for _, item := range k.items {
		key, err := item, r.charge(len(k.items))
		if k.key != nil && err == nil {
			key, err = starlark.Call(&r.thread, k.key, starlark.Tuple{item}, nil)
		}
		at := len(keys)
		for ; at > 0 && err == nil; at-- {
			var earlier starlark.Value
			if earlier, err = r.binary(before, key, keys[at-1]); earlier != starlark.True {
				break
			}
		}
		if err != nil {
			return nil, err
		}
		if items, keys = slices.Insert(items, at, item), slices.Insert(keys, at, key); name != "sorted" {
			items, keys = items[:1], keys[:1]
		}
	}
	if name != "sorted" {
		return items[0], nil
	}
	return starlark.NewList(items), r.alike(keys)
}

// alike refuses keys that are not all of one shape. The interpreter sorts by other
// comparisons, of which one might then fail.
func (r *run) alike(keys []starlark.Value) error {
	shape := func(key starlark.Value) string {
		return encode(replace(key, "", func(_ string, item starlark.Value) starlark.Value {
			if isNumber(item) {
				return starlark.None
			} else if isFlat(item) && item != starlark.None {
				return starlark.String(item.Type())
			}
			_ = r.refuse(Linear{}, "a sort by these keys") // it is kept in the run
			return starlark.None
		}))
	}
	for i, key := range keys {
		known, err := r.holdable(key, "as a key")
		if keys[i] = known; err != nil || shape(known) != shape(keys[0]) {
			return r.refuse(Linear{}, "a sort by keys of different kinds")
		}
	}
	return nil
}
