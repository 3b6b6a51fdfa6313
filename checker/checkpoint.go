package checker

import (
	"fmt"
	"time"

	"bhcheck/checker/internal/engine"
	"bhcheck/state"
)

// A Checkpoint makes a check save its work, and go on from there when it is run
// again, with any number of workers and any store.
type Checkpoint struct {
	// Dir gets a folder for each check. Nothing else in it is touched.
	Dir string

	// Identity must change whenever the algorithm, its parameters or its properties
	// do: the checker cannot see into them.
	Identity string

	// Every is the time between saves; 0 means 12 s. A crash loses at most two
	// such spans of work.
	Every time.Duration

	// Veto, if not nil, is asked before each save. Properties that have failed to
	// evaluate use it, so that what they left unjudged is never taken as done.
	Veto func() bool

	// Note, if not nil, is told in a line when a checkpoint is used or given up.
	Note func(string)
}

const (
	checkpointFormat = 3
	manifestName     = "checkpoint.json"
	defaultEvery     = 12 * time.Second
)

// A manifest holds the result of a check, or else its progress. Its field names,
// and those of its parts, are a file format.
type manifest struct {
	Identity string
	Result   *Result `json:",omitempty"`

	Strategy  *strategy `json:",omitempty"`
	Plan      *plan     `json:",omitempty"` // in its place, in earlier formats
	Guess     string    `json:",omitempty"`
	Unapplied uint64    `json:",omitempty"` // the invariants that no round has concerned so far

	// The progress is one of these, by the strategy.
	engine.Snapshot
	Counted *countedProgress `json:",omitempty"`
}

func (m *manifest) hasWork() bool { return m.Trunk != nil || m.Counted != nil }

// hasSharedTrunk reports whether other shares can go on from it.
func (m *manifest) hasSharedTrunk() bool {
	return (m.Strategy != nil && m.Strategy.Sliced || m.Plan != nil && m.Plan.Sliced) && m.Trunk != nil && m.Trunk.Done
}

// identify returns all that the saved work of a share depends on.
func (j *job[M, S]) identify(index int) string {
	var goals []string
	for _, goal := range j.spec.Goals {
		goals = append(goals, goal.Name)
	}
	limit := func(limit int, ok bool) string { return map[bool]string{true: fmt.Sprint(limit), false: "none"}[ok] }
	m := j.model
	identity := fmt.Sprintf("%s; n=%d told=%d agents=%d %s %s %s; properties=%q goals=%q rounds=%s moves=%s; reduce=%t census=%t slice=%d/%d",
		j.options.Checkpoint.Identity, m.N, m.ToldN, m.Agents, m.Communication, m.Ring, m.Placement, j.names, goals,
		limit(j.spec.MaxRounds.Limit()), limit(j.spec.MaxMoves.Limit()), !j.options.NoReduce, j.options.Census, index, j.options.Slice.Count)
	if j.options.Shortest {
		identity += "; shortest"
	}
	if j.options.From != nil {
		identity += "; from=" + j.options.From.identify()
	}
	if departures := m.Departures(); departures != nil {
		identity += fmt.Sprintf("; model=%q", departures)
	}
	return identity
}

// identify mentions the choices of other models only where they are made, so that a
// prefix in a basic one has the text that its stored checkpoints have.
func (p *Prefix) identify() string {
	choices := make([]string, len(p.Choices))
	for i, c := range p.Choices {
		if choices[i] = fmt.Sprintf("{%d %d}", c.Missing, c.Winners); c != (state.Choice{Missing: c.Missing, Winners: c.Winners}) {
			choices[i] += fmt.Sprint(c.MoreWinners, c.Wake, c.Turn)
		}
	}
	text := fmt.Sprintf("{%d %v %v}", p.BlackHole, p.Starts, choices)
	if len(p.Flipped) > 0 {
		text += fmt.Sprint(p.Flipped)
	}
	return text
}
