package checker

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"bhcheck/checker/internal/engine"
	"bhcheck/checker/internal/space"
)

func TestStrategyAfter(t *testing.T) {
	full := strategy{
		Reductions: space.Reductions{Anonymous: true, Mirrored: true, Reflected: true, Joined: true, Counted: true},
		Plan:       engine.Plan{Unrolled: true, Divided: true, Sliced: true}, Size: untried, Learning: true,
	}
	for name, c := range map[string]struct {
		outcome   outcome
		pastTrunk bool
		change    func(*strategy)
	}{
		"small":              {provedSmall, false, func(s *strategy) { s.Size = small }},
		"large":              {provedLarge, false, func(s *strategy) { s.Size, s.Guessing = large, true }},
		"no gain":            {noGain, false, func(s *strategy) { s.Counted = false }},
		"no gain, late":      {noGain, true, func(s *strategy) { s.Counted, s.Sliced = false, false }},
		"identifiers":        {needsIDs, false, func(s *strategy) { s.Anonymous = false }},
		"frames":             {needsFrames, false, func(s *strategy) { s.Reflected = false }},
		"peers":              {seesPeers, false, func(s *strategy) { s.Joined = false }},
		"wrong guess":        {wrongGuess, false, func(s *strategy) { s.Learning = true }},
		"wrong guess, late":  {wrongGuess, true, func(s *strategy) { s.Learning, s.Sliced = true, false }},
		"learnt":             {learnt, false, func(*strategy) {}},
		"other cut":          {otherCut, false, func(s *strategy) { s.Sliced = false }},
		"damaged checkpoint": {damaged, false, func(*strategy) {}},
		"failed": {failed, false, func(s *strategy) {
			s.Fails, s.Counted, s.Joined, s.Divided, s.Sliced = true, false, false, false, false
		}},
	} {
		want := full
		want.Learning = false
		c.change(&want)
		if diff := cmp.Diff(want, full.after(c.outcome, c.pastTrunk)); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}
