package catalog

import (
	"cmp"
	_ "embed"
	"fmt"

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
	params["built-in"] = a.Name
	return automaton.New(a.Name, a.Text, options)
}
