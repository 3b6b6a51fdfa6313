package catalog

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"bhcheck/internal/formula"
	"bhcheck/internal/input"
	"bhcheck/internal/script"
	"bhcheck/properties"
	"bhcheck/state"
)

// Settings are a user's changes to an algorithm. Empty means as it declares.
type Settings struct {
	Params              map[string]string
	Ring                state.Ring
	Overrides           state.Overrides
	MaxRounds, MaxMoves string // expressions in n

	// ToldN is the size that agents are told, as an expression in the true one.
	// Parameters are evaluated at that size, and bounds at the true one.
	ToldN string

	// These change only the reports.
	Warnings []string // about the way in which the settings were given
	TellAll  bool     // tell every round of a long run
}

// SettingsOf returns those that a scenario names.
func SettingsOf(scenario *state.Scenario) Settings {
	settings := Settings{
		Params: scenario.Params, Ring: scenario.Ring, Overrides: scenario.Overrides,
		MaxRounds: scenario.MaxRounds, MaxMoves: scenario.MaxMoves,
	}
	if scenario.ToldN != 0 {
		settings.ToldN = strconv.Itoa(scenario.ToldN)
	}
	return settings
}

// Values are an algorithm's parameters at one size.
type Values struct {
	Numbers map[string]int
	Names   map[string]string

	n   int             // the size at which they were evaluated
	ctx context.Context // of the call that builds a subject from them
}

// Told returns the size that agents are told on a ring of n nodes.
func (s Settings) Told(n int) (int, error) {
	if s.ToldN == "" {
		return n, nil
	}
	told, err := formula.Eval(s.ToldN, n)
	if err != nil {
		return 0, fmt.Errorf("the size that agents are told: %w", err)
	}
	if told < state.MinNodes || told > state.MaxNodes {
		return 0, fmt.Errorf("the size that agents are told is %d at n=%d, and the limits are %d to %d", told, n, state.MinNodes, state.MaxNodes)
	}
	return told, nil
}

// At is [Algorithm.AtContext] with a context that never ends.
func (a *Algorithm) At(n int, settings Settings) (Subject, error) {
	return a.AtContext(context.Background(), n, settings)
}

// Sample returns the algorithm as it declares itself, on some ring that suits it.
func (a *Algorithm) Sample(ctx context.Context) (_ Subject, first error) {
	for _, n := range script.SampleSizes() {
		subject, err := a.AtContext(ctx, n, Settings{})
		if err == nil || isStopped(err) {
			return subject, err
		}
		first = cmp.Or(first, err)
	}
	return nil, first
}

// AtContext returns the algorithm on a ring of n nodes. If ctx ends while a script is
// running, the error is a [*StoppedError].
func (a *Algorithm) AtContext(ctx context.Context, n int, settings Settings) (Subject, error) {
	params, err := a.spell(settings.Params)
	if err != nil {
		return nil, err
	}
	settings.Params = params
	told, err := settings.Told(n)
	if err != nil {
		return nil, err
	}
	values, err := a.Evaluate(told, params)
	if err != nil {
		return nil, err
	}
	maxRounds, err := bound("the bound on rounds", settings.MaxRounds, n)
	if err != nil {
		return nil, err
	}
	maxMoves, err := bound("the bound on moves", settings.MaxMoves, n)
	if err != nil {
		return nil, err
	}
	values.ctx = ctx
	subject, err := a.build(n, values)
	if err != nil {
		return nil, err
	}
	if err := subject.adopt(origin{a, settings}, told, maxRounds, maxMoves); err != nil {
		return nil, err
	}
	return subject, nil
}

// Param returns the parameter with the given name, in any letter case.
func (a *Algorithm) Param(name string) (*Param, error) {
	if len(a.Params) == 0 {
		return nil, fmt.Errorf("unknown parameter %.60q: %s has none", name, a.Name)
	}
	return find("parameter", name, a.Params, func(p Param) string { return p.Name })
}

// spell returns the parameters with their names as the algorithm writes them.
func (a *Algorithm) spell(params map[string]string) (map[string]string, error) {
	spelt := make(map[string]string)
	for _, name := range slices.Sorted(maps.Keys(params)) {
		p, err := a.Param(name)
		if err != nil {
			return nil, err
		}
		if spelt[p.Name], err = p.spell(params[name]); err != nil {
			return nil, err
		}
	}
	return spelt, nil
}

func (p *Param) spell(value string) (string, error) {
	if value = strings.TrimSpace(value); value == "" {
		return "", fmt.Errorf("the parameter %s is given no value", p.Name)
	}
	if p.Choices == nil {
		return value, nil
	}
	return input.Match(p.Name, value, namesOf(p.Choices, func(c Choice) string { return c.Name }))
}

// Evaluate returns the value of every parameter at n, given those that a user set.
func (a *Algorithm) Evaluate(n int, params map[string]string) (Values, error) {
	params, err := a.spell(params)
	if err != nil {
		return Values{}, err
	}
	values := Values{Numbers: make(map[string]int), Names: make(map[string]string), n: n}
	for _, p := range a.Params {
		text := cmp.Or(params[p.Name], p.Default)
		if p.Choices != nil {
			values.Names[p.Name] = text
		} else if values.Numbers[p.Name], err = formula.Eval(text, n); err != nil {
			return Values{}, fmt.Errorf("%s: %w", p.Name, err)
		}
	}
	return values, nil
}

// bound returns the zero Bound for no text.
func bound(what, text string, n int) (properties.Bound, error) {
	if text == "" {
		return properties.Bound{}, nil
	}
	limit, err := formula.Eval(text, n)
	if err != nil {
		return properties.Bound{}, fmt.Errorf("%s: %w", what, err)
	}
	return properties.AtMost(limit), nil
}
