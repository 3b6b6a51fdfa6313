package figure

import (
	"math"

	"bhcheck/internal/trace"
	"bhcheck/state"
)

// longestLine is the most points in one line. TeX and browsers are both slow on
// long paths.
const longestLine = 100

const laneWidth = 4 // at most

// laneShare returns how much of a column the lanes may take. Agents in transit need as
// much again between the columns.
func laneShare(run *trace.Run) float64 {
	if run.InTurns() {
		return 0.4
	}
	return 0.75
}

// trackX gives each agent a lane of its own within a node's column.
func (d *diagram) trackX(id, node int) float64 {
	return d.x(node) + (float64(id)-float64(len(d.run.Scenario.Starts)-1)/2)*d.lane()
}

func (d *diagram) lane() float64 {
	return min(laneShare(d.run)*d.column/float64(len(d.run.Scenario.Starts)), laneWidth)
}

// place returns where an agent is after a step. In transit that is between two columns.
func (d *diagram) place(id int, step *trace.Step) point {
	agent := &step.Agents[id]
	return point{d.trackX(id, agent.Node) + float64(agent.Transit)*d.column/2, d.time.y(step.Last)}
}

// turnPlace returns where an agent has its turn in an event. One that both arrives and
// leaves is on the node halfway through.
func (d *diagram) turnPlace(id int, was trace.Agent, step *trace.Step) point {
	at, now := d.place(id, step), &step.Agents[id]
	if was.Transit != state.Stay && now.Transit != state.Stay && now.Node != was.Node {
		return point{d.trackX(id, now.Node), (d.time.y(step.Round-1) + at.y) / 2}
	}
	return at
}

// drawTrack draws where an agent is in each round.
func (d *diagram) drawTrack(c canvas, id int) {
	t := &tracer{canvas: c, pen: agentPens[id]}
	t.pen.width = clamp(min(d.column/5, d.lane()), 0.9, t.pen.width)
	was := d.steps[0].Agents[id]
	t.add(point{d.place(id, &d.steps[0]).x, d.time.y(d.rounds.From - 1)})
	for i := 0; i < len(d.steps) && was.Status == state.Active; i++ {
		d.extend(t, id, was, &d.steps[i])
		was = d.steps[i].Agents[id]
	}
	t.flush()
}

var transitPen = pen{transitInk, 6, nil}

// drawTransits shades an agent's track from each departure to the arrival.
func (d *diagram) drawTransits(c canvas, id int) {
	t := &tracer{canvas: c, pen: transitPen}
	for i := 1; i < len(d.steps); i++ {
		if was := d.steps[i-1].Agents[id]; was.Transit != state.Stay || d.steps[i].Agents[id].Transit != state.Stay {
			t.add(d.place(id, &d.steps[i-1]))
			d.extend(t, id, was, &d.steps[i])
		} else {
			t.flush()
		}
	}
	t.flush()
}

// extend takes an agent's line through a step. Over the last edge it leaves on one side
// and comes back on the other.
func (d *diagram) extend(t *tracer, id int, was trace.Agent, step *trace.Step) {
	to := d.place(id, step)
	if jump := step.Agents[id].Node - was.Node; jump < -1 || jump > 1 {
		out, in, y := d.left, d.right(), d.time.y(step.Round-1)
		if jump < 0 {
			out, in = in, out
		}
		if was.Transit == state.Stay { // or it is at that side already
			y = (y + to.y) / 2
			t.add(point{out, y})
		}
		t.flush()
		t.add(point{in, y})
	}
	if turn := d.turnPlace(id, was, step); turn != to {
		t.add(turn)
	}
	t.add(to)
}

const turnRadius = 2.4

// drawTurns puts a dot on the track of the agent whose turn each event is, if there is room.
func (d *diagram) drawTurns(c canvas) {
	for i, step := range d.steps[1:] {
		if id, ok := step.Actor(); ok && d.time.y(step.Last)-d.time.y(step.Round-1) >= turnRadius {
			c.disc(agentPens[id].ink, d.turnPlace(id, d.steps[i].Agents[id], &step), min(turnRadius, d.time.row/2.5))
		}
	}
}

// A tracer draws a line through points, leaving out those where it goes straight on.
type tracer struct {
	canvas
	pen    pen
	points []point
}

func (t *tracer) add(p point) {
	if n := len(t.points); n >= 2 {
		a, b := t.points[n-2], t.points[n-1]
		if math.Abs((b.x-a.x)*(p.y-b.y)-(b.y-a.y)*(p.x-b.x)) < 1e-6 {
			t.points = t.points[:n-1]
		} else if n == longestLine {
			t.flush()
			t.points = append(t.points, b)
		}
	}
	t.points = append(t.points, p)
}

func (t *tracer) flush() {
	if len(t.points) > 1 {
		t.line(t.pen, t.points...)
	}
	t.points = t.points[:0]
}
