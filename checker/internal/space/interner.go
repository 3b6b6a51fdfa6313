package space

import (
	"hash/maphash"
	"sync"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// An interner numbers values from 0. Only a new value takes the lock: with a locked
// map, two workers spent a tenth of a search waiting for each other.
//
// The numbers depend on which goroutine comes first, so no order that reaches a
// result may be derived from them.
type interner[T comparable] struct {
	seed  maphash.Seed
	table atomic.Pointer[internTable[T]]
	_     cpu.CacheLinePad
	mu    sync.Mutex
	count atomic.Int64
}

// An internTable is replaced by a larger one when its values are used up.
type internTable[T comparable] struct {
	values []T
	slots  []atomic.Uint32 // a value's number plus one, by open addressing
}

func newInternTable[T comparable](size int) *internTable[T] {
	return &internTable[T]{make([]T, size), make([]atomic.Uint32, 2*size)}
}

// find returns the slot of a value, or else the free one where it belongs.
func (t *internTable[T]) find(value T, hash uint64) (slot *atomic.Uint32, found bool) {
	for mask := uint64(len(t.slots) - 1); ; hash++ {
		slot = &t.slots[hash&mask]
		if held := slot.Load(); held == 0 || t.values[held-1] == value {
			return slot, held != 0
		}
	}
}

func newInterner[T comparable]() *interner[T] {
	t := &interner[T]{seed: maphash.MakeSeed()}
	t.table.Store(newInternTable[T](64))
	return t
}

func (t *interner[T]) number(value T) (number uint32, added bool) {
	hash := maphash.Comparable(t.seed, value)
	if slot, found := t.table.Load().find(value, hash); found {
		return slot.Load() - 1, false
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.len() == len(t.table.Load().values) {
		t.grow()
	}
	table := t.table.Load()
	slot, found := table.find(value, hash)
	if !found {
		table.values[t.len()] = value
		slot.Store(uint32(t.count.Add(1)))
	}
	return slot.Load() - 1, !found
}

func (t *interner[T]) grow() {
	old := t.table.Load()
	table := newInternTable[T](2 * len(old.values))
	copy(table.values, old.values)
	for number, value := range old.values {
		slot, _ := table.find(value, maphash.Comparable(t.seed, value))
		slot.Store(uint32(number + 1))
	}
	t.table.Store(table)
}

func (t *interner[T]) value(number uint32) T { return t.table.Load().values[number] }

func (t *interner[T]) len() int { return int(t.count.Load()) }

func (t *interner[T]) bytes() int64 {
	values := t.table.Load().values
	return int64(len(values)) * int64(unsafe.Sizeof(values[0])+8)
}
