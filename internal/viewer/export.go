package viewer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"bhcheck/internal/catalog"
	"bhcheck/internal/figure"
	"bhcheck/internal/trace"
	"bhcheck/properties"
	"bhcheck/state"
)

// The kinds of file, by how their names end.
const (
	htmlFile = ".html"
	svgFile  = ".svg"
	texFile  = ".tex"
	itfFile  = ".itf.json"
)

// An Export is a way to write a run as a file.
type Export struct {
	kind   string
	rounds state.Span // of a figure; zero means all
}

var roundRange = regexp.MustCompile(`^\s*(\d{1,15})\s*(?:\.\.|[-–])\s*(\d{1,15})\s*$`)

// ParseExport picks the format by a file's name. A figure may be limited to a range
// of rounds such as 170..215.
func ParseExport(name, rounds string) (*Export, error) {
	e := new(Export)
	for _, kind := range []string{htmlFile, svgFile, texFile, itfFile} {
		if strings.HasSuffix(strings.ToLower(name), kind) {
			e.kind = kind
		}
	}
	switch match := roundRange.FindStringSubmatch(rounds); {
	case e.kind == "":
		return nil, fmt.Errorf("cannot tell the format of %.60q: end its name in %s, %s, %s or %s", name, htmlFile, svgFile, texFile, itfFile)
	case rounds == "":
	case e.kind != svgFile && e.kind != texFile:
		return nil, ErrNoFigure
	case match == nil:
		return nil, fmt.Errorf("--rounds: %.40q is not a range such as 170..215", rounds)
	default:
		e.rounds.From, _ = strconv.Atoi(match[1])
		e.rounds.To, _ = strconv.Atoi(match[2])
		if e.rounds.From < 1 {
			return nil, errors.New("--rounds: rounds start at 1")
		}
	}
	return e, nil
}

// ErrNoFigure means that rounds are picked for something that always shows them all.
var ErrNoFigure = errors.New("--rounds is only for a figure: -o FILE.svg or -o FILE.tex")

// Play plays a run for an export or, if that is nil, for the page.
func Play(ctx context.Context, subject catalog.Subject, scenario *state.Scenario, adversary *catalog.Adversary, e *Export) (*trace.Run, error) {
	options := trace.Options{Keep: trace.KeepPicture, Judge: true, CutAfterWrong: scenario.Property == "" || scenario.Property == properties.Safety}
	if e != nil && e.kind == itfFile {
		options.Keep = trace.KeepStates
	}
	run, err := subject.Play(ctx, scenario, adversary, options)
	if err == nil && options.Keep == trace.KeepStates && run.Played > trace.MaxStates {
		options.Last = trace.MaxStates
		if run, err = subject.Play(ctx, scenario, adversary, options); err == nil {
			run.Played, run.Steps[len(run.Steps)-1].Last = trace.MaxStates, trace.MaxStates // idle rounds are skipped past it
		}
	}
	return run, cmp.Or(err, context.Cause(ctx))
}

// Encode returns the content of the file.
func (e *Export) Encode(run *trace.Run) ([]byte, error) {
	switch e.kind {
	case htmlFile:
		return renderPage(run, false)
	case itfFile:
		return figure.ITF(run)
	}
	rounds := e.rounds
	if run.Stopped && run.Fault == nil && rounds.From > run.Played {
		return nil, fmt.Errorf("cannot draw %ss %d..%d: the run is too long to show past %[1]s %[4]d", run.Unit(), rounds.From, rounds.To, run.Played)
	} else if run.Stopped {
		rounds.To = min(rounds.To, run.Played)
	}
	f, err := figure.New(run, rounds)
	if err != nil {
		return nil, err
	}
	if e.kind == svgFile {
		return f.SVG(), nil
	}
	return f.TikZ()
}

// Whole reports whether the file has all the rounds of a run that are asked for.
func (e *Export) Whole(run *trace.Run) bool {
	return !run.Stopped || e.rounds != state.Span{} && e.rounds.To <= run.Played
}
