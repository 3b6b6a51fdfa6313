package report

import (
	"fmt"

	"bhcheck/internal/chart"
	"bhcheck/internal/fit"
	"bhcheck/internal/sizes"
)

// CSV returns the table. It holds none of the user's text, so nothing needs quoting.
func (h *Hunt) CSV() []byte {
	table := []byte("n,objective,value,exact,bound\n")
	for _, c := range h.catches {
		r := h.record(&c)
		table = fmt.Appendf(table, "%d,%s,%s,%t,%s\n", r.N, r.Objective, cell(r.Value, ""), r.Exact, cell(r.Bound, ""))
	}
	return table
}

// Chart returns the table as a chart, or nil if it has no cost.
func (h *Hunt) Chart() *chart.Chart {
	costs := h.costs()
	if costs == nil {
		return nil
	}
	var bounds []fit.Point
	for _, c := range h.catches {
		if r := h.record(&c); r.Bound != nil {
			bounds = append(bounds, fit.Point{N: r.N, Value: *r.Bound})
		}
	}
	info := h.catches[0].Subject.Info()
	name := info.Algorithm.Name
	if len(info.Params) > 0 {
		name += " (" + assignments(info.Params) + ")"
	}
	return &chart.Chart{Title: name, Unit: string(h.Objective), Cost: series(h.heading(), costs), Bound: series("declared bound", bounds)}
}

func series(name string, points []fit.Point) chart.Series {
	if formula := fit.Polynomial(points); formula != nil {
		if name += ": " + formula.Text; len(formula.Sizes) < len(points) {
			name += " for n=" + sizes.Format(formula.Sizes)
		}
	}
	return chart.Series{Name: name, Points: points}
}
