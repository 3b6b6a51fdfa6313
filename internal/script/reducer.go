package script

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"slices"

	"bhcheck/internal/hooks"
	"bhcheck/properties"
	"bhcheck/state"
)

// A reducer guesses from a sample of runs, and then from the searches that prove it wrong.
type reducer struct {
	*Instance
	model *state.Model[Memory, Message]
	spec  *properties.Spec[Memory]
	usage *usage // nil until the first guess

	learnt *reduced // the last reduction to add to usage, until the next guess
	misses [pebblesBit + 1]int
}

// A counter that has made so many guesses wrong is never stopped, and a field that has made
// more wrong is never forgotten.
const maxStopped, maxForgotten = 6, 16

// Hooks is for [hooks.Of].
func (a algorithm) Hooks() hooks.Hooks[Memory, Message] {
	return hooks.Hooks[Memory, Message]{Anchor: a.Anchor, NewReducer: a.newReducer}
}

// newReducer knows only the instance's own spec, since it must see what the conditions read.
func (a algorithm) newReducer(model *state.Model[Memory, Message], spec *properties.Spec[Memory]) hooks.Reducer[Memory, Message] {
	if len(a.fields) >= pebblesBit || spec != a.Spec && len(spec.Invariants)+len(spec.Goals) > 0 {
		return nil
	}
	return &reducer{Instance: a.Instance, model: model, spec: spec}
}

func (r *reducer) Guess(ctx context.Context) string {
	if r.usage == nil {
		r.usage = newUsage(len(r.fields))
		r.usage.nodes, r.usage.data = int64(r.Model.N), r.reasons
		r.sample(ctx)
	}
	var wrong, kept fieldSet
	if r.learnt != nil {
		wrong, r.learnt = fieldSet(r.learnt.wrong.Load()), nil
	}
	if wrong == math.MaxUint64 {
		return ""
	}
	for field := range r.misses {
		if wrong.has(field) {
			r.misses[field]++
		}
		if r.misses[field] > maxForgotten {
			kept |= 1 << field
		}
	}
	if slices.Max(r.misses[:]) > maxForgotten+1 {
		return "" // not even that has helped
	}
	f := newFlow(r.usage, kept)
	f.generalize()
	g := f.guess()
	g.Limits = slices.DeleteFunc(g.Limits, func(l limit) bool { return r.misses[l.Field] > maxStopped })
	g.Ties = slices.DeleteFunc(g.Ties, func(t tie) bool { return r.misses[t.Field] > maxStopped })
	return g.String()
}

func (g *guess) String() string {
	text, _ := json.Marshal(g) // it has only numbers and strings
	return string(text)
}

var errForeignGuess = errors.New("the reduction does not fit the script")

func (r *reducer) Reduce(text string, learns bool) (*hooks.Reduction[Memory, Message], error) {
	g := new(guess)
	outside := func(u rule) bool { return max(u.Anchor, u.Counter) >= len(r.fields) }
	loose := func(t tie) bool { return min(t.Field, t.Base) < 0 || max(t.Field, t.Base) >= len(r.fields) }
	if json.Unmarshal([]byte(text), g) != nil || outside(g.Otherwise) || slices.ContainsFunc(g.Rules, outside) || slices.ContainsFunc(g.Ties, loose) {
		return nil, errForeignGuess
	}
	a := newReduced(r.Instance, g, nil)
	if learns {
		a.usage, r.learnt = r.usage, a
	}
	if watch := r.growth.Load(); watch != nil {
		watch.restart(newReduced(r.Instance, g, nil))
	}
	return &hooks.Reduction[Memory, Message]{Algorithm: a, Spec: a.rewrite(r.spec), Wrong: func() bool { return a.wrong.Load() != 0 }}, nil
}
