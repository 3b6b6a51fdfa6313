package store

import (
	"fmt"
	"math/bits"
	"runtime"

	"github.com/cespare/xxhash/v2"
)

// A Key is a packed state.
type Key interface {
	~[4]uint32 | ~[8]uint32 | ~[16]uint32
}

// MaxLen is the most keys that a [Set] holds.
const MaxLen = 1<<29 - 2

const (
	minSlots = 256

	// cachedKeys is about how many fit in the processor's cache.
	cachedKeys = 1 << 16

	// From largeSlots on, a table is a notable part of a budget.
	largeSlots = 4 << 20
)

// A Hash places a key in a [Set]. It never stands for the key.
type Hash uint64

// HashOf returns the hash of a key. Any goroutine may call it.
func HashOf[K Key](key *K) Hash { return Hash(xxhash.Sum64(bytesOf(key))) }

// A Set numbers keys from 0 in the order in which they are added.
//
// The keys lie in a [Vector], and may be on disk. In front of them is an index
// with open addressing, always in memory, of 5 to 16 bytes a key. It settles
// almost every miss, while a hit is confirmed on the whole key.
type Set[K Key] struct {
	keys *Vector[K]

	// A slot is 0, or has a key's number plus one in the bits of numberMask and
	// part of its hash in the others.
	slots      []uint32
	numberMask uint32
	limit      int    // the length at which the index must be built anew
	sink       uint32 // keeps the loads of Prefetch from being optimised away
}

// NewSet returns an empty set in s.
func NewSet[K Key](s *Store) *Set[K] { return &Set[K]{keys: NewVector[K](s)} }

// Len returns the number of keys.
func (s *Set[K]) Len() int { return s.keys.len }

// At returns the key with the given number.
func (s *Set[K]) At(number int) K { return s.keys.At(number) }

// Add returns the number of a key, which is new if the key was not in the set.
// The hash must be HashOf(key).
func (s *Set[K]) Add(key *K, hash Hash) (number int, added bool) {
	if s.keys.len >= s.limit && !s.index(s.keys.len) {
		return 0, false
	}
	i, tag := s.home(hash), uint32(hash)&^s.numberMask
	for ; s.slots[i] != 0; i = s.after(i) {
		if slot := s.slots[i]; slot&^s.numberMask == tag {
			if number = int(slot&s.numberMask) - 1; s.keys.At(number) == *key {
				return number, false
			}
		}
	}
	s.keys.Append(*key)
	s.slots[i] = tag | uint32(s.keys.len)
	return s.keys.len - 1, true
}

// Replace gives a number another key, which must not be in the set.
func (s *Set[K]) Replace(number int, key K) {
	s.DropIndex()
	s.keys.Set(number, key)
}

// Prefetch brings the slots for these hashes into the processor's cache. The
// loads overlap here; inside Add each would wait for the one before.
func (s *Set[K]) Prefetch(hashes []Hash) {
	if s.slots == nil {
		return
	}
	s.prefetchSlots(hashes)
	var sum uint32
	// Then the keys that those will be confirmed on, if there are too many to be at hand.
	for i := 0; i < len(hashes) && s.keys.len > cachedKeys && !s.keys.store.OnDisk(); i++ {
		slot := s.slots[s.home(hashes[i])]
		other := (slot ^ uint32(hashes[i])) &^ s.numberMask
		number := max(slot&s.numberMask, 1) - 1
		sum += s.keys.From(int(number & (min(other, 1) - 1)))[0][0]
	}
	s.sink = sum
}

func (s *Set[K]) prefetchSlots(hashes []Hash) {
	var sum uint32
	for _, hash := range hashes {
		sum += s.slots[s.home(hash)]
	}
	s.sink = sum
}

// Reset empties the set, and sizes it for about the expected number of keys.
func (s *Set[K]) Reset(expected int) {
	s.keys.len = 0
	s.index(expected)
}

// DropIndex frees the index. The next Add builds it again.
func (s *Set[K]) DropIndex() {
	s.keys.store.used -= 4 * int64(cap(s.slots))
	s.slots, s.limit = nil, 0
}

// Free empties the set and gives its memory back.
func (s *Set[K]) Free() {
	s.DropIndex()
	s.keys.Free()
}

// home uses the half of the hash that the tag does not.
func (s *Set[K]) home(hash Hash) int { return int(uint64(hash>>32) * uint64(len(s.slots)) >> 32) }

func (s *Set[K]) after(i int) int {
	if i+1 == len(s.slots) {
		return 0
	}
	return i + 1
}

// index builds the index from the keys, with room for well over count of them. It
// reports whether the store is still sound.
func (s *Set[K]) index(count int) bool {
	store := s.keys.store
	if s.keys.len >= MaxLen {
		store.fail(fmt.Errorf("one visited set holds at most %d states", MaxLen))
	}
	size := max(minSlots, 2*count, min(4*count, largeSlots))
	if budget := store.options.Budget; budget > 0 && count > largeSlots && 8*int64(size) > budget {
		size = count + count/2 // it will be built more often, and leave room for pages
	}
	if !s.allocate(size) {
		return false
	}
	s.numberMask = 1<<bits.Len(uint(size)) - 1
	if s.limit = size / 2; size > largeSlots {
		s.limit = min(MaxLen, size/5*4)
	}

	var hashes [256]Hash
	for first := 0; first < s.keys.len && store.err == nil; first += len(hashes) {
		batch := hashes[:min(len(hashes), s.keys.len-first)]
		for j := range batch {
			key := s.keys.At(first + j)
			batch[j] = HashOf(&key)
		}
		s.prefetchSlots(batch)
		for j, hash := range batch {
			i := s.home(hash)
			for s.slots[i] != 0 {
				i = s.after(i)
			}
			s.slots[i] = uint32(hash)&^s.numberMask | uint32(first+j+1)
		}
	}
	return store.err == nil
}

// allocate leaves size free slots, if the budget allows.
func (s *Set[K]) allocate(size int) bool {
	store := s.keys.store
	if store.err != nil {
		return false
	}
	if size <= cap(s.slots) {
		s.slots = s.slots[:size]
		clear(s.slots)
		return true
	}
	s.DropIndex()
	if store.reserve(4 * int64(size)); store.err != nil {
		return false
	}
	if size > largeSlots && 16*int64(size) > store.options.Budget && store.options.Budget > 0 {
		runtime.GC() // so that the old index and the new are never resident together
	}
	s.slots = make([]uint32, size)
	return true
}
