// Package figure turns a run into a space-time diagram or an ITF trace, and a table of
// costs into a chart.
package figure

import (
	"fmt"
	"math"

	"bhcheck/internal/trace"
	"bhcheck/state"
)

const padding = 4

// A Figure is a diagram with its title and key, in the size of a printed page.
type Figure struct {
	*diagram
	title   []string
	keyRows [][]keyEntry
}

// New lays out the given rounds of a run, or all for the zero Span.
func New(run *trace.Run, rounds state.Span) (*Figure, error) {
	if rounds == (state.Span{}) {
		rounds = state.Span{From: 1, To: run.Played}
	} else if rounds.From < 1 || rounds.To < rounds.From || rounds.To > run.Played {
		return nil, fmt.Errorf("cannot draw %ss %d..%d: the run has %[1]ss 1..%[4]d", run.Unit(), rounds.From, rounds.To, run.Played)
	}
	return layOut(run, rounds, math.Inf(1)), nil
}

func layOut(run *trace.Run, rounds state.Span, widest float64) *Figure {
	d := newDiagram(run, rounds, clamp(10*float64(run.Scenario.N), 240, 420), fit{height: 560, widest: widest})
	f := &Figure{diagram: d, title: wrap(run.Title, d.width-2*padding)}
	free := 0.0
	for _, entry := range d.key() {
		if entry.width() > free {
			f.keyRows, free = append(f.keyRows, nil), d.width-padding
		}
		row := &f.keyRows[len(f.keyRows)-1]
		*row, free = append(*row, entry), free-entry.width()
	}
	return f
}

func (f *Figure) axisTop() float64 { return 2*padding + float64(len(f.title))*lineHeight }

func (f *Figure) keyTop() float64 { return f.axisTop() + axisHeight + f.height }

func (f *Figure) size() point {
	return point{f.width, f.keyTop() + float64(len(f.keyRows))*keyHeight + padding}
}

func (f *Figure) draw(c canvas) {
	for i, line := range f.title {
		c.text(textInk, point{padding, padding + (float64(i)+0.5)*lineHeight}, left, line)
	}
	c.shifted(point{0, f.axisTop()}, f.drawAxis)
	c.shifted(point{0, f.axisTop() + axisHeight}, f.drawBody)
	for i, row := range f.keyRows {
		at := point{padding, f.keyTop() + float64(i)*keyHeight}
		for _, entry := range row {
			c.shifted(at, entry.draw)
			at.x += entry.width()
		}
	}
}
