package packed

import (
	"math/rand/v2"
	"slices"
	"testing"

	"bhcheck/state"
)

// However a ground is reached, it has one number, and that stands for its marks.
func TestGroundsAgreeWithASlice(t *testing.T) {
	dice := rand.New(rand.NewPCG(5, 6))
	nodes := []uint32{1, 2, 3, 128, MaxNodes - 1}
	values := []state.Mark{0, 0, 0, 0, 0, 1, 1, 1, 2, 3, 4, 1<<32 - 1}
	g, ground := newGrounds(), uint32(0)
	marks, unpacked := make([]state.Mark, MaxNodes), make([]state.Mark, MaxNodes)
	for range 20_000 {
		node, mark := nodes[dice.IntN(len(nodes))], values[dice.IntN(len(values))]
		old := g.mark(ground, node)
		if state.Mark(old) != marks[node] {
			t.Fatalf("ground %#x has %d on node %d, want %d", ground, old, node, marks[node])
		}
		ground, marks[node] = g.with(ground, node, old, uint32(mark)), mark
		if g.unpack(ground, unpacked); !slices.Equal(unpacked, marks) || g.pack(marks) != ground {
			t.Fatalf("putting %d on node %d gives ground %#x, want %#x", mark, node, ground, g.pack(marks))
		}
	}
}
