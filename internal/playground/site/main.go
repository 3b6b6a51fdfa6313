// Site prints the playground's page, from its template and the files of the examples. The
// first of those is what a new visitor sees.
package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"bhcheck/internal/catalog"
	"bhcheck/internal/viewer"
	"bhcheck/state"
)

// The largest rings that the form begins with. Some scripts take minutes at n=12.
const (
	largestInGo     = 12
	largestOfScript = 8
)

// A group is a part of the page's menu.
type group struct {
	Label   string  `json:"label"`
	Entries []entry `json:"entries"`
}

type entry struct {
	Name     string   `json:"name"`
	Text     string   `json:"text"`
	Settings settings `json:"settings"`
}

type settings struct {
	Sizes  string   `json:"sizes"`
	Params struct{} `json:"params"`
}

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "site:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	if len(args) < 2 {
		return errors.New("usage: site TEMPLATE EXAMPLE.star [EXAMPLE.star ...]")
	}
	layout, err := viewer.Templates()
	if err != nil {
		return err
	}
	if _, err := layout.ParseFiles(args[0]); err != nil {
		return err
	}
	menu, err := newMenu(args[1:])
	if err != nil {
		return err
	}
	return layout.ExecuteTemplate(os.Stdout, filepath.Base(args[0]), struct {
		Live bool
		Menu []group
	}{true, menu})
}

func newMenu(paths []string) ([]group, error) {
	examples, scripts, inGo := group{Label: "Examples"}, group{Label: "The catalogue"}, group{Label: "Built in, in Go"}
	for _, path := range paths {
		a, err := catalog.Open(path)
		if err != nil {
			return nil, err
		}
		examples.Entries = append(examples.Entries, entry{filepath.Base(path), a.Text, upTo(a, largestOfScript)})
	}
	for _, a := range catalog.BuiltIn() {
		if a.Scripted {
			scripts.Entries = append(scripts.Entries, entry{strings.ReplaceAll(a.Name, "-", "_") + ".star", a.Text, upTo(a, largestOfScript)})
		} else {
			text := fmt.Sprintf("# %s\n#\n# This algorithm is built in. It can be checked, and not edited.\n", a.About)
			inGo.Entries = append(inGo.Entries, entry{a.Name, text, upTo(a, largestInGo)})
		}
	}
	return []group{examples, scripts, inGo}, nil
}

func upTo(a *catalog.Algorithm, largest int) settings {
	return settings{Sizes: fmt.Sprintf("%d..%d", max(a.Least, state.MinNodes), largest)}
}
