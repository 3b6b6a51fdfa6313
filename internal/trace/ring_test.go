package trace

import (
	"testing"

	"bhcheck/state"
)

func TestDrawRing(t *testing.T) {
	for _, c := range []struct {
		n, missing    int
		communication state.Communication
		want          string
	}{
		{4, 2, state.Pebble, "[0 BH]--[1]--[2 a0 a2 **] x [3]--"},
		{4, 3, state.Whiteboard, "[0 BH]--[1]--[2 a0 a2 w=2]--[3] x"},
		{40, 20, state.Pebble, "[0 BH]--[1]--[2 a0 a2 **]--...--[20] x [21]--...--"},
	} {
		config := &state.Config[Mind]{Marks: make([]state.Mark, c.n), Agents: []state.Agent[Mind]{{Node: 2}, {Status: state.Dead}, {Node: 2}}}
		config.Marks[2] = 2
		if got := drawRing(config, c.missing, c.communication); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}
