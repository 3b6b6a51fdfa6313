package figure

import (
	"cmp"
	"fmt"
	"slices"

	"bhcheck/internal/formula"
	"bhcheck/internal/trace"
	"bhcheck/state"
)

const (
	noteIndent = 14
	noteLines  = 3 // the most that an algorithm's own words get
)

// events yields the events to show. The adversary's are plain to see already.
func (d *diagram) events(yield func(trace.Event) bool) {
	for _, e := range d.run.Events {
		if e.Kind != trace.NewEdge && e.Round >= d.rounds.From && e.Round <= d.rounds.To && !yield(e) {
			return
		}
	}
}

// eventY puts an event where its round begins or ends.
func (d *diagram) eventY(e trace.Event) float64 {
	if e.Kind < trace.Waking {
		return d.time.y(e.Round - 1)
	}
	return d.time.y(e.Round)
}

func (d *diagram) drawEvents(c canvas) {
	for e := range d.events {
		ink, at := agentPens[e.Agent].ink, point{d.x(e.Node), d.eventY(e)}
		switch e.Kind {
		case trace.Death:
			if largeTeam(d.run) {
				at.x = d.trackX(e.Agent, e.Node)
			}
			drawDeath(c, ink, at)
		case trace.RightClaim:
			drawRightClaim(c, ink, at)
		case trace.WrongClaim:
			drawWrongClaim(c, ink, at)
		}
	}
}

func drawDeath(c canvas, ink ink, at point) {
	for _, dy := range [...]float64{-4, 4} {
		c.line(pen{ink, 2, nil}, point{at.x - 4, at.y - dy}, point{at.x + 4, at.y + dy})
	}
}

func drawRightClaim(c canvas, ink ink, at point) {
	c.disc(ink, at, 6)
	c.line(pen{paperInk, 1.5, nil}, point{at.x - 3, at.y}, point{at.x - 1, at.y + 2.5}, point{at.x + 3, at.y - 2.5})
}

func drawWrongClaim(c canvas, ink ink, at point) {
	c.box(ink, point{at.x - 5.5, at.y - 5.5}, point{at.x + 5.5, at.y + 5.5})
	c.line(pen{paperInk, 1.8, nil}, point{at.x, at.y - 4}, point{at.x, at.y + 1})
	c.disc(paperInk, point{at.x, at.y + 3.2}, 1)
}

// A note is text in the margin. It points to a height, and stands there or lower.
type note struct {
	ink       ink
	lines     []string
	target, y float64
}

func newNote(ink ink, text string, y float64) note {
	lines := wrap(text, notesWidth-noteIndent)
	if len(lines) > noteLines {
		lines = append(lines[:noteLines-1], "…")
	}
	return note{ink, lines, y, y}
}

// bottom returns the highest place for the next note.
func (n note) bottom() float64 { return n.y + float64(len(n.lines))*lineHeight }

func (n note) draw(c canvas, margin float64) {
	c.line(pen{faintInk, 0.5, nil}, point{margin + 1, n.target}, point{margin + 4, n.target}, point{margin + noteIndent - 3, n.y})
	for i, line := range n.lines {
		c.text(n.ink, point{margin + noteIndent, n.y + float64(i)*lineHeight}, left, line)
	}
}

// placeNotes names every event, and then each value of a whiteboard and each fold that has
// room beside it.
func (d *diagram) placeNotes() []note {
	var notes []note
	for e := range d.events {
		ink := textInk
		if e.Kind == trace.NewRole || e.Kind >= trace.Death && e.Kind <= trace.WrongClaim {
			ink = agentPens[e.Agent].ink
		}
		n := newNote(ink, e.Text, d.eventY(e))
		if len(notes) > 0 {
			n.y = max(n.y, notes[len(notes)-1].bottom())
		}
		notes = append(notes, n)
	}
	for _, n := range d.boardNotes() {
		notes = insertNote(notes, n, 2*lineHeight)
	}
	for _, fold := range d.time.folds {
		text := fmt.Sprintf("%s idle %ss", formula.Grouped(int64(length(fold))), d.run.Unit())
		notes = insertNote(notes, newNote(faintInk, text, (d.time.y(fold.From-1)+d.time.y(fold.To))/2), 0)
	}
	return notes
}

// insertNote adds a note if there is a gap for it, at most so far below its target.
func insertNote(notes []note, n note, reach float64) []note {
	const slack = 0.01 // for rounding
	i, _ := slices.BinarySearchFunc(notes, n, func(a, b note) int { return cmp.Compare(a.y, b.y) })
	for ; i <= len(notes); i++ {
		if i > 0 {
			n.y = max(n.y, notes[i-1].bottom())
		}
		if n.y > n.target+reach+slack {
			break
		} else if i == len(notes) || n.bottom() <= notes[i].y+slack {
			return slices.Insert(notes, i, n)
		}
	}
	return notes
}

// boardNotes gives each value that comes to stand on a whiteboard, where its band begins.
func (d *diagram) boardNotes() (notes []note) {
	if d.run.Communication != state.Whiteboard {
		return nil
	}
	var lying []trace.Mark
	for _, step := range d.steps {
		for _, mark := range step.Marks {
			i, _ := slices.BinarySearchFunc(lying, mark, func(a, b trace.Mark) int { return cmp.Compare(a.Node, b.Node) })
			if i == len(lying) || lying[i] != mark {
				notes = append(notes, newNote(faintInk, fmt.Sprintf("board %d: %d", mark.Node, mark.Value), d.time.y(step.Round-1)))
			}
		}
		lying = step.Marks
	}
	return notes
}
