package trace_test

import (
	"slices"
	"strings"
	"testing"

	"bhcheck/internal/trace"
	"bhcheck/properties"
	"bhcheck/state"
)

// A recital is an algorithm in which every agent does these actions, and then waits.
type recital []state.Action

func (recital) Init(int) int          { return 0 }
func (recital) Announce(int) struct{} { return struct{}{} }

func (r recital) Step(done int, _ *state.View[struct{}]) (int, state.Action) {
	if done == len(r) {
		return done, state.Action{}
	}
	return done + 1, r[done]
}

var (
	forward = state.Action{Move: state.Clockwise}
	back    = state.Action{Move: state.CounterClockwise}
	sign    = state.Action{Write: true, Value: 7}
	next    = state.Action{Terminate: true, Claim: 1}

	inTurns  = state.Assumptions{Scheduler: state.Asynchronous}
	emerging = state.Assumptions{Hole: state.Emerging}
)

// recite plays a scenario on five nodes, with the black hole at node 0.
func recite(t *testing.T, actions recital, assumptions state.Assumptions, scenario state.Scenario, keep trace.Keep) *trace.Run {
	t.Helper()
	scenario.N = 5
	model := &state.Model[int, struct{}]{
		Algorithm: actions, N: scenario.N, Agents: len(scenario.Starts), Assumptions: assumptions,
		Communication: state.Whiteboard, Ring: state.Static, Placement: state.Scattered,
	}
	run, err := trace.Play(t.Context(), model, new(properties.Spec[int]), &scenario, nil, trace.Options{Keep: keep})
	if err != nil || run.Fault != nil {
		t.Fatalf("got %+v, %v", run, err)
	}
	return run
}

func TestTellsEachModel(t *testing.T) {
	for name, c := range map[string]struct {
		actions     recital
		assumptions state.Assumptions
		scenario    state.Scenario
		want        []string // whole lines, in this order
	}{
		"frames": {
			recital{sign, forward, next}, state.Assumptions{Orientation: state.Unoriented, Anonymous: true},
			state.Scenario{Starts: []int{3, 2}, Flipped: []int{1}},
			[]string{
				"start: agent 1 flipped", "[0 BH]--[1]--[2 a1' w=7']--[3 a0 w=7]--[4]--", "a1 moves to node 1 (its clockwise)",
				"a1 CLAIMS node 0 (its offset +1) from node 1, correctly",
				"solved: agent 0 locates the black hole, node 0, in 3 rounds and 2 moves.",
			},
		},
		"transit": {
			recital{back, back, next}, inTurns, state.Scenario{Starts: []int{1, 3}, Schedule: state.Schedule{Turns: []int{1, 0, 0}}},
			[]string{
				"event 1: agent 1's turn", "a1 leaves node 3 for node 2", "[0 BH]-(<a0)-[1]--[2]-(<a1)-[3]--[4]--",
				"a0 arrives at node 0 and DIES", "wrong-claim: in event 7 agent 1 claims node 2, but the black hole is node 0.",
			},
		},
		"queues": {
			recital{back, back, {}, sign}, state.Assumptions{Scheduler: state.FIFO},
			state.Scenario{Starts: []int{3, 4}, Schedule: state.Schedule{Turns: []int{1, 1, 0, 0, 0}}},
			[]string{
				"a1 arrives at node 3, leaves node 3 for node 2", "[0 BH]--[1]--[2]-(<a1 <a0)-[3]--[4]--",
				"event 4: agent 1's turn", "a1 arrives at node 2, stays on node 2",
				"[0 BH]--[1]--[2 a1]-(<a0)-[3]--[4]--",
			},
		},
		"a clockwise queue": {
			recital{forward, forward, forward}, state.Assumptions{Scheduler: state.FIFO},
			state.Scenario{Starts: []int{3, 4}, Schedule: state.Schedule{Turns: []int{0, 0, 1}}},
			[]string{"[0 BH]--[1]--[2]--[3]--[4]-(a1> a0>)-", "a0 arrives at node 0 and DIES"},
		},
		"moves only": {
			recital{forward, next}, inTurns, state.Scenario{Starts: []int{3, 4}},
			[]string{"[0 BH]--[1]--[2]--[3]-(a0>)-[4]-(a1>)-", "solved: agent 0 locates the black hole, node 0, in 2 moves."},
		},
		"fair": {
			nil, inTurns, state.Scenario{Starts: []int{1, 2}},
			[]string{
				"event 1: agent 0's turn, nothing changes", "The run is fair: every active agent has a turn in the events that repeat.",
				"never-solved: events 1-2 repeat forever, and no agent makes a correct claim.",
			},
		},
		"unfair": {
			nil, inTurns, state.Scenario{Starts: []int{1, 2, 3}, Schedule: state.Schedule{Turns: []int{1}, Loop: state.Span{From: 1, To: 1}}},
			[]string{"unfair: from event 1 on the run repeats forever with no turn for agents 0 and 2, so the agents owe nothing."},
		},
		"waking": {
			recital{forward, {}, forward, next}, emerging, state.Scenario{Starts: []int{4, 2}, Schedule: state.Schedule{Wake: 2}},
			[]string{
				"[0 bh a0]--[1]--[2]--[3 a1]--[4]--", "round 2: no edge missing, and then the hole WAKES",
				"a0 stays on node 0 and DIES as the hole wakes", "[0 BH]--[1]--[2]--[3 a1]--[4]--",
				"solved: agent 1 locates the black hole, node 0, in 2 rounds and 1 move after the hole wakes in round 2.",
			},
		},
		"waking in another's turn": {
			nil, state.Assumptions{Scheduler: state.Asynchronous, Hole: state.Emerging},
			state.Scenario{Starts: []int{2, 0}, Schedule: state.Schedule{Wake: 1}},
			[]string{"event 1: agent 0's turn, and then the hole WAKES", "a1 stands on node 0 and DIES as the hole wakes"},
		},
		"claim before waking": {
			recital{next}, emerging, state.Scenario{Starts: []int{4}},
			[]string{"solved: agent 0 locates the black hole, node 0, in round 1, before the hole has woken, and so at no cost."},
		},
		"never wakes": {
			recital{forward}, emerging, state.Scenario{Starts: []int{4}},
			[]string{"never-wakes: from round 2 on the run repeats forever with the hole dormant, so the agents owe nothing."},
		},
		"success of all": {
			recital{forward, next}, state.Assumptions{Success: state.SuccessOfAll}, state.Scenario{Starts: []int{3, 4}},
			[]string{"solved: agent 0 locates the black hole, node 0, and all agents end, in 2 rounds and 2 moves."},
		},
		"summary": {
			slices.Repeat(recital{forward, back}, 10), state.Assumptions{Scheduler: state.Asynchronous, Hole: state.Emerging},
			state.Scenario{Starts: []int{1, 2}, Schedule: state.Schedule{Wake: 9}},
			[]string{"events 2-76, in summary (--full tells every event)", "turns: a0 has 37, a1 has 38", "event 9: the hole WAKES"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			var text strings.Builder
			run := recite(t, c.actions, c.assumptions, c.scenario, trace.KeepText)
			run.Tell(&text, trace.Style{})
			run.Conclude(&text)
			missing := c.want
			for line := range strings.Lines(text.String()) {
				if len(missing) > 0 && strings.TrimSpace(line) == missing[0] {
					missing = missing[1:]
				}
			}
			if len(missing) > 0 {
				t.Errorf("the line %q is missing from\n%s", missing[0], &text)
			}
		})
	}
}

func TestViewsOfAnonymousAgentsWithFrames(t *testing.T) {
	assumptions := state.Assumptions{Orientation: state.Unoriented, Anonymous: true, Scheduler: state.Asynchronous}
	scenario := state.Scenario{Starts: []int{2, 3}, Flipped: []int{1}, Schedule: state.Schedule{Turns: []int{0, 1, 1, 1, 1}}}
	var saw []string
	for _, step := range recite(t, recital{sign, forward}, assumptions, scenario, trace.KeepPicture).Steps[3:6] {
		saw = append(saw, step.Agents[0].Saw+step.Agents[1].Saw)
	}
	want := []string{
		"both edges; whiteboard: 7; no other agent",
		"", // it arrives
		"both edges; whiteboard: 7 (in the opposite frame); an agent (in the opposite frame)",
	}
	if !slices.Equal(saw, want) {
		t.Errorf("got %q, want %q", saw, want)
	}
}

func TestCostsCountFromTheWaking(t *testing.T) {
	scenario := state.Scenario{Starts: []int{4, 1}, Schedule: state.Schedule{Wake: 1}}
	run := recite(t, recital{forward, forward, forward, next}, emerging, scenario, trace.KeepCosts)
	want := []trace.Stretch{{Key: state.NoEdge, Span: state.Span{From: 2, To: 4}, Moves: 2}}
	if !slices.Equal(run.Spells, want) || !run.Ends[0].Waking || run.Ends[1].Waking {
		t.Errorf("got %+v, want %+v, and only the first end at the waking", run.Costs, want)
	}
}
