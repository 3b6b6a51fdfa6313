package memlimit

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/metrics"
	"time"
)

// ErrBudget is in the cause with which a context from [Watch] ends.
var ErrBudget = errors.New("the memory budget is used up")

// watchEvery is short enough that a busy program allocates only a few MiB in between.
const watchEvery = 5 * time.Millisecond

// Watch returns a context that ends once the live heap has no room in a budget. It is for
// work that keeps no account of its memory, as a search does.
func Watch(ctx context.Context, budget int64) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	_, heap, _ := divide(budget, 1)
	go func() {
		ticker := time.NewTicker(watchEvery)
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
			if heapBytes("/memory/classes/heap/objects:bytes") < heap/4*3 {
				continue
			}
			// The rest is for gaps in the heap, and for what is allocated before the work stops.
			if runtime.GC(); heapBytes("/gc/heap/live:bytes") > heap/3*2 {
				cancel(fmt.Errorf("%w (%d MiB)", ErrBudget, budget>>20))
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}

func heapBytes(metric string) int64 {
	sample := []metrics.Sample{{Name: metric}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
