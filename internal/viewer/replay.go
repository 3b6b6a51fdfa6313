package viewer

import (
	"bhcheck/internal/figure"
	"bhcheck/internal/trace"
	"bhcheck/state"
)

// A replay is all that the page needs to show a run.
type replay struct {
	Title         string              `json:"title"`
	Outcome       state.Outcome       `json:"outcome"`
	Verdict       string              `json:"verdict"` // the next two together
	Failures      []trace.Failure     `json:"failures,omitempty"`
	Postscript    string              `json:"postscript"`
	Warnings      []string            `json:"warnings,omitempty"`
	Script        string              `json:"script,omitempty"`
	Scenario      string              `json:"scenario"` // the text of its file
	Communication state.Communication `json:"communication"`
	Dynamic       bool                `json:"dynamic"`
	Unit          string              `json:"unit"` // "round", or "event"
	Emerging      bool                `json:"emerging,omitempty"`
	Steps         []step              `json:"steps"`
	Texts         []string            `json:"texts"`
	Events        []event             `json:"events"`
	Idle          []state.Span        `json:"idle"`
	Diagram       *figure.Parts       `json:"diagram"`
}

type step struct {
	Last int `json:"last"` // it begins after the step before
	choice
	Dormant bool    `json:"dormant,omitempty"`
	Agents  []agent `json:"agents"`
	Marks   []mark  `json:"marks,omitempty"`
}

// An agent's texts are indices in replay.Texts, since most recur in every round.
type agent struct {
	Node   int `json:"node"`
	Status int `json:"status"`
	Role   int `json:"role,omitempty"`
	Memory int `json:"memory,omitempty"`
	Saw    int `json:"saw,omitempty"`
	Did    int `json:"did,omitempty"`

	// Where in the script it acted in its latest turn, until the round after its end.
	Function int `json:"function,omitempty"`
	Line     int `json:"line,omitempty"`

	Transit state.Direction `json:"transit,omitempty"`
	Ahead   int             `json:"ahead,omitempty"`
	Flipped bool            `json:"flipped,omitempty"`
}

type mark struct {
	Node    int        `json:"node"`
	Value   state.Mark `json:"value"`
	Flipped bool       `json:"flipped,omitempty"`
}

type event struct {
	Round int    `json:"round"`
	Text  string `json:"text"`
}

func newReplay(run *trace.Run) *replay {
	r := &replay{
		Title: run.Title, Outcome: run.Outcome, Verdict: run.Verdict(), Scenario: string(run.Scenario.Encode()),
		Failures: run.Failures(), Postscript: run.Postscript(), Warnings: run.Warnings, Script: run.Script,
		Communication: run.Communication, Dynamic: run.Ring == state.Dynamic, Unit: run.Unit(), Emerging: run.Hole == state.Emerging,
		Texts: []string{""}, Events: []event{}, Idle: append([]state.Span{}, run.Idle()...), Diagram: figure.NewParts(run),
	}
	indices := map[string]int{"": 0}
	index := func(text string) int {
		if _, ok := indices[text]; !ok {
			indices[text], r.Texts = len(r.Texts), append(r.Texts, text)
		}
		return indices[text]
	}
	latest := make([]trace.Agent, len(run.Scenario.Starts))
	for _, recorded := range run.Steps {
		s := step{Last: recorded.Last, choice: newChoice(recorded.Choice), Dormant: recorded.Dormant}
		for id, a := range recorded.Agents {
			if a.At.Line > 0 || a.Saw != "" || a.Status != state.Active && a.Did == "" {
				latest[id] = a
			}
			s.Agents = append(s.Agents, agent{
				a.Node, index(trace.StatusName(a.Status)), index(trace.Standing(a.Role)), index(a.Memory + a.LastMemory), index(a.Saw), index(a.Did),
				index(latest[id].At.Function), latest[id].At.Line, a.Transit, a.Ahead, a.Flipped,
			})
		}
		for _, m := range recorded.Marks {
			s.Marks = append(s.Marks, mark(m))
		}
		r.Steps = append(r.Steps, s)
	}
	for _, e := range run.Events {
		r.Events = append(r.Events, event{e.Round, e.Text})
	}
	return r
}
