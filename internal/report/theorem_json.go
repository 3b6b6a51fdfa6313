package report

import (
	"bhcheck/checker"
	"bhcheck/checker/impossibility"
	"bhcheck/state"
)

type theoremRecord struct {
	N       int                     `json:"n"`
	Verdict checker.Verdict         `json:"verdict"`
	Share   string                  `json:"share,omitempty"`
	Slices  []sliceRecord           `json:"slices"`
	Trivial []impossibility.Trivial `json:"trivial"`
	Escapes int                     `json:"escapes"`
	proofRecord
	Stopped string `json:"stopped,omitempty"`
}

type sliceRecord struct {
	Index   int                  `json:"index"`
	Verdict checker.Verdict      `json:"verdict"`
	Opening [3]state.Direction   `json:"opening"`
	States  int                  `json:"states"`
	Losses  impossibility.Losses `json:"losses"`
	Escape  *escapeRecord        `json:"escape,omitempty"`
	proofRecord
}

type escapeRecord struct {
	Second impossibility.Walk `json:"second"`
	Third  impossibility.Walk `json:"third"`
	Agent  string             `json:"agent"`
}

// A proofRecord is empty if the proof was not followed.
type proofRecord struct {
	LeastFree   *int                 `json:"least_free_placements,omitempty"`
	ProofStates int                  `json:"proof_states,omitempty"`
	ProofGaps   []impossibility.Case `json:"proof_gaps,omitzero"`
}

func newTheoremRecord(r *impossibility.Result, share string) *theoremRecord {
	record := &theoremRecord{
		N: r.N, Verdict: r.Verdict, Share: share, Trivial: r.Trivial, Escapes: escapes(r), proofRecord: newProofRecord(r.Proof()),
	}
	for _, s := range r.Slices {
		slice := sliceRecord{
			Index: s.Index, Verdict: s.Verdict, Opening: [...]state.Direction{s.Opening.First, s.Opening.Others[0], s.Opening.Others[1]},
			States: s.Game.States, Losses: s.Game.Losses, proofRecord: newProofRecord(s.Proof),
		}
		if e := s.Game.Escape; e != nil {
			slice.Escape = &escapeRecord{e.Walks[0], e.Walks[1], otherName(e.Agent)}
		}
		record.Slices = append(record.Slices, slice)
	}
	record.Stopped = stopped(r.Stopped)
	return record
}

type dynamicRecord struct {
	N           int               `json:"n"`
	Ring        state.Ring        `json:"ring"`
	Agents      int               `json:"agents"`
	Orientation state.Orientation `json:"orientation"`
	Verdict     checker.Verdict   `json:"verdict"`
	Profiles    []profileRecord   `json:"profiles"`
	Stopped     string            `json:"stopped,omitempty"`
}

type profileRecord struct {
	FirstMoves []state.Direction    `json:"first_moves"`
	Verdict    checker.Verdict      `json:"verdict"`
	Gap        impossibility.Gap    `json:"gap,omitempty"`
	Killed     []int                `json:"killed,omitempty"`
	Flipped    []int                `json:"flipped,omitempty"`
	Confined   *int                 `json:"confined,omitempty"`
	Starts     [2][]int             `json:"starts"`
	States     int                  `json:"states"`
	Losses     impossibility.Losses `json:"losses"`
}

func newDynamicRecord(r *impossibility.DynamicResult, team impossibility.Team) *dynamicRecord {
	record := &dynamicRecord{
		N: r.N, Ring: state.Dynamic, Agents: team.Agents, Orientation: team.Orientation, Verdict: r.Verdict, Stopped: stopped(r.Stopped),
	}
	for _, p := range r.Profiles {
		record.Profiles = append(record.Profiles, newProfileRecord(&p))
	}
	return record
}

func newProfileRecord(p *impossibility.Profile) profileRecord {
	record := profileRecord{
		FirstMoves: p.FirstMoves, Verdict: p.Verdict, Gap: p.Gap, Killed: p.Killed, Flipped: p.Flipped,
		Starts: p.Starts, States: p.States, Losses: p.Losses,
	}
	if p.Confined != impossibility.Nobody {
		record.Confined = &p.Confined
	}
	return record
}

func newProofRecord(p *impossibility.Proof) proofRecord {
	if p == nil {
		return proofRecord{}
	}
	return proofRecord{&p.LeastFree, p.States, append([]impossibility.Case{}, p.Gaps...)}
}
