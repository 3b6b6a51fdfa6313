package checker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"bhcheck/checker/internal/engine"
	"bhcheck/internal/hooks"
	"bhcheck/properties"
	"bhcheck/state"
)

// A solver makes the attempts on a job.
type solver[M, S comparable] struct {
	*job[M, S]
	reducer hooks.Reducer[M, S] // or nil
	guess   *string             // nil if the next attempt that guesses needs a new one
	quick   quickSearch[M, S]
	states  int64 // the most that an attempt has met
}

// solve follows strategies, from that of the checkpoint if there is one, until it has a result.
func (j *job[M, S]) solve(ctx context.Context) (*Result, error) {
	v := &solver[M, S]{job: j}
	if newReducer := hooks.Of(j.model.Algorithm).NewReducer; newReducer != nil {
		v.reducer = newReducer(j.model, j.spec)
	}
	for s := v.begin(ctx); ; {
		if s.Guessing && v.guess == nil && v.reducer != nil {
			v.report(sampling, 0)
			v.guess, v.quick = new(v.reducer.Guess(ctx)), quickSearch[M, S]{}
		}
		if ctx.Err() != nil && v.folder.manifest == nil {
			return v.stopped(ctx, s), nil
		}
		a := &attempt[M, S]{solver: v, strategy: s}
		result, o, err := a.run(ctx)
		if j.options.attempted != nil {
			j.options.attempted(a.strategy, err)
		}
		switch s = s.after(o, a.pastTrunk); o {
		case final:
			return result, err
		case damaged:
			j.folder.note(fmt.Sprintf("%v; starting afresh", err))
		case learnt:
			v.guess = nil
		}
	}
}

// stopped returns the result of a check whose context has ended between two attempts.
func (v *solver[M, S]) stopped(ctx context.Context, s strategy) *Result {
	result := Undecided(v.names, context.Cause(ctx))
	if result.States, result.Share = v.states, v.options.Slice.Count > 0; result.Share {
		result.Division = s.Division
	}
	if v.folder.dir != "" && v.folder.isEmpty() {
		_ = v.folder.write(new(manifest)) // it has no work to lose
	}
	return result
}

// What a check does beside searching, as [Progress.Task] says it.
const (
	sampling  = "sampling runs of the script"
	migrating = "reading a checkpoint of an earlier version"
	probing   = "looking for a failing run"
	replaying = "replaying the runs that were found"
)

func (v *solver[M, S]) report(task string, done int64) {
	if v.options.Progress != nil {
		v.options.Progress(Progress{States: v.states, Task: task, Done: done})
	}
}

// isOneOff reports whether nothing is saved or shared.
func (j *job[M, S]) isOneOff() bool { return j.folder.dir == "" && j.options.Slice.Count == 0 }

func (j *job[M, S]) smallStates() int64 { return cmp.Or(j.options.smallStates, smallStates) }

// seesRing reports whether some condition looks at whole configurations.
func (j *job[M, S]) seesRing() bool {
	return len(j.invariants) > 0 || slices.ContainsFunc(j.spec.Goals, func(g properties.Goal[M]) bool { return g.If != nil })
}

func (j *job[M, S]) rules() engine.Rules {
	return engine.Rules{Fair: j.model.Events(), Late: j.model.Hole == state.Emerging, MostMoves: j.model.Agents}
}

func isStop(err error) bool {
	_, stopped := errors.AsType[engine.StopError](err)
	return stopped
}
