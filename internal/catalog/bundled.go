package catalog

import (
	"embed"
	"fmt"
	"strings"

	"bhcheck/internal/script"
)

//go:embed scripts
var scripts embed.FS

// bundledNames are those of the built-in algorithms that are scripts. A file's name has
// _ for each -.
var bundledNames = []string{
	"gather-split", "gather-locate-anonymous", "bounce",
	"token-walk", "divide", "ping-pong", "one-each", "emerging-pairs", "emerging-pebble",
}

// leastSizes holds the [Algorithm.Least] of those that have one.
var leastSizes = map[string]int{"gather-split": 5, "bounce": 5, "emerging-pebble": 5}

// openBundled compiles one of them, which no input can make fail.
func openBundled(name string) *Algorithm {
	text, err := scripts.ReadFile("scripts/" + strings.ReplaceAll(name, "-", "_") + scriptExtension)
	if err != nil {
		panic(err)
	}
	s, err := script.Compile(name, text)
	if err != nil {
		panic(fmt.Errorf("a built-in script is broken: %w", err))
	}
	a := fromScript(name, s)
	a.Least = leastSizes[name]
	return a
}
