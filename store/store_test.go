package store_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bhcheck/store"
)

type key = [4]uint32

func open(t *testing.T, kind store.Kind, budget int64) (s *store.Store, dir string) {
	t.Helper()
	dir = t.TempDir()
	s = store.New(store.Options{Kind: kind, Budget: budget, Dir: dir})
	t.Cleanup(func() {
		if err := s.Close(); err != nil {
			t.Error(err)
		}
		if left, _ := os.ReadDir(dir); len(left) > 0 {
			t.Errorf("%s is left behind", left[0].Name())
		}
	})
	return s, dir
}

func TestSetAndVectorAgreeWithMapAndSlice(t *testing.T) {
	for _, c := range []struct {
		kind     store.Kind
		budget   int64
		usesDisk bool
	}{{store.Memory, 0, false}, {store.Auto, 1 << 30, false}, {store.Auto, 700 << 10, true}, {store.Badger, 0, true}} {
		s, dir := open(t, c.kind, c.budget)
		set, vector := store.NewSet[key](s), store.NewVector[uint64](s)
		dice := rand.New(rand.NewPCG(1, 2))
		for range 2 {
			set.Reset(100)
			vector.Free()
			numbers, counts := make(map[key]int), []uint64{}
			for range 30_000 {
				k := key{3: dice.Uint32N(40_000)}
				want, known := numbers[k]
				if !known {
					want, numbers[k], counts = len(numbers), len(numbers), append(counts, 0)
					vector.Append(0)
				}
				if got, added := set.Add(&k, store.HashOf(&k)); got != want || added == known {
					t.Fatalf("%+v: Add gives %d, %v; want %d, %v; the error is %v", c, got, added, want, !known, s.Err())
				}
				counts[want]++
				vector.Set(want, vector.At(want)+1)
			}
			for k, number := range numbers {
				if set.At(number) != k || vector.At(number) != counts[number] {
					t.Fatalf("%+v: element %d has changed", c, number)
				}
			}
		}
		if folders, _ := os.ReadDir(dir); s.Err() != nil || c.budget > 0 && s.Used() > c.budget || len(folders) > 0 != c.usesDisk {
			t.Errorf("%+v: %d bytes in memory, %d folders, error %v", c, s.Used(), len(folders), s.Err())
		}
	}
}

func TestEqualHashesDoNotMergeKeys(t *testing.T) {
	s, _ := open(t, store.Memory, 0)
	set := store.NewSet[key](s)
	for round := range 2 {
		for i := range 100 {
			if number, added := set.Add(&key{uint32(i)}, 7); number != i || added != (round == 0) {
				t.Fatalf("key %d gets %d, %v", i, number, added)
			}
		}
	}
}

func TestOverBudgetFailsSafely(t *testing.T) {
	for _, kind := range []store.Kind{store.Memory, store.Auto} {
		s, _ := open(t, kind, 200<<10)
		set := store.NewSet[key](s)
		for i := range uint32(100_000) {
			set.Add(&key{i}, store.HashOf(&key{i}))
		}
		if !errors.Is(s.Err(), store.ErrBudget) || s.Used() > 1<<20 {
			t.Errorf("%s: error %v with %d bytes in memory", kind, s.Err(), s.Used())
		}
	}
}

func TestDamagedPageIsAnError(t *testing.T) {
	s, dir := open(t, store.Badger, 0)
	vector := store.NewVector[uint32](s)
	for range 5000 {
		vector.Append(0x61616161)
	}
	logs, _ := filepath.Glob(filepath.Join(dir, "*", "*.vlog"))
	log, err := os.OpenFile(logs[0], os.O_WRONLY, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	if _, err := log.WriteAt([]byte("b"), 1000); err != nil {
		t.Fatal(err)
	}
	if vector.At(0); s.Err() == nil || !strings.Contains(s.Err().Error(), "the badger store in") {
		t.Errorf("got error %v", s.Err())
	}
}

func TestSnapshots(t *testing.T) {
	s, _ := open(t, store.Badger, 0)
	set, vector := store.NewSet[key](s), store.NewVector[uint32](s)
	var records [][]byte
	save := func() (count int) {
		t.Helper()
		if err := s.Save(false, func(record []byte) { records, count = append(records, bytes.Clone(record)), count+1 }); err != nil {
			t.Fatal(err)
		}
		return count
	}
	for i := range uint32(9000) {
		set.Add(&key{i}, store.HashOf(&key{i}))
		vector.Append(i)
	}
	save()
	vector.Set(5, 55)
	if count := save(); count != 3 {
		t.Errorf("one change takes %d records, want two lengths and a page", count)
	}

	s, _ = open(t, store.Auto, 0)
	set, vector = store.NewSet[key](s), store.NewVector[uint32](s)
	for _, record := range records {
		if err := s.Load(record); err != nil {
			t.Fatal(err)
		}
	}
	if number, added := set.Add(&key{8000}, store.HashOf(&key{8000})); number != 8000 || added || vector.Len() != 9000 || vector.At(5) != 55 {
		t.Errorf("the loaded store has changed: %d, %v, %d, %d", number, added, vector.Len(), vector.At(5))
	}
	if err := store.New(store.Options{}).Load(records[0]); err == nil {
		t.Error("a store with no vectors takes a record")
	}
}
