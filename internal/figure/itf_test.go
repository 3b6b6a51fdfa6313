package figure

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"testing"

	"bhcheck/internal/testenv"
	"bhcheck/internal/trace"
)

type decoded struct {
	Vars   []string
	States []map[string]json.RawMessage
	Loop   *int
}

func encode(t *testing.T, text string) (*decoded, error) {
	t.Helper()
	data, err := ITF(testenv.Play(t, text, trace.KeepStates))
	if err != nil {
		return nil, err
	}
	d := new(decoded)
	return d, json.Unmarshal(data, d)
}

func TestStateForEachRound(t *testing.T) {
	d, err := encode(t, `{"n": 6, "black_hole": 0, "starts": [1, 2, 3], "missing": [{"edge": 2, "from": 2, "to": 181}]}`)
	if err != nil {
		t.Fatal(err)
	}
	if len(d.States) != 186 || d.Loop != nil {
		t.Fatalf("%d states and the loop %v, want 186 and none", len(d.States), d.Loop)
	}
	want := slices.Sorted(slices.Values(append(d.Vars, "#meta")))
	for i, s := range d.States {
		if fields := slices.Sorted(maps.Keys(s)); !slices.Equal(fields, want) {
			t.Fatalf("state %d has %v, want %v", i, fields, want)
		}
	}
	for _, test := range []struct {
		index       int
		field, want string
	}{
		{0, "marks", `{"#map":[]}`},
		{1, "missing", `{"#bigint":"-1"}`},
		{100, "#meta", `{"index":100}`},
		{100, "missing", `{"#bigint":"2"}`},
		{100, "marks", `{"#map":[[{"#bigint":"2"},{"#bigint":"1"}],[{"#bigint":"5"},{"#bigint":"1"}]]}`},
		{100, "agents", `"status":"active","node":{"#bigint":"3"}`},
		{182, "solved", "false"},
		{183, "solved", "true"},
		{183, "agents", `"status":"terminated","node":{"#bigint":"-1"},"pebbles":{"#bigint":"0"},"claim":{"#bigint":"0"}`},
	} {
		if got := string(d.States[test.index][test.field]); !strings.Contains(got, test.want) {
			t.Errorf("%s of state %d is %s, want %s in it", test.field, test.index, got, test.want)
		}
	}
}

func TestVariablesOfTheOtherModels(t *testing.T) {
	d, err := encode(t, `{"algorithm": "divide", "orientation": "none", "hole": "emerging", "n": 6, "black_hole": 0,
		"starts": [3, 3], "flipped": [0], "turns": [0, 0, 0, 0, 0], "wake": 2}`)
	if err != nil {
		t.Fatal(err)
	}
	for i, s := range d.States {
		if len(s) != len(d.Vars)+1 {
			t.Fatalf("state %d has %v, and the variables are %v", i, slices.Sorted(maps.Keys(s)), d.Vars)
		}
	}
	for _, test := range []struct {
		index       int
		field, want string
	}{
		{0, "turn", `{"#bigint":"-1"}`},
		{0, "flipped", `[true,false]`},
		{1, "turn", `{"#bigint":"0"}`},
		{1, "transit", `[{"#bigint":"-1"},{"#bigint":"0"}]`},
		{1, "dormant", "true"},
		{2, "dormant", "false"},
		{4, "flipped_marks", `{"#set":[]}`},
		{5, "flipped_marks", `{"#set":[{"#bigint":"3"}]}`},
	} {
		if got := string(d.States[test.index][test.field]); got != test.want {
			t.Errorf("%s of state %d is %s, want %s", test.field, test.index, got, test.want)
		}
	}
}

func TestPlacesInAQueue(t *testing.T) {
	d, err := encode(t, `{"algorithm": "cautious-walk", "scheduler": "fifo", "n": 6, "black_hole": 0,
		"starts": [2, 2], "turns": [1, 1, 1, 0]}`)
	if err != nil {
		t.Fatal(err)
	}
	got := string(d.States[4]["ahead"])
	if got != `[{"#bigint":"1"},{"#bigint":"0"}]` || !slices.Contains(d.Vars, "ahead") {
		t.Errorf("ahead is %s, and the variables are %v", got, d.Vars)
	}
}

func TestLoopLeadsBackToItsState(t *testing.T) {
	d, err := encode(t, `{"algorithm": "f2f-wait", "ring": "dynamic", "n": 6, "black_hole": 0, "starts": [1, 2, 3],
		"missing": [{"edge": 4, "from": 51, "to": 51}], "loop": {"from": 50, "to": 52}}`)
	if err != nil {
		t.Fatal(err)
	}
	if d.Loop == nil || *d.Loop != 50 || len(d.States) != 53 || string(d.States[51]["missing"]) != `{"#bigint":"4"}` {
		t.Errorf("%d states and the loop %v, want 53 and 50, with edge 4 missing in its middle", len(d.States), d.Loop)
	}
}

func TestRefusesTooManyRounds(t *testing.T) {
	_, err := encode(t, `{"algorithm": "f2f-wait", "ring": "dynamic", "n": 6, "black_hole": 0, "starts": [1, 2, 3],
		"missing": [{"edge": 4, "from": 1, "to": 1000000000}]}`)
	if err == nil || !strings.Contains(err.Error(), "at most 100000") {
		t.Errorf("got %v, want the limit named", err)
	}
}
