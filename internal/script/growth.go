package script

import (
	"context"
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"go.starlark.net/starlark"

	"bhcheck/checker/adversary"
	"bhcheck/internal/script/literal"
	"bhcheck/internal/script/program"
	"bhcheck/state"
)

// A field that grows without bound makes the states endless, and a search would
// fill the memory and then the disk before it said so. A growth watches the fields,
// and ends such a search early.
type growth struct {
	instance *Instance
	limit    int // on the ints in one field

	mu      sync.Mutex
	model   *state.Model[Memory, Message] // that is searched
	probeAt atomic.Int64                  // states, or MaxInt64 after the probe
	ints    []map[int64]bool              // by field
	boards  map[state.Mark]bool
	suspect atomic.Pointer[error]
	steps   atomic.Int64 // since there is a suspect
}

const (
	// longText is the length at which a value is taken to be growing.
	longText = literal.MaxLength / 4

	// A search with a suspect gets this far, as it may still find a violation.
	graceStates, graceSteps = 400_000, 40_000

	// By then the checker has tried to reduce the script, which may bound the field.
	leastStates = 60_000

	// A whiteboard often holds several numbers, so it may take so many times the values of a field.
	boardsPerInt = 128

	// urgent stands for more steps than any search takes.
	urgent = math.MaxInt64 / 2
)

// plausibleValues returns how many a field may take. It leaves room for a quadratic clock,
// and for one that runs through all the parameters.
func plausibleValues(in *Instance) int {
	n := max(in.Model.N, in.values.Told)
	limit := 1000 + 16*n*n
	for _, number := range in.values.Numbers {
		limit = min(limit+2*min(max(number, -number, 0), plenty), plenty)
	}
	return limit
}

func newGrowth(in *Instance) *growth {
	g := &growth{instance: in, limit: plausibleValues(in)}
	g.restart(algorithm{in})
	g.probeAt.Store(graceStates)
	return g
}

// restart forgets all, for the search of another form of the algorithm. A reduced one
// gets through far more states in the time that the probe takes.
func (g *growth) restart(a state.Algorithm[Memory, Message]) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.model, g.ints, g.boards = new(*g.instance.Model), nil, make(map[state.Mark]bool)
	g.model.Algorithm = a
	for range g.instance.fields {
		g.ints = append(g.ints, make(map[int64]bool))
	}
	g.suspect.Store(nil)
	g.steps.Store(0)
	g.probeAt.Store(50 * graceStates)
}

// observe takes the fields after a step that the interpreter has made, and its action.
func (g *growth) observe(fields []slot, action state.Action) {
	for i, field := range fields {
		if field.text != "" {
			g.hold(i, field.text, field.value)
		}
	}
	if !action.Write || g.suspect.Load() != nil {
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.boards[action.Value] = true; len(g.boards) > boardsPerInt*g.limit {
		g.suspect.Store(new(fmt.Errorf("the whiteboards have taken more than %d values: do they grow without bound?", boardsPerInt*g.limit)))
		g.steps.Store(urgent)
	}
}

// observeSteps takes the counters that any step has changed without reading them.
func (g *growth) observeSteps(after Memory, changes patch) {
	for _, c := range changes {
		if c.text != "" {
			continue
		}
		if value, ok := smallInt(after.field(c.field)); ok {
			g.hold(c.field, "", starlark.MakeInt64(value))
		}
	}
}

func (g *growth) hold(field int, text string, value starlark.Value) {
	if g.suspect.Load() != nil {
		g.steps.Add(1)
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	collect(g.ints[field], value)
	if name := program.Describe(g.instance.fields[field]); len(text) > longText {
		g.suspect.Store(new(fmt.Errorf("%s has reached %d characters: does it grow without bound?", name, longText)))
		g.steps.Store(urgent) // it would soon be too long to hold
	} else if len(g.ints[field]) > g.limit {
		g.suspect.Store(new(fmt.Errorf("%s has taken more than %d values: does it grow without bound? "+
			"If it has a limit, declare that with param", name, g.limit)))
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
	if at := g.probeAt.Load(); states > at && g.probeAt.CompareAndSwap(at, math.MaxInt64) {
		g.probe(ctx)
	}
	if suspect := g.suspect.Load(); suspect != nil && (states > graceStates || states > leastStates && g.steps.Load() >= graceSteps || g.steps.Load() >= urgent) {
		return *suspect
	}
	return nil
}

// probe plays a few runs with one edge missing forever, or none. A counter gets in
// moments as far as a breadth-first search would take it in hours.
func (g *growth) probe(ctx context.Context) {
	g.mu.Lock()
	model := g.model
	g.mu.Unlock()
	starts, err := adversary.Spread(model, 0)
	if err != nil {
		return
	}
	last := 4 * g.limit
	if model.Events() {
		last *= 2 * model.Agents // a step and an arrival for each
	}
	scenario := &state.Scenario{N: model.N, Starts: starts}
	for _, edge := range []int{state.NoEdge, 0, starts[0] - 1, starts[0], model.N - 1} {
		if edge != state.NoEdge {
			scenario.Missing = []state.Absence{{Edge: edge, From: 1, To: state.Forever}}
		}
		// The search will meet any error itself, and a static ring refuses an absence.
		_, _ = model.Run(ctx, scenario, func(round *state.Round[Memory], _ *state.Config[Memory]) bool {
			return round.Last < last && g.suspect.Load() == nil
		})
	}
}
