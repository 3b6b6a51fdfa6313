package state_test

import (
	"encoding/binary"
	"os"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"bhcheck/state"
)

const sampleSchedule = "# Two ranges.\nedge 2 absent from 3 to 22\n\nedge 4 absent from 30 # forever\n"

var anyLines = cmpopts.IgnoreUnexported(state.Absence{})

// Every released format must go on opening, so this sample never changes.
func sampleScenario(tb testing.TB) string {
	tb.Helper()
	data, err := os.ReadFile("testdata/scenario-format1.json")
	if err != nil {
		tb.Fatal(err)
	}
	return string(data)
}

// savings returns text as different editors and people save it.
func savings(text string) map[string][]byte {
	wide := func(order binary.AppendByteOrder, text string) (data []byte) {
		for _, unit := range utf16.Encode([]rune(text)) {
			data = order.AppendUint16(data, unit)
		}
		return data
	}
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	return map[string][]byte{
		"clean":           []byte(text),
		"BOM":             []byte("\uFEFF" + text),
		"CRLF":            []byte(crlf),
		"CR":              []byte(strings.ReplaceAll(text, "\n", "\r")),
		"tabs":            []byte(strings.ReplaceAll(text, " ", "\t")),
		"no last newline": []byte(strings.TrimSpace(text)),
		"UTF-16LE":        wide(binary.LittleEndian, "\uFEFF"+crlf),
		"UTF-16BE":        wide(binary.BigEndian, "\uFEFF"+text),
		"UTF-16, no BOM":  wide(binary.LittleEndian, text),
		"upper case":      []byte(strings.ToUpper(text)),
	}
}

func TestScenarioFormat1(t *testing.T) {
	want := &state.Scenario{
		Algorithm: "gather-locate", Params: map[string]string{"phase1": "6n-15", "variant": "keep-pebble"},
		Ring: state.Dynamic, ToldN: 9, N: 8, BlackHole: 2, Starts: []int{1, 3, 5},
		Schedule: state.Schedule{
			Missing: []state.Absence{{Edge: 2, From: 3, To: 22}, {Edge: 4, From: 30, To: 41}},
			Winners: []state.Win{{Round: 7, Agents: []int{1, 2}}},
			Loop:    state.Span{From: 40, To: 43},
		},
	}
	if got := string(want.Encode()); got != sampleScenario(t) {
		t.Errorf("it is written as\n%s", got)
	}
	for name, data := range savings(sampleScenario(t)) {
		got, err := state.ParseScenario(data)
		if diff := cmp.Diff(want, got, anyLines, cmp.Comparer(strings.EqualFold)); err != nil || diff != "" {
			t.Errorf("%s: error %v\n%s", name, err, diff)
		}
	}
}

func TestSchedule(t *testing.T) {
	want := state.Schedule{Missing: []state.Absence{{Edge: 2, From: 3, To: 22}, {Edge: 4, From: 30, To: state.Forever}}}
	for name, data := range savings(sampleSchedule) {
		got, err := state.ParseSchedule(data, 8)
		if diff := cmp.Diff(want, got, anyLines); err != nil || diff != "" {
			t.Errorf("%s: error %v\n%s", name, err, diff)
		}
	}
	for text, want := range map[string]string{
		"edge 8 absent from 1 to 2":                         "edge 8 (line 1) does not exist",
		"\nedge 1 absent from 0 to 2":                       "edge 1 (line 2) is missing from round 0",
		"edge 1 absent from 5 to 2":                         "to the earlier round 2",
		"edge 1 absent from 5\nedge 2 absent from 9 to 9":   "edge 1 (line 1) and edge 2 (line 2) are both missing in round 9",
		"edge 1 gone":                                       `line 1: "edge 1 gone" is not of the form`,
		"edge 1 absent from 1 to 99999999999999999999999 #": "line 1: 99999999999999999999999 is out of range",
	} {
		if _, err := state.ParseSchedule([]byte(text), 8); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got error %v, want %q", text, err, want)
		}
	}
}

func TestBadScenarios(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{`"starts"`, `"strats"`, `line 9: unknown field "strats"; did you mean "starts"?`},
		{`"edge": 4`, `"egde": 4`, `line 12: unknown field "egde"`},
		{`"format": 1`, `"format": 5`, "has format 5"},
		{`"n": 8`, `"n": 3`, "n=3 is out of range"},
		{`"n": 8`, `"n": 8.5`, "line 7"},
		{`"n": 8`, `"n": 8, "N": 9`, "line 7"},
		{`"n": 8,`, ``, `"n"`},
		{`"n": 8`, `"n": 3e0`, "n=3 is out of range"},
		{`"n": 8`, `"n": 1e30`, `"n" is out of range`},
		{`"n": 8`, `"n": 8, "flipped": [true, false, true]`, `line 7: "flipped" must be a list of agents by identifier`},
		{`"n": 8`, `"n": 8, "flipped": true`, `line 7: expected a list of agents by identifier`},
		{`"n": 8`, `"n": 8, "turns": ["a0"]`, `"turns" must be a list of agents`},
		{`[1, 2]`, `[true]`, `"agents" must be a list of agents`},
		{`[1, 3, 5]`, `[[1, 3, 5]]`, `"starts" must be a list of nodes`},
		{`"black_hole": 2`, `"black_hole": 8`, "the black hole is at node 8"},
		{`"from": 30`, `"from": 22`, "edge 2 (line 11) and edge 4 (line 12) are both missing in round 22"},
		{`, "to": 41`, ``, "past the end of the loop"},
		{`[1, 2]`, `[3]`, "names agent 3"},
		{`"dynamic"`, `"dinamic"`, `did you mean "dynamic"?`},
		{"43}\n}", "43}", "line 1"},
		{"43}\n}", "43}}{}", "line 17"},
	} {
		_, err := state.ParseScenario([]byte(strings.Replace(sampleScenario(t), c.old, c.new, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("with %s: got error %v, want %q", c.new, err, c.want)
		}
	}
}

func FuzzParseScenario(f *testing.F) {
	for _, data := range savings(sampleScenario(f)) {
		f.Add(data)
	}
	f.Add([]byte(`{"format": 2, "orientation": "none", "scheduler": "asynchronous", "hole": "emerging", "success": "all",
		"n": 5, "black_hole": 0, "starts": [1, 1], "flipped": [1], "wake": 2, "turns": [1, 0, 0], "loop": {"from": 3, "to": 4}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		scenario, err := state.ParseScenario(data)
		if err != nil {
			return
		}
		again, err := state.ParseScenario(scenario.Encode())
		if diff := cmp.Diff(scenario, again, anyLines, cmpopts.EquateEmpty()); err != nil || diff != "" {
			t.Errorf("it does not survive saving: %v\n%s", err, diff)
		}
	})
}

func FuzzParseSchedule(f *testing.F) {
	for _, data := range savings(sampleSchedule) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		schedule, err := state.ParseSchedule(data, 5)
		if err != nil {
			return
		}
		scenario := &state.Scenario{N: 5, Starts: []int{2}, Schedule: schedule}
		if _, err := (bouncer{patient: true}).model().Run(t.Context(), scenario, nil); err != nil {
			t.Errorf("it parses and does not play: %v", err)
		}
	})
}
