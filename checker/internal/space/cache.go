package space

import (
	"sync"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// A cache caches a pure function for all goroutines. A hit takes no lock and
// writes nothing, which neither a locked map nor sync.Map offers at this speed.
type cache[K Key, V comparable] struct {
	slots atomic.Pointer[cacheSlots[K, V]]
	_     cpu.CacheLinePad // every hit reads slots, and every miss writes what follows
	mu    sync.Mutex
	count atomic.Int64
}

// cacheSlots use open addressing. Their number is a power of two.
type cacheSlots[K Key, V comparable] []atomic.Pointer[cacheEntry[K, V]]

type cacheEntry[K Key, V comparable] struct {
	key   K
	value V
}

func newCache[K Key, V comparable]() *cache[K, V] {
	m := new(cache[K, V])
	m.clear()
	return m
}

// clear forgets all values. Those in use stay valid.
func (m *cache[K, V]) clear() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.slots.Store(new(make(cacheSlots[K, V], 256)))
	m.count.Store(0)
}

// get returns the value of key, which must not be changed, or nil.
func (m *cache[K, V]) get(key *K) *V {
	if _, entry := m.slots.Load().find(key); entry != nil {
		return &entry.value
	}
	return nil
}

// put is get, after storing value if no other goroutine has been quicker.
func (m *cache[K, V]) put(key K, value V) *V { return m.add(&cacheEntry[K, V]{key, value}) }

func (m *cache[K, V]) add(fresh *cacheEntry[K, V]) *V {
	m.mu.Lock()
	defer m.mu.Unlock()
	slots := *m.slots.Load()
	i, entry := slots.find(&fresh.key)
	if entry == nil {
		entry = fresh
		slots[i].Store(entry)
		if 2*m.count.Add(1) > int64(len(slots)) {
			m.slots.Store(slots.grown())
		}
	}
	return &entry.value
}

func (m *cache[K, V]) bytes() int64 {
	return m.count.Load()*int64(unsafe.Sizeof(cacheEntry[K, V]{})) + 8*int64(len(*m.slots.Load()))
}

// find returns the entry of key, or else the free slot where it belongs.
//
// The first slot tried depends mostly on the key's largest number. A search meets
// numbers in about the order in which they were given, so it reads the table in
// order too.
func (s cacheSlots[K, V]) find(key *K) (int, *cacheEntry[K, V]) {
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

func (s cacheSlots[K, V]) grown() *cacheSlots[K, V] {
	larger := make(cacheSlots[K, V], 2*len(s))
	for i := range s {
		if entry := s[i].Load(); entry != nil {
			free, _ := larger.find(&entry.key)
			larger[free].Store(entry)
		}
	}
	return &larger
}
