package report

import (
	"fmt"
	"io"

	"bhcheck/internal/catalog"
	"bhcheck/state"
)

type listRecord struct {
	Algorithm string `json:"algorithm"`
	About     string `json:"about"`
	modelRecord
	Params     []catalog.Param    `json:"params,omitempty"`
	Properties []catalog.Property `json:"properties"`
	Goals      []string           `json:"goals,omitempty"`
	Warnings   []string           `json:"warnings,omitempty"`
}

type modelRecord struct {
	Agents        int                 `json:"agents"`
	Communication state.Communication `json:"communication"`
	Placement     state.Placement     `json:"placement"`
	Ring          state.Ring          `json:"ring"`
	departures
}

func newModelRecord(info catalog.Info) modelRecord {
	return modelRecord{info.Agents, info.Communication, info.Placement, info.Ring, departuresOf(info)}
}

// AlgorithmJSON describes an algorithm in one object.
func AlgorithmJSON(w io.Writer, info catalog.Info) error {
	a := info.Algorithm
	return writeJSON(w, &listRecord{a.Name, a.About, newModelRecord(info), a.Params, info.Properties, info.Goals, info.Warnings})
}

// Algorithm describes an algorithm with its parameters, variants and properties.
func Algorithm(w io.Writer, info catalog.Info) {
	a := info.Algorithm
	fmt.Fprintf(w, "%s\n  %s\n  %s\n", a.Name, a.About, model(info))
	var params, properties [][2]string
	for _, p := range a.Params {
		params = append(params, [2]string{p.Name + "=" + p.Default, p.About})
		for _, choice := range p.Choices {
			if choice.Name != p.Default {
				params = append(params, [2]string{"  " + choice.Name, choice.About})
			}
		}
	}
	for _, p := range info.Properties {
		properties = append(properties, [2]string{p.Name, p.About})
	}
	if params != nil {
		fmt.Fprintln(w, "  Parameters (--set NAME=VALUE)")
		columns(w, "    ", params)
	}
	fmt.Fprintln(w, "  Properties (--property NAME)")
	columns(w, "    ", properties)
}

type adversaryRecord struct {
	Adversary string `json:"adversary"`
	Argument  string `json:"argument,omitempty"`
	About     string `json:"about"`
}

// AdversariesJSON describes the named adversaries, one object each.
func AdversariesJSON(w io.Writer) error {
	for _, a := range catalog.Adversaries() {
		if err := writeJSON(w, &adversaryRecord{a.Name, a.Argument, a.About}); err != nil {
			return err
		}
	}
	return nil
}

// Adversaries describes the named adversaries.
func Adversaries(w io.Writer) {
	var rows [][2]string
	for _, a := range catalog.Adversaries() {
		rows = append(rows, [2]string{a.Usage(), a.About})
	}
	fmt.Fprintln(w, "Adversaries (run --adversary NAME)")
	columns(w, "  ", rows)
}
