package packed

import (
	"sync"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// A memo caches a pure function for all goroutines. A hit takes no lock and
// writes nothing, which neither a locked map nor sync.Map offers at this speed.
type memo[K Key, V comparable] struct {
	slots atomic.Pointer[memoSlots[K, V]]
	_     cpu.CacheLinePad // every hit reads slots, and every miss writes what follows
	mu    sync.Mutex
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
	m.clear()
	return m
}

// clear forgets all values. Those in use stay valid.
func (m *memo[K, V]) clear() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.slots.Store(new(make(memoSlots[K, V], 256)))
	m.count.Store(0)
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
	fresh := &memoEntry[K, V]{key, value}
	m.mu.Lock()
	defer m.mu.Unlock()
	slots := *m.slots.Load()
	i, entry := slots.find(&key)
	if entry == nil {
		entry = fresh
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
//
// The first slot tried depends mostly on the key's largest number. A search meets
// numbers in about the order in which they were given, so it reads the table in
// order too.
func (s memoSlots[K, V]) find(key *K) (int, *memoEntry[K, V]) {
	var hash, newest uint32
	for i := range len(*key) {
		hash, newest = (hash+(*key)[i])*0x9E3779B1, max(newest, (*key)[i]&localMask)
		hash ^= hash >> 15
	}
	mask := uint32(len(s) - 1)
	for i := newest<<3 | hash>>29; ; i, hash = hash, hash+1 {
		entry := s[i&mask].Load()
		if entry == nil || equal(&entry.key, key) {
			return int(i & mask), entry
		}
	}
}

// equal reads word by word, because one wide load of fresh narrow stores stalls.
func equal[K Key](a, b *K) bool {
	var differs uint32
	for i := range len(*a) {
		differs |= (*a)[i] ^ (*b)[i]
	}
	return differs == 0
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
