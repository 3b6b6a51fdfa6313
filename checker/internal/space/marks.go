package space

import (
	"encoding/binary"
	"slices"
	"sync/atomic"
)

// A mark is a [state.Mark], below a bit that says that a flipped agent has written it.
type mark uint64

const flippedMark mark = 1 << 32

// markings numbers the ways in which the nodes are marked.
//
// If the marks add up to at most three, the number needs no table: its bytes are the marked
// nodes, one for each pebble, the largest lowest, and with 255 for node 0. Other markings
// are numbered from firstListed, and kept as strings of spots by rising node.
type markings struct {
	n      uint32
	framed bool // marks tell of their writers' frames

	texts     *interner[string]
	edits     *cache[Narrow, uint32] // (marking, node, mark) to marking, with node n for the mirror image
	textBytes atomic.Int64
}

const (
	fewMarks    = 3
	firstListed = 1 << (8 * fewMarks)
	maxMarking  = 1<<(32-statusBits) - 1

	// A spot in a text is a byte of node, and five of a mark that is not zero.
	spotLen = 6
)

type spot struct {
	node uint32
	mark mark
}

func newMarkings(n uint32, framed bool) *markings {
	return &markings{n: n, framed: framed, texts: newInterner[string](), edits: newCache[Narrow, uint32]()}
}

func nodeByte(node uint32) uint32 { return node | (node-1)>>24 }

func (g *markings) mark(marking, node uint32) mark {
	if marking >= firstListed {
		return g.listedMark(marking, node)
	}
	// Each term is 1 if its byte is zero.
	differs := marking ^ nodeByte(node)*0x010101
	return mark((differs&0xFF-1)>>31 + (differs&0xFF00-1)>>31 + (differs&0xFF0000-1)>>31)
}

func (g *markings) listedMark(marking, node uint32) mark {
	text := g.texts.value(marking - firstListed)
	for lo, hi := 0, len(text)/spotLen; lo < hi; {
		switch middle := (lo + hi) / 2; {
		case uint32(text[middle*spotLen]) < node:
			lo = middle + 1
		case uint32(text[middle*spotLen]) > node:
			hi = middle
		default:
			return spotAt(text[middle*spotLen:]).mark
		}
	}
	return 0
}

func appendSpot(text []byte, s spot) []byte {
	return append(binary.LittleEndian.AppendUint32(append(text, byte(s.node)), uint32(s.mark)), byte(s.mark>>32))
}

func spotAt(text string) spot {
	return spot{uint32(text[0]), mark(text[1]) | mark(text[2])<<8 | mark(text[3])<<16 | mark(text[4])<<24 | mark(text[5])<<32}
}

// withPebble returns a marking of less than fewMarks, with one more.
func withPebble(marking, node uint32) uint32 {
	a, b, node := marking&0xFF, marking>>8, nodeByte(node)
	return max(a, node) | max(b, min(a, node))<<8 | min(b, node)<<16
}

// with returns the marking in which the mark on node has changed from old.
func (g *markings) with(marking, node uint32, old, m mark) uint32 {
	switch a, b, c := marking&0xFF, marking>>8&0xFF, marking>>16; {
	case marking >= firstListed:
	case c == 0 && m == old+1:
		return withPebble(marking, node)
	case m+1 == old:
		if node = nodeByte(node); a == node {
			a = b
		}
		if b <= node {
			b = c
		}
		return a | b<<8
	}
	edit := Narrow{marking, node, uint32(m), uint32(m >> 32)}
	if known := g.edits.get(&edit); known != nil {
		return *known
	}
	var buffer [32]spot
	spots := slices.DeleteFunc(g.unpack(buffer[:0], marking), func(s spot) bool { return s.node == node })
	return *g.edits.put(edit, g.pack(append(spots, spot{node, m})))
}

// mirrored returns the mirror image of a marking.
func (g *markings) mirrored(marking uint32) (image uint32) {
	if marking < firstListed && !g.framed {
		for ; marking != 0; marking >>= 8 {
			image = withPebble(image, g.n-min(marking&0xFF, g.n))
		}
		return image
	}
	edit := Narrow{marking, g.n}
	if known := g.edits.get(&edit); known != nil {
		return *known
	}
	spots := g.unpack(nil, marking)
	for i := range spots {
		if spots[i].node = (g.n - spots[i].node) % g.n; g.framed {
			spots[i].mark ^= flippedMark
		}
	}
	return *g.edits.put(edit, g.pack(spots))
}

// pack takes spots on different nodes, and reorders them.
func (g *markings) pack(spots []spot) (marking uint32) {
	var (
		buffer [32 * spotLen]byte
		total  mark
	)
	text := buffer[:0]
	slices.SortFunc(spots, func(a, b spot) int { return int(a.node) - int(b.node) })
	for _, s := range spots {
		if total += s.mark; s.mark != 0 {
			text = appendSpot(text, s)
		}
		for i := mark(0); i < s.mark && total <= fewMarks; i++ {
			marking = withPebble(marking, s.node)
		}
	}
	if total <= fewMarks {
		return marking
	}
	return g.list(string(text))
}

func (g *markings) list(text string) uint32 {
	number, added := g.texts.number(text)
	if added {
		g.textBytes.Add(int64(len(text)))
	}
	return firstListed + number
}

// unpack appends the marked nodes, in any order.
func (g *markings) unpack(spots []spot, marking uint32) []spot {
	if marking >= firstListed {
		for text := g.texts.value(marking - firstListed); len(text) >= spotLen; text = text[spotLen:] {
			spots = append(spots, spotAt(text))
		}
		return spots
	}
	for last := uint32(0); marking != 0; last, marking = marking&0xFF, marking>>8 {
		if marking&0xFF != last {
			spots = append(spots, spot{node: marking & 0xFF % 0xFF})
		}
		spots[len(spots)-1].mark++
	}
	return spots
}

// rank stands for a marking in an order that is the same in every run.
func (g *markings) rank(marking uint32) (rank uint64) {
	var buffer [32]spot
	for _, s := range g.unpack(buffer[:0], marking) {
		rank += mix(uint64(s.mark)<<8 | uint64(s.node))
	}
	return rank
}

// isFull leaves room for all the markings that one state can add.
func (g *markings) isFull() bool { return g.texts.len() > maxMarking-firstListed-1<<20 }

func (g *markings) bytes() int64 { return g.texts.bytes() + g.edits.bytes() + g.textBytes.Load() }
