// Package catalog turns what users type, an algorithm's name and its parameters,
// into models that the commands can work on without knowing their types.
package catalog

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"bhcheck/internal/input"
)

// Default is the algorithm of a command or scenario that names none.
const Default = "gather-locate"

// An Algorithm is a family of models, one for each size and choice of parameters.
type Algorithm struct {
	Name   string
	About  string
	Params []Param

	// Path is the absolute path of a script, whose Name is the path as it was
	// given. Digest changes whenever its text does. Both are empty for a built-in.
	Path, Digest string

	// Least is the smallest ring that a built-in is meant for, or 0 if it is for all.
	Least int

	// Scripted means that it runs as a script, be that a file or a built-in one.
	Scripted bool

	// Text is that of the script. For a built-in in Go it is one with the same runs, or empty.
	Text string

	build func(n int, values Values) (Subject, error)
}

// A Param is an expression in n or, if it has Choices, a name.
type Param struct {
	Name    string   `json:"name"`
	Default string   `json:"default"`
	About   string   `json:"about,omitempty"`
	Choices []Choice `json:"choices,omitempty"`
}

// A Choice is one value of a [Param] that takes names.
type Choice struct {
	Name  string `json:"name"`
	About string `json:"about,omitempty"`
}

// BuiltIn returns the built-in algorithms, the default first.
func BuiltIn() []*Algorithm {
	var all []*Algorithm
	for _, name := range Names() {
		all = append(all, openBuiltIn(name))
	}
	return all
}

// Names returns the names of the built-in algorithms, and runs no script.
func Names() []string {
	name := func(a *Algorithm) string { return a.Name }
	return slices.Concat(namesOf(inGo(), name), bundledNames, namesOf(candidates(), name))
}

// openBuiltIn takes one of the [Names].
func openBuiltIn(name string) *Algorithm {
	for _, a := range slices.Concat(inGo(), candidates()) {
		if a.Name == name {
			return a
		}
	}
	return openBundled(name)
}

func namesOf[T Param | Choice | Property | Adversary | *Algorithm | string](items []T, name func(T) string) []string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = name(item)
	}
	return names
}

// find is [input.Match] for things that have names.
func find[T Param | Adversary](kind, typed string, items []T, name func(T) string) (*T, error) {
	names := namesOf(items, name)
	found, err := input.Match(kind, typed, names)
	if err != nil {
		return nil, err
	}
	return &items[slices.Index(names, found)], nil
}

// Open returns the algorithm with the given name, in any letter case, or the script
// at that path. No name means the default.
func Open(name string) (*Algorithm, error) {
	if name == "" {
		name = Default
	}
	if IsScript(name) {
		return openScript(name)
	}
	builtIn, err := input.Match("algorithm", name, Names())
	if err == nil {
		return openBuiltIn(builtIn), nil
	}
	if _, statErr := os.Stat(name + scriptExtension); statErr == nil {
		return nil, input.Unknown("algorithm", name, []string{name + scriptExtension})
	}
	if strings.ContainsAny(name, `./\`) {
		return nil, fmt.Errorf("unknown algorithm %.200q; the name of a script ends in %s", name, scriptExtension)
	}
	return nil, err
}
