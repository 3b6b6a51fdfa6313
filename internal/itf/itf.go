// Package itf writes runs in the Informal Trace Format, which Apalache and Quint
// use.
package itf

import (
	"context"
	"encoding/json"
	"fmt"

	"bhcheck/internal/catalog"
	"bhcheck/internal/recording"
	"bhcheck/internal/trace"
	"bhcheck/state"
)

// maxRounds keeps a file to some tens of megabytes: the format cannot fold rounds.
const maxRounds = 100_000

type document struct {
	Meta struct {
		Format      string `json:"format"`
		Source      string `json:"source"`
		Description string `json:"description"`
	} `json:"#meta"`
	Vars   []string   `json:"vars"`
	States []snapshot `json:"states"`
	Loop   *int       `json:"loop,omitempty"`
}

// A snapshot is the state after the round that is its index. The round is no
// variable, or the states of a loop would not recur.
type snapshot struct {
	Meta struct {
		Index int `json:"index"`
	} `json:"#meta"`
	N         integer `json:"n"`
	BlackHole integer `json:"black_hole"`
	Missing   integer `json:"missing"`
	Agents    []agent `json:"agents"`
	Marks     struct {
		Pairs [][2]integer `json:"#map"`
	} `json:"marks"`
	Solved bool `json:"solved"`
}

var vars = []string{"n", "black_hole", "missing", "agents", "marks", "solved"}

type agent struct {
	Status  string  `json:"status"`
	Node    integer `json:"node"`
	Pebbles integer `json:"pebbles"`
	Claim   integer `json:"claim"`
	Role    string  `json:"role"`
	Memory  string  `json:"memory"`
}

// none is the node of an agent that is gone, and the claim of one that has made none.
const none = -1

type integer int64

func (i integer) MarshalJSON() ([]byte, error) { return fmt.Appendf(nil, `{"#bigint":"%d"}`, i), nil }

// Encode returns a run with one state for each round. It plays the run again, since
// a recording may leave out the memories within a quiet stretch.
func Encode(ctx context.Context, subject catalog.Subject, run *recording.Run) ([]byte, error) {
	if run.Played > maxRounds {
		return nil, fmt.Errorf("the run has %d rounds, and an ITF trace takes at most %d", run.Played, maxRounds)
	}
	d := &document{Vars: vars}
	d.Meta.Format, d.Meta.Source, d.Meta.Description = "ITF", run.Title(), run.Verdict
	if run.Repeats.From > 0 {
		d.Loop = &run.Repeats.From
	}
	err := subject.Play(ctx, run.Scenario, func(f *trace.Frame) bool {
		s := newSnapshot(f, run.Claims)
		for s.Meta.Index = f.Round; s.Meta.Index <= min(f.Last, run.Played); s.Meta.Index++ {
			d.States = append(d.States, s)
		}
		return f.Last < run.Played
	})
	if err != nil {
		return nil, err
	} else if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	data, err := json.Marshal(d)
	return append(data, '\n'), err
}

func newSnapshot(f *trace.Frame, claims []state.Claim) snapshot {
	c := f.After
	s := snapshot{N: integer(len(c.Marks)), BlackHole: integer(c.BlackHole), Missing: integer(f.Choice.Missing), Solved: c.Solved}
	for _, a := range c.Agents {
		if a.Status != state.Active {
			a.Node = none
		}
		s.Agents = append(s.Agents, agent{recording.StatusName(a.Status), integer(a.Node), integer(a.Pebbles), none, a.Memory.Role, a.Memory.Memory})
	}
	for _, claim := range claims {
		if claim.Round <= f.Round {
			s.Agents[claim.Agent].Claim = integer(claim.Node)
		}
	}
	s.Marks.Pairs = [][2]integer{}
	for node, mark := range c.Marks {
		if mark != 0 {
			s.Marks.Pairs = append(s.Marks.Pairs, [2]integer{integer(node), integer(mark)})
		}
	}
	return s
}
