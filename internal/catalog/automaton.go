package catalog

import (
	"cmp"
	_ "embed"
	"fmt"
	"slices"

	"bhcheck/algorithms"
	"bhcheck/internal/automaton"
)

//go:embed scripts/gather_locate.star
var gatherLocateScript string

// Automaton reads the algorithm with the parameters that a user has set, in place of those
// of the options. A built-in is read from a script that has the same runs.
func (a *Algorithm) Automaton(options automaton.Options, params map[string]string) (*automaton.Automaton, error) {
	params, err := a.spell(params)
	if err != nil {
		return nil, err
	}
	options.Expressions, options.Names = params, params
	if a.Scripted {
		return automaton.New(a.Name, a.Text, options)
	}
	if a.Text == "" {
		return nil, fmt.Errorf("%s exists only as Go code, and a proof needs a script", a.Name)
	} else if variant := params["variant"]; variant != "" && variant != string(algorithms.Standard) {
		return nil, fmt.Errorf("the variant %s exists only as Go code, and a proof needs a script", variant)
	}
	for _, p := range a.Params {
		params[p.Name] = cmp.Or(params[p.Name], p.Default)
	}
	if params["built-in"] = a.Name; a.Name == "backward-cp" {
		options.Families = backwardStarts()
	}
	return automaton.New(a.Name, a.Text, options)
}

// backwardStarts returns those of [algorithms.BackwardCP]. The pair is on any node, and the
// third agent has either died beyond its pebble, or is probing the next node.
func backwardStarts() (families []automaton.Family) {
	const leader, retroguard, prober = 0, 1, 2 // as the script's init gives them
	node := func(shift int64) automaton.Linear {
		return automaton.Linear{automaton.Const: 1 + shift, automaton.FirstCounter: 1}
	}
	safe := func(shift int64) automaton.Path {
		return automaton.Path{Guards: []automaton.Linear{{automaton.Const: -2 - shift, automaton.N: 1, automaton.FirstCounter: -1}}}
	}
	last := automaton.Linear{automaton.Const: -1, automaton.N: 1}
	for third := range 3 {
		ids := slices.Delete([]int{0, 1, 2}, third, third+1)
		pair := []automaton.Placed{{ID: ids[0], Node: node(0), Memory: leader}, {ID: ids[1], Node: node(0), Memory: retroguard}}
		all := append(slices.Clip(pair), automaton.Placed{ID: third, Node: node(1), Memory: prober, Bare: true})
		families = append(families,
			automaton.Family{Path: safe(0), Variables: 1, Agents: pair, Pebbles: []automaton.Linear{last}},
			automaton.Family{Path: safe(1), Variables: 1, Agents: all, Pebbles: []automaton.Linear{node(0)}})
	}
	return families
}
