package script

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"go.starlark.net/starlark"

	"bhcheck/checker/adversary"
	"bhcheck/state"
)

// A field that grows without bound makes the states endless, and a search would
// fill the memory and then the disk before it said so. A growth watches the fields,
// and ends such a search early.
type growth struct {
	instance *Instance
	limit    int // on the ints in one field

	mu      sync.Mutex
	ints    []map[int64]bool // by field
	suspect atomic.Pointer[error]
	steps   atomic.Int64 // since there is a suspect
	probed  atomic.Bool
}

const (
	// longText is the length at which a value is taken to be growing.
	longText = maxText / 4

	// A search with a suspect gets this far, as it may still find a violation.
	graceStates, graceSteps = 400_000, 40_000
)

// newGrowth leaves room for a quadratic clock, and for one that runs through all
// the parameters.
func newGrowth(in *Instance) *growth {
	n := max(in.Model.N, in.values.Told)
	g := &growth{instance: in, limit: 1000 + 16*n*n}
	for _, number := range in.values.Numbers {
		g.limit = min(g.limit+2*min(max(number, -number, 0), plenty), plenty)
	}
	for range in.fields {
		g.ints = append(g.ints, make(map[int64]bool))
	}
	return g
}

// observe takes the fields after a step.
func (g *growth) observe(fields []slot) {
	if g.suspect.Load() != nil {
		g.steps.Add(1)
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	for i, field := range fields {
		if field.text == "" {
			continue
		}
		collect(g.ints[i], field.value)
		if name := g.instance.fields[i]; len(field.text) > longText {
			g.suspect.Store(new(fmt.Errorf("the memory field %s has reached %d characters: does it grow without bound?", name, longText)))
			g.steps.Store(graceSteps) // it would soon be too long to hold
		} else if len(g.ints[i]) > g.limit {
			g.suspect.Store(new(fmt.Errorf("the memory field %s has taken more than %d values: does it grow without bound? "+
				"If it has a limit, declare that with param", name, g.limit)))
		}
	}
}

func collect(ints map[int64]bool, value starlark.Value) {
	switch value := value.(type) {
	case starlark.Int:
		if small, ok := value.Int64(); ok {
			ints[small] = true
		}
	case starlark.Tuple:
		for _, item := range value {
			collect(ints, item)
		}
	}
}

// verdict returns why a search that has seen so many states should end, or nil.
func (g *growth) verdict(ctx context.Context, states int64) error {
	if states > graceStates && g.probed.CompareAndSwap(false, true) {
		g.probe(ctx)
	}
	if suspect := g.suspect.Load(); suspect != nil && (states > graceStates || g.steps.Load() >= graceSteps) {
		return *suspect
	}
	return nil
}

// probe plays a few runs with one edge missing forever, or none. A counter gets in
// moments as far as a breadth-first search would take it in hours.
func (g *growth) probe(ctx context.Context) {
	model := g.instance.Model
	starts, err := adversary.Spread(model, 0)
	if err != nil {
		return
	}
	scenario := &state.Scenario{N: model.N, Starts: starts}
	for _, edge := range []int{state.NoEdge, 0, starts[0] - 1, starts[0], model.N - 1} {
		if edge != state.NoEdge {
			scenario.Missing = []state.Absence{{Edge: edge, From: 1, To: state.Forever}}
		}
		// The search will meet any error itself, and a static ring refuses an absence.
		_, _ = model.Run(ctx, scenario, func(round *state.Round[Memory], _ *state.Config[Memory]) bool {
			return round.Last < 4*g.limit && g.suspect.Load() == nil
		})
	}
}
