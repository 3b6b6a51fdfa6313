package impossibility

import (
	"cmp"
	"context"
	"fmt"

	"bhcheck/state"
)

// DefeatOptions tune [Defeat] and [DefeatDynamic]. The zero value also counts, on all cores.
type DefeatOptions struct {
	Workers int // 0 means one for each core

	// MaxRounds limits the walks and each run, which need never repeat if a memory
	// counts without bound. 0 means 10n²+1000, or 50n²+100000 for [DefeatDynamic].
	MaxRounds int

	// NoCount leaves out the count, unless the proof gives no failing run.
	NoCount bool

	// Progress, if not nil, is told how many placements have been counted. It is
	// called from several goroutines.
	Progress func(done, total int)
}

// An Attack is what [Defeat] or [DefeatDynamic] found.
type Attack struct {
	Derivation // only from Defeat

	// These come only from DefeatDynamic, and are nil if it was cut short before them.
	Solos   []Solo // by identifier
	Profile *Profile

	MaxRounds int  // the limit in force
	Fits      bool // the case is settled, and its placements fit on the ring

	// Failure is a run that defeats the algorithm, or nil. If ByProof, its placement
	// is one that the proof builds; otherwise it is the first that the count found.
	Failure *Run
	ByProof bool

	// Count is nil if it was left out or cut short.
	Count *Count

	// Stopped is the cause of the context's end, if that cut the work short.
	Stopped error
}

// Defeat follows the proof for one algorithm: it derives the isolated walks, builds
// the placement for their case, and replays that on the model with no edge missing.
// It then plays every other placement too.
//
// An error means that the input is at fault: the theorem does not cover the model,
// or an agent broke the rules. If that was in a run, it is a [*checker.FaultError].
func Defeat[M, S comparable](ctx context.Context, model *state.Model[M, S], options DefeatOptions) (*Attack, error) {
	if err := cmp.Or(covered(model), model.Validate(), checkSize(model.N), options.validate()); err != nil {
		return nil, err
	}
	r := replayer[M, S]{model, cmp.Or(options.MaxRounds, 10*model.N*model.N+1000)}
	f, err := follow(ctx, model, r.maxRounds)
	if err != nil {
		return nil, err
	}
	built := f.placements()
	attack := &Attack{Derivation: f.Derivation, MaxRounds: r.maxRounds, Fits: built != nil}
	run, err := r.first(ctx, built)
	if err != nil {
		return nil, err
	}
	if run.Fate == Solved {
		return nil, fmt.Errorf("the algorithm is not deterministic: from starts %v its agents leave their isolated walks without meeting", run.Scenario.Starts)
	}
	if run.Fate.Fails() {
		attack.Failure, attack.ByProof = &run, true
		if options.NoCount {
			return attack, nil
		}
	}
	count, failure, err := r.count(ctx, options)
	if err != nil {
		return nil, err
	}
	attack.Count, attack.Failure = count, cmp.Or(attack.Failure, failure)
	if count == nil {
		attack.Stopped = context.Cause(ctx)
	}
	return attack, nil
}

// covered says why the theorem is silent about a model, or returns nil.
func covered[M, S comparable](model *state.Model[M, S]) error {
	switch {
	case model.Communication == state.Pebble || model.Communication == state.Whiteboard:
		return fmt.Errorf("the algorithm uses %ss, and the impossibility covers only the f2f and vision models", model.Communication)
	case model.Placement != state.Scattered:
		return checkScattered(model.Placement)
	case model.Agents != agents:
		return fmt.Errorf("the algorithm is for a team of %d, and the impossibility covers only %d agents", model.Agents, agents)
	}
	return model.RequireBasic("the impossibility")
}

func checkScattered(placement state.Placement) error {
	if placement != state.Scattered {
		return fmt.Errorf("the algorithm has %s starts, and the impossibility covers only scattered ones", placement)
	}
	return nil
}

func (o *DefeatOptions) validate() error {
	if o.MaxRounds < 0 {
		return fmt.Errorf("the limit on rounds is negative: %d", o.MaxRounds)
	}
	return checkWorkers(o.Workers)
}
