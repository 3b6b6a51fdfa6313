package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"bhcheck/checker"
	"bhcheck/checker/impossibility"
	"bhcheck/internal/formula"
)

// A Theorem reports the FaceToFace impossibility for all algorithms, on a rising list of sizes.
type Theorem struct {
	Out    io.Writer
	JSON   bool
	Detail bool   // a row for each slice, and not one for each size
	Share  string // as I/M, if not all slices are checked

	results []*impossibility.Result
}

const (
	theoremTitle = "The FaceToFace impossibility: all deterministic algorithms, 3 agents, scattered starts, static ring"
	sizeRow      = "%4s  %-10s  %11s  %7s  %11s  %10s  %s\n"
	sliceRow     = "%5s  %-14s  %-10s  %6s  %8s  %13s  %11s  %7s  %12s  %10s\n"
	sliceLegend  = `An opening is the move of the first mover, who dies of it, and of the two others.
The isolation game gives the verdict; the four columns after its states count the
algorithm's choices by how they lose. The last two columns follow the paper's proof.`
)

// Add reports the next size at once.
func (t *Theorem) Add(r *impossibility.Result) error {
	t.results = append(t.results, r)
	switch {
	case t.JSON:
		return writeJSON(t.Out, newTheoremRecord(r, t.Share))
	case t.Detail:
		t.slices(r)
	default:
		t.size(r)
	}
	return nil
}

// Verdict is Holds if the theorem is shown at every size.
func (t *Theorem) Verdict() checker.Verdict {
	if t.where(func(r *impossibility.Result) bool { return r.Verdict != checker.Holds }) != "" {
		return checker.Incomplete
	}
	return checker.Holds
}

func (t *Theorem) size(r *impossibility.Result) {
	if len(t.results) == 1 {
		fmt.Fprintf(t.Out, "%s\n\n"+sizeRow, theoremTitle, "n", "verdict", "slices hold", "escapes", "game states", "least free", "paper's proof")
	}
	held, states := 0, 0
	for _, s := range r.Slices {
		states += s.Game.States
		if s.Verdict == checker.Holds {
			held++
		}
	}
	free, proof := "-", "-"
	if p := r.Proof(); p != nil {
		free, proof = strconv.Itoa(p.LeastFree), "confirmed"
		if p.Gaps != nil {
			proof = "too small for " + nameList(p.Gaps)
		}
	}
	fmt.Fprintf(t.Out, sizeRow, strconv.Itoa(r.N), r.Verdict, fmt.Sprintf("%d of %d", held, len(r.Slices)),
		strconv.Itoa(escapes(r)), strconv.Itoa(states), free, proof)
}

func (t *Theorem) slices(r *impossibility.Result) {
	fmt.Fprintf(t.Out, "%s, n=%d\n\n"+sliceRow, theoremTitle, r.N,
		"slice", "opening", "verdict", "states", "all dead", "lone survivor", "blind claim", "endless", "proof states", "least free")
	for _, s := range r.Slices {
		states, free := "-", "-"
		if s.Proof != nil {
			states, free = formula.Grouped(int64(s.Proof.States)), strconv.Itoa(s.Proof.LeastFree)
		}
		o, lost := s.Opening, s.Game.Losses
		fmt.Fprintf(t.Out, sliceRow, strconv.Itoa(s.Index),
			fmt.Sprintf("%-3s %-4s %s", moveName(o.First), moveName(o.Others[0]), moveName(o.Others[1])),
			s.Verdict, strconv.Itoa(s.Game.States), strconv.Itoa(lost.AllDead), strconv.Itoa(lost.LoneSurvivor),
			strconv.Itoa(lost.BlindClaim), strconv.Itoa(lost.Endless), states, free)
	}
	var rows [][2]string
	for _, trivial := range r.Trivial {
		rows = append(rows, [2]string{string(trivial.Case), string(trivial.Verdict)})
	}
	fmt.Fprintf(t.Out, "\n%s\n\nTrivial cases\n", sliceLegend)
	columns(t.Out, "  ", rows)
}

// Finish lists the escapes, and says what has and has not been shown.
func (t *Theorem) Finish() {
	if t.JSON {
		return
	}
	for _, r := range t.results {
		t.escapes(r)
	}
	fmt.Fprintln(t.Out)
	t.shown()
	fmt.Fprintln(t.Out, "Not shown")
	if t.Share != "" {
		fmt.Fprintf(t.Out, "  The other slices: this is only share %s.\n", t.Share)
	}
	t.say("n=%s: some walks escape this adversary. That does not mean that an algorithm exists.",
		func(r *impossibility.Result) bool { return escapes(r) > 0 })
	t.say("n=%s: the check was cut short.", func(r *impossibility.Result) bool { return r.Stopped != nil })
	t.say("n=%s: the paper's own placements, which are made for 30 nodes, do not all fit.",
		func(r *impossibility.Result) bool { p := r.Proof(); return p != nil && p.Gaps != nil })
	fmt.Fprintln(t.Out, "  Anything about other sizes, more agents, common starts, randomness, pebbles or whiteboards.")
}

func (t *Theorem) shown() {
	holds := func(r *impossibility.Result) bool { return r.Verdict == checker.Holds }
	if t.where(holds) == "" {
		return
	}
	scope := ""
	if t.Share != "" {
		scope = " with an opening in this share"
	}
	fmt.Fprintln(t.Out, "Shown")
	t.say("n=%s: every deterministic f2f or vision algorithm"+scope+" fails from some placement.", holds)
	t.say("n=%s: each case of the paper's proof works as written, for all walks"+scope+".",
		func(r *impossibility.Result) bool { return holds(r) && r.Proof().Gaps == nil })
}

// say writes a statement about the sizes that pass a test, if there are any.
func (t *Theorem) say(format string, test func(*impossibility.Result) bool) {
	say(t.Out, format, t.where(test))
}

func (t *Theorem) where(test func(*impossibility.Result) bool) string {
	return sizesWhere(t.results, func(r *impossibility.Result) (int, bool) { return r.N, test(r) })
}

// say writes a statement about some sizes, unless there are none.
func say(w io.Writer, format, sizes string) {
	if sizes != "" {
		fmt.Fprintf(w, "  "+format+"\n", sizes)
	}
}

// sizesWhere lists the sizes of the results that pass a test.
func sizesWhere[R impossibility.Result | impossibility.DynamicResult](results []*R, test func(*R) (n int, ok bool)) string {
	var ns []int
	for _, r := range results {
		if n, ok := test(r); ok {
			ns = append(ns, n)
		}
	}
	return formula.FormatSizes(ns)
}

func (t *Theorem) escapes(r *impossibility.Result) {
	var rows [][2]string
	for _, s := range r.Slices {
		if e := s.Game.Escape; e != nil {
			rows = append(rows, [2]string{fmt.Sprintf("slice %d", s.Index), fmt.Sprintf("first: %s; second: %s; third: %s; then the %s has at most one possible node",
				moveName(s.Opening.First), walkText(e.Walks[0]), walkText(e.Walks[1]), otherName(e.Agent))})
		}
	}
	if rows != nil {
		fmt.Fprintf(t.Out, "\nEscaping walks at n=%d, in %s\n", r.N, formula.Count(len(rows), "opening"))
		columns(t.Out, "  ", rows)
	}
}

func escapes(r *impossibility.Result) int {
	openings := 0
	for _, s := range r.Slices {
		if s.Game.Escape != nil {
			openings++
		}
	}
	return openings
}

// otherName names an agent that is not the first mover.
func otherName(index int) string { return [...]string{"second", "third"}[index] }

func nameList[T ~string](values []T) string {
	names := make([]string, len(values))
	for i, value := range values {
		names[i] = string(value)
	}
	return strings.Join(names, ", ")
}
