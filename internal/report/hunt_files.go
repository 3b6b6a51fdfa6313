package report

import (
	"fmt"
	"strings"

	"bhcheck/internal/figure"
	"bhcheck/internal/formula"
)

// CSV returns the table. It holds none of the user's text, so nothing needs quoting.
func (h *Hunt) CSV() []byte {
	table := []byte("n,objective,value,exact,bound\n")
	for _, c := range h.findings {
		r := h.record(&c)
		table = fmt.Appendf(table, "%d,%s,%s,%t,%s\n", r.N, r.Objective, r.cost(""), r.Exact, cell(r.Bound, ""))
	}
	return table
}

// Chart returns the table as a chart, or nil if it has no cost.
func (h *Hunt) Chart() *figure.Chart {
	costs := h.costs()
	if costs == nil {
		return nil
	}
	var bounds []formula.Point
	for _, c := range h.findings {
		if r := h.record(&c); r.Bound != nil {
			bounds = append(bounds, formula.Point{N: r.N, Value: *r.Bound})
		}
	}
	info := h.findings[0].Subject.Info()
	title := strings.Join(append([]string{name(info)}, info.Assumptions.Departures()...), ", ")
	return &figure.Chart{
		Title: title, Unit: string(h.Objective),
		Cost: series(h.heading(), costs), Bound: series("declared bound", bounds),
	}
}

func series(name string, points []formula.Point) figure.Series {
	if fit := formula.Fit(points); fit != nil {
		if name += ": " + fit.Text; len(fit.Sizes) < len(points) {
			name += " for n=" + formula.FormatSizes(fit.Sizes)
		}
	}
	return figure.Series{Name: name, Points: points}
}
