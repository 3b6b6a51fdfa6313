package packed

import (
	"encoding/binary"
	"sync/atomic"

	"bhcheck/state"
)

// grounds numbers the ways in which the nodes are marked. A ground is a string of
// spots by rising node: one byte of node and four of a mark that is not zero.
type grounds struct {
	texts     *interner[string]
	edits     *memo[Narrow, uint32] // (ground, node, mark) to ground
	textBytes atomic.Int64
}

const spotLen = 5

func newGrounds() *grounds {
	g := &grounds{texts: newInterner[string](), edits: newMemo[Narrow, uint32]()}
	g.texts.number("") // the bare ring is ground 0
	return g
}

func (g *grounds) mark(ground, node uint32) uint32 {
	for text := g.texts.value(ground); len(text) >= spotLen; text = text[spotLen:] {
		if uint32(text[0]) == node {
			return spotMark(text)
		}
	}
	return 0
}

// with returns the ground that differs from the given one by the mark on node.
func (g *grounds) with(ground, node, mark uint32) uint32 {
	edit := Narrow{ground, node, mark}
	if known := g.edits.get(&edit); known != nil {
		return *known
	}
	var marks [MaxNodes]state.Mark
	g.unpack(ground, marks[:])
	marks[node] = state.Mark(mark)
	return *g.edits.put(edit, g.pack(marks[:]))
}

func (g *grounds) pack(marks []state.Mark) uint32 {
	var text []byte
	for node, mark := range marks {
		if mark != 0 {
			text = binary.LittleEndian.AppendUint32(append(text, byte(node)), uint32(mark))
		}
	}
	known := g.texts.len()
	number := g.texts.number(string(text))
	if int(number) >= known {
		g.textBytes.Add(int64(len(text)))
	}
	return number
}

func (g *grounds) unpack(ground uint32, marks []state.Mark) {
	clear(marks)
	for text := g.texts.value(ground); len(text) >= spotLen; text = text[spotLen:] {
		marks[text[0]] = state.Mark(spotMark(text))
	}
}

func (g *grounds) bytes() int64 { return g.texts.bytes() + g.edits.bytes() + g.textBytes.Load() }

func spotMark(spot string) uint32 {
	return uint32(spot[1]) | uint32(spot[2])<<8 | uint32(spot[3])<<16 | uint32(spot[4])<<24
}
