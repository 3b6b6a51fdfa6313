package figure

import (
	"fmt"
	"html"
	"strings"
)

// SVG returns the figure as a file.
func (f *Figure) SVG() []byte { return svgFile(f.size(), f.draw) }

func svgFile(size point, draw func(canvas)) []byte {
	element := svgElement(size, func(c canvas) {
		c.box(paperInk, point{}, size)
		draw(c)
	})
	return []byte(`<?xml version="1.0" encoding="UTF-8"?>` + "\n" + element + "\n")
}

// svgElement returns what draw draws, in an element that is both XML and HTML.
func svgElement(size point, draw func(canvas)) string {
	var s svg
	fmt.Fprintf(&s, `<svg xmlns="http://www.w3.org/2000/svg" width="%s" height="%s" viewBox="0 0 %[1]s %[2]s"`, number(size.x), number(size.y))
	fmt.Fprintf(&s, ` font-family="Helvetica, Arial, sans-serif" font-size="%d" stroke-linejoin="round">`+"\n", fontSize)
	draw(&s)
	return s.String() + "</svg>"
}

// An svg is a canvas. Each shape has its ink's name as its class.
type svg struct{ strings.Builder }

func (s *svg) line(pen pen, points ...point) {
	fmt.Fprintf(s, `<polyline class="%s" fill="none" stroke="#%s" stroke-width="%s"`, pen.ink.name, pen.ink.rgb, number(pen.width))
	if pen.dash != nil {
		fmt.Fprintf(s, ` stroke-dasharray="%s"`, join(pen.dash, number, " "))
	}
	fmt.Fprintf(s, ` points="%s"/>`+"\n", join(points, func(p point) string { return number(p.x) + "," + number(p.y) }, " "))
}

func (s *svg) box(ink ink, corner, opposite point) {
	fmt.Fprintf(s, `<rect %s x="%s" y="%s" width="%s" height="%s"/>`+"\n",
		fill(ink), number(corner.x), number(corner.y), number(opposite.x-corner.x), number(opposite.y-corner.y))
}

func (s *svg) disc(ink ink, centre point, radius float64) {
	fmt.Fprintf(s, `<circle %s cx="%s" cy="%s" r="%s"/>`+"\n", fill(ink), number(centre.x), number(centre.y), number(radius))
}

func (s *svg) text(ink ink, at point, align align, text string) {
	anchor := [...]string{left: "start", centre: "middle", right: "end"}[align]
	fmt.Fprintf(s, `<text %s x="%s" y="%s" text-anchor="%s">%s</text>`+"\n",
		fill(ink), number(at.x), number(at.y+baseline), anchor, html.EscapeString(text))
}

func (s *svg) shifted(by point, draw func(canvas)) {
	fmt.Fprintf(s, `<g transform="translate(%s %s)">`+"\n", number(by.x), number(by.y))
	draw(s)
	s.WriteString("</g>\n")
}

func fill(ink ink) string { return fmt.Sprintf(`class="%s" fill="#%s"`, ink.name, ink.rgb) }
