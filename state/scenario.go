package state

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// scenarioFormat is the latest version of the scenario format. The earliest that is enough
// is written: 3 says nothing of a check, 2 cannot name [FIFO], and 1 has no overrides,
// frames, turns or waking.
const scenarioFormat = 4

// A Scenario fixes one execution. It serves for counterexamples, worst-case
// witnesses and hand-written cases alike.
type Scenario struct {
	// These fields tell a reader of the file which model to build; [Model.Run]
	// does not look at them. Zero means the default.
	Algorithm string // a built-in name, or the path of a script
	Digest    string // of the script's text
	Params    map[string]string
	Ring      Ring
	ToldN     int

	N         int
	BlackHole int
	Starts    []int // by agent
	Schedule

	Flipped   []int     // the agents whose clockwise is not the ring's
	Overrides Overrides // as Ring, for the reader

	// These fields tell the reader what a check was asked, or has found. They are no
	// verdict: whoever shows the run judges it afresh.
	MaxRounds, MaxMoves string // bounds in place of the algorithm's, as expressions in n
	Property            string // the one that the run is to fail
	Repeatable          Span   // events with moves that the adversary can repeat at will
}

func (s *Scenario) format() int {
	switch {
	case s.MaxRounds+s.MaxMoves+s.Property != "" || s.Repeatable != Span{}:
		return 4
	case s.Overrides.Scheduler == FIFO:
		return 3
	case s.Overrides != (Overrides{}) || len(s.Flipped)+len(s.Turns) > 0 || s.Wake != 0:
		return 2
	default:
		return 1
	}
}

// Encode returns the scenario in the format that [ParseScenario] reads, laid out
// for people to edit: one field a line, and one range a line.
func (s Scenario) Encode() []byte {
	fields := []string{fmt.Sprintf(`"format": %d`, s.format())}
	add := func(name, value string) { fields = append(fields, quote(name)+": "+value) }
	addText := func(name, text string) {
		if text != "" {
			add(name, quote(text))
		}
	}
	addSpan := func(name string, span Span) {
		if span != (Span{}) {
			add(name, fmt.Sprintf(`{"from": %d, "to": %d}`, span.From, span.To))
		}
	}
	addText("algorithm", s.Algorithm)
	addText("digest", s.Digest)
	if len(s.Params) > 0 {
		param := func(name string) string { return quote(name) + ": " + quote(s.Params[name]) }
		add("params", "{"+join(slices.Sorted(maps.Keys(s.Params)), param, ", ")+"}")
	}
	addText("ring", string(s.Ring))
	for _, pair := range s.Overrides.Pairs() {
		add(pair[0], quote(pair[1]))
	}
	if s.ToldN != 0 {
		add("told_n", strconv.Itoa(s.ToldN))
	}
	addText("max_rounds", s.MaxRounds)
	addText("max_moves", s.MaxMoves)
	addText("property", s.Property)
	add("n", strconv.Itoa(s.N))
	add("black_hole", strconv.Itoa(s.BlackHole))
	add("starts", numbers(s.Starts))
	if len(s.Flipped) > 0 {
		add("flipped", numbers(s.Flipped))
	}
	if s.Wake != 0 {
		add("wake", strconv.Itoa(s.Wake))
	}
	if len(s.Turns) > 0 {
		add("turns", numbers(s.Turns))
	}
	if len(s.Turns) == 0 || len(s.Missing) > 0 {
		add("missing", lines(s.Missing, Absence.encode))
	}
	if len(s.Winners) > 0 {
		add("winners", lines(s.Winners, Win.encode))
	}
	addSpan("loop", s.Loop)
	addSpan("repeatable", s.Repeatable)
	return []byte("{\n  " + strings.Join(fields, ",\n  ") + "\n}\n")
}

// MarshalJSON encodes as [Scenario.Encode] does.
func (s Scenario) MarshalJSON() ([]byte, error) { return s.Encode(), nil }

// UnmarshalJSON decodes as [ParseScenario] does.
func (s *Scenario) UnmarshalJSON(data []byte) error {
	parsed, err := ParseScenario(data)
	if err != nil {
		return err
	}
	*s = *parsed
	return nil
}

func (a Absence) encode() string {
	if a.To == Forever {
		return fmt.Sprintf(`{"edge": %d, "from": %d}`, a.Edge, a.From)
	}
	return fmt.Sprintf(`{"edge": %d, "from": %d, "to": %d}`, a.Edge, a.From, a.To)
}

func (w Win) encode() string {
	return fmt.Sprintf(`{"round": %d, "agents": %s}`, w.Round, numbers(w.Agents))
}

func numbers(items []int) string { return "[" + join(items, strconv.Itoa, ", ") + "]" }

// lines encodes an array with one item a line.
func lines[T Absence | Win](items []T, encode func(T) string) string {
	if len(items) == 0 {
		return "[]"
	}
	return "[\n    " + join(items, encode, ",\n    ") + "\n  ]"
}

func join[T Absence | Win | int | string](items []T, encode func(T) string, separator string) string {
	encoded := make([]string, len(items))
	for i, item := range items {
		encoded[i] = encode(item)
	}
	return strings.Join(encoded, separator)
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // a string always encodes
	return string(quoted)
}
