package memlimit

import (
	"context"
	"errors"
	"runtime"
	"testing"
	"time"
)

func TestWatchCountsOnlyWhatIsLive(t *testing.T) {
	ctx, cancel := Watch(t.Context(), least)
	defer cancel()
	kept := make([][]byte, 1)
	for range 200 {
		kept[0] = make([]byte, 1<<20)
		time.Sleep(watchEvery / 10)
	}
	if ctx.Err() != nil {
		t.Fatalf("garbage gives %v", context.Cause(ctx))
	}
	kept = append(kept, make([]byte, least))
	select {
	case <-ctx.Done():
	case <-time.After(time.Minute):
	}
	if runtime.KeepAlive(kept); !errors.Is(context.Cause(ctx), ErrBudget) {
		t.Errorf("a heap over the budget gives %v", context.Cause(ctx))
	}
}
