package proof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"bhcheck/checker"
	"bhcheck/internal/automaton"
)

// defaultSearchStates takes Gather&Locate to about n=24.
const defaultSearchStates = 30_000_000

// quickSearchStates takes about a second.
const quickSearchStates = 200_000

// errViolated ends the work once the result has its counterexample.
var errViolated = errors.New("a run fails")

// checkBelow checks every ring that the theorem covers below a size.
func (p *prover) checkBelow(ctx context.Context, size int) error {
	for n := p.From; n < size; n++ {
		if _, err := p.check(ctx, n, p.options.Check.MaxStates); err != nil {
			return err
		}
	}
	return nil
}

// check returns nil only if the properties hold on a ring.
func (p *prover) check(ctx context.Context, n int, maxStates int64) (states int64, _ error) {
	if slices.Contains(p.Checked, n) {
		return 0, nil
	} else if n > checker.MaxNodes {
		return 0, fmt.Errorf("the proof leaves out n=%d, which is too large to check", n)
	}
	p.begin("checking n=%d", n)
	subject, err := p.at(ctx, n)
	if err != nil {
		return 0, err
	}
	options := p.options.Check
	options.MaxStates = maxStates
	options.Store.Budget /= 2 // the proof in hand has the rest

	// A check has files to remove, so it is never left behind: conclude waits for the lock.
	p.mu.Lock()
	defer p.mu.Unlock()
	if ctx.Err() != nil {
		return 0, context.Cause(ctx)
	}
	result, err := subject.Check(ctx, options)
	switch _, broke := errors.AsType[*checker.FaultError](err); {
	case broke:
		return 0, inputError{&FaultError{subject, err}}
	case err != nil:
		return 0, inputError{fmt.Errorf("at n=%d: %w", n, err)}
	case result.Counterexample() != nil:
		p.Subject, p.Counterexample = subject, result.Counterexample()
		return result.States, errViolated
	case result.Verdict != checker.Holds:
		return result.States, fmt.Errorf("at n=%d: %w", n, cmp.Or(result.Stopped, errors.New("the check is incomplete")))
	}
	p.Checked = append(p.Checked, n)
	return result.States, nil
}

// stateLimit returns the lower of a budget for one ring and the limit in the options, and
// whether it is the latter. Reaching that ends the work.
func (p *prover) stateLimit(budget int64) (limit int64, asked bool) {
	if most := p.options.Check.MaxStates; most > 0 && most <= budget {
		return most, true
	}
	return budget, false
}

// patience returns how many states to search after a proof has failed for a reason. If the
// script is written in a way that is not followed, its author should hear that at once.
func (p *prover) patience(reason error) int64 {
	budget := cmp.Or(p.options.SearchStates, defaultSearchStates)
	if refused(reason) {
		return min(budget, quickSearchStates)
	}
	return budget
}

func refused(reason error) bool {
	err, ok := errors.AsType[*automaton.Error](reason)
	return ok && err.Refused
}

// search looks for a failure on some rings, as far as the budget lasts.
func (p *prover) search(ctx context.Context, first, last int, budget int64) error {
	limit, asked := p.stateLimit(budget)
	for n := max(first, p.From); n <= min(last, checker.MaxNodes) && p.spent < budget; n++ {
		states, err := p.check(ctx, n, limit)
		if p.spent += states; errors.Is(err, checker.ErrMaxStates) && !asked {
			return nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

// searchUpwards is the last resort, with a budget of its own.
func (p *prover) searchUpwards(ctx context.Context, reason error) error {
	p.spent = 0
	return p.search(ctx, p.From, checker.MaxNodes, p.patience(reason))
}
