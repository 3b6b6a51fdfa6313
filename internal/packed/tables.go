package packed

import (
	"sync"
	"sync/atomic"
	"unsafe"
)

// An interner numbers values from 0. Reading a value takes no lock.
//
// The numbers depend on which goroutine comes first, so no order that reaches a
// result may be derived from them.
type interner[T comparable] struct {
	mu      sync.Mutex
	numbers map[T]uint32
	values  atomic.Pointer[[]T]
}

func newInterner[T comparable]() *interner[T] {
	t := &interner[T]{numbers: make(map[T]uint32)}
	t.values.Store(new([]T))
	return t
}

func (t *interner[T]) number(value T) uint32 {
	t.mu.Lock()
	defer t.mu.Unlock()
	number, known := t.numbers[value]
	if !known {
		values := append(*t.values.Load(), value)
		number = uint32(len(values) - 1)
		t.numbers[value] = number
		t.values.Store(&values)
	}
	return number
}

func (t *interner[T]) value(number uint32) T { return (*t.values.Load())[number] }

func (t *interner[T]) len() int { return len(*t.values.Load()) }

// bytes estimates the slice and a map that is half full.
func (t *interner[T]) bytes() int64 {
	var value T
	return int64(t.len()) * (3*int64(unsafe.Sizeof(value)) + 16)
}

// A memo caches a pure function for all goroutines. A hit takes no lock and
// writes nothing, which neither a locked map nor sync.Map offers at this speed.
type memo[K Key, V comparable] struct {
	mu    sync.Mutex
	slots atomic.Pointer[memoSlots[K, V]]
	count atomic.Int64
}

// memoSlots use open addressing. Their number is a power of two.
type memoSlots[K Key, V comparable] []atomic.Pointer[memoEntry[K, V]]

type memoEntry[K Key, V comparable] struct {
	key   K
	value V
}

func newMemo[K Key, V comparable]() *memo[K, V] {
	m := new(memo[K, V])
	slots := make(memoSlots[K, V], 256)
	m.slots.Store(&slots)
	return m
}

// get returns the value of key, which must not be changed, or nil.
func (m *memo[K, V]) get(key *K) *V {
	if _, entry := m.slots.Load().find(key); entry != nil {
		return &entry.value
	}
	return nil
}

// put is get, after storing value if no other goroutine has been quicker.
func (m *memo[K, V]) put(key K, value V) *V {
	m.mu.Lock()
	defer m.mu.Unlock()
	slots := *m.slots.Load()
	i, entry := slots.find(&key)
	if entry == nil {
		entry = &memoEntry[K, V]{key, value}
		slots[i].Store(entry)
		if 2*m.count.Add(1) > int64(len(slots)) {
			m.slots.Store(slots.grown())
		}
	}
	return &entry.value
}

func (m *memo[K, V]) bytes() int64 {
	return m.count.Load()*int64(unsafe.Sizeof(memoEntry[K, V]{})) + 8*int64(len(*m.slots.Load()))
}

// find returns the entry of key, or else the free slot where it belongs.
func (s memoSlots[K, V]) find(key *K) (int, *memoEntry[K, V]) {
	var hash uint64
	for i := 0; i < len(*key); i += 2 {
		hash = (hash ^ uint64((*key)[i]) ^ uint64((*key)[i+1])<<32) * 0x9E3779B97F4A7C15
		hash ^= hash >> 32
	}
	for mask := uint64(len(s) - 1); ; hash++ {
		if entry := s[hash&mask].Load(); entry == nil || entry.key == *key {
			return int(hash & mask), entry
		}
	}
}

func (s memoSlots[K, V]) grown() *memoSlots[K, V] {
	larger := make(memoSlots[K, V], 2*len(s))
	for i := range s {
		if entry := s[i].Load(); entry != nil {
			free, _ := larger.find(&entry.key)
			larger[free].Store(entry)
		}
	}
	return &larger
}
