package script

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"bhcheck/internal/formula"
	"bhcheck/internal/script/program"
	"bhcheck/state"
)

// requireUnknownN returns an error unless the agents are the same program on every ring.
// None of their functions may name n, and all else that they are given must come out the
// same when the top level runs for other sizes, however it is computed.
func (in *Instance) requireUnknownN(ctx context.Context) error {
	const declared = "and the script declares knows_n = False"
	own := in.givens()
	for _, part := range own {
		for _, fn := range part.functions {
			for _, name := range within[*syntax.Ident](fn) {
				if name.Name == "n" && scope(name) == resolve.Predeclared {
					return in.script.errorAt(name.NamePos, "%s reads n, %s", part.name, declared)
				}
			}
		}
	}
	for _, n := range append(SampleSizes(), in.Model.N-1, in.Model.N+1, state.MaxNodes) {
		if n == in.Model.N || n < state.MinNodes {
			continue
		}
		other, err := in.script.rehearse(ctx, n, Values{Told: n, Numbers: in.values.Numbers, Names: in.values.Names})
		if _, stopped := errors.AsType[*StoppedError](err); stopped {
			return err
		} else if err != nil {
			continue // a script need not suit every size
		}
		if what, at := difference(own, other.givens()); what != "" {
			return in.script.errorAt(at, "%s differs between n=%d and n=%d, %s", what, in.Model.N, n, declared)
		}
	}
	return nil
}

// givens returns all that agents are given.
func (in *Instance) givens() (parts []*reach) {
	add := func(name, call, text string) {
		parts = append(parts, &reach{name: name, facts: []fact{{text, origin{name, in.declaredAt[call]}}}})
	}
	for _, p := range in.params {
		preset := fmt.Sprint(p.Choices)
		if p.Choices == nil {
			preset = fmt.Sprint(formula.Eval(p.Default, in.values.Told))
		}
		add("the default of the parameter "+p.Name, "param "+p.Name, preset)
	}
	for name, text := range in.blank.all() {
		add("the first value of "+program.Describe(name), "memory", text)
	}
	add("the number of pebbles", "algorithm", fmt.Sprint(in.Model.Pebbles))
	for _, hook := range []struct {
		name string
		fn   *starlark.Function
	}{{"init", in.init}, {"message", in.message.Function}, {in.script.entry(), in.step.Function}} {
		if hook.fn != nil {
			parts = append(parts, in.reachOf(hook.name, hook.fn))
		}
	}
	return parts
}

// difference names the first thing that is not the same in two programs, or returns "".
func difference(one, other []*reach) (what string, at syntax.Position) {
	for _, pair := range [][2][]*reach{{one, other}, {other, one}} {
		for _, part := range pair[0] {
			var facts []fact
			if i := slices.IndexFunc(pair[1], func(r *reach) bool { return r.name == part.name }); i >= 0 {
				facts = pair[1][i].facts
			}
			for i, f := range part.facts {
				switch {
				case i < len(facts) && f.text == facts[i].text:
				case f.via.name == part.name:
					return part.name, f.via.at
				default:
					return fmt.Sprintf("%s, which %s uses,", f.via.name, part.name), f.via.at
				}
			}
		}
	}
	return "", at
}
