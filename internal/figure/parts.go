package figure

import (
	"math"

	"bhcheck/internal/trace"
	"bhcheck/state"
)

// Parts are a diagram as SVG elements for a page, which scrolls the body under the
// axis.
type Parts struct {
	Axis   string   `json:"axis"`
	Body   string   `json:"body"`
	Key    []string `json:"key"`
	Width  float64  `json:"width"`
	Height float64  `json:"height"` // of the body

	// Left and Right are where the nodes' columns begin and end.
	Left  float64 `json:"left"`
	Right float64 `json:"right"`

	// Scale says where rounds end. Between its points they are evenly spaced.
	Scale []Level `json:"scale"`
}

// NewParts lays out a whole run, large enough to follow every round.
func NewParts(run *trace.Run) *Parts {
	fit := fit{height: 440, thinnest: 5, widest: math.Inf(1)}
	if run.Communication == state.Whiteboard {
		fit.thinnest = lineHeight // for the values
	}
	d := newDiagram(run, state.Span{From: 1, To: run.Played}, clamp(8.5*float64(run.Scenario.N), 216, 4096), fit)
	p := &Parts{
		Axis:  svgElement(point{d.width, axisHeight}, d.drawAxis),
		Body:  svgElement(point{d.width, d.height}, d.drawBody),
		Width: d.width, Height: d.height, Left: d.left, Right: d.right(), Scale: d.time.levels,
	}
	for _, entry := range d.key() {
		p.Key = append(p.Key, svgElement(point{entry.width(), keyHeight}, entry.draw))
	}
	return p
}
