package report

import (
	"fmt"
	"time"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/formula"
)

// A Status is what to show. Total is 0 if it is not known.
type Status struct {
	Text  string `json:"text"`
	Done  int    `json:"done"`
	Total int    `json:"total"`
}

// SearchStatus words how far the check of one size has got.
func SearchStatus(info catalog.Info, p *checker.Progress, elapsed time.Duration) Status {
	stage := fmt.Sprintf("%s %d", info.Assumptions.Unit(), p.Round+1)
	switch {
	case p.Task != "" && p.Done > 0:
		stage = fmt.Sprintf("%s: %s", p.Task, formula.Grouped(p.Done))
	case p.Task != "":
		stage = p.Task
	case p.Regions > 0:
		stage = "regions"
	}
	text := fmt.Sprintf("n=%d, %.0f s: %s states, %s", info.N, elapsed.Seconds(), formula.Grouped(p.States), stage)
	return Status{Text: text, Done: p.RegionsDone, Total: p.Regions}
}
