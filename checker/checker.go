// Package checker decides an algorithm's properties on every placement and every
// schedule, and finds its exact worst case.
//
// Nothing is reported as violated, reached or attained until a run that shows it
// has been replayed on the plain model. Results do not depend on the number of
// workers or on the store. docs/architecture.md describes the search.
package checker

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"time"

	"bhcheck/checker/internal/engine"
	"bhcheck/checker/internal/space"
	"bhcheck/internal/durable"
	"bhcheck/internal/input"
	"bhcheck/properties"
	"bhcheck/state"
	"bhcheck/store"
)

// MaxNodes is the largest ring that can be checked exhaustively.
const MaxNodes = space.MaxNodes

// maxWorkers keeps a slip of the keyboard from exhausting memory.
const maxWorkers = 1024

// ErrMaxStates is the [Result.Stopped] of a search that hit [Options.MaxStates].
var ErrMaxStates = engine.ErrMaxStates

// Options tune a check. The zero value checks every property on all cores.
type Options struct {
	Properties []string // the only ones to check; empty means all
	Workers    int      // 0 means one for each core
	MaxStates  int64    // 0 means no limit

	// NoReduce turns off every reduction but two: the black hole is at node 0,
	// and the edges that no agent sees count as one.
	NoReduce bool

	// Shortest insists on a shortest counterexample, however long that takes.
	Shortest bool

	// Census asks for [Result.Memories] and [Result.Messages].
	Census bool

	// From, if not nil, restricts the check to the runs that begin with it. Costs
	// and scenarios include the prefix, but its own rounds are not judged.
	From *Prefix

	// Store.Budget covers all that the search keeps, but not the garbage
	// collector's headroom or the files that badger maps.
	Store store.Options

	Checkpoint Checkpoint
	Slice      Slice

	// Progress, if not nil, is called often and from several goroutines.
	Progress func(Progress)

	tuning
}

// tuning lets tests take small checks down the paths of large ones.
type tuning struct {
	smallStates, reach int64 // 0 means the constants
	attempted          func(strategy, error)
}

// Progress says how far a search has got.
type Progress struct {
	States int64
	Round  int // the one being explored, until the search splits into regions

	// Regions is 0 until then.
	Regions, RegionsDone int

	// Task, unless it is empty, says what is being done that finds no new states, as in
	// "listing placements". Done rises while it goes on.
	Task string
	Done int64
}

// Check explores every run of the model. A limit or the end of ctx makes the
// result [Incomplete]. An error means that the input is at fault; if an agent broke
// the rules, it is a [*FaultError].
func Check[M, S comparable](ctx context.Context, model *state.Model[M, S], spec *properties.Spec[M], options Options) (*Result, error) {
	job, err := newJob(model, spec, options)
	if err != nil {
		return nil, err
	}
	if options.Checkpoint.Dir != "" && !space.Savable[M]() {
		return nil, fmt.Errorf("a checkpoint cannot hold memories of type %v: it takes only numbers, booleans, strings, and arrays and structs of those", reflect.TypeFor[M]())
	}
	if job.folder, err = openFolder(options.Checkpoint, model.N, options.Slice, job.identify); durable.DiskFull(err) {
		return Undecided(job.names, err), nil
	} else if err != nil {
		return nil, err
	}
	defer job.folder.close()
	if m := job.folder.manifest; m != nil && m.Result != nil {
		return m.Result, nil
	}

	result, err := job.solve(ctx)
	if err == nil && job.folder.dir != "" && result.Stopped == nil && (!result.Share || options.Slice.Index > 0) {
		if err := job.folder.write(&manifest{Result: result}); err != nil {
			job.folder.note(fmt.Sprintf("cannot save the result: %v", err))
		}
	}
	return result, err
}

// A job is a validated call of [Check].
type job[M, S comparable] struct {
	model   *state.Model[M, S]
	spec    *properties.Spec[M]
	options Options
	target  engine.Target
	folder  *folder

	names      []string                  // of the properties to check
	invariants []properties.Invariant[M] // among them; they precede the goals as conditions

	// Of [Options.From]: where it ends, turned to have the black hole at node 0, and its costs.
	origin                    *state.Config[M]
	prefixRounds, prefixMoves int
}

func newJob[M, S comparable](model *state.Model[M, S], spec *properties.Spec[M], options Options) (*job[M, S], error) {
	if spec == nil {
		spec = new(properties.Spec[M])
	}
	if err := errors.Join(model.Validate(), spec.Validate(), options.Validate()); err != nil {
		return nil, err
	}
	if model.N > MaxNodes {
		return nil, fmt.Errorf("n=%d is out of range: an exhaustive check takes %d to %d nodes", model.N, state.MinNodes, MaxNodes)
	}
	if options.Workers == 0 {
		options.Workers = runtime.GOMAXPROCS(0)
	}
	j := &job[M, S]{model: model, spec: spec, options: options, names: spec.Names()}
	if j.rules().Fair {
		if slices.Contains(options.Properties, properties.RoundBound) {
			return nil, fmt.Errorf("the property %s needs rounds, and the scheduler is %s", properties.RoundBound, model.Scheduler)
		}
		j.names = slices.DeleteFunc(j.names, func(name string) bool { return name == properties.RoundBound })
	}
	for _, name := range options.Properties {
		if !slices.Contains(j.names, name) {
			return nil, input.Unknown("property", name, j.names)
		}
	}
	if len(options.Properties) > 0 {
		j.names = slices.DeleteFunc(j.names, func(name string) bool { return !slices.Contains(options.Properties, name) })
	}
	for _, invariant := range spec.Invariants {
		if slices.Contains(j.names, invariant.Name) {
			j.invariants = append(j.invariants, invariant)
		}
	}
	j.target = engine.Target{
		Conditions: 1<<(len(j.invariants)+len(spec.Goals)) - 1, Invariants: 1<<len(j.invariants) - 1,
		Safety: slices.Contains(j.names, properties.Safety), Termination: slices.ContainsFunc(j.names, needsTermination),
	}
	return j, j.begin()
}

// Validate reports what is wrong with the options, whatever the model.
func (o *Options) Validate() error {
	switch {
	case o.Workers < 0 || o.Workers > maxWorkers:
		return fmt.Errorf("%d workers: the limits are 1 to %d", o.Workers, maxWorkers)
	case o.Checkpoint.Every != 0 && o.Checkpoint.Every < time.Millisecond:
		return fmt.Errorf("%v between checkpoints: the least is 1ms", o.Checkpoint.Every)
	case o.MaxStates < 0:
		return fmt.Errorf("the limit on states is negative: %d", o.MaxStates)
	}
	return errors.Join(o.Store.Validate(), o.Slice.validate())
}

// needsTermination reports whether a run with no correct claim fails a property.
func needsTermination(name string) bool {
	return name == properties.Termination || name == properties.RoundBound || name == properties.MoveBound
}
