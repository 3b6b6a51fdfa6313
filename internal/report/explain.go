package report

import (
	"context"
	"fmt"
	"io"
	"slices"

	"bhcheck/internal/catalog"
	"bhcheck/internal/formula"
	"bhcheck/internal/trace"
	"bhcheck/state"
)

// explain says in a few lines why a witness costs what it does.
func explain(ctx context.Context, w io.Writer, subject catalog.Subject, witness *state.Scenario) error {
	run, err := subject.Play(ctx, witness, nil, trace.Options{Keep: trace.KeepCosts, UntilSolved: true})
	if err := untold(ctx, err); err != nil {
		return err
	}
	info := subject.Info()
	unit, cost := info.Assumptions.Unit(), formula.Count(run.Moves, "move")
	if info.HasRounds() {
		cost = formula.Count(run.Rounds, "round") + " and " + cost
	}
	fmt.Fprintf(w, "Witness at n=%d: %s, with the black hole at node %d and starts %s\n", witness.N, cost, witness.BlackHole, commas(witness.Starts))
	if len(witness.Flipped) > 0 {
		fmt.Fprintf(w, "  Flipped agents: %s\n", commas(witness.Flipped))
	}
	if run.Woke > 0 {
		fmt.Fprintf(w, "  The hole wakes in %s %d, and the costs count from the next\n", unit, run.Woke)
	}
	if run.Rounds > 0 {
		explainRounds(w, run)
	}
	fmt.Fprintln(w, "  Deaths and claims")
	var rows [][2]string
	for _, end := range run.Ends {
		rows = append(rows, [2]string{fmt.Sprintf("%s %d", unit, end.Round), endText(end)})
	}
	columns(w, "    ", rows)
	return nil
}

// explainRounds says where the rounds of a run go. It must have some.
func explainRounds(w io.Writer, run *trace.Run) {
	const mostSpells = 8
	spells := longest(run.Spells, mostSpells)
	if len(spells) < len(run.Spells) {
		fmt.Fprintf(w, "  Missing edge, in the %d longest of %d spells\n", len(spells), len(run.Spells))
	} else {
		fmt.Fprintln(w, "  Missing edge")
	}
	stretches(w, run, spells, state.NoEdge, "none", "edge")
	if len(run.Phases) > 1 || run.Phases[0].Key != 0 {
		fmt.Fprintln(w, "  Phases")
		stretches(w, run, run.Phases, 0, "afterwards", "Phase")
	}
}

func endText(end trace.End) string {
	switch {
	case end.Waking:
		return fmt.Sprintf("agent %d dies as the hole wakes", end.Agent)
	case end.Died:
		return fmt.Sprintf("agent %d dies, coming from node %d", end.Agent, end.From)
	default:
		return fmt.Sprintf("agent %d claims node %d from node %d", end.Agent, end.Target, end.From)
	}
}

// longest returns at most limit stretches, in their order.
func longest(all []trace.Stretch, limit int) []trace.Stretch {
	kept := slices.Clone(all)
	slices.SortStableFunc(kept, func(a, b trace.Stretch) int { return (b.To - b.From) - (a.To - a.From) })
	kept = kept[:min(len(kept), limit)]
	slices.SortFunc(kept, func(a, b trace.Stretch) int { return a.From - b.From })
	return kept
}

// stretches names each stretch by the noun and its key, or by none if the key is noKey.
func stretches(w io.Writer, run *trace.Run, list []trace.Stretch, noKey int, none, noun string) {
	var rows [][2]string
	for _, e := range list {
		name := fmt.Sprintf("%s %d", noun, e.Key)
		if e.Key == noKey {
			name = none
		}
		rows = append(rows, [2]string{run.When(e.Span), fmt.Sprintf("%s: %s, %s", name, formula.Count(e.To-e.From+1, "round"), formula.Count(e.Moves, "move"))})
	}
	columns(w, "    ", rows)
}
