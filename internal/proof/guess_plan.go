package proof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"bhcheck/checker"
	"bhcheck/internal/automaton"
	"bhcheck/internal/proof/polyhedra"
	"bhcheck/properties"
)

const (
	sampleRings = 5         // in one attempt
	leastRings  = 3         // if those are too large
	mostRings   = 30        // if they are cheap, and the script divides
	ringBudget  = 3_000_000 // states of one sample ring
	cheapRing   = 50_000    // states, up to which finer abstractions are tried
	maxAttempts = 3         // with different rings
)

// A plan is the choices that one attempt at a proof makes.
type plan struct {
	first            int // sample ring
	identified, fine bool
}

// firstPlan starts where each agent, and a mark of its own, has a safe node.
func firstPlan(agents int) plan { return plan{first: max(6, 2*agents+1)} }

// A failure is what a failed attempt has learnt.
type failure struct {
	reason error
	last   int  // sample ring
	states int  // of that ring
	size   int  // the least on which something may go wrong, or 0
	sample bool // it does go wrong there, under the abstraction
	final  bool // larger rings would not help
}

// tryPlans takes finer abstractions and larger rings until one gives a proof. In between
// it checks the sizes that the failures point to.
func (p *prover) tryPlans(ctx context.Context, a *automaton.Automaton, next plan) error {
	p.outline = newOutline(a)
	var reason error
	for attempts := 0; attempts < maxAttempts; {
		f, err := p.attempt(ctx, next)
		if f == nil || err != nil {
			return err
		}
		if f.sample && f.size < p.From {
			next.first = f.size + 1 // the theorem is not about that ring
			continue
		}
		if err := p.pursue(ctx, f); err != nil {
			return err
		}
		if !next.fine && (reason == nil || !f.final || f.sample) {
			reason = f.reason
		}
		switch cheap := f.states <= cheapRing; {
		case p.outline.usesIDs && !p.rules.Anonymous && !next.identified && (f.sample || cheap):
			next.identified = true
		case f.sample || f.final && !next.fine:
			return setback{reason}
		case cheap && !next.fine:
			next.fine = true
		case f.size > f.last+2*sampleRings:
			return setback{reason} // no sample could come near it
		default:
			next.first, next.fine = next.first+3, false
			if f.size > next.first && f.size < next.first+2*sampleRings {
				next.first = f.size
			}
			attempts++
		}
	}
	return setback{reason}
}

// pursue checks the sample rings, and those that a failure points to.
func (p *prover) pursue(ctx context.Context, f *failure) error {
	if err := p.search(ctx, p.From, f.last, p.patience(f.reason)); err != nil || f.size <= f.last {
		return err
	}
	return p.search(ctx, f.size, f.size+2, p.patience(nil))
}

// attempt returns neither a failure nor an error once the proof is accepted.
func (p *prover) attempt(ctx context.Context, plan plan) (f *failure, err error) {
	f = new(failure)
	if tooLarge := polyhedra.Try(func() { err = p.argue(ctx, plan, f) }); tooLarge != nil {
		err = tooLarge
	}
	if errors.Is(err, polyhedra.ErrTooLarge) || errors.Is(err, errManyStates) {
		f.reason, f.final, err = cmp.Or(f.reason, err), f.final || f.reason == nil, nil
	}
	if f.reason == nil {
		return nil, err
	}
	return f, err
}

func (p *prover) argue(ctx context.Context, plan plan, f *failure) error {
	how := p.outline.abstraction(max(plan.first, p.From), plan.identified, plan.fine)
	limit, asked := p.stateLimit(ringBudget)
	s := &sampler{system: newSystem(p.outline.Automaton, p.rules, how), outline: p.outline, budget: int(limit)}
	// Cheap rings go on until each remainder has had three.
	rings := int(min(3*p.outline.period(), mostRings))
	for n := plan.first; n < plan.first+sampleRings || n < plan.first+rings && s.states <= cheapRing; n++ {
		p.begin("learning from n=%d", n)
		err := s.explore(ctx, n)
		if asked && s.states > s.budget {
			return fmt.Errorf("learning from n=%d: %w", n, checker.ErrMaxStates)
		} else if errors.Is(err, errManyStates) && n >= plan.first+leastRings {
			f.final = true
			break
		}
		if f.last, f.states = n, s.states; errors.Is(err, errBadSample) {
			f.reason, f.size, f.sample = s.explain(s.broken, nil), n, true
			return nil
		} else if err != nil {
			return err
		}
	}
	p.begin("guessing an invariant")
	system, guesses, err := s.guessFacts(ctx, p.options.Check.Workers)
	if err != nil {
		return err
	}
	p.begin("making the invariant of %d locations hold for n >= %d", len(guesses)-1, how.least)
	in := newInduction(system, guesses)
	flaws, err := in.run(ctx)
	if len(flaws) > 0 && !slices.ContainsFunc(flaws, func(f *flaw) bool { return f.kind != unknownTarget }) {
		// Either larger rings have more locations, or they are where it goes wrong.
		f.blame(in, flaws)
		if err := p.pursue(ctx, f); err != nil {
			return err
		}
		p.begin("following the locations that no sample has")
		flaws, err = in.extend(ctx, flaws)
	}
	if len(flaws) == 0 && err == nil {
		flaws, err = p.finish(ctx, in)
	}
	f.blame(in, flaws)
	return err
}

// blame takes as the reason the flaw of the most telling kind that needs the least ring.
func (f *failure) blame(in *induction, flaws []*flaw) {
	if f.reason = nil; len(flaws) == 0 {
		return
	}
	sizes := make(map[*flaw]int)
	for _, flaw := range flaws {
		sizes[flaw] = flaw.leastSize()
	}
	first := slices.MinFunc(flaws, func(a, b *flaw) int { return cmp.Or(cmp.Compare(a.kind, b.kind), sizes[a]-sizes[b]) })
	f.reason, f.size = in.explain(first, in.facts[first.at]), sizes[first]
}

// finish ranks an invariant, and has it accepted for as much as it proves.
func (p *prover) finish(ctx context.Context, in *induction) (flaws []*flaw, err error) {
	if p.wants(properties.Termination) {
		p.begin("looking for ranking functions")
		stuck, err := in.rank(ctx)
		if err != nil {
			return nil, err
		} else if stuck != nil {
			flaws = append(flaws, stuck)
		}
	}
	rejected, err := p.accept(ctx, in.argument)
	if rejected != nil {
		flaws = []*flaw{rejected}
	}
	return flaws, err
}

// leastSize returns the smallest ring on which a flaw may be real, or else one that is too
// large to check.
func (f *flaw) leastSize() int {
	l := f.at
	suspects := []polyhedron{f.region}
	if f.kind == wrongClaim {
		suspects = nil
		for k := range int64(6) {
			above := f.fact.Plus(3-k, l.unit(size))
			suspects = append(suspects, f.region.Meet(above.Shift(-1), l.unit(size).Plus(-1, above).Shift(-1)))
		}
	}
	least, _ := f.region.Min(l.unit(size))
	for n := least; n <= checker.MaxNodes; n++ {
		for _, region := range suspects {
			if !region.Meet(polyhedra.Equation(l.unit(size).Shift(-n))...).Meet(polyhedra.Equation(l.unit(square).Shift(-n * n))...).Empty() {
				return int(n)
			}
		}
	}
	return checker.MaxNodes + 1
}
