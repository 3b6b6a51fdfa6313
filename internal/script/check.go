package script

import (
	"cmp"
	"context"

	"bhcheck/checker"
)

// Check is [checker.Check] on the instance. It returns any [Instance.Err] in place of
// a result, and a memory field that seems to grow without bound makes the
// result incomplete.
func (in *Instance) Check(ctx context.Context, options checker.Options) (*checker.Result, error) {
	g := newGrowth(in)
	in.forget() // g sees only the steps that no memo has
	in.growth.Store(g)
	defer in.forget()
	defer in.growth.Store(nil)

	watched, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	progress := options.Progress
	options.Progress = func(p checker.Progress) {
		if err := cmp.Or(in.Err(), g.verdict(watched, p.States)); err != nil {
			cancel(err)
		}
		if progress != nil {
			progress(p)
		}
	}
	options.Checkpoint.Veto = func() bool { return in.Err() != nil }
	result, err := checker.Check(watched, in.Model, in.Spec, options)
	if f := in.failure.Load(); f != nil {
		return nil, in.retrace(ctx, f, options)
	}
	if suspect := g.suspect.Load(); err == nil && suspect != nil && result.Stopped != nil && ctx.Err() == nil {
		result.Stopped = *suspect
	}
	return result, err
}
