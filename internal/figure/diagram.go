package figure

import (
	"strconv"

	"bhcheck/internal/trace"
	"bhcheck/state"
)

// notesWidth is the margin on the right, where events are named.
const notesWidth = 138

// A diagram is the layout of some rounds of a run: nodes from left to right, rounds
// from top to bottom. It serves the viewer, SVG files and TikZ.
type diagram struct {
	run    *trace.Run
	rounds state.Span
	steps  []trace.Step // the first is the ring before those rounds
	time   *timescale
	notes  []note

	left, column  float64 // where the columns begin, and the width of each
	width, height float64 // without the axis and the key
}

// widestForLanes is how far a large team may widen the columns, in all.
const widestForLanes = 520

// largeTeam reports whether a run has too many agents for columns of the usual width.
func largeTeam(run *trace.Run) bool { return len(run.Scenario.Starts) > state.MaxAgents }

// newDiagram lays rounds out in columns that take the given width together, if that fits.
func newDiagram(run *trace.Run, rounds state.Span, width float64, fit fit) *diagram {
	n := float64(run.Scenario.N)
	if largeTeam(run) {
		width = max(width, min(n*float64(len(run.Scenario.Starts))*laneWidth/laneShare(run), widestForLanes))
	}
	d := &diagram{run: run, rounds: rounds, time: newTimescale(rounds, run.Idle(), fit)}
	for _, step := range run.Steps {
		if step.Last >= rounds.From-1 && step.Round <= rounds.To {
			d.steps = append(d.steps, step)
		}
	}
	d.left = max(textWidth(run.Unit()), textWidth(strconv.Itoa(rounds.To))) + 12
	d.column = min(width, fit.widest-d.left-notesWidth) / n
	d.width = d.right() + notesWidth
	d.notes = d.placeNotes()
	d.height = d.time.y(rounds.To) + lineHeight
	for _, n := range d.notes {
		d.height = max(d.height, n.bottom())
	}
	return d
}

// x returns the middle of a node's column.
func (d *diagram) x(node int) float64 { return d.left + (float64(node)+0.5)*d.column }

func (d *diagram) right() float64 { return d.left + float64(d.run.Scenario.N)*d.column }

func clamp(x, least, most float64) float64 { return min(max(x, least), most) }
