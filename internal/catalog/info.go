package catalog

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"bhcheck/internal/input"
	"bhcheck/properties"
	"bhcheck/state"
)

// Info describes a [Subject].
type Info struct {
	Algorithm *Algorithm
	Settings  // its Warnings include those of a script

	N, Agents     int
	Communication state.Communication
	Ring          state.Ring // in force, whereas Settings.Ring may be empty
	Placement     state.Placement
	Assumptions   state.Assumptions // in force, whereas Settings.Overrides has only the changes

	Properties            []Property
	Goals                 []string
	RoundBound, MoveBound properties.Bound
}

// A Property is one that a [Subject] can be checked for.
type Property struct {
	Name  string `json:"name"`
	About string `json:"about,omitempty"`

	// Place is the file and line of a script's invariant that is meant to apply in some
	// round. It is empty for one that only forbids the rounds that it picks.
	Place string `json:"-"`
}

func (s *subject[M, S]) Info() Info {
	m := s.model
	info := Info{
		Algorithm: s.algorithm, Settings: s.settings,
		N: m.N, Agents: m.Agents, Communication: m.Communication, Ring: m.Ring, Placement: m.Placement,
		Assumptions: m.Assumptions, Properties: standardProperties(m.Assumptions),
		RoundBound: s.spec.MaxRounds, MoveBound: s.spec.MaxMoves,
	}
	for _, invariant := range s.spec.Invariants {
		p := Property{Name: invariant.Name, About: invariant.About}
		if s.script != nil {
			p.Place = s.script.Place(p.Name)
		}
		info.Properties = append(info.Properties, p)
	}
	for _, goal := range s.spec.Goals {
		info.Goals = append(info.Goals, goal.Name)
	}
	if s.script != nil {
		info.Warnings = slices.Concat(info.Warnings, s.script.Warnings())
	}
	return info
}

// standardProperties returns those that every algorithm has under some assumptions.
func standardProperties(a state.Assumptions) []Property {
	runs, goal := "every run", " has a correct claim"
	if a.Events() {
		runs = "every fair run"
	}
	if a.Hole == state.Emerging {
		runs += " in which the hole wakes"
	}
	if a.Success == state.SuccessOfAll {
		goal += " and leaves no agent active"
	}
	standard := []Property{
		{Name: properties.Safety, About: "every claim is correct"},
		{Name: properties.Termination, About: runs + goal},
	}
	if !a.Events() {
		standard = append(standard, Property{Name: properties.RoundBound, About: runs + goal + " within the bound on rounds"})
	}
	return append(standard, Property{Name: properties.MoveBound, About: runs + goal + " within the bound on moves"})
}

// HasRounds reports whether runs have a cost in rounds, which events do not.
func (i Info) HasRounds() bool { return !i.Assumptions.Events() }

// MatchProperty returns the name of a property, given in any letter case.
func (i Info) MatchProperty(name string) (string, error) {
	if !i.HasRounds() && strings.EqualFold(strings.TrimSpace(name), properties.RoundBound) {
		return "", NoRounds(i.Assumptions.Scheduler, "the property "+properties.RoundBound, properties.MoveBound)
	}
	return input.Match("property", name, i.PropertyNames())
}

// PropertyNames returns the names of the Properties.
func (i Info) PropertyNames() []string {
	return namesOf(i.Properties, func(p Property) string { return p.Name })
}

// Assignments returns the parameters that are set, each as NAME=VALUE.
func (i Info) Assignments() []string {
	return namesOf(slices.Sorted(maps.Keys(i.Params)), func(name string) string { return name + "=" + i.Params[name] })
}

// caption names the algorithm, its settings and the size of the ring.
func (i Info) caption() string {
	parts := append([]string{i.Algorithm.Name}, i.Assignments()...)
	if i.Ring == state.Static {
		parts = append(parts, "static ring")
	}
	parts = append(parts, i.Assumptions.Departures()...)
	parts = append(parts, fmt.Sprintf("n=%d", i.N))
	if told, _ := i.Told(i.N); told != i.N {
		parts = append(parts, fmt.Sprintf("told a size of %d", told))
	}
	return strings.Join(parts, ", ")
}

// Identity is equal for two subjects exactly when saved work on one serves the
// other. It goes by values, so 6n and 6*n are alike, and by a script's text and not
// its path. Stored files depend on it.
func (i Info) Identity() string {
	// The subject was built from these expressions, so they evaluate.
	told, _ := i.Told(i.N)
	values, _ := i.Algorithm.Evaluate(told, i.Params)
	rounds, hasRounds := i.RoundBound.Limit()
	moves, hasMoves := i.MoveBound.Limit()
	basis := fmt.Sprintf("%s n=%d told=%d %s %v %v rounds=%t,%d moves=%t,%d",
		cmp.Or(i.Algorithm.Digest, i.Algorithm.Name), i.N, told, i.Ring, values.Numbers, values.Names, hasRounds, rounds, hasMoves, moves)
	return strings.Join(append([]string{basis}, i.Assumptions.Departures()...), ", ")
}
