package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"bhcheck/checker/impossibility"
	"bhcheck/internal/catalog"
	"bhcheck/state"
)

const dynamicAttackRow = "%4s  %-10s  %-16s  %-11s  %-12s  %s\n"

func (a *Attacks) dynamicRow(info catalog.Info, attack *impossibility.Attack) {
	if a.head(a.Out, info) {
		fmt.Fprintf(a.Out, "\n"+dynamicAttackRow, "n", "verdict", "first moves", "starts", "fate", "gap")
	}
	moves, starts, fate, gap := "-", "-", "-", "-"
	if p := attack.Profile; p != nil {
		moves, gap = movesText(p.FirstMoves), cmp.Or(string(p.Gap), gap)
	}
	if f := attack.Failure; f != nil {
		starts, fate = commas(f.Scenario.Starts), string(f.Fate)
	}
	fmt.Fprintf(a.Out, dynamicAttackRow, strconv.Itoa(info.N), attackVerdict(attack), moves, starts, fate, gap)
}

// tellPlan says what the adversary of a dynamic ring makes of the algorithm.
func (a *Attacks) tellPlan(attack *impossibility.Attack) {
	p := attack.Profile
	if p == nil {
		return
	}
	var rows [][2]string
	for id, solo := range attack.Solos {
		rows = append(rows, [2]string{fmt.Sprintf("agent %d %s", id, soloText(solo)), treatmentText(&p.Plan, id)})
	}
	fmt.Fprintln(a.Out, "Each agent alone on a whole ring, and what the adversary does with it")
	columns(a.Out, "  ", rows)
	fmt.Fprintln(a.Out)
	if p.Gap != "" {
		fmt.Fprintf(a.Out, "The argument does not cover these first moves: %s.\n", gapText(p.Gap))
	}
	if f := attack.Failure; f != nil {
		fmt.Fprintf(a.Out, "The run from %s fails. Replayed on the model:\n", commas(f.Scenario.Starts))
	}
	if p.Gap != "" || attack.Failure != nil {
		fmt.Fprintln(a.Out)
	}
}

func soloText(solo impossibility.Solo) string {
	switch {
	case solo.Claim != nil:
		return fmt.Sprintf("claims %+d in round %d", *solo.Claim, solo.Round)
	case solo.Move != state.Stay:
		return fmt.Sprintf("moves %s in round %d", moveName(solo.Move), solo.Round)
	case solo.Forever:
		return "waits forever"
	default:
		return fmt.Sprintf("still waits in round %d", solo.Round)
	}
}

func treatmentText(p *impossibility.Plan, id int) string {
	first, second := p.Starts[0][id], p.Starts[1][id]
	switch {
	case slices.Contains(p.Flipped, id):
		return fmt.Sprintf("starts it flipped on node %d, where that is fatal", first)
	case slices.Contains(p.Killed, id):
		return fmt.Sprintf("starts it on node %d, where that is fatal", first)
	case id == p.Confined:
		return fmt.Sprintf("starts it on node %d or %d, and confines it to that node and the next", first, second)
	default:
		return fmt.Sprintf("starts it on node %d or %d", first, second)
	}
}
