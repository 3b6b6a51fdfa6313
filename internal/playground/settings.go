package playground

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/formula"
	"bhcheck/internal/input"
	"bhcheck/state"
)

// settings are the fields of the form, as they are typed. Empty means as the algorithm declares.
type settings struct {
	Sizes    string            `json:"sizes"`
	Property string            `json:"property"`
	Params   map[string]string `json:"params"`
	Ring     string            `json:"ring"`
	state.Overrides
	ToldN     string `json:"told_n"`
	MaxRounds string `json:"max_rounds"`
	MaxMoves  string `json:"max_moves"`
}

func (s *settings) parse() (parsed catalog.Settings, err error) {
	parsed = catalog.Settings{Params: s.Params, ToldN: s.ToldN, MaxRounds: s.MaxRounds, MaxMoves: s.MaxMoves}
	for _, pair := range s.Pairs() {
		if err := parsed.Overrides.Set(pair[0], pair[1]); err != nil {
			return parsed, err
		}
	}
	if s.Ring != "" {
		parsed.Ring, err = state.ParseRing(s.Ring)
	}
	return parsed, err
}

func (s *settings) sizes() ([]int, error) {
	ns, err := formula.ParseSizes(s.Sizes, checker.MaxNodes)
	if err != nil {
		return nil, fmt.Errorf("the sizes: %w", err)
	}
	return ns, nil
}

// at builds an algorithm with the settings.
func (s *settings) at(ctx context.Context, algorithm *catalog.Algorithm, n int) (catalog.Subject, error) {
	parsed, err := s.parse()
	if err != nil {
		return nil, err
	}
	return algorithm.AtContext(ctx, n, parsed)
}

// properties returns the only ones to decide, or nil for all.
func (s *settings) properties(subject catalog.Subject) ([]string, error) {
	if s.Property == "" {
		return nil, nil
	}
	name, err := subject.Info().MatchProperty(s.Property)
	return []string{name}, err
}

// command returns the line that does check or prove in a shell, once the script is saved.
func (r *request) command(verb string) string {
	s, words := &r.Settings, []string{"bhcheck", verb, r.Name}
	if strings.HasPrefix(r.Name, "-") {
		words[2] = "./" + r.Name
	}
	flags := append([][2]string{{"property", s.Property}, {"ring", s.Ring}, {"told-n", s.ToldN}}, s.Pairs()...)
	if verb == "check" {
		words = append(words, "-n", s.Sizes)
		flags = append(flags, [2]string{"max-rounds", s.MaxRounds}, [2]string{"max-moves", s.MaxMoves})
	}
	for _, name := range slices.Sorted(maps.Keys(s.Params)) {
		flags = append(flags, [2]string{"set", name + "=" + s.Params[name]})
	}
	for _, flag := range flags {
		if flag[1] != "" {
			words = append(words, "--"+flag[0], flag[1])
		}
	}
	return input.ShellCommand(words)
}
