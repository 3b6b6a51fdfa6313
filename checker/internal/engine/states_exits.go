package engine

import (
	"unsafe"

	"bhcheck/store"
)

// An entry is a state in which runs leave the trunk for a region, with the path to
// it that has the most rounds and the one that has the most moves.
type entry[K store.Key] struct {
	key                K
	longest, costliest link
}

func (e *entry[K]) rounds() (link, int) { return e.longest, e.longest.Round }
func (e *entry[K]) moves() (link, int)  { return e.costliest, e.costliest.Hop.moves() }

// exits collects the entries of all regions.
type exits[K store.Key] struct {
	keys     *store.Set[K]
	arrivals *store.Vector[arrival]
}

// An arrival is an entry's two links, each as round and hop, with the region above
// the first round.
type arrival [4]uint64

func newArrival(region uint8, longest, costliest link) arrival {
	return arrival{uint64(region)<<32 | uint64(longest.Round), uint64(longest.Hop), uint64(costliest.Round), uint64(costliest.Hop)}
}

func (a arrival) unpack() (region uint8, longest, costliest link) {
	return uint8(a[0] >> 32), link{int(uint32(a[0])), hop(a[1])}, link{int(a[2]), hop(a[3])}
}

func newExits[K store.Key](st *store.Store) *exits[K] {
	return &exits[K]{store.NewSet[K](st), store.NewVector[arrival](st)}
}

func (e *exits[K]) add(key *K, region uint8, l link) {
	number, added := e.keys.Add(key, store.HashOf(key))
	if added {
		e.arrivals.Append(newArrival(region, l, l))
		return
	}
	if number >= e.arrivals.Len() {
		return // the store has failed
	}
	region, longest, costliest := e.arrivals.At(number).unpack()
	if l.Round > longest.Round {
		longest = l
	}
	if l.Hop.moves() > costliest.Hop.moves() {
		costliest = l
	}
	e.arrivals.Set(number, newArrival(region, longest, costliest))
}

func (e *exits[K]) links() (links []link) {
	for i := range e.arrivals.Len() {
		_, longest, costliest := e.arrivals.At(i).unpack()
		links = append(links, longest, costliest)
	}
	return links
}

// byRegion copies the entries out, since a store serves only one goroutine.
func (e *exits[K]) byRegion() (entries [NoRegion + 1][]entry[K]) {
	e.keys.DropIndex()
	for i := range e.keys.Len() {
		region, longest, costliest := e.arrivals.At(i).unpack()
		entries[region] = append(entries[region], entry[K]{e.keys.At(i), longest, costliest})
	}
	return entries
}

// entryBytes is the size of that copy, which cannot move to disk.
func (e *exits[K]) entryBytes() int64 { return int64(e.keys.Len()) * int64(unsafe.Sizeof(entry[K]{})) }
