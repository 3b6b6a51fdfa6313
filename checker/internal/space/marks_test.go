package space

import (
	"math/rand/v2"
	"testing"
)

// However a marking is reached, it has one number, and that stands for its marks.
func TestMarkingsAgreeWithASlice(t *testing.T) {
	dice := rand.New(rand.NewPCG(5, 6))
	nodes := []uint32{0, 1, 2, 3, 128, MaxNodes - 1}
	values := []mark{0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 2, 3, 4, 1<<32 - 1, flippedMark | 1}
	g, marking := newMarkings(MaxNodes, false), uint32(0)
	marks := make(map[uint32]mark)
	spots := func(at func(node uint32) uint32) (all []spot) {
		for node, m := range marks {
			all = append(all, spot{at(node), m})
		}
		return all
	}
	for range 20_000 {
		node, m := nodes[dice.IntN(len(nodes))], values[dice.IntN(len(values))]
		old := g.mark(marking, node)
		if old != marks[node] {
			t.Fatalf("marking %#x has %d on node %d, want %d", marking, old, node, marks[node])
		}
		marking, marks[node] = g.with(marking, node, old, m), m
		if want := g.pack(spots(func(node uint32) uint32 { return node })); marking != want || g.pack(g.unpack(nil, marking)) != want {
			t.Fatalf("putting %d on node %d gives marking %#x, want %#x", m, node, marking, want)
		}
		if want := g.pack(spots(func(node uint32) uint32 { return (MaxNodes - node) % MaxNodes })); g.mirrored(marking) != want {
			t.Fatalf("the image of marking %#x is %#x, want %#x", marking, g.mirrored(marking), want)
		}
	}
}
