package playground

import (
	"context"
	"regexp"
	"strconv"
	"strings"

	"bhcheck/internal/catalog"
	"bhcheck/internal/viewer"
	"bhcheck/state"
)

// A description is what the editor and the form show of a script, as far as it can be read.
type description struct {
	Compiled   bool            `json:"compiled"`
	Params     []catalog.Param `json:"params,omitempty"`
	Properties []string        `json:"properties,omitempty"`
	Scenario   *state.Scenario `json:"scenario,omitempty"` // some run on the first size
	Notes      []note          `json:"notes,omitempty"`
}

func (r *request) describe(ctx context.Context) *description {
	d := new(description)
	ns, sizesErr := r.Settings.sizes()
	algorithm, err := r.open(ctx, append(ns, 0)[0])
	if err != nil {
		d.Notes = []note{r.errorNote(err)}
		return d
	}
	if d.Compiled, d.Params = true, algorithm.Params; sizesErr != nil {
		d.Notes = []note{r.errorNote(sizesErr)}
		return d
	}
	subject, err := r.Settings.at(ctx, algorithm, ns[0])
	if err != nil {
		d.Notes = []note{r.errorNote(err)}
		return d
	}
	info := subject.Info()
	d.Properties, d.Notes, d.Scenario = info.PropertyNames(), r.warningNotes(info.Warnings), &state.Scenario{N: info.N}
	subject.Stamp(d.Scenario)
	return d
}

// A note is an error or a warning. Its line is 0 unless it is about one of the script.
type note struct {
	Severity string `json:"severity"`
	Text     string `json:"text"`
	Line     int    `json:"line,omitempty"`
	Column   int    `json:"column,omitempty"`
	Message  string `json:"message,omitempty"` // the first line of Text, after the place
}

func (r *request) errorNote(err error) note { return r.newNote("error", err.Error()) }

func (r *request) warningNotes(warnings []string) (notes []note) {
	for _, warning := range warnings {
		notes = append(notes, r.newNote("warning", warning))
	}
	return notes
}

// afterName is the rest of a place, in the form that compilers have.
var afterName = regexp.MustCompile(`^(\d{1,7})(?::(\d{1,7}))?: (.*)`)

func (r *request) newNote(severity, text string) note {
	n := note{Severity: severity, Text: text}
	_, rest, _ := strings.Cut(text, r.Name+":")
	if place := afterName.FindStringSubmatch(rest); place != nil {
		n.Line, _ = strconv.Atoi(place[1])
		n.Column, _ = strconv.Atoi(place[2]) // 0 if there is none
		n.Message = place[3]
	} else {
		n.Text = viewer.InFormWords(text)
	}
	return n
}
