package figure

import (
	"cmp"
	"slices"

	"bhcheck/state"
)

// Heights, in pixels.
const (
	headroom    = 22 // for the agents' names
	tallestRow  = 16
	tallestFold = 26
)

// A fit asks for a diagram of some height, unless that makes a round too thin. It
// also limits the width, with the margins.
type fit struct{ height, thinnest, widest float64 }

// A Level is the height at which a round ends.
type Level struct {
	Round int     `json:"round"`
	Y     float64 `json:"y"`
}

// A timescale gives each round the same height, but for the idle stretches that
// it folds.
type timescale struct {
	levels []Level
	folds  []state.Span
	row    float64 // the height of a round that is not folded
}

func newTimescale(rounds state.Span, idle []state.Span, fit fit) *timescale {
	busy := length(rounds)
	var stretches []state.Span
	for _, s := range idle {
		if s = (state.Span{From: max(s.From, rounds.From), To: min(s.To, rounds.To)}); length(s) > 0 {
			stretches, busy = append(stretches, s), busy-length(s)
		}
	}
	// Folds get up to a third of the height, and the other rounds share the rest.
	fold := clamp(fit.height/3/float64(max(len(stretches), 1)), 3*fit.thinnest, tallestFold)
	row := clamp((fit.height-fold*float64(len(stretches)))/float64(max(busy, 1)), fit.thinnest, tallestRow)

	t := &timescale{levels: []Level{{rounds.From - 1, headroom}}, row: row}
	for _, s := range stretches {
		if float64(length(s))*row > fold {
			t.extend(s.From - 1)
			t.levels = append(t.levels, Level{s.To, t.levels[len(t.levels)-1].Y + fold})
			t.folds = append(t.folds, s)
		}
	}
	t.extend(rounds.To)
	return t
}

// extend adds rounds of the usual height through the given one.
func (t *timescale) extend(round int) {
	if last := t.levels[len(t.levels)-1]; round > last.Round {
		t.levels = append(t.levels, Level{round, last.Y + float64(round-last.Round)*t.row})
	}
}

// y returns the height at which a round ends, or the nearer end of the scale.
func (t *timescale) y(round int) float64 {
	i, _ := slices.BinarySearchFunc(t.levels, round, func(l Level, round int) int { return cmp.Compare(l.Round, round) })
	if i == 0 || i == len(t.levels) {
		return t.levels[max(i-1, 0)].Y
	}
	a, b := t.levels[i-1], t.levels[i]
	return a.Y + (b.Y-a.Y)*float64(round-a.Round)/float64(b.Round-a.Round)
}

// ticks returns rounds to label, a line of text apart: the ends of the scale and
// of its folds, and round numbers between them.
func (t *timescale) ticks() []int {
	every, end := roundUp(3*lineHeight/t.row), t.levels[len(t.levels)-1]
	ticks := []int{t.levels[0].Round}
	add := func(round int, below Level) {
		if y := t.y(round); y-t.y(ticks[len(ticks)-1]) >= lineHeight && below.Y-y >= lineHeight {
			ticks = append(ticks, round)
		}
	}
	for i, level := range t.levels[1:] {
		if from := t.levels[i].Round; !slices.Contains(t.folds, state.Span{From: from + 1, To: level.Round}) {
			for round := (from/every + 1) * every; round < level.Round; round += every {
				add(round, level)
			}
		}
		add(level.Round, end)
	}
	if end.Y-t.levels[0].Y >= lineHeight {
		ticks = append(ticks, end.Round)
	}
	return ticks
}

// roundUp returns the first of 1, 2, 5, 10, 20, 50 and so on that is at least x.
func roundUp(x float64) int {
	for power := 1; ; power *= 10 {
		for _, digit := range [...]int{1, 2, 5} {
			if float64(digit*power) >= x {
				return digit * power
			}
		}
	}
}

func length(s state.Span) int { return s.To - s.From + 1 }
