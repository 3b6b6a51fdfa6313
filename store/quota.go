//go:build !wasm

package store

import (
	"fmt"
	"sync"

	"bhcheck/internal/durable"
)

// A user's quota does not show in the disk's free space, and passing it kills badger
// just as a full disk does. So we take this much for a moment, whenever the stores have
// written half of it.
const probeSize = 64 << 20

// quota serves all stores of the process, since they fill it together.
var quota quotaWatch

type quotaWatch struct {
	probing sync.RWMutex // a write must not meet the shortage that a probe makes
	looks   int          // that the last probe still covers
}

// check is called at each look at the free space.
func (q *quotaWatch) check(dir string) error {
	q.probing.Lock()
	defer q.probing.Unlock()
	if q.looks == 0 {
		if err := probe(dir, probeSize); durable.DiskFull(err) {
			return fmt.Errorf("there is no room for %d MiB more: %w", probeSize>>20, err)
		}
		q.looks = probeSize / 2 / lookAfter
	}
	q.looks--
	return nil
}
