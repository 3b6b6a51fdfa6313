package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bhcheck/internal/testenv"
	"bhcheck/internal/trace"
	"bhcheck/state"
)

const blocked = `{"n": 6, "black_hole": 0, "starts": [1, 2, 3], "missing": [{"edge": 2, "from": 2, "to": 181}]}`

// awkward has what is special in XML or in TeX, and what pdflatex cannot print.
const awkward = "</script> a_b% \\input{x} $&#^~ \"`| 4n²−1 日本\x00"

func record(t *testing.T, text string) *trace.Run {
	t.Helper()
	return testenv.Play(t, text, trace.KeepPicture)
}

func awkwardFigure(t *testing.T) *Figure {
	t.Helper()
	run := record(t, blocked)
	run.Title, run.Events[0].Text = awkward+", n=6", awkward
	f, err := New(run, state.Span{})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestSVGKeepsNamesAsText(t *testing.T) {
	var texts []string
	for decoder := xml.NewDecoder(bytes.NewReader(awkwardFigure(t).SVG())); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
	for _, want := range []string{strings.ReplaceAll(awkward, "\x00", " , n=6"), "Phase 3", "144 idle rounds", "a2 dies", "a1 claims 0"} {
		if !slices.Contains(texts, want) {
			t.Errorf("no text is %q", want)
		}
	}
}

func TestTikZCompilesAloneAndInAPaper(t *testing.T) {
	pdflatex, dir := testenv.Program(t, "pdflatex"), t.TempDir()
	figure, err := awkwardFigure(t).TikZ()
	if err != nil {
		t.Fatal(err)
	}
	if want := `a\texttt{\symbol{95}}b\texttt{\symbol{37}}`; !bytes.Contains(figure, []byte(want)) {
		t.Errorf("a_b%% is not written as %s", want)
	}
	crowd, err := New(record(t, `{"algorithm": "one-each", "n": 13, "black_hole": 0, "starts": [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]}`), state.Span{})
	if err != nil {
		t.Fatal(err)
	}
	wide, err := crowd.TikZ()
	if err != nil {
		t.Fatal(err)
	}
	paper := `\documentclass{article}\usepackage{tikz}\begin{document}\input{figure}\par\input{wide}\typeout{The paper goes on.}\end{document}`
	for _, file := range []struct{ name, content, want string }{
		{"figure.tex", string(figure), "figure.pdf (1 page"},
		{"wide.tex", string(wide), "wide.pdf (1 page"},
		{"paper.tex", paper, "The paper goes on."},
	} {
		if err := os.WriteFile(filepath.Join(dir, file.name), []byte(file.content), 0o666); err != nil {
			t.Fatal(err)
		}
		cmd := exec.CommandContext(t.Context(), pdflatex, "-halt-on-error", "-interaction=nonstopmode", file.name)
		cmd.Dir = dir
		if log, err := cmd.CombinedOutput(); err != nil || !bytes.Contains(log, []byte(file.want)) || bytes.Contains(log, []byte("Overfull")) {
			t.Errorf("%s: %v; want %q and nothing overfull in\n%s", file.name, err, file.want, log)
		}
	}
}

func TestTikZRefusesWhatTeXCannotHold(t *testing.T) {
	f, err := New(record(t, `{"n": 1200, "black_hole": 0, "starts": [1, 5, 9]}`), state.Span{})
	if err != nil {
		t.Fatal(err)
	}
	if figure, err := f.TikZ(); err == nil || !strings.Contains(err.Error(), "--rounds") {
		t.Errorf("got %d bytes and %v, want a pointer to --rounds", len(figure), err)
	}
}

// A sketch is a canvas that keeps the boxes of texts, and the lines.
type sketch struct {
	origin point
	texts  []label
	lines  [][]point
}

type label struct {
	text             string
	corner, opposite point
}

func (s *sketch) box(ink, point, point)    {}
func (s *sketch) disc(ink, point, float64) {}

func (s *sketch) line(_ pen, points ...point) { s.lines = append(s.lines, slices.Clone(points)) }

func (s *sketch) text(_ ink, at point, align align, text string) {
	x, y := s.origin.x+at.x-textWidth(text)*float64(align)/2, s.origin.y+at.y
	s.texts = append(s.texts, label{text, point{x, y - fontSize/2}, point{x + textWidth(text), y + fontSize/2}})
}

func (s *sketch) shifted(by point, draw func(canvas)) {
	s.origin = by
	draw(s)
	s.origin = point{}
}

// randomFigure draws a run that has long absences, or for an odd seed some of it.
func randomFigure(t *testing.T, seed uint64) *Figure {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 0))
	n := 4 + random.IntN(40)
	var missing []string
	for from := 1; random.IntN(8) > 0; {
		to := from + random.IntN(5*n)
		missing, from = append(missing, fmt.Sprintf(`{"edge": %d, "from": %d, "to": %d}`, random.IntN(n), from, to)), to+1
	}
	nodes := random.Perm(n)
	run := record(t, fmt.Sprintf(`{"params": {"phase2": "n^2"}, "n": %d, "black_hole": %d, "starts": [%d, %d, %d], "missing": [%s]}`,
		n, nodes[0], nodes[1], nodes[2], nodes[3], strings.Join(missing, ",")))
	var rounds state.Span
	if seed%2 == 1 {
		a, b := 1+random.IntN(run.Played), 1+random.IntN(run.Played)
		rounds = state.Span{From: min(a, b), To: max(a, b)}
	}
	f, err := New(run, rounds)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// crowdFigure draws up to 12 agents with frames and an emerging hole, for an odd seed in turns.
func crowdFigure(t *testing.T, seed uint64) *Figure {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 0))
	n := 4 + random.IntN(10)
	scenario := state.Scenario{
		Algorithm: "one-each", N: n, BlackHole: random.IntN(n), Starts: slices.Repeat([]int{random.IntN(n)}, n-1),
		Flipped: random.Perm(n - 1)[:2], Schedule: state.Schedule{Wake: random.IntN(3 * n)},
		Overrides: state.Overrides{Orientation: state.Unoriented, Hole: state.Emerging},
	}
	if seed%2 == 1 {
		scenario.Overrides.Scheduler = [...]state.Scheduler{state.Asynchronous, state.FIFO}[seed/2%2]
		scenario.Turns = random.Perm(n - 1)
	}
	run := record(t, string(scenario.Encode()))
	f, err := New(run, state.Span{From: 1 + random.IntN(run.Played), To: run.Played})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// figures yields so many random figures, and a quarter as many of crowds, with their seeds.
func figures(t *testing.T, count uint64) iter.Seq2[uint64, *Figure] {
	t.Helper()
	return func(yield func(uint64, *Figure) bool) {
		for seed := range count + count/4 {
			draw := randomFigure
			if seed >= count {
				draw = crowdFigure
			}
			if !yield(seed, draw(t, seed)) {
				return
			}
		}
	}
}

func TestTextsStayApartAndInside(t *testing.T) {
	for seed, f := range figures(t, 200) {
		s := new(sketch)
		f.draw(s)
		for i, a := range s.texts {
			if a.corner.x < 0 || a.corner.y < 0 || a.opposite.x > f.size().x || a.opposite.y > f.size().y {
				t.Fatalf("seed %d: %+v is outside %v", seed, a, f.size())
			}
			for _, b := range s.texts[:i] {
				if a.corner.x < b.opposite.x && b.corner.x < a.opposite.x && a.corner.y < b.opposite.y && b.corner.y < a.opposite.y {
					t.Fatalf("seed %d: %+v overlaps %+v", seed, a, b)
				}
			}
		}
	}
}

func TestTracksPassThroughEveryPosition(t *testing.T) {
	for seed, f := range figures(t, 100) {
		s, id := new(sketch), int(seed%3)
		f.drawTrack(s, id)
		for _, step := range f.steps {
			agent := step.Agents[id]
			at := point{f.trackX(id, agent.Node) + float64(agent.Transit)*f.column/2, f.time.y(step.Last)}
			if agent.Status == state.Active && !slices.ContainsFunc(s.lines, at.on) {
				t.Fatalf("seed %d: the track misses node %d after round %d", seed, agent.Node, step.Last)
			}
		}
	}
}

func TestAnAgentThatTurnsRoundReachesItsNode(t *testing.T) {
	// Over the last edge, agent 0 probes node 0 and at once sets out again.
	run := record(t, `{"algorithm": "ping-pong", "n": 5, "black_hole": 2, "starts": [4, 4], "turns": [0, 0]}`)
	f, err := New(run, state.Span{From: 1, To: 2})
	if err != nil {
		t.Fatal(err)
	}
	s := new(sketch)
	f.drawTrack(s, 0)
	if at := (point{f.trackX(0, 0), (f.time.y(1) + f.time.y(2)) / 2}); !slices.ContainsFunc(s.lines, at.on) {
		t.Errorf("the track %v misses %v", s.lines, at)
	}
}

func (p point) on(line []point) bool {
	distance := func(a, b point) float64 { return math.Hypot(a.x-b.x, a.y-b.y) }
	for i, b := range line[1:] {
		if a := line[i]; distance(a, p)+distance(p, b)-distance(a, b) < 1e-6 {
			return true
		}
	}
	return false
}
