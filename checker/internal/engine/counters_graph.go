package engine

import (
	"iter"
	"runtime"

	"bhcheck/store"
)

// none stands for no node, and ends a list of edges.
const none = -1

// A graph holds keys, the edges between them, and their costs. Several goroutines may
// read it, if none writes and its store has nothing on disk.
type graph[K store.Key] struct {
	store  *store.Store
	keys   *store.Vector[K]
	nodes  *store.Vector[node]
	edges  *store.Vector[[8]uint32]
	tables *store.Vector[words]
}

func newGraph[K store.Key](options store.Options) *graph[K] {
	st := store.New(options)
	return &graph[K]{st, store.NewVector[K](st), store.NewVector[node](st), store.NewVector[[8]uint32](st), store.NewVector[[4]uint32](st)}
}

// A node is what a graph knows of a key.
type node [8]uint32

// The words of a node. Lists of edges begin with the newest, and hold its number plus
// one, so that the zeros from a failed store end them.
const (
	firstIn = iota
	firstOut
	tableStart // or the rounds, if one value alone is reached
	tableLen   // or the moves
	pieceLo    // of its first piece, below the number of that one's steps
	pieceEnd
	reachedLo
	reachedEnd
)

// maxSteps is the most that a piece may have.
const maxSteps = 1<<(32-valueBits) - 1

func (n *node) piece() span   { return span{int32(n[pieceLo] & MaxValue), int32(n[pieceEnd]) - 1} }
func (n *node) steps() int64  { return int64(n[pieceLo] >> valueBits) }
func (n *node) reached() span { return span{int32(n[reachedLo]), int32(n[reachedEnd]) - 1} }

// single returns the cost of a node's only value. Most nodes of some graphs have no more.
func (n *node) single() (_ cost, ok bool) {
	return cost{int32(n[tableStart]), int32(n[tableLen])}, n[reachedEnd]-n[reachedLo] == 1
}

// node returns one to be read before the graph changes.
func (g *graph[K]) node(v int32) *node { return &g.nodes.From(int(v))[0] }

// An edge is a step of a piece.
type edge struct {
	from, to        int32 // to is none if nothing follows the step
	nextIn, nextOut int32
	span
	Update
	choice Choice
	moves  uint8
	free   bool // it adds to no cost
	solved bool // the run is, afterwards
}

// cost is what the edge adds.
func (e *edge) cost() cost {
	if e.free {
		return cost{}
	}
	return cost{1, int32(e.moves)}
}

// image returns the values that the edge turns those of a span into.
func (e *edge) image(s span) span { return span{e.Apply(s.lo), e.Apply(s.hi)} }

func (e *edge) countsUp() bool { return e.image(e.span) == span{e.lo + 1, e.hi + 1} }

const (
	relativeBit = 1 << iota
	solvedBit
	freeBit
)

func (g *graph[K]) addNode(key K) int32 {
	g.keys.Append(key)
	*g.nodes.Edit(g.nodes.Len()) = node{}
	return int32(g.nodes.Len() - 1)
}

func (g *graph[K]) addEdge(e *edge) (number int32) {
	nextIn, nextOut, rest := uint32(0), g.link(e.from, firstOut), uint32(e.choice)<<16|uint32(e.moves)<<8
	if e.to != none {
		nextIn = g.link(e.to, firstIn)
	}
	if e.Relative {
		rest |= relativeBit
	}
	if e.solved {
		rest |= solvedBit
	}
	if e.free {
		rest |= freeBit
	}
	w := g.edges.Edit(g.edges.Len())
	w[0], w[1], w[2], w[3] = uint32(e.from), uint32(e.to), nextIn, nextOut
	w[4], w[5], w[6], w[7] = uint32(e.lo), uint32(e.hi), uint32(e.Value), rest
	return int32(g.edges.Len() - 1)
}

// link puts the next edge at the head of a list, and returns the old head.
func (g *graph[K]) link(v int32, list int) (old uint32) {
	node := g.nodes.Edit(int(v))
	old, node[list] = node[list], uint32(g.edges.Len()+1)
	return old
}

// head returns the first edge of a list, or none.
func (g *graph[K]) head(v int32, list int) int32 { return int32(g.node(v)[list]) - 1 }

// target returns that of an edge, and the next edge from the same node.
func (g *graph[K]) target(number int32) (to, nextOut int32) {
	w := &g.edges.From(int(number))[0]
	return int32(w[1]), int32(w[3]) - 1
}

func (g *graph[K]) edge(number int32, e *edge) {
	w := &g.edges.From(int(number))[0]
	e.from, e.to, e.nextIn, e.nextOut, e.lo, e.hi = int32(w[0]), int32(w[1]), int32(w[2])-1, int32(w[3])-1, int32(w[4]), int32(w[5])
	e.Value, e.Relative, e.solved = int32(w[6]), w[7]&relativeBit != 0, w[7]&solvedBit != 0
	e.choice, e.moves, e.free = Choice(w[7]>>16), uint8(w[7]>>8), w[7]&freeBit != 0
}

// list yields the edges into a node, or out of it.
func (g *graph[K]) list(v int32, list int) iter.Seq[edge] {
	return func(yield func(edge) bool) {
		var e edge
		for next := g.head(v, list); next != none; {
			if g.edge(next, &e); !yield(e) {
				return
			}
			if next = e.nextOut; list == firstIn {
				next = e.nextIn
			}
		}
	}
}

// runs appends the stored costs of a node.
func (g *graph[K]) runs(out runs, v int32) runs {
	node := g.node(v)
	if c, ok := node.single(); ok {
		return append(out, words{node[reachedLo], node[reachedLo], uint32(c.rounds), uint32(c.moves)})
	}
	for start, left := int(node[tableStart]), int(node[tableLen]); left > 0; {
		some := g.tables.From(start)
		some = some[:min(left, len(some))]
		out, start, left = append(out, some...), start+len(some), left-len(some)
	}
	return out
}

// view returns the costs of a node, to be read before the graph changes. If it has to
// copy them, it appends them to a buffer.
func (g *graph[K]) view(buffer *runs, v int32) runs {
	if node := g.node(v); node.reached().len() > 1 && !g.store.OnDisk() {
		if some := g.tables.From(int(node[tableStart])); len(some) >= int(node[tableLen]) {
			return some[:node[tableLen]]
		}
	}
	begin := len(*buffer)
	*buffer = g.runs(*buffer, v)
	return (*buffer)[begin:]
}

func (g *graph[K]) setRuns(v int32, rs runs, reached span) {
	node := g.nodes.Edit(int(v))
	_, hadNone := node.single()
	if node[reachedLo], node[reachedEnd] = uint32(reached.lo), uint32(reached.hi+1); reached.lo == reached.hi {
		node[tableStart], node[tableLen] = rs[0][2], rs[0][3]
		return
	} else if hadNone || len(rs) > int(node[tableLen]) {
		node[tableStart] = uint32(g.tables.Len())
	}
	start := int(node[tableStart])
	node[tableLen] = uint32(len(rs))
	for i := range rs {
		*g.tables.Edit(start + i) = rs[i]
	}
}

// prefetch brings the edges into the first few nodes, and their sources, into the
// processor's cache, and returns how many nodes that is. It follows all their lists in
// turn, so that the waits for memory overlap.
func (g *graph[K]) prefetch(nodes level) int {
	var (
		next  [256]uint32
		from  [len(next)]uint32
		count = min(len(next), len(nodes))
		sum   uint32
	)
	for i, item := range nodes[:count] {
		next[i] = g.node(nodeOf(item))[firstIn]
	}
	for lists := next[:count]; len(lists) > 0; {
		left := 0
		for _, number := range lists {
			if number != 0 {
				w := &g.edges.From(int(number - 1))[0]
				lists[left], from[left], left = w[2], w[0], left+1
			}
		}
		tables := 0
		for _, v := range from[:left] {
			n := g.node(int32(v))
			from[tables] = n[tableStart]
			tables += int((n[reachedLo] + 1 - n[reachedEnd]) >> 31) // if it has several values
		}
		for _, start := range from[:tables] {
			if int(start) < g.tables.Len() {
				sum += g.tables.From(int(start))[0][0]
			}
		}
		lists = lists[:left]
	}
	runtime.KeepAlive(sum)
	return count
}
