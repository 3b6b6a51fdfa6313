package report

import (
	"bhcheck/checker/impossibility"
	"bhcheck/internal/catalog"
	"bhcheck/state"
)

type attackRecord struct {
	Algorithm string            `json:"algorithm"`
	N         int               `json:"n"`
	Params    map[string]string `json:"params,omitempty"`
	departures
	Verdict  string               `json:"verdict"`
	Case     impossibility.Case   `json:"case,omitempty"`
	Slice    int                  `json:"slice,omitempty"`
	Walks    []impossibility.Walk `json:"walks,omitempty"`
	Solos    []impossibility.Solo `json:"solos,omitempty"`
	Profile  *profileRecord       `json:"profile,omitempty"`
	Failure  *failureRecord       `json:"failure,omitempty"`
	Count    *impossibility.Count `json:"count,omitempty"`
	Stopped  string               `json:"stopped,omitempty"`
	Warnings []string             `json:"warnings,omitempty"`
}

type failureRecord struct {
	Fate     impossibility.Fate `json:"fate"`
	FoundBy  string             `json:"found_by"`
	Scenario *state.Scenario    `json:"scenario"`
}

func newAttackRecord(info catalog.Info, attack *impossibility.Attack) *attackRecord {
	record := &attackRecord{
		Algorithm: info.Algorithm.Name, N: info.N, Params: info.Params, departures: departuresOf(info), Verdict: attackVerdict(attack),
		Case: attack.Case, Slice: attack.Slice, Solos: attack.Solos, Count: attack.Count, Warnings: info.Warnings,
	}
	if info.Ring == state.Static {
		record.Walks = attack.Walks[:]
	} else if attack.Profile != nil {
		record.Profile = new(newProfileRecord(attack.Profile))
	}
	if f := attack.Failure; f != nil {
		record.Failure = &failureRecord{f.Fate, finder(attack), f.Scenario}
	}
	record.Stopped = stopped(attack.Stopped)
	return record
}
