// Package await holds work to a context that the work itself looks at seldom or never.
package await

import (
	"context"
	"time"
)

// Result returns that of work, or else the cause of ctx as soon as that ends. The work is
// then left running, so the caller must not touch what it may still change.
func Result[T any](ctx context.Context, work func() (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := work()
		done <- outcome{value, err}
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
		return *new(T), context.Cause(ctx)
	}
}

// Grace returns a context that ends with the cause of ctx, but a while later. If ctx has
// ended already, that while starts now.
func Grace(ctx context.Context, while time.Duration) (context.Context, context.CancelFunc) {
	later, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	forget := context.AfterFunc(ctx, func() {
		time.AfterFunc(while, func() { cancel(context.Cause(ctx)) })
	})
	return later, func() {
		forget()
		cancel(nil)
	}
}
