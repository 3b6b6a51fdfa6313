package automaton

import (
	"encoding/binary"
	"fmt"
	"slices"

	"go.starlark.net/starlark"
)

func (a *Automaton) announce(c *Control) []Announcement {
	r, fn := &a.run, a.script.message
	switch {
	case c.messages != nil:
	case fn == nil:
		c.messages = []Announcement{{}}
	default:
		tooMany := r.eachPath(fn, func() {
			var (
				said    message
				numbers []Linear
			)
			r.begin(announcing, c.values)
			r.call(fn, func(result starlark.Value) (err error) {
				said, numbers, err = r.message(result)
				return err
			}, memory{object{r}})
			if _, known := a.said[said.text]; !known && r.Err == nil {
				a.said[said.text] = said
			}
			r.Locals = r.usedLocals(numbers...)
			c.messages = append(c.messages, Announcement{r.Path, said.text, numbers})
		})
		if tooMany != nil {
			c.messages = []Announcement{{Path: *tooMany}}
		}
	}
	return c.messages
}

// step returns the distinct transitions on the views that look allows.
func (a *Automaton) step(c *Control, look func(*sight)) (steps []Transition) {
	type key struct {
		Effect
		next  *Control
		reads FieldSet
		err   Error
		forms string
	}
	r, fn, seen := &a.run, a.script.step, make(map[key]bool)
	var forms []byte
	tooMany := r.eachPath(fn, func() {
		var t Transition
		r.begin(acting, c.values)
		look(&r.sight)
		r.call(fn, func(result starlark.Value) error { return r.finishStep(c, result, &t) }, memory{object{r}}, view{object{r}})
		r.Locals = r.usedLocals(t.Claim, touching(t.Update...))
		t.Path = r.Path
		forms = appendForms(appendForms(appendForms(forms[:0], t.Claim), t.Update...), t.Guards...)
		forms = appendLocals(forms, t.Locals)
		k := key{Effect: t.Effect, next: t.Next, reads: t.Reads, forms: string(forms)}
		if t.Err != nil {
			k.err = *t.Err
		}
		if !seen[k] {
			seen[k], steps = true, append(steps, t)
		}
	})
	if tooMany != nil {
		return []Transition{{Path: *tooMany}}
	}
	return steps
}

func appendForms(data []byte, forms ...Linear) []byte {
	for _, form := range forms {
		for position, factor := range &form {
			if factor != 0 {
				data = binary.AppendVarint(append(data, byte(position)), factor)
			}
		}
		data = append(data, endOfForm)
	}
	return data
}

// These bytes are no positions.
const (
	endOfForm = 0xff - iota
	startOfLocal
)

func appendLocals(data []byte, locals []Local) []byte {
	for _, local := range locals {
		data = appendForms(append(data, startOfLocal), local.Dividend, Linear{local.Divisor, int64(local.Peer), int64(local.Number)})
	}
	return data
}

func (r *run) finishStep(from *Control, result starlark.Value, t *Transition) error {
	result, err := r.shallow(result, "as the result of step")
	if err != nil {
		return err
	}
	if _, isBool := result.(starlark.Bool); !isBool && result != starlark.None {
		return fmt.Errorf("step returns a %s", result.Type())
	}
	r.enumerateControl()
	update, err := r.counters(r.fields)
	if err != nil {
		return err
	}
	*t = Transition{Next: from, Update: update, Claim: r.claim, Effect: r.Effect}
	for field, value := range r.fields {
		if r.Writes.Has(field) && (from.Fields[field] != "" || !isNumber(value)) {
			t.Next = r.a.intern(r.fields)
			break
		}
	}
	return nil
}

// enumerateControl gives a value to each remainder with few values that is left in a
// place that is no counter.
func (r *run) enumerateControl() {
	for field, value := range r.fields {
		if !r.Writes.Has(field) || !hasUnknown(value) {
			continue
		}
		r.fields[field] = replace(value, "", func(path string, item starlark.Value) starlark.Value {
			if u, ok := item.(unknown); ok && !slices.Contains(r.a.Counters, Place{field, path}) {
				item, _ = r.enumerate(u, fewValues)
			}
			return item
		})
	}
}
