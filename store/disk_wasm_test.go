package store_test

import (
	"errors"
	"strings"
	"testing"

	"bhcheck/store"
)

func TestNoDisk(t *testing.T) {
	for kind, overBudget := range map[store.Kind]bool{store.Auto: true, store.Badger: false} {
		s := store.New(store.Options{Kind: kind, Budget: 1 << 20})
		vector := store.NewVector[uint64](s)
		for i := range uint64(1 << 18) {
			vector.Append(i)
		}
		err := s.Err()
		if err == nil || !strings.Contains(err.Error(), "has no disk") || errors.Is(err, store.ErrBudget) != overBudget {
			t.Errorf("%s: got %v", kind, err)
		}
		if err := s.Close(); err != nil || s.OnDisk() {
			t.Errorf("%s: closing gives %v", kind, err)
		}
	}
}
