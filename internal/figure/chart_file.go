// The fonts would add a third to the playground's download.
//go:build !js

package figure

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"image/color"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// ChartFormat returns the format that the name of a file asks for.
func ChartFormat(path string) (string, error) {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if !slices.Contains([]string{"svg", "png", "pdf"}, format) {
		return "", fmt.Errorf("%s must end in .svg, .png or .pdf", path)
	}
	return format, nil
}

// Render draws the chart in a format that [ChartFormat] returned.
func (c *Chart) Render(format string) ([]byte, error) {
	const dotsPerInch = 192
	width, height := vg.Length(chartSize.x*pixel), vg.Length(chartSize.y*pixel)
	var page vg.CanvasWriterTo
	switch format {
	case "svg":
		return c.SVG(), nil
	case "png":
		page = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))}
	default:
		page = vgpdf.New(width, height)
	}
	face := font.NewCache(liberation.Collection()).Lookup(font.Font{Typeface: "Liberation", Variant: "Sans"}, fontSize*pixel)
	c.draw(printer{page: page, face: face, origin: vg.Point{Y: height}, ascii: format == "pdf"})
	var image bytes.Buffer
	_, err := page.WriteTo(&image)
	return image.Bytes(), err
}

// A printer is a canvas on one of gonum's, which counts points upwards.
type printer struct {
	page   vg.Canvas
	face   font.Face
	origin vg.Point
	ascii  bool // the writer of PDF garbles all else
}

func (p printer) place(at point) vg.Point {
	return p.origin.Add(vg.Point{X: vg.Length(at.x * pixel), Y: vg.Length(-at.y * pixel)})
}

func (p printer) use(ink ink) {
	rgb, _ := hex.DecodeString(ink.rgb) // inks are constants
	p.page.SetColor(color.RGBA{rgb[0], rgb[1], rgb[2], math.MaxUint8})
}

func (p printer) path(points ...point) (path vg.Path) {
	path.Move(p.place(points[0]))
	for _, at := range points[1:] {
		path.Line(p.place(at))
	}
	return path
}

func (p printer) line(pen pen, points ...point) {
	var dashes []vg.Length
	for _, length := range pen.dash {
		dashes = append(dashes, vg.Length(length*pixel))
	}
	p.use(pen.ink)
	p.page.SetLineWidth(vg.Length(pen.width * pixel))
	p.page.SetLineDash(dashes, 0)
	p.page.Stroke(p.path(points...))
}

func (p printer) box(ink ink, corner, opposite point) {
	p.use(ink)
	p.page.Fill(p.path(corner, point{opposite.x, corner.y}, opposite, point{corner.x, opposite.y}))
}

func (p printer) disc(ink ink, centre point, radius float64) {
	path := p.path(point{centre.x + radius, centre.y})
	path.Arc(p.place(centre), vg.Length(radius*pixel), 0, 2*math.Pi)
	p.use(ink)
	p.page.Fill(path)
}

var carets = strings.NewReplacer("²", "^2", "³", "^3", "⁴", "^4", "⁵", "^5", "−", "-")

func (p printer) text(ink ink, at point, align align, text string) {
	if p.ascii {
		text = strings.Map(func(r rune) rune {
			if r > unicode.MaxASCII {
				return '?'
			}
			return r
		}, carets.Replace(text))
	}
	start := p.place(point{at.x, at.y + baseline})
	start.X -= p.face.Width(text) * [...]vg.Length{left: 0, centre: 0.5, right: 1}[align]
	p.use(ink)
	p.page.FillString(p.face, start, text)
}

func (p printer) shifted(by point, draw func(canvas)) {
	p.origin = p.place(by)
	draw(p)
}
