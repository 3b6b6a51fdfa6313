package viewer

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"bhcheck/internal/catalog"
	"bhcheck/internal/input"
	"bhcheck/state"
)

// A Menu is the algorithms that a page may ask for runs of.
type Menu struct {
	Given   *catalog.Algorithm // which may be a script
	BuiltIn bool               // those too
}

func (m *Menu) names() []string {
	if !m.BuiltIn {
		return []string{m.Given.Name}
	} else if names := catalog.Names(); !slices.Contains(names, m.Given.Name) {
		return append(names, m.Given.Name)
	}
	return catalog.Names()
}

// open passes on only the name of a built-in, since catalog.Open would run any script on the disk.
func (m *Menu) open(name string) (*catalog.Algorithm, error) {
	switch {
	case name == m.Given.Name:
		return m.Given, nil
	case slices.Contains(m.names(), name):
		return catalog.Open(name)
	default:
		return nil, input.Unknown("algorithm", name, m.names())
	}
}

// subject builds the model that a scenario from a request names, and stamps it.
func (m *Menu) subject(ctx context.Context, scenario *state.Scenario) (catalog.Subject, error) {
	if scenario == nil {
		return nil, errors.New("the request has no scenario")
	}
	algorithm, err := m.open(cmp.Or(scenario.Algorithm, catalog.Default))
	if err != nil {
		return nil, err
	}
	subject, err := algorithm.AtContext(ctx, scenario.N, algorithm.SettingsFor(scenario))
	if err != nil {
		return nil, err
	}
	subject.Stamp(scenario)
	return subject, nil
}

// offers are what the form for a new run lists.
type offers struct {
	Algorithms  []offer          `json:"algorithms"`
	Adversaries []adversaryOffer `json:"adversaries"`
}

type offer struct {
	Name   string          `json:"name"`
	Params []catalog.Param `json:"params,omitempty"`
}

type adversaryOffer struct {
	Name     string `json:"name"`
	Argument string `json:"argument,omitempty"`
	About    string `json:"about"`
	Places   bool   `json:"places,omitempty"` // it has a placement of its own
}

func (m *Menu) offers(context.Context, *struct{}) (*offers, error) {
	all := new(offers)
	for _, name := range m.names() {
		a, err := m.open(name)
		if err != nil {
			return nil, err
		}
		all.Algorithms = append(all.Algorithms, offer{a.Name, a.Params})
	}
	for _, a := range catalog.Adversaries() {
		all.Adversaries = append(all.Adversaries, adversaryOffer{a.Name, a.Argument, a.About, a.Name == catalog.LowerBound})
	}
	return all, nil
}
