package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"bhcheck/checker"
	"bhcheck/checker/impossibility"
	"bhcheck/internal/formula"
	"bhcheck/state"
)

// A DynamicTheorem reports the impossibility on dynamic rings for all algorithms, on a
// rising list of sizes.
type DynamicTheorem struct {
	Out    io.Writer
	JSON   bool
	Detail bool // a row for each profile, and not one for each size
	Team   impossibility.Team

	results []*impossibility.DynamicResult
}

const (
	dynamicSizeRow = "%4s  %-10s  %13s  %6s  %s"
	profileLegend  = `A first move is an agent's when it is alone on a whole ring; one that stays claims
or waits forever. The killed agents die of theirs, and the confined one is kept on
two nodes. The runs from both starts are explored together, under all actions; the
last three columns count the algorithm's choices by how they lose.`
)

// Add reports the next size at once.
func (t *DynamicTheorem) Add(r *impossibility.DynamicResult) error {
	t.results = append(t.results, r)
	switch {
	case t.JSON:
		return writeJSON(t.Out, newDynamicRecord(r, t.Team))
	case t.Detail:
		t.profiles(r)
	default:
		t.size(r)
	}
	return nil
}

// Verdict is Holds if the theorem is shown at every size.
func (t *DynamicTheorem) Verdict() checker.Verdict {
	verdict := checker.Holds
	for _, r := range t.results {
		verdict = verdict.And(r.Verdict)
	}
	return verdict
}

func (t *DynamicTheorem) title() string {
	parts := []string{"all deterministic algorithms", formula.Count(t.Team.Agents, "agent"), "scattered starts"}
	parts = append(parts, state.Assumptions{Orientation: t.Team.Orientation}.Departures()...)
	return "The impossibility on a dynamic ring: " + strings.Join(parts, ", ")
}

func (t *DynamicTheorem) size(r *impossibility.DynamicResult) {
	if len(t.results) == 1 {
		fmt.Fprintf(t.Out, "%s\n\n"+dynamicSizeRow+"\n", t.title(), "n", "verdict", "profiles hold", "states", "gaps")
	}
	held, states := 0, 0
	for _, p := range r.Profiles {
		states += p.States
		if p.Verdict == checker.Holds {
			held++
		}
	}
	fmt.Fprintf(t.Out, dynamicSizeRow+"\n", strconv.Itoa(r.N), r.Verdict, fmt.Sprintf("%d of %d", held, len(r.Profiles)),
		strconv.Itoa(states), cmp.Or(nameList(gaps(r)), "-"))
}

func (t *DynamicTheorem) profiles(r *impossibility.DynamicResult) {
	fmt.Fprintf(t.Out, "%s, n=%d\n\n", t.title(), r.N)
	table := tabwriter.NewWriter(t.Out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "first moves\tkilled\tflipped\tconfined\tstarts\tverdict\tstates\tall dead\tblind claim\tendless")
	for _, p := range r.Profiles {
		confined, verdict := "-", string(p.Verdict)
		if p.Confined != impossibility.Nobody {
			confined = strconv.Itoa(p.Confined)
		}
		if p.Gap != "" {
			verdict += ": " + string(p.Gap)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\t%d\t%d\t%d\t%d\n", movesText(p.FirstMoves), cmp.Or(commas(p.Killed), "-"),
			cmp.Or(commas(p.Flipped), "-"), confined, startsText(&p.Plan), verdict, p.States, p.Losses.AllDead, p.Losses.BlindClaim, p.Losses.Endless)
	}
	table.Flush()
	fmt.Fprintf(t.Out, "\n%s\n", profileLegend)
}

// Finish says what has and has not been shown.
func (t *DynamicTheorem) Finish() {
	if t.JSON {
		return
	}
	fmt.Fprintln(t.Out)
	if ns := t.where(func(r *impossibility.DynamicResult) bool { return r.Verdict == checker.Holds }); ns != "" {
		fmt.Fprintln(t.Out, "Shown")
		say(t.Out, "n=%s: every deterministic algorithm has a failing run, even with identifiers, pebbles or whiteboards.", ns)
	}
	fmt.Fprintln(t.Out, "Not shown")
	all := gaps(t.results...)
	for _, gap := range all {
		say(t.Out, "n=%s: for some first moves, "+gapText(gap)+".",
			t.where(func(r *impossibility.DynamicResult) bool { return slices.Contains(gaps(r), gap) }))
	}
	if all != nil {
		fmt.Fprintln(t.Out, "  Such a gap is this adversary's. It does not mean that an algorithm exists.")
	}
	say(t.Out, "n=%s: the check was cut short.", t.where(func(r *impossibility.DynamicResult) bool { return r.Stopped != nil }))
	fmt.Fprintln(t.Out, "  Anything about other sizes, more agents, common starts or randomness.")
}

func (t *DynamicTheorem) where(test func(*impossibility.DynamicResult) bool) string {
	return sizesWhere(t.results, func(r *impossibility.DynamicResult) (int, bool) { return r.N, test(r) })
}

// gaps returns those that occur, each once.
func gaps(results ...*impossibility.DynamicResult) (all []impossibility.Gap) {
	for _, r := range results {
		for _, p := range r.Profiles {
			if p.Gap != "" && !slices.Contains(all, p.Gap) {
				all = append(all, p.Gap)
			}
		}
	}
	slices.Sort(all)
	return all
}

func gapText(gap impossibility.Gap) string {
	return map[impossibility.Gap]string{
		impossibility.NoRoom:      "the ring is too small for the starts",
		impossibility.Survives:    "more agents move than the adversary can kill or confine",
		impossibility.SeesAgent:   "an agent can find another, or its marks",
		impossibility.SeesMissing: "an agent that is not confined can see an edge go missing",
		impossibility.TellsApart:  "an agent does not fare the same in both runs",
		impossibility.RightTwice:  "a claim is correct in both runs",
	}[gap]
}

func movesText(moves []state.Direction) string {
	names := make([]string, len(moves))
	for i, move := range moves {
		names[i] = moveName(move)
	}
	return strings.Join(names, ",")
}

func startsText(p *impossibility.Plan) string {
	if slices.Equal(p.Starts[0], p.Starts[1]) {
		return commas(p.Starts[0])
	}
	return commas(p.Starts[0]) + " or " + commas(p.Starts[1])
}
