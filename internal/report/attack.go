package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"

	"bhcheck/checker"
	"bhcheck/checker/impossibility"
	"bhcheck/internal/catalog"
	"bhcheck/internal/formula"
	"bhcheck/internal/trace"
	"bhcheck/state"
)

// Attacks reports how the impossibility defeats one algorithm, on a rising list of
// sizes.
type Attacks struct {
	Out    io.Writer
	JSON   bool
	Detail bool // tell each attack in full, and not in a row

	attacks []attacked
	titles
}

type attacked struct {
	subject catalog.Subject
	*impossibility.Attack
}

const (
	attackRow = "%4s  %-10s  %-12s  %-8s  %-11s  %-12s  %s\n"

	// defeated stands for "holds", which would read as praise of the algorithm.
	defeated = "defeated"
)

// Add takes the next size, and writes its row or object at once.
func (a *Attacks) Add(subject catalog.Subject, attack *impossibility.Attack) error {
	a.attacks = append(a.attacks, attacked{subject, attack})
	if a.JSON {
		return writeJSON(a.Out, newAttackRecord(subject.Info(), attack))
	}
	switch info := subject.Info(); {
	case a.Detail:
	case info.Ring == state.Dynamic:
		a.dynamicRow(info, attack)
	default:
		a.row(info, attack)
	}
	return nil
}

// Finish tells the attacks, if Detail asks for that.
func (a *Attacks) Finish(ctx context.Context) error {
	if a.JSON || !a.Detail {
		return nil
	}
	for _, attack := range a.attacks {
		if err := a.tell(ctx, attack.subject, attack.Attack); err != nil {
			return err
		}
	}
	return nil
}

// Verdict is Holds if the algorithm is defeated at every size.
func (a *Attacks) Verdict() checker.Verdict {
	for _, attack := range a.attacks {
		if attackVerdict(attack.Attack) != defeated {
			return checker.Incomplete
		}
	}
	return checker.Holds
}

// Trace returns the first failing run, or nil.
func (a *Attacks) Trace() *state.Scenario {
	for _, attack := range a.attacks {
		if attack.Failure != nil {
			return attack.Failure.Scenario
		}
	}
	return nil
}

func attackVerdict(attack *impossibility.Attack) string {
	if attack.Failure == nil || attack.Stopped != nil {
		return string(checker.Incomplete)
	}
	return defeated
}

// finder names what found the failing run.
func finder(attack *impossibility.Attack) string {
	if attack.ByProof {
		return "proof"
	}
	return "search"
}

func (a *Attacks) row(info catalog.Info, attack *impossibility.Attack) {
	if a.head(a.Out, info) {
		fmt.Fprintf(a.Out, "\n"+attackRow, "n", "verdict", "case", "found by", "starts", "fate", "failing placements")
	}
	by, starts, fate, failing := "-", "-", "-", "-"
	if f := attack.Failure; f != nil {
		by, starts, fate = finder(attack), commas(f.Scenario.Starts), string(f.Fate)
	}
	if attack.Count != nil {
		failing = failingShare(attack.Count)
	}
	fmt.Fprintf(a.Out, attackRow, strconv.Itoa(info.N), attackVerdict(attack), cmp.Or(attack.Case, "-"), by, starts, fate, failing)
}

func (a *Attacks) tell(ctx context.Context, subject catalog.Subject, attack *impossibility.Attack) error {
	info := subject.Info()
	fmt.Fprintf(a.Out, "%s, n=%d\n\n", title(info), info.N)
	if info.Ring == state.Dynamic {
		a.tellPlan(attack)
	} else {
		a.tellDerivation(attack)
	}
	if f := attack.Failure; f != nil {
		run, err := subject.Play(ctx, f.Scenario, nil, trace.Options{Keep: trace.KeepText, Last: f.Result.Played})
		if err != nil {
			return err
		}
		run.Result = f.Result
		run.Tell(a.Out, style(info))
	}
	if attack.Count != nil {
		a.count(attack)
	}
	fmt.Fprintf(a.Out, "%s: %s.\n", attackVerdict(attack), attackReason(attack))
	return nil
}

func (a *Attacks) tellDerivation(attack *impossibility.Attack) {
	if attack.Rounds > 0 {
		fmt.Fprintf(a.Out, "Isolated walks, through round %d\n", attack.Rounds)
		for id, walk := range attack.Walks {
			fmt.Fprintf(a.Out, "  agent %d  %s\n", id, walkText(walk))
		}
		fmt.Fprintln(a.Out)
	}
	if attack.Slice != 0 {
		fmt.Fprintf(a.Out, "Slice %d: agent %d moves first, in round %d.\n", attack.Slice, attack.FirstMover, attack.OpeningRound)
	}
	fmt.Fprintf(a.Out, "%s\n%s\n\n", caseText(attack), placementText(attack))
}

func caseText(attack *impossibility.Attack) string {
	var text string
	switch attack.Case {
	case impossibility.NobodyMoves:
		text = "alone, no agent ever moves or terminates"
	case impossibility.EarlyClaim:
		text = fmt.Sprintf("agent %d terminates, and nobody has moved in an earlier round", attack.Agent)
	case impossibility.Confined:
		text = "the other two stay within 2 nodes of where that round leaves them, forever"
	case impossibility.NearbyClaim:
		text = fmt.Sprintf("agent %d terminates before either survivor gets 3 nodes further", attack.Agent)
	case impossibility.Runner:
		text = fmt.Sprintf("agent %d gets 3 nodes from where that round leaves it", attack.Agent)
	default:
		return "The walks have not settled the proof's case so far."
	}
	return fmt.Sprintf("Case %s: %s.", attack.Case, text)
}

func placementText(attack *impossibility.Attack) string {
	var text string
	switch {
	case attack.ByProof:
		return fmt.Sprintf("The proof starts the agents on %s. Replayed on the model:", commas(attack.Failure.Scenario.Starts))
	case attack.Fits:
		text = "The runs from the proof's placements have neither ended nor repeated."
	case attack.Case != "":
		text = "The proof's placements do not fit on so small a ring."
	default:
		text = "So the proof gives no placement."
	}
	if attack.Failure != nil {
		text += fmt.Sprintf(" A search of all placements finds %s:", commas(attack.Failure.Scenario.Starts))
	}
	return text
}

func (a *Attacks) count(attack *impossibility.Attack) {
	fmt.Fprintf(a.Out, "%s placements defeat it\n", failingShare(attack.Count))
	for _, row := range []struct {
		fate  impossibility.Fate
		about string
	}{
		{impossibility.WrongClaim, "an agent claims a wrong node"},
		{impossibility.AllDead, "all enter the black hole"},
		{impossibility.NeverClaims, "the survivors go on forever with no claim"},
		{impossibility.Solved, "the algorithm succeeds"},
		{impossibility.Undecided, "no end and no repetition within " + formula.Count(attack.MaxRounds, "round")},
	} {
		fmt.Fprintf(a.Out, "  %-12s  %10s  %s\n", row.fate, formula.Grouped(int64(attack.Count.Fates[row.fate])), row.about)
	}
	fmt.Fprintln(a.Out)
}

func attackReason(attack *impossibility.Attack) string {
	f := attack.Failure
	if f == nil {
		return "no failing run was found"
	}
	run := trace.Run{Scenario: f.Scenario, Result: f.Result}
	reason := fmt.Sprintf("from starts %s, %s", commas(f.Scenario.Starts), run.Reason())
	if attack.Stopped != nil {
		return "the count was cut short, but " + reason
	}
	return reason
}

func failingShare(c *impossibility.Count) string {
	return formula.Grouped(int64(c.Failing)) + " of " + formula.Grouped(int64(c.Placements))
}
