package script

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"bhcheck/internal/script/program"
	"bhcheck/properties"
	"bhcheck/state"
)

// Values are what a script is run with.
type Values struct {
	Told    int               // the size of the ring, as agents know it
	Numbers map[string]int    // of parameters, by name
	Names   map[string]string // of parameters that have choices
}

// An Instance is a script on a ring of one size.
type Instance struct {
	Model *state.Model[Memory, Message]
	Spec  *properties.Spec[Memory]

	script *Script
	values Values
	silent bool // print does nothing

	about      string
	params     []Param
	fields     []string
	reasons    fieldSet // see [program.Program.IsReason]
	blank      Memory   // as declared
	initial    []Memory // by identifier
	conditions []*condition
	callbacks  []*starlark.Function
	declaredAt map[string]syntax.Position // by "algorithm", "memory", or "param" and its name

	init, starts *starlark.Function
	message      function[Message]
	anchor       function[anchor]
	step         function[decision]
	stepper      *starlark.Function // step itself, or what stands in for it or for program

	supervisor supervisor
	growth     atomic.Pointer[growth]  // nil outside a search
	failure    atomic.Pointer[failure] // the first outside init, message and step
}

// At is [Script.AtContext] with a context that never ends.
func (s *Script) At(n int, values Values) (*Instance, error) {
	return s.AtContext(context.Background(), n, values)
}

// AtContext runs the script for a ring of n nodes, under [Supervise].
func (s *Script) AtContext(ctx context.Context, n int, values Values) (*Instance, error) {
	in := newInstance(s, n, values)
	return Supervise(ctx, in, func() (*Instance, error) { return in.setUp(ctx) })
}

// Warnings returns those of the script.
func (in *Instance) Warnings() []string { return in.script.warnings }

func (in *Instance) setUp(ctx context.Context) (*Instance, error) {
	s := in.script
	if err := in.declare(); err != nil {
		return nil, err
	}
	if in.Model.UnknownN {
		if err := in.requireUnknownN(ctx); err != nil {
			return nil, err
		}
	}
	if !slices.EqualFunc(in.params, s.Params, func(p, q Param) bool {
		return p.Name == q.Name && p.Default == q.Default && slices.Equal(p.Choices, q.Choices)
	}) {
		return nil, fmt.Errorf(`%s: the parameters or their defaults change from one run of the script to another; write a default that depends on n in quotes, as in "2n"`, s.name)
	}
	in.Model.TellsLosers = in.mayReadLost()
	if err := in.initialize(); err != nil {
		return nil, err
	}
	if err := in.listStarts(); err != nil {
		return nil, err
	}
	return in, in.Model.Validate()
}

func newInstance(s *Script, n int, values Values) *Instance {
	in := &Instance{script: s, values: values, Spec: &properties.Spec[Memory]{Anonymous: true}, declaredAt: make(map[string]syntax.Position)}
	in.Model = &state.Model[Memory, Message]{Algorithm: algorithm{in}, N: n, ToldN: values.Told}
	return in
}

const noEntry = "the script must define step(me, view), or else program(me, view)"

// declare runs the top level, and finds the functions that it defines.
func (in *Instance) declare() error {
	globals, err := in.execute()
	if err != nil {
		return err
	}
	if in.Model.Agents == 0 {
		return fmt.Errorf(`%s: the script must declare itself, as in algorithm(agents = 3, communication = "f2f", starts = "co-located")`, in.script.name)
	}
	for _, f := range []struct {
		fn     **starlark.Function
		name   string
		params []string
	}{
		{&in.init, "init", []string{"me", "id"}},
		{&in.message.Function, "message", []string{"me"}},
		{&in.step.Function, in.script.entry(), []string{"me", "view"}},
		{&in.anchor.Function, "anchor", []string{"me"}},
	} {
		if *f.fn, err = in.callback(f.name, globals[f.name], f.params...); err == nil {
			continue
		} else if fn, ok := globals[f.name].(*starlark.Function); ok {
			return in.script.errorAt(fn.Position(), "%v", err)
		}
		return fmt.Errorf("%s: %w", in.script.name, err)
	}
	switch {
	case in.step.Function == nil:
		for _, name := range globals.Keys() {
			hook := nearestHook(name)
			if fn, ok := globals[name].(*starlark.Function); ok && name != program.Step && (hook == "step" || hook == "program") {
				return in.script.errorAt(fn.Position(), "%s; should %s be named %q?", noEntry, name, hook)
			}
		}
		return fmt.Errorf("%s: %s", in.script.name, noEntry)
	case in.message.Function != nil && in.Model.Communication == state.Vision:
		return in.script.errorAt(in.message.Position(), "the vision model has no messages")
	}
	in.forget()
	if in.stepper = in.step.Function; in.script.program == nil {
		return nil
	}
	in.stepper = globals[program.Step].(*starlark.Function)
	return in.addHiddenFields()
}

// initialize works out the first memories now, where an error can be returned.
func (in *Instance) initialize() error {
	for id := range in.Model.Agents {
		var known starlark.Value = starlark.MakeInt(id)
		if in.Model.Anonymous {
			known = starlark.None
		}
		changes, err := in.callInit(known)
		if err != nil {
			return fmt.Errorf("%w\n    for agent %d, with memory %s", err, id, in.blank)
		}
		in.initial = append(in.initial, in.blank.after(changes))
	}
	return nil
}

func (in *Instance) callInit(id starlark.Value) (patch, error) {
	if in.init == nil {
		return nil, nil
	}
	c := in.begin(roundAllowance, in.blank.answer)
	defer c.end()
	me := c.ownMemory()
	result, err := c.invoke(in.init, me, id)
	if err == nil && result != starlark.None {
		err = in.script.badResult(in.init, result, "nothing: it sets the fields of its first argument")
	}
	return me.changes(), err
}

// listStarts calls the function that gives the starts, if there is one.
func (in *Instance) listStarts() error {
	if in.starts == nil {
		return nil
	}
	c := in.begin(setupAllowance, nil)
	defer c.end()
	result, err := c.invoke(in.starts, starlark.MakeInt(in.Model.N))
	if err != nil {
		return err
	}
	placements, ok := intLists(result)
	if !ok || slices.ContainsFunc(placements, func(nodes []int) bool { return len(nodes) != in.Model.Agents }) {
		return in.script.badResult(in.starts, result, fmt.Sprintf("a list of starts, each a list of %d nodes", in.Model.Agents))
	}
	first := 1
	if in.Model.Hole == state.Emerging {
		first = 0
	}
	for _, nodes := range placements {
		if slices.Min(nodes) < first || slices.Max(nodes) >= in.Model.N {
			return in.script.errorAt(in.starts.Position(), "the start %v is not on the safe nodes %d to %d", nodes, first, in.Model.N-1)
		}
	}
	if len(placements) == 0 {
		return in.script.errorAt(in.starts.Position(), "there is no start at n=%d", in.Model.N)
	}
	slices.SortFunc(placements, slices.Compare)
	placements = slices.CompactFunc(placements, slices.Equal)
	in.Model.Starts = func(yield func(state.Start[Memory]) bool) {
		for _, nodes := range placements {
			if !yield(in.start(nodes)) {
				return
			}
		}
	}
	return nil
}

func (in *Instance) start(nodes []int) state.Start[Memory] {
	agents := make([]state.Agent[Memory], len(nodes))
	for id, node := range nodes {
		agents[id] = in.Model.NewAgent(id, node)
	}
	return state.Start[Memory]{Agents: agents}
}

func intLists(value starlark.Value) (lists [][]int, ok bool) {
	outer, ok := value.(starlark.Iterable)
	if !ok {
		return nil, false
	}
	for item := range starlark.Elements(outer) {
		inner, ok := item.(starlark.Indexable)
		if !ok || inner.Len() > state.AgentLimit {
			return nil, false
		}
		list := make([]int, inner.Len())
		for i := range list {
			if starlark.AsInt(inner.Index(i), &list[i]) != nil {
				return nil, false
			}
		}
		lists = append(lists, list)
	}
	return lists, true
}

// forget empties the memos. That of step gets half their budget.
func (in *Instance) forget() {
	half := memoBudget() / 2
	share := half / int64(2+2*len(in.conditions))
	in.step.reset(half)
	in.message.reset(share)
	in.anchor.reset(share)
	for _, k := range in.conditions {
		k.when.reset(share)
		k.check.reset(share)
	}
}
