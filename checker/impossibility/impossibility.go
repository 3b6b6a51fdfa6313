// Package impossibility checks theorems which say that no deterministic algorithm lets a
// team of scattered agents find the black hole.
//
// Three who talk only face to face cannot, even on a static ring: [Check] covers all
// algorithms at once, and [Defeat] finds a failing run of a given one. On a dynamic ring
// two cannot, nor three with no orientation, even with whiteboards: [CheckDynamic] and
// [DefeatDynamic] do the same for those. docs/impossibility.md says why a finite check is
// enough.
package impossibility

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"bhcheck/checker"
	"bhcheck/state"
)

// Options tune [Check]. The zero value checks every slice on all cores.
type Options struct {
	Workers   int   // 0 means one for each core
	MaxStates int64 // of the game, in each slice; 0 means no limit

	// Share, from 1, of Shares restricts the check to the slices Share,
	// Share+Shares and so on. Both are 0 for the whole.
	Share, Shares int
}

// A Result is what [Check] found. Its verdicts are never [checker.Violated]: an
// escape from one adversary does not refute the theorem.
type Result struct {
	N       int
	Verdict checker.Verdict // on the trivial cases and on Slices
	Trivial []Trivial
	Slices  []Slice

	// Stopped says what cut the check short: the cause of the context's end, or
	// [checker.ErrMaxStates].
	Stopped error
}

// A Slice is the outcome of both checks for the algorithms with one opening.
type Slice struct {
	Index   int // from 1
	Opening Opening
	Verdict checker.Verdict // Holds if the game was explored in full and has no escape
	Game    Game
	Proof   *Proof // nil if the slice was cut short
}

// Check decides whether every deterministic algorithm fails on a static ring of n
// nodes. An error means that the input is at fault.
func Check(ctx context.Context, n int, options Options) (*Result, error) {
	if err := cmp.Or(checkSize(n), options.validate()); err != nil {
		return nil, err
	}
	trivial, err := trivialCases(ctx, n)
	if err != nil {
		return nil, err
	}
	result := &Result{N: n, Verdict: checker.Holds, Trivial: trivial}
	for i, opening := range openings() {
		if options.Shares == 0 || i%options.Shares == options.Share-1 {
			result.Slices = append(result.Slices, Slice{Index: i + 1, Opening: opening})
		}
	}
	crew := newCrew(options.Workers)
	for i := range result.Slices {
		crew.Go(func() error { return result.Slices[i].check(ctx, n, options.MaxStates) })
	}
	result.Stopped = crew.Wait()
	for _, t := range result.Trivial {
		result.Verdict = result.Verdict.And(t.Verdict)
	}
	for _, s := range result.Slices {
		result.Verdict = result.Verdict.And(s.Verdict)
	}
	return result, nil
}

// check fills in the slice. An error says what cut it short.
func (s *Slice) check(ctx context.Context, n int, maxStates int64) (err error) {
	s.Verdict = checker.Incomplete
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	b := board{n, s.Opening}
	if s.Game, err = play(ctx, b.start(), b.Others, maxStates); err != nil {
		return err
	}
	s.Proof = new(b.prove())
	if s.Game.Escape == nil {
		s.Verdict = checker.Holds
	}
	return nil
}

// Proof sums up the paper's proof over the slices, or returns nil if some slice was
// cut short.
func (r *Result) Proof() *Proof {
	sum := &Proof{LeastFree: r.N}
	for _, s := range r.Slices {
		if s.Proof == nil {
			return nil
		}
		sum.States += s.Proof.States
		sum.LeastFree = min(sum.LeastFree, s.Proof.LeastFree)
		sum.Gaps = append(sum.Gaps, s.Proof.Gaps...)
	}
	slices.Sort(sum.Gaps)
	sum.Gaps = slices.Compact(sum.Gaps)
	return sum
}

func (o *Options) validate() error {
	switch {
	case o.MaxStates < 0:
		return fmt.Errorf("the limit on states is negative: %d", o.MaxStates)
	case o.Shares > Slices:
		return fmt.Errorf("%d shares: there are only %d slices to share", o.Shares, Slices)
	case (o.Share != 0 || o.Shares != 0) && (o.Share < 1 || o.Share > o.Shares):
		return fmt.Errorf("there is no share %d of %d", o.Share, o.Shares)
	}
	return checkWorkers(o.Workers)
}

func checkSize(n int) error {
	if n < state.MinNodes || n > checker.MaxNodes {
		return fmt.Errorf("n=%d is out of range: the impossibility is checked on %d to %d nodes", n, state.MinNodes, checker.MaxNodes)
	}
	return nil
}

func checkWorkers(workers int) error {
	if workers < 0 {
		return fmt.Errorf("the number of workers is negative: %d", workers)
	}
	return nil
}

func newCrew(workers int) *errgroup.Group {
	crew := new(errgroup.Group)
	crew.SetLimit(cmp.Or(workers, runtime.GOMAXPROCS(0)))
	return crew
}
