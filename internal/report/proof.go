package report

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"bhcheck/checker"
	"bhcheck/internal/formula"
	"bhcheck/internal/proof"
	"bhcheck/state"
)

// ProofTitle names the algorithm, settings and model of a proof. If the model changes with
// n, each has a line with its sizes.
func ProofTitle(result *proof.Result) string {
	if !result.ModelVaries() {
		return title(result.Subject.Info())
	}
	var rows [][2]string
	for _, m := range result.Models {
		rows = append(rows, [2]string{sizesOf(m), model(m.Info)})
	}
	var text strings.Builder
	columns(&text, "  ", rows)
	return name(result.Subject.Info()) + ": the model depends on n\n" + strings.TrimSuffix(text.String(), "\n")
}

func sizesOf(m proof.Model) string {
	switch m.To {
	case 0:
		return fmt.Sprintf("n >= %d", m.From)
	case m.From:
		return fmt.Sprintf("n=%d", m.From)
	default:
		return fmt.Sprintf("n=%d..%d", m.From, m.To)
	}
}

// Proof says what has been proved, and tells the counterexample or the obstacle.
func Proof(ctx context.Context, w io.Writer, result *proof.Result) error {
	fmt.Fprintf(w, "%s\n\n", ProofTitle(result))
	var rows [][2]string
	for _, p := range result.Properties {
		text := string(p.Verdict)
		switch p.Verdict {
		case proof.Proved:
			text += fmt.Sprintf(" for every n >= %d", result.From)
		case checker.Violated:
			text += fmt.Sprintf(" at n=%d", result.Subject.Info().N)
		}
		rows = append(rows, [2]string{p.Name, text})
	}
	if result.Degree > 0 {
		rows = append(rows, [2]string{"cost", order(result.Degree) + " rounds and moves"})
	}
	columns(w, "  ", rows)
	fmt.Fprintln(w)

	switch result.Verdict {
	case checker.Violated:
		return Counterexample(ctx, w, result.Subject, result.Counterexample)
	case proof.Proved:
		fmt.Fprintf(w, "The proof for n >= %d has %s.\n", result.Symbolic, formula.Count(result.Locations, "location"))
		if below := slices.DeleteFunc(slices.Clone(result.Checked), func(n int) bool { return n >= result.Symbolic }); len(below) > 0 {
			fmt.Fprintf(w, "Every run is checked for n=%s.\n", formula.FormatSizes(below))
		}
		tellUnproved(w, result)
	default:
		fmt.Fprintf(w, "No proof: %v\n", result.Stopped)
		if len(result.Checked) > 0 {
			fmt.Fprintf(w, "\nNo run fails for n=%s.\n", formula.FormatSizes(result.Checked))
			tellUnproved(w, result)
		}
	}
	return nil
}

func tellUnproved(w io.Writer, result *proof.Result) {
	if len(result.Unproved) > 0 {
		fmt.Fprintf(w, "Not proved, and not checked on any ring: %s. For those, run check.\n",
			strings.Join(result.Unproved, ", "))
	}
}

func order(degree int) string {
	if degree == 1 {
		return "O(n)"
	}
	return fmt.Sprintf("O(n^%d)", degree)
}

type proveRecord struct {
	Algorithm string            `json:"algorithm"`
	Params    map[string]string `json:"params,omitempty"`
	Ring      state.Ring        `json:"ring"`
	departures
	Verdict        checker.Verdict       `json:"verdict"`
	From           int                   `json:"from"`
	Properties     []propertyRecord      `json:"properties"`
	Degree         int                   `json:"rounds_degree,omitempty"`
	Symbolic       int                   `json:"symbolic_from,omitempty"`
	Checked        []int                 `json:"checked,omitempty"`
	Agents         int                   `json:"agents,omitempty"` // of a script
	Unproved       []string              `json:"not_proved,omitempty"`
	Models         []rangeRecord         `json:"models,omitempty"` // if they differ
	N              int                   `json:"n,omitempty"`
	Counterexample *counterexampleRecord `json:"counterexample,omitempty"`
	Stopped        string                `json:"stopped,omitempty"`
	Warnings       []string              `json:"warnings,omitempty"`
}

type rangeRecord struct {
	From int `json:"from"`
	To   int `json:"to,omitempty"`
	modelRecord
}

// ProofJSON is [Proof] as one JSON object.
func ProofJSON(w io.Writer, result *proof.Result) error {
	info := result.Subject.Info()
	record := &proveRecord{
		Algorithm: info.Algorithm.Name, Params: info.Params, Ring: info.Ring, departures: departuresOf(info), Verdict: result.Verdict, From: result.From,
		Degree: result.Degree, Symbolic: result.Symbolic, Checked: result.Checked, Unproved: result.Unproved,
		Counterexample: newCounterexampleRecord(result.Counterexample), Stopped: stopped(result.Stopped), Warnings: info.Warnings,
	}
	for _, p := range result.Properties {
		record.Properties = append(record.Properties, propertyRecord{Name: p.Name, Verdict: p.Verdict})
	}
	if info.Algorithm.Scripted {
		record.Agents = info.Agents
	}
	if result.ModelVaries() {
		for _, m := range result.Models {
			record.Models = append(record.Models, rangeRecord{m.From, m.To, newModelRecord(m.Info)})
		}
	}
	if result.Counterexample != nil {
		record.N = info.N
	}
	return writeJSON(w, record)
}
