package engine

import (
	"runtime"

	"bhcheck/store"
)

// A shard holds the keys whose hashes fall to one worker, with their nodes.
type shard[K store.Key] struct {
	store *store.Store
	keys  *store.Set[K]
	nodes *store.Vector[uint32]
}

// An index finds the node of a key. Its shards are searched side by side, and new
// keys are numbered afterwards, in order. So no node depends on the number of shards.
type index[K store.Key] []shard[K]

func newIndex[K store.Key](shards int, options store.Options) index[K] {
	x := make(index[K], shards)
	for i := range x {
		st := store.New(options)
		x[i] = shard[K]{st, store.NewSet[K](st), store.NewVector[uint32](st)}
	}
	return x
}

// A probe is one key to look up, and then where it is.
type probe struct {
	hash   store.Hash
	shard  int32 // none if there is no key
	number int32 // within the shard
}

func (x index[K]) probe(key *K) probe {
	hash := store.HashOf(key)
	// A set places a key by the top of the hash, and tags it with the top of the lower half.
	return probe{hash: hash, shard: int32(uint64(uint16(hash)) * uint64(len(x)) >> 16)}
}

// add puts the key of a probe into its shard.
func (x index[K]) add(p *probe, key *K) {
	number, _ := x[p.shard].keys.Add(key, p.hash)
	p.number = int32(number)
}

// node returns that of an added probe, which it makes if the key is new. Probes must
// come in the order in which they were added.
func (x index[K]) node(p probe, key *K, g *graph[K]) (v int32, added bool) {
	nodes := x[p.shard].nodes
	if added = int(p.number) >= nodes.Len(); added {
		v = g.addNode(*key)
		nodes.Append(uint32(v))
		return v, true
	}
	return int32(nodes.At(int(p.number))), false
}

// prefetch brings the nodes of the first few added probes into the processor's cache, and
// returns how many probes that is.
func (x index[K]) prefetch(probes []probe, g *graph[K]) int {
	var (
		buffer [128]uint32
		sum    uint32
	)
	probes, known := probes[:min(len(probes), len(buffer))], buffer[:0]
	for _, p := range probes {
		if p.shard != none && int(p.number) < x[p.shard].nodes.Len() {
			known = append(known, x[p.shard].nodes.At(int(p.number)))
		}
	}
	for _, v := range known {
		sum += g.node(int32(v))[firstIn]
	}
	runtime.KeepAlive(sum)
	return len(probes)
}
