package checker

import "slices"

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
	}
	merged.Share, merged.States, merged.Transitions = false, 0, 0
	for _, share := range shares {
		merged.States += share.States
		merged.Transitions += share.Transitions
	}
	return merged
}

func (r *Result) add(share *Result) {
	r.Verdict = r.Verdict.And(share.Verdict)
	if r.Stopped == nil {
		r.Stopped = share.Stopped
	}
	for i, theirs := range share.Properties {
		ours := &r.Properties[i]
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
	if share.Worst.Moves > worst.Moves || worst.MovesWitness == nil {
		worst.Moves, worst.MovesWitness = share.Worst.Moves, share.Worst.MovesWitness
	}
	r.Worst = &worst
}
