package checker

import (
	"errors"
	"slices"
)

// A Slice is a share of a check that can be done by itself. The zero Slice is the
// whole check. [Merge] puts the results of all shares together.
//
// Every share needs the trunk, the part of the search before it splits. Share 0 is
// the trunk alone, and leaves it in its checkpoint for the others to read.
type Slice struct {
	Index, Count int

	// TrunkDir is the [Checkpoint.Dir] of share 0. If it is empty, or holds no
	// trunk, a share explores the trunk again.
	TrunkDir string

	// Beside, if not nil, is the stored result of another share, which an earlier
	// version may have made. This share then has the same [Result.Division].
	Beside *Result
}

// division is the [Result.Division] of this version. It must rise with any change to the
// states of a trunk or to their order, and so with any to the guesses.
const division = 2

func (s Slice) validate() error {
	if s.Index < 0 || s.Index > s.Count {
		return errors.New("a slice's index must be from 0 to its count")
	}
	return nil
}

// Undecided returns the result of a check that was stopped before it decided any of
// the named properties. With Share set, it stands for a missing share in [Merge].
func Undecided(properties []string, stopped error) *Result {
	result := &Result{Verdict: Incomplete, Stopped: stopped}
	for _, name := range properties {
		result.Properties = append(result.Properties, PropertyResult{Name: name, Verdict: Incomplete})
	}
	return result
}

// Merge returns the result of a check from those of all its shares; see [Slice].
// The caller must see to it that none is missing.
func Merge(shares []*Result) *Result {
	merged := &Result{Verdict: Incomplete}
	if i := slices.IndexFunc(shares, func(r *Result) bool { return !r.Share }); i >= 0 {
		*merged = *shares[i]
	} else if len(shares) > 0 {
		*merged = *shares[0]
		merged.Properties, merged.Coverage = slices.Clone(merged.Properties), slices.Clone(merged.Coverage)
		for _, share := range shares[1:] {
			merged.add(share)
		}
		if slices.ContainsFunc(shares, func(r *Result) bool { return r.Stopped == nil && r.Division != merged.Division }) && merged.Stopped == nil && merged.Verdict != Violated {
			merged = Undecided(merged.names(), errors.New("different versions of bhcheck have cut this check into shares, so they do not fit together"))
		}
	}
	merged.Share, merged.Division, merged.States, merged.Transitions = false, 0, 0, 0
	for _, share := range shares {
		merged.States += share.States
		merged.Transitions += share.Transitions
	}
	return merged
}

func (r *Result) names() (names []string) {
	for _, p := range r.Properties {
		names = append(names, p.Name)
	}
	return names
}

func (r *Result) add(share *Result) {
	r.Verdict = r.Verdict.And(share.Verdict)
	if r.Stopped == nil {
		r.Stopped = share.Stopped
	}
	for i, theirs := range share.Properties {
		ours := &r.Properties[i]
		ours.NeverApplied = ours.NeverApplied && theirs.NeverApplied
		if ours.Verdict = ours.Verdict.And(theirs.Verdict); ours.Counterexample == nil {
			ours.Counterexample = theirs.Counterexample
		}
	}
	if share.Coverage == nil {
		r.Coverage = nil
	}
	for i := range r.Coverage {
		r.Coverage[i].Reached = r.Coverage[i].Reached || share.Coverage[i].Reached
	}
	if r.Worst == nil || share.Worst == nil {
		r.Worst = nil
		return
	}
	worst := *r.Worst
	if share.Worst.Rounds > worst.Rounds {
		worst.Rounds, worst.RoundsWitness = share.Worst.Rounds, share.Worst.RoundsWitness
	}
	if theirs := share.Worst; worst.Unbounded == nil && (theirs.Unbounded != nil || theirs.Moves > worst.Moves || worst.MovesWitness == nil) {
		worst.Moves, worst.MovesWitness, worst.Unbounded = theirs.Moves, theirs.MovesWitness, theirs.Unbounded
	}
	r.Worst = &worst
}
