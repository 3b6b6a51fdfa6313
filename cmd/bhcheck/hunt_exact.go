package main

import (
	"context"
	"slices"

	"bhcheck/checker"
	"bhcheck/checker/hunt"
	"bhcheck/internal/catalog"
	"bhcheck/internal/report"
	"bhcheck/properties"
	"bhcheck/state"
)

func (a *app) exactHunter(f *huntFlags, objective hunt.Objective, common checker.Options) hunter {
	search := a.search
	if f.starts != nil {
		common.From, search = &checker.Prefix{BlackHole: f.blackHole, Starts: f.starts}, a.searchAllFrames
	}
	return func(ctx context.Context, subject catalog.Subject) (report.Finding, error) {
		options := common
		if !subject.Info().HasRounds() {
			options.Properties = slices.DeleteFunc(slices.Clone(common.Properties), func(name string) bool {
				return name == properties.RoundBound
			})
		}
		result, err := search(ctx, subject, options)
		if err != nil {
			return report.Finding{}, err
		}
		found := report.Finding{Subject: subject, Checked: result}
		found.Stopped = result.Stopped
		if found.Counterexample = result.Counterexample(); result.Worst != nil {
			found.Cost, found.Witness = objective.Worst(result.Worst)
		}
		if found.Witness != nil {
			found.Witness, err = subject.Simplify(ctx, found.Witness, objective)
		}
		return found, err
	}
}

// searchAllFrames checks the placement of options.From. With no orientation the frames
// are still the adversary's to choose, so each choice is one share of the check.
func (a *app) searchAllFrames(
	ctx context.Context, subject catalog.Subject, options checker.Options,
) (*checker.Result, error) {
	info, placement := subject.Info(), *options.From
	if info.Assumptions.Orientation != state.Unoriented {
		return a.search(ctx, subject, options)
	}
	var shares []*checker.Result
	for frames := range 1 << info.Agents {
		options.From = new(placement)
		for id := range info.Agents {
			if frames>>id&1 != 0 {
				options.From.Flipped = append(options.From.Flipped, id)
			}
		}
		share, err := a.search(ctx, subject, options)
		if err != nil || share.Worst == nil {
			return share, err // it has failed or been stopped, so there is no worst case
		}
		share.Share, shares = true, append(shares, share)
		if options.MaxStates > 0 { // the limit is for all shares together
			options.MaxStates = max(options.MaxStates-share.States, 1)
		}
	}
	return checker.Merge(shares), nil
}
