package figure

import (
	"slices"
	"strconv"

	"bhcheck/internal/formula"
)

// A Chart is a cost at some sizes, beside its bound.
type Chart struct {
	Title, Unit string
	Cost, Bound Series
}

// A Series is a line of a chart. One with no points is left out, but the cost must have some.
type Series struct {
	Name   string
	Points []formula.Point
}

var chartSize = point{480, 300}

// The lines differ in more than colour, for print.
var (
	costPen  = agentPens[0]
	boundPen = pen{faintInk, 1.2, []float64{5, 4}}
)

// SVG returns the chart as a file.
func (c *Chart) SVG() []byte { return svgFile(chartSize, c.draw) }

// An axis puts whole numbers at places, in proportion.
type axis struct {
	low, high int
	from, to  float64
}

func (a axis) at(value int) float64 {
	return a.from + (a.to-a.from)*float64(value-a.low)/float64(a.high-a.low)
}

func (a axis) ticks() (values []int) {
	const most = 9
	step := roundUp(float64(a.high-a.low) / most)
	for value := (a.low + step - 1) / step * step; value <= a.high; value += step {
		values = append(values, value)
	}
	return values
}

// axes fits all the points in below the given height.
func (c *Chart) axes(top float64) (x, y axis) {
	x = axis{low: c.Cost.Points[0].N, high: c.Cost.Points[0].N, to: chartSize.x - 3*padding}
	y = axis{from: chartSize.y - 2*lineHeight - 3*padding, to: top}
	for _, p := range slices.Concat(c.Cost.Points, c.Bound.Points) {
		x.low, x.high, y.high = min(x.low, p.N), max(x.high, p.N), max(y.high, p.Value)
	}
	if x.low == x.high {
		x.low, x.high = x.low-1, x.high+1
	}
	y.high += y.high/20 + 1
	x.from = textWidth(strconv.Itoa(y.high)) + 5*padding
	return x, y
}

func (c *Chart) draw(to canvas) {
	top := float64(padding)
	if c.Title != "" {
		for _, line := range wrap(c.Title, chartSize.x-2*padding) {
			to.text(textInk, point{chartSize.x / 2, top + lineHeight/2}, centre, line)
			top += lineHeight
		}
	}
	to.text(faintInk, point{padding, top + lineHeight/2}, left, c.Unit)
	x, y := c.axes(top + lineHeight + 2*padding)
	to.text(faintInk, point{(x.from + x.to) / 2, chartSize.y - padding - lineHeight/2}, centre, "ring size n")
	for _, n := range x.ticks() {
		to.line(pen{gridInk, 0.6, nil}, point{x.at(n), y.from}, point{x.at(n), y.to})
		to.text(textInk, point{x.at(n), y.from + padding + lineHeight/2}, centre, strconv.Itoa(n))
	}
	for _, cost := range y.ticks() {
		to.line(pen{gridInk, 0.6, nil}, point{x.from, y.at(cost)}, point{x.to, y.at(cost)})
		to.text(textInk, point{x.from - 2*padding, y.at(cost)}, right, strconv.Itoa(cost))
	}
	to.line(pen{faintInk, 0.8, nil}, point{x.from, y.to}, point{x.from, y.from}, point{x.to, y.from})

	key := point{x.from + 3*padding, y.to + keyHeight/2}
	key = c.Bound.draw(to, boundPen, x, y, key)
	c.Cost.draw(to, costPen, x, y, key)
}

// draw draws a series and its entry in the key, and returns the place for the next entry.
func (s Series) draw(c canvas, pen pen, x, y axis, key point) point {
	if len(s.Points) == 0 {
		return key
	}
	points := make([]point, len(s.Points))
	for i, p := range s.Points {
		points[i] = point{x.at(p.N), y.at(p.Value)}
	}
	c.line(pen, points...)
	c.line(pen, key, point{key.x + symbolWidth, key.y})
	for _, at := range append(points, point{key.x + symbolWidth/2, key.y}) {
		if c.disc(pen.ink, at, 3); pen.dash != nil {
			c.disc(paperInk, at, 2)
		}
	}
	for _, line := range wrap(s.Name, x.to-key.x-symbolWidth-padding) {
		c.text(textInk, point{key.x + symbolWidth + padding, key.y}, left, line)
		key.y += lineHeight
	}
	return point{key.x, key.y + padding}
}
