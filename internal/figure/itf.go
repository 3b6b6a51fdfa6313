package figure

import (
	"encoding/json"
	"fmt"

	"bhcheck/internal/trace"
	"bhcheck/state"
)

type itfTrace struct {
	Meta struct {
		Format      string            `json:"format"`
		Source      string            `json:"source"`
		Description string            `json:"description"`
		VarTypes    map[string]string `json:"varTypes"`
	} `json:"#meta"`
	Vars   []string   `json:"vars"`
	States []itfState `json:"states"`
	Loop   *int       `json:"loop,omitempty"`
}

// An itfState is the state after the round that is its index. The round is no
// variable, or the states of a loop would not recur.
type itfState struct {
	Meta struct {
		Index int `json:"index"`
	} `json:"#meta"`
	N         itfInt     `json:"n"`
	BlackHole itfInt     `json:"black_hole"`
	Missing   itfInt     `json:"missing"`
	Agents    []itfAgent `json:"agents"`
	Marks     struct {
		Pairs [][2]itfInt `json:"#map"`
	} `json:"marks"`
	Solved bool `json:"solved"`

	// Only the models that have these have the variables.
	Turn         *itfInt  `json:"turn,omitempty"`
	Transit      []itfInt `json:"transit,omitempty"`
	Ahead        []itfInt `json:"ahead,omitempty"`
	Flipped      []bool   `json:"flipped,omitempty"`
	FlippedMarks *itfSet  `json:"flipped_marks,omitempty"`
	Dormant      *bool    `json:"dormant,omitempty"`
}

type itfSet struct {
	Items []itfInt `json:"#set"`
}

// declare lists the variables of a run's model, with their types as Apalache writes them.
func (d *itfTrace) declare(run *trace.Run) {
	d.Meta.VarTypes = make(map[string]string)
	for _, v := range []struct {
		name, kind string
		present    bool
	}{
		{"n", "Int", true},
		{"black_hole", "Int", true},
		{"missing", "Int", true},
		{"agents", "Seq({ status: Str, node: Int, pebbles: Int, claim: Int, role: Str, memory: Str })", true},
		{"marks", "Int -> Int", true},
		{"solved", "Bool", true},
		{"turn", "Int", run.InTurns()},
		{"transit", "Seq(Int)", run.InTurns()},
		{"ahead", "Seq(Int)", run.HasQueues()},
		{"flipped", "Seq(Bool)", run.Orientation == state.Unoriented},
		{"flipped_marks", "Set(Int)", run.BoardsHaveFrames()},
		{"dormant", "Bool", run.Hole == state.Emerging},
	} {
		if v.present {
			d.Vars, d.Meta.VarTypes[v.name] = append(d.Vars, v.name), v.kind
		}
	}
}

type itfAgent struct {
	Status  string `json:"status"`
	Node    itfInt `json:"node"`
	Pebbles itfInt `json:"pebbles"`
	Claim   itfInt `json:"claim"`
	Role    string `json:"role"`
	Memory  string `json:"memory"`
}

// none is the node of an agent that is gone, the claim of one that has made none, and the
// turn before the first event.
const none = -1

type itfInt int64

func (i itfInt) MarshalJSON() ([]byte, error) { return fmt.Appendf(nil, `{"#bigint":"%d"}`, i), nil }

// ITF returns a run that was played with [trace.KeepStates] in the Informal Trace
// Format, which Apalache and Quint use. That cannot fold rounds, hence the limit.
func ITF(run *trace.Run) ([]byte, error) {
	if run.Played > trace.MaxStates {
		return nil, fmt.Errorf("the run has %d %ss, and an ITF trace takes at most %d", run.Played, run.Unit(), trace.MaxStates)
	}
	d := new(itfTrace)
	d.Meta.Format, d.Meta.Source, d.Meta.Description = "ITF", run.Title, run.Verdict()
	d.declare(run)
	if run.Repeats.From > 0 {
		d.Loop = &run.Repeats.From
	}
	for _, step := range run.Steps {
		s := newITFState(run, &step)
		for s.Meta.Index = step.Round; s.Meta.Index <= step.Last; s.Meta.Index++ {
			d.States = append(d.States, s)
		}
	}
	data, err := json.Marshal(d)
	return append(data, '\n'), err
}

func newITFState(run *trace.Run, step *trace.Step) itfState {
	s := itfState{N: itfInt(run.Scenario.N), BlackHole: itfInt(run.Scenario.BlackHole), Missing: itfInt(step.Missing), Solved: step.Solved}
	for _, a := range step.Agents {
		if a.Status != state.Active {
			a.Node = none
		}
		s.Agents = append(s.Agents, itfAgent{trace.StatusName(a.Status), itfInt(a.Node), itfInt(a.Pebbles), none, a.Role, a.Memory})
	}
	for _, claim := range run.Claims {
		if claim.Round <= step.Round {
			s.Agents[claim.Agent].Claim = itfInt(claim.Node)
		}
	}
	s.Marks.Pairs = [][2]itfInt{}
	for _, mark := range step.Marks {
		s.Marks.Pairs = append(s.Marks.Pairs, [2]itfInt{itfInt(mark.Node), itfInt(mark.Value)})
	}
	s.addAssumed(run, step)
	return s
}

// addAssumed fills in the variables that only some models have.
func (s *itfState) addAssumed(run *trace.Run, step *trace.Step) {
	if run.InTurns() {
		s.Turn = new(itfInt(none))
		if id, ok := step.Actor(); ok {
			*s.Turn = itfInt(id)
		}
		for _, a := range step.Agents {
			s.Transit = append(s.Transit, itfInt(a.Transit))
		}
	}
	if run.HasQueues() {
		for _, a := range step.Agents {
			s.Ahead = append(s.Ahead, itfInt(a.Ahead))
		}
	}
	if run.Orientation == state.Unoriented {
		for _, a := range step.Agents {
			s.Flipped = append(s.Flipped, a.Flipped)
		}
	}
	if run.BoardsHaveFrames() {
		s.FlippedMarks = &itfSet{[]itfInt{}}
		for _, mark := range step.Marks {
			if mark.Flipped {
				s.FlippedMarks.Items = append(s.FlippedMarks.Items, itfInt(mark.Node))
			}
		}
	}
	if run.Hole == state.Emerging {
		s.Dormant = new(step.Dormant)
	}
}
