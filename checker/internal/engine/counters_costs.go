package engine

import (
	"math"
	"slices"
)

// A cost is a number of rounds and a number of moves, which may be of different runs.
type cost struct{ rounds, moves int32 }

// unreached is the cost of a value that no run has. Whatever is added to it, it stays
// below zero.
var unreached = cost{math.MinInt32 / 2, math.MinInt32 / 2}

func (c cost) reached() bool { return c.rounds >= 0 }

func (c cost) plus(d cost) cost { return cost{c.rounds + d.rounds, c.moves + d.moves} }

func (c cost) max(d cost) cost { return cost{max(c.rounds, d.rounds), max(c.moves, d.moves)} }

// A measure picks one half of a cost.
type measure int

const (
	rounds measure = iota
	moves
	anyCost // neither matters
)

func (c cost) in(m measure) int32 { return [...]int32{rounds: c.rounds, moves: c.moves, anyCost: 0}[m] }

// A span is a range of values, which is empty if lo exceeds hi.
type span struct{ lo, hi int32 }

var (
	noValues  = span{MaxValue + 1, -1}
	allValues = span{0, MaxValue}
)

func (s span) len() int32 { return max(0, s.hi-s.lo+1) }

func (s span) and(t span) span { return span{max(s.lo, t.lo), min(s.hi, t.hi)} }

// hull returns the least span that holds both.
func (s span) hull(t span) span {
	if t.lo > t.hi {
		return s
	}
	return span{min(s.lo, t.lo), max(s.hi, t.hi)}
}

// A table holds, for each value of a key in a span, the greatest cost of getting there.
type table struct {
	span
	costs []cost
}

// reset leaves no value of a span reached.
func (t *table) reset(s span) {
	t.span, t.costs = s, slices.Grow(t.costs[:0], int(s.len()))[:s.len()]
	for i := range t.costs {
		t.costs[i] = unreached
	}
}

func (t *table) at(value int32) cost {
	if value < t.lo || value > t.hi {
		return unreached
	}
	return t.costs[value-t.lo]
}

func (t *table) raise(value int32, c cost) { t.costs[value-t.lo] = t.costs[value-t.lo].max(c) }

// greatest returns the greatest cost, and the first value that has each half of it.
func (t *table) greatest() (most cost, where [2]int32) {
	most = unreached
	for i, c := range t.costs {
		if c.rounds > most.rounds {
			most.rounds, where[rounds] = c.rounds, t.lo+int32(i)
		}
		if c.moves > most.moves {
			most.moves, where[moves] = c.moves, t.lo+int32(i)
		}
	}
	return most, where
}

type words = [4]uint32

const (
	valueBits = 22
	maxSlope  = 1<<(31-valueBits) - 1
	notLinear = -maxSlope - 1 // in place of the slope of the moves

	leastDifference, greatestDifference = -4, 11
	perWord, perWords                   = 8, 32
)

// runs are a stored table. A run is reached values in a row over which the rounds are
// linear. It has a header of four words: its two ends, each below a slope, and its first
// cost. If the moves are not linear, their differences follow, in four bits each.
type runs []words

// spans yields the values that are reached.
func (rs runs) spans(yield func(span) bool) {
	for i := 0; i < len(rs); i++ {
		s := span{int32(rs[i][0] & MaxValue), int32(rs[i][1] & MaxValue)}
		if int32(rs[i][1])>>valueBits == notLinear {
			i += int(s.hi-s.lo+perWords) / perWords
		}
		if !yield(s) {
			return
		}
	}
}

// hull returns the least span that holds all that are reached within another.
func (rs runs) hull(within span) span {
	hull := noValues
	for s := range rs.spans {
		hull = hull.hull(s.and(within))
	}
	return hull
}

// count returns how many values of a span are reached.
func (rs runs) count(within span) (count int64) {
	for s := range rs.spans {
		count += int64(s.and(within).len())
	}
	return count
}

// greatest returns the greatest cost within a span. It may use a table.
func (rs runs) greatest(within span, buffer *table) cost {
	most := unreached
	for i := range rs {
		w := &rs[i]
		whole, slope := span{int32(w[0] & MaxValue), int32(w[1] & MaxValue)}, cost{int32(w[0]) >> valueBits, int32(w[1]) >> valueBits}
		if slope.moves == notLinear {
			rs[i:].load(buffer, within)
			rest, _ := buffer.greatest()
			return most.max(rest)
		} else if s := whole.and(within); s.lo <= s.hi {
			at := func(value int32) cost {
				return cost{int32(w[2]) + slope.rounds*(value-whole.lo), int32(w[3]) + slope.moves*(value-whole.lo)}
			}
			most = most.max(at(s.lo)).max(at(s.hi))
		}
	}
	return most
}

// load fills a table with the costs within a span.
func (rs runs) load(t *table, within span) {
	t.reset(rs.hull(within))
	rs.raise(t, within, 0, cost{})
}

// raise carries the costs within a span into a table, shifted and added to. This is
// where a search spends much of its time.
func (rs runs) raise(t *table, within span, shift int32, added cost) {
	for i := 0; i < len(rs); i++ {
		w := &rs[i]
		whole, slope := span{int32(w[0] & MaxValue), int32(w[1] & MaxValue)}, cost{int32(w[0]) >> valueBits, int32(w[1]) >> valueBits}
		header := i
		if slope.moves == notLinear {
			i = min(i+int(whole.hi-whole.lo+perWords)/perWords, len(rs)-1) // a failed store may have lost some
		}
		s := whole.and(within)
		if s.lo > s.hi {
			continue
		}
		to, skipped := t.costs[s.lo+shift-t.lo:s.hi+shift-t.lo+1], s.lo-whole.lo
		c := cost{int32(w[2]) + slope.rounds*skipped, int32(w[3])}.plus(added)
		if slope.moves == notLinear {
			raiseByDifferences(to, c, slope.rounds, rs[header+1:i+1], skipped)
			continue
		}
		c.moves += slope.moves * skipped
		for j := range to {
			to[j], c = to[j].max(c), c.plus(slope)
		}
	}
}

// raiseByDifferences is raise for one run, given a cost with the right rounds and the
// moves of its first value, and the slope of its rounds.
func raiseByDifferences(to []cost, c cost, slope int32, differences []words, skipped int32) {
	whole := min(int(skipped/perWords), len(differences))
	for i := range differences[:whole] {
		c.moves += sumOf(&differences[i])
	}
	differences, first := differences[whole:], uint(skipped)%perWords
	if len(differences)*perWords < int(first)+len(to) {
		return // the store has failed
	}
	for i := range first {
		c.moves += differenceAt(differences, i)
	}
	for i := range to {
		c.moves += differenceAt(differences, first+uint(i))
		to[i] = to[i].max(c)
		c.rounds += slope
	}
}

func differenceAt(differences []words, i uint) int32 {
	return int32(differences[i/perWords][i/perWord%4]>>(i%perWord*4)&15) + leastDifference
}

// sumOf adds up the differences in some words, many at once.
func sumOf(w *words) int32 {
	const nibbles, bytes = 0x0f0f0f0f, 0x00ff00ff
	sums := w[0]&nibbles + w[0]>>4&nibbles + w[1]&nibbles + w[1]>>4&nibbles + w[2]&nibbles + w[2]>>4&nibbles + w[3]&nibbles + w[3]>>4&nibbles
	sums = sums&bytes + sums>>8&bytes
	return int32(sums&0xffff+sums>>16) + perWords*leastDifference
}

// store appends the table as runs. It returns the hull and the number of the values reached.
func (t *table) store(rs *runs) (reached span, count int64) {
	reached = noValues
	for i := 0; i < len(t.costs); {
		if !t.costs[i].reached() {
			i++
			continue
		}
		costs := t.costs[i:]
		slope, linear, small := shape(costs)
		// Differences pay only if they save more than their own words.
		length := linear
		if small > linear+linear/2 && linear < 2*perWords {
			length, slope.moves = small, notLinear
		}
		lo, w := t.lo+int32(i), extend((*[]words)(rs))
		w[0], w[1] = uint32(lo|slope.rounds<<valueBits), uint32((lo+int32(length)-1)|slope.moves<<valueBits)
		w[2], w[3] = uint32(costs[0].rounds), uint32(costs[0].moves)
		reached, count = span{min(reached.lo, lo), lo + int32(length) - 1}, count+int64(length)
		if i += length; slope.moves == notLinear {
			*rs = appendDifferences(*rs, costs[:length])
		}
	}
	return reached, count
}

// shape returns the first slope of some costs, how many lie on that line, and how many
// do so in rounds while their moves have small differences.
func shape(costs []cost) (slope cost, linear, small int) {
	if len(costs) == 1 || !costs[1].reached() {
		return cost{}, 1, 1
	}
	slope = cost{costs[1].rounds - costs[0].rounds, costs[1].moves - costs[0].moves}
	if max(slope.rounds, -slope.rounds, slope.moves, -slope.moves) > maxSlope {
		return cost{}, 1, 1
	}
	for linear = 2; linear < len(costs) && costs[linear] == costs[linear-1].plus(slope); {
		linear++
	}
	if slope.moves < leastDifference || slope.moves > greatestDifference {
		return slope, linear, 1
	}
	for small = linear; small < len(costs) && costs[small].rounds == costs[small-1].rounds+slope.rounds; small++ {
		if uint32(costs[small].moves-costs[small-1].moves-leastDifference) > greatestDifference-leastDifference {
			break
		}
	}
	return slope, linear, small
}

// appendDifferences begins with one of 0, for the first cost.
func appendDifferences(rs runs, costs []cost) runs {
	previous := costs[0].moves
	for chunk := range slices.Chunk(costs, perWords) {
		var w words
		for i, c := range chunk {
			w[i/perWord%4] |= uint32(c.moves-previous-leastDifference) << (i % perWord * 4)
			previous = c.moves
		}
		rs = append(rs, w)
	}
	return rs
}
