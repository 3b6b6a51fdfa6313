// Package proof shows that an algorithm is safe and terminates on every ring from some
// size, or finds a ring on which it does not. docs/proofs.md describes the method.
//
// A proof rests on location.go, start.go, choice.go, reaction.go, player.go, step.go, decide.go,
// part.go and place.go, which give the rounds of an automaton for all sizes, on verify.go, and on the bookkeeping of sizes in this
// file, sizes.go and models.go. The files named guess only propose what verify.go then checks.
package proof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"bhcheck/checker"
	"bhcheck/internal/automaton"
	"bhcheck/internal/await"
	"bhcheck/internal/catalog"
	"bhcheck/properties"
	"bhcheck/state"
)

// Proved is the verdict on what holds for every size.
const Proved checker.Verdict = "proved"

// Properties returns those that can be proved.
func Properties() []string { return []string{properties.Safety, properties.Termination} }

// LeastRing returns the size of the smallest ring that an algorithm's agents fit on.
func LeastRing(info catalog.Info) int {
	switch {
	case info.Placement != state.Scattered:
		return state.MinNodes
	case info.Assumptions.Hole == state.Emerging:
		return max(state.MinNodes, info.Agents)
	default:
		return max(state.MinNodes, info.Agents+1)
	}
}

// Options tune a proof.
type Options struct {
	// From is the smallest ring. 0 means the least that the agents fit on.
	From int

	// Check is for the rings that are checked one by one. Its Properties are those to
	// prove; none means all of [Properties]. Its Workers and MaxStates also limit the
	// guessing, and the rings that it learns from.
	Check checker.Options

	// SearchStates is about how many states to spend on looking for a failing ring,
	// once a proof has failed. 0 means a default.
	SearchStates int64

	// Progress, if not nil, is told each stage as it begins.
	Progress func(stage string)
}

// A Result is the outcome of [Prove].
type Result struct {
	Verdict    checker.Verdict // Proved, Violated or Incomplete
	Properties []checker.PropertyResult
	From       int

	// Unproved names the declared bounds and invariants, which no verdict covers.
	Unproved []string

	// Models are those of the rings from From on, as far as they are known.
	Models []Model

	// Subject is the algorithm on the ring of the counterexample, or else on a large ring
	// if the work got that far.
	Subject        catalog.Subject
	Counterexample *checker.Counterexample

	// Checked lists the rings on which an exhaustive check found no failure.
	Checked []int

	// Stopped says why the verdict is Incomplete. It may have several lines.
	Stopped error

	// The rest is set if the verdict is Proved. The argument holds from Symbolic on, and
	// has so many Locations. With termination, the cost is O(n^Degree).
	Symbolic, Locations, Degree int

	argument *argument
}

// A FaultError is a run of a subject in which an agent breaks the rules.
type FaultError struct {
	Subject catalog.Subject
	Err     error // wraps a *checker.FaultError
}

func (e *FaultError) Error() string { return e.Err.Error() }

func (e *FaultError) Unwrap() error { return e.Err }

// An inputError is a fault of the algorithm on a ring that the theorem would cover.
type inputError struct{ error }

// A prover is one call of [Prove].
type prover struct {
	algorithm *catalog.Algorithm
	settings  catalog.Settings
	options   Options

	rules   rules // of the large rings
	outline *outline
	spent   int64 // states, in checks that no proof needs

	// The work may outlive its context, so it changes what conclude reads only in record.
	mu sync.Mutex
	Result
	safe        bool // safety is proved
	stage       string
	failed      error                // the setback, once there is one
	declared    map[int]catalog.Info // by size
	uniformFrom int                  // the size from which the automaton has one model, or 0
}

// Prove proves the algorithm of a subject, with its settings, for all sizes. An error
// means that the input is at fault, and may be a [*FaultError]. It returns soon after ctx
// ends, and may leave a computation behind that ends a little later.
func Prove(ctx context.Context, subject catalog.Subject, options Options) (*Result, error) {
	info := subject.Info()
	if err := admit(info); err != nil {
		return nil, err
	}
	if len(options.Check.Properties) == 0 {
		options.Check.Properties = Properties()
	}
	for _, name := range options.Check.Properties {
		if !slices.Contains(Properties(), name) {
			return nil, fmt.Errorf("%.60s cannot be proved for every n; only safety and termination can", name)
		}
	}
	least := LeastRing(info)
	p := &prover{
		algorithm: info.Algorithm, settings: info.Settings, options: options, stage: "starting",
		Result: Result{From: cmp.Or(options.From, least), Subject: subject}, declared: make(map[int]catalog.Info),
	}
	switch {
	case info.ToldN != "":
		return nil, errors.New("a proof is only for agents that are told the true size")
	case p.From < least || p.From > state.MaxNodes:
		return nil, fmt.Errorf("a proof for %s can start from n=%d to %d, and not from %d", info.Algorithm.Name, least, state.MaxNodes, p.From)
	}
	_, err := await.Result(ctx, func() (struct{}, error) { return struct{}{}, p.run(ctx) })
	if bad, ok := errors.AsType[inputError](err); ok && ctx.Err() == nil {
		return nil, bad.error
	}
	return p.conclude(ctx, err), nil
}

func (p *prover) record(change func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	change()
}

func (p *prover) wants(property string) bool {
	return slices.Contains(p.options.Check.Properties, property)
}

func (p *prover) begin(format string, args ...any) {
	if p.record(func() { p.stage = fmt.Sprintf(format, args...) }); p.options.Progress != nil {
		p.options.Progress(p.stage)
	}
}

// A setback is the reason why no proof was found. Any other error ends the work.
type setback struct{ error }

func (s setback) Unwrap() error { return s.error }

// run returns what has ended the work early, if anything has.
func (p *prover) run(ctx context.Context) error {
	err := p.prove(ctx)
	if _, ok := errors.AsType[setback](err); !ok {
		return err
	} else if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	p.record(func() { p.failed = err })
	return p.searchUpwards(ctx, err)
}

func (p *prover) prove(ctx context.Context) error {
	plan := firstPlan(p.Subject.Info().Agents)
	if err := p.search(ctx, p.From, plan.first-1, min(p.patience(nil), quickSearchStates)); err != nil {
		return err
	}
	// The automaton takes one way through the top level for all these sizes. The real
	// interpreter must accept that way too.
	least := max(plan.first, p.From)
	subject, err := p.at(ctx, least)
	if err != nil {
		return err
	}
	p.record(func() { p.Subject = subject })
	p.rules = rules{subject.Info().Ring, subject.Info().Assumptions}
	wide, err := p.read(ctx, least, false)
	if err != nil {
		return err
	}
	err = p.tryPlans(ctx, wide, plan)
	if _, ok := errors.AsType[setback](err); !ok {
		return err
	}
	// A field that stays within a fixed range may do better as control.
	narrow, unread := p.read(ctx, least, true)
	if unread != nil || slices.Equal(wide.Counters, narrow.Counters) && !refused(err) {
		return err
	} else if _, partial := narrow.Graph(); partial != nil {
		return err
	}
	again := p.tryPlans(ctx, narrow, plan)
	if _, ok := errors.AsType[setback](again); ok {
		return err
	}
	return again
}

// read returns the automaton for the rings from a size on.
func (p *prover) read(ctx context.Context, least int, narrow bool) (*automaton.Automaton, error) {
	p.begin("reading the script")
	a, err := p.algorithm.Automaton(automaton.Options{Least: least, Narrow: narrow, Done: ctx.Done()}, p.settings.Params)
	if err != nil {
		return nil, setback{err}
	}
	p.record(func() { p.uniformFrom = least })
	return a, nil
}

// accept verifies an argument, and checks the rings below it.
func (p *prover) accept(ctx context.Context, a *argument) (*flaw, error) {
	p.begin("verifying the proof for n >= %d", a.least)
	degree, f, err := a.verify(ctx)
	if f != nil || err != nil {
		return f, err
	} else if err := p.checkBelow(ctx, a.least); err != nil {
		return nil, err
	}
	p.record(func() {
		if p.safe = true; a.ranks != nil || !p.wants(properties.Termination) {
			p.argument, p.Symbolic, p.Locations, p.Degree = a, a.least, len(a.order)-1, degree
		}
	})
	return nil, nil
}

// conclude returns what is known so far, given what has ended the work.
func (p *prover) conclude(ctx context.Context, err error) *Result {
	p.mu.Lock()
	defer p.mu.Unlock()
	r := p.Result
	r.Checked, r.Models, r.Unproved = slices.Sorted(slices.Values(r.Checked)), p.models(), p.unproved()
	switch {
	case r.argument != nil:
		r.Verdict = Proved
	case r.Counterexample != nil:
		r.Verdict = checker.Violated
	default:
		r.Verdict, r.Stopped = checker.Incomplete, p.obstacle(ctx, err)
	}
	for _, name := range Properties() {
		result := checker.PropertyResult{Name: name, Verdict: checker.Incomplete}
		switch {
		case !p.wants(name):
			continue
		case r.Counterexample != nil && r.Counterexample.Property == name:
			result.Verdict, result.Counterexample = checker.Violated, r.Counterexample
		case r.Verdict == Proved || p.safe && name == properties.Safety:
			result.Verdict = Proved
		}
		r.Properties = append(r.Properties, result)
	}
	return &r
}

// obstacle says why there is neither a proof nor a counterexample.
func (p *prover) obstacle(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		err = fmt.Errorf("stopped while %s: %w", p.stage, context.Cause(ctx))
	}
	if err != nil && p.failed != nil {
		return fmt.Errorf("%w\nBefore that, the proof had failed: %w", err, p.failed)
	}
	return cmp.Or(err, p.failed)
}
