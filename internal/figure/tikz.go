package figure

import (
	"errors"
	"fmt"
	"strings"
)

// pixel is the length of a CSS pixel in TeX's big points.
const pixel = 0.75

// articleWidth is the width of the text of LaTeX's article, 345 pt, in whole pixels.
const articleWidth = 458

// maxTikZBytes is under half of the code that filled the memory of pdflatex, as TeX
// Live 2022 sets it up.
const maxTikZBytes = 400_000

// tikzFile compiles alone, and can be \input by a document that has loaded TikZ.
const tikzFile = `%% A space-time diagram by bhcheck. Compile it with pdflatex, or \input it in a
%% document that uses the package tikz.
\ifdefined\tikzpicture
  \def\bhcheckend{}
\else
  \documentclass{article}
  \usepackage[paperwidth=%[1]sbp,paperheight=%[2]sbp,margin=2bp]{geometry}
  \usepackage{tikz}
  \pagestyle{empty}
  \def\bhcheckend{\end{document}}
  \begin{document}
\fi
\noindent\begin{tikzpicture}[x=%[3]vbp, y=-%[3]vbp, line join=round, inner sep=0pt, font=\fontsize{8}{9}\selectfont\sffamily]
%[4]s\useasboundingbox (0,0) rectangle %[5]s;
%[6]s\end{tikzpicture}%%
\bhcheckend
`

// TikZ returns the figure as a LaTeX file, no wider than the text of an article.
func (f *Figure) TikZ() ([]byte, error) {
	f = layOut(f.run, f.rounds, articleWidth)
	var t tikz
	f.draw(&t)
	if t.shapes.Len() > maxTikZBytes {
		return nil, errors.New("the figure has more detail than TeX has memory for; pick some rounds with --rounds, or write SVG")
	}
	size := f.size()
	return fmt.Appendf(nil, tikzFile, number(size.x*pixel+6), number(size.y*pixel+6), pixel, t.colours.String(), coordinate(size), t.shapes.String()), nil
}

// A tikz is a canvas.
type tikz struct{ colours, shapes strings.Builder }

// colour returns the name of an ink, which it defines on first use.
func (t *tikz) colour(ink ink) string {
	name := "bh-" + ink.name
	if !strings.Contains(t.colours.String(), "{"+name+"}") {
		fmt.Fprintf(&t.colours, "\\definecolor{%s}{HTML}{%s}\n", name, ink.rgb)
	}
	return name
}

func (t *tikz) line(pen pen, points ...point) {
	fmt.Fprintf(&t.shapes, `\draw[%s, line width=%s`, t.colour(pen.ink), dimension(pen.width))
	if pen.dash != nil {
		t.shapes.WriteString(", dash pattern=")
		for i, length := range pen.dash {
			fmt.Fprintf(&t.shapes, "%s %s ", [...]string{"on", "off"}[i%2], dimension(length))
		}
	}
	fmt.Fprintf(&t.shapes, "] %s;\n", join(points, coordinate, " -- "))
}

func (t *tikz) box(ink ink, corner, opposite point) {
	fmt.Fprintf(&t.shapes, "\\fill[%s] %s rectangle %s;\n", t.colour(ink), coordinate(corner), coordinate(opposite))
}

func (t *tikz) disc(ink ink, centre point, radius float64) {
	fmt.Fprintf(&t.shapes, "\\fill[%s] %s circle[radius=%s];\n", t.colour(ink), coordinate(centre), dimension(radius))
}

func (t *tikz) text(ink ink, at point, align align, text string) {
	anchor := [...]string{left: "base west", centre: "base", right: "base east"}[align]
	fmt.Fprintf(&t.shapes, "\\node[%s, anchor=%s] at %s {%s};\n", t.colour(ink), anchor, coordinate(point{at.x, at.y + baseline}), escapeTeX(text))
}

func (t *tikz) shifted(by point, draw func(canvas)) {
	fmt.Fprintf(&t.shapes, "\\begin{scope}[shift={%s}]\n", coordinate(by))
	draw(t)
	t.shapes.WriteString("\\end{scope}\n")
}

func coordinate(p point) string { return "(" + number(p.x) + "," + number(p.y) + ")" }

func dimension(pixels float64) string { return number(pixels*pixel) + "bp" }

// typeset holds the characters beyond ASCII that expressions and notes may have.
var typeset = map[rune]string{
	'²': `\textsuperscript{2}`, '³': `\textsuperscript{3}`, '−': `$-$`, '–': `--`, '×': `$\times$`, '·': `$\cdot$`, '…': `\dots{}`,
}

// escapeTeX needs no package and no font encoding. Only the typewriter font has all
// of ASCII in its place, and other characters are given by their code.
func escapeTeX(text string) string {
	var b strings.Builder
	for _, r := range text {
		switch {
		case typeset[r] != "":
			b.WriteString(typeset[r])
		case r < ' ' || r > '~':
			fmt.Fprintf(&b, "[%U]", r)
		case strings.ContainsRune("\\{}$&#^_%~<>|\"`", r):
			fmt.Fprintf(&b, `\texttt{\symbol{%d}}`, r)
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}
