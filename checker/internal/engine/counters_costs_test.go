package engine

import (
	"math/rand/v2"
	"testing"
)

// randomTable has gaps, lines, small wiggles and jumps.
func randomTable(dice *rand.Rand) *table {
	t, lo := new(table), dice.Int32N(100)
	t.reset(span{lo, lo + dice.Int32N(300)})
	c := cost{1 << 20, 1 << 20}
	for value := lo; value <= t.hi; value += dice.Int32N(2) * dice.Int32N(5) {
		slope, wiggle := cost{dice.Int32N(3), dice.Int32N(5) - 2}, []int32{1, 1, 4, 20, 2000}[dice.IntN(5)]
		for end := min(t.hi, value+dice.Int32N(90)); value <= end; value++ {
			c = c.plus(slope).plus(cost{0, dice.Int32N(wiggle)})
			t.raise(value, c)
		}
	}
	return t
}

func TestStoredCostsReadBack(t *testing.T) {
	for seed := range uint64(2000) {
		dice := rand.New(rand.NewPCG(seed, 1))
		want, lo := randomTable(dice), dice.Int32N(300)
		var stored runs
		if hull, count := want.store(&stored); hull != stored.hull(allValues) || count != stored.count(allValues) {
			t.Fatalf("%d values in %v are said to be stored as %v", count, hull, stored)
		}
		within := span{lo, lo + dice.Int32N(200)}
		var got table
		stored.load(&got, within)
		count := int64(0)
		for value := within.lo; value <= within.hi; value++ {
			if got.at(value) != want.at(value) {
				t.Fatalf("seed %d: value %d costs %v, want %v", seed, value, got.at(value), want.at(value))
			} else if want.at(value).reached() {
				count++
			}
		}
		if stored.count(within) != count {
			t.Fatalf("seed %d: %d values are counted, want %d", seed, stored.count(within), count)
		}
	}
}
