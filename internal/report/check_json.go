package report

import (
	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/properties"
	"bhcheck/state"
)

// A CheckRecord is the JSON form of one check.
type CheckRecord struct {
	Algorithm      string                `json:"algorithm"`
	N              int                   `json:"n"`
	Params         map[string]string     `json:"params,omitempty"`
	Ring           state.Ring            `json:"ring"`
	Verdict        checker.Verdict       `json:"verdict"`
	Properties     []propertyRecord      `json:"properties"`
	Worst          *worstRecord          `json:"worst,omitempty"`
	States         int64                 `json:"states"`
	Transitions    int64                 `json:"transitions"`
	Coverage       []checker.Coverage    `json:"coverage,omitempty"`
	Counterexample *counterexampleRecord `json:"counterexample,omitempty"`
	Stopped        string                `json:"stopped,omitempty"`
}

type propertyRecord struct {
	Name    string          `json:"name"`
	Verdict checker.Verdict `json:"verdict"`
}

type worstRecord struct {
	Rounds int `json:"rounds"`
	Moves  int `json:"moves"`
}

type counterexampleRecord struct {
	properties.Violation
	Scenario *state.Scenario `json:"scenario"`
}

func newCounterexampleRecord(c *checker.Counterexample) *counterexampleRecord {
	if c == nil {
		return nil
	}
	return &counterexampleRecord{c.Violation, c.Scenario}
}

// NewCheckRecord returns the JSON form of a result.
func NewCheckRecord(info catalog.Info, result *checker.Result) *CheckRecord {
	record := &CheckRecord{
		Algorithm: info.Algorithm.Name, N: info.N, Params: info.Params, Ring: info.Ring,
		Verdict: result.Verdict, States: result.States, Transitions: result.Transitions,
		Coverage: result.Coverage, Counterexample: newCounterexampleRecord(result.Counterexample()),
	}
	for _, p := range result.Properties {
		record.Properties = append(record.Properties, propertyRecord{p.Name, p.Verdict})
	}
	if result.Worst != nil {
		record.Worst = &worstRecord{result.Worst.Rounds, result.Worst.Moves}
	}
	if result.Stopped != nil {
		record.Stopped = result.Stopped.Error()
	}
	return record
}
