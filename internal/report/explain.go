package report

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"bhcheck/internal/catalog"
	"bhcheck/internal/ledger"
	"bhcheck/state"
)

// explain says in a few lines why a witness costs what it does.
func explain(ctx context.Context, w io.Writer, subject catalog.Subject, witness *state.Scenario) error {
	l, err := subject.Ledger(ctx, witness)
	if err != nil {
		return err
	}
	starts := make([]string, len(witness.Starts))
	for id, node := range witness.Starts {
		starts[id] = strconv.Itoa(node)
	}
	fmt.Fprintf(w, "Witness at n=%d: %s and %s, with the black hole at node %d and starts %s\n",
		witness.N, count(l.Rounds, "round"), count(l.Moves, "move"), witness.BlackHole, strings.Join(starts, ","))

	const mostSpells = 8
	spells := longest(l.Spells, mostSpells)
	if len(spells) < len(l.Spells) {
		fmt.Fprintf(w, "  Missing edge, in the %d longest of %d spells\n", len(spells), len(l.Spells))
	} else {
		fmt.Fprintln(w, "  Missing edge")
	}
	entries(w, spells, state.NoEdge, "none", "edge")
	if l.Phases != nil {
		fmt.Fprintln(w, "  Phases")
		entries(w, l.Phases, 0, "afterwards", "Phase")
	}

	fmt.Fprintln(w, "  Deaths and claims")
	var rows [][2]string
	for _, end := range l.Ends {
		deed := fmt.Sprintf("agent %d claims node %d from node %d", end.Agent, end.Target, end.From)
		if end.Died {
			deed = fmt.Sprintf("agent %d dies, coming from node %d", end.Agent, end.From)
		}
		rows = append(rows, [2]string{fmt.Sprintf("round %d", end.Round), deed})
	}
	columns(w, "    ", rows)
	return nil
}

// longest returns at most limit entries, in their order.
func longest(all []ledger.Entry, limit int) []ledger.Entry {
	kept := slices.Clone(all)
	slices.SortStableFunc(kept, func(a, b ledger.Entry) int { return (b.To - b.From) - (a.To - a.From) })
	kept = kept[:min(len(kept), limit)]
	slices.SortFunc(kept, func(a, b ledger.Entry) int { return a.From - b.From })
	return kept
}

// entries names each entry by the noun and its key, or by none if the key is noKey.
func entries(w io.Writer, list []ledger.Entry, noKey int, none, noun string) {
	var rows [][2]string
	for _, e := range list {
		name, rounds := fmt.Sprintf("%s %d", noun, e.Key), fmt.Sprintf("rounds %d-%d", e.From, e.To)
		if e.Key == noKey {
			name = none
		}
		if e.From == e.To {
			rounds = fmt.Sprintf("round %d", e.From)
		}
		rows = append(rows, [2]string{rounds, fmt.Sprintf("%s: %s, %s", name, count(e.To-e.From+1, "round"), count(e.Moves, "move"))})
	}
	columns(w, "    ", rows)
}
