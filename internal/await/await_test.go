package await_test

import (
	"context"
	"errors"
	"io"
	"testing"
	"testing/synctest"
	"time"

	"bhcheck/internal/await"
)

func TestResultLeavesWorkBehind(t *testing.T) {
	got, err := await.Result(t.Context(), func() (int, error) { return 7, io.EOF })
	if got != 7 || !errors.Is(err, io.EOF) {
		t.Errorf("work that ends gives %d, %v", got, err)
	}
	ctx, cancel := context.WithCancelCause(t.Context())
	_, err = await.Result(ctx, func() (int, error) {
		cancel(io.ErrClosedPipe)
		<-t.Context().Done()
		return 7, nil
	})
	if !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("work that does not end gives %v", err)
	}
}

func TestGraceEndsLater(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeoutCause(t.Context(), time.Hour, io.EOF)
		defer cancel()
		later, release := await.Grace(ctx, time.Minute)
		defer release()
		start := time.Now()
		if <-later.Done(); time.Since(start) != time.Hour+time.Minute || !errors.Is(context.Cause(later), io.EOF) {
			t.Errorf("it ends after %v with %v", time.Since(start), context.Cause(later))
		}
	})
}
