package catalog_test

import (
	"strings"
	"testing"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/trace"
	"bhcheck/state"
)

// replay plays a scenario as run does: from its text, on the model that it names.
func replay(t *testing.T, scenario *state.Scenario) *trace.Run {
	t.Helper()
	read, err := state.ParseScenario(scenario.Encode())
	if err != nil {
		t.Fatal(err)
	}
	run, err := subjectAt(t, read.Algorithm, read.N, catalog.SettingsOf(read)).Play(t.Context(), read, nil, trace.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return run
}

// The values are those of an independent explorer.
func TestWorstCasesOfScripts(t *testing.T) {
	asynchronous, fifo := state.Overrides{Scheduler: state.Asynchronous}, state.Overrides{Scheduler: state.FIFO}
	for _, c := range []struct {
		name                 string
		overrides            state.Overrides
		sizes, rounds, moves []int
	}{
		{name: "token-walk", sizes: []int{4, 5, 6, 8, 10}, rounds: []int{7, 10, 13, 19, 25}, moves: []int{17, 26, 35, 53, 71}},
		{name: "divide", sizes: []int{4, 5, 6, 8, 12, 16}, moves: []int{11, 17, 27, 43, 87, 127}},
		{name: "divide", overrides: fifo, sizes: []int{5, 6, 8}, moves: []int{17, 27, 43}},
		{name: "ping-pong", sizes: []int{4, 5, 6, 7, 8, 10, 12}, moves: []int{9, 17, 27, 37, 49, 79, 117}},
		{name: "bounce", sizes: []int{5, 6, 7}, rounds: []int{188, 303, 402}, moves: []int{56, 86, 118}},
		{name: "gather-locate-anonymous", sizes: []int{4, 5, 6}, rounds: []int{103, 153, 215}, moves: []int{19, 35, 53}},
		{name: "one-each", sizes: []int{4, 8, 12}, rounds: []int{5, 13, 21}, moves: []int{8, 48, 120}},
		{name: "one-each", overrides: asynchronous, sizes: []int{4, 5}, moves: []int{8, 15}},
		{name: "emerging-pairs", sizes: []int{5, 6, 8, 12}, rounds: []int{12, 15, 21, 33}, moves: []int{18, 26, 42, 74}},
		{name: "emerging-pebble", sizes: []int{5, 6, 8, 12}, rounds: []int{17, 17, 17, 29}, moves: []int{20, 22, 36, 64}},
	} {
		for i, n := range c.sizes {
			result := checkAt(t, c.name, n, catalog.Settings{Overrides: c.overrides})
			if result.Verdict != checker.Holds {
				t.Fatalf("%s at n=%d: %s: %+v", c.name, n, result.Verdict, result.Counterexample())
			}
			worst := result.Worst
			if run := replay(t, worst.MovesWitness); worst.Moves != c.moves[i] || run.Outcome != state.Solved || run.Moves != worst.Moves {
				t.Errorf("%s at n=%d: %d moves, want %d; the witness is %s in %d", c.name, n, worst.Moves, c.moves[i], run.Outcome, run.Moves)
			}
			if c.rounds == nil {
				continue
			}
			if run := replay(t, worst.RoundsWitness); worst.Rounds != c.rounds[i] || run.Outcome != state.Solved || run.Rounds != worst.Rounds {
				t.Errorf("%s at n=%d: %d rounds, want %d; the witness is %s in %d", c.name, n, worst.Rounds, c.rounds[i], run.Outcome, run.Rounds)
			}
		}
	}
}

func TestReconstructionsSaySo(t *testing.T) {
	for _, name := range []string{"token-walk", "divide", "ping-pong", "one-each", "emerging-pairs", "emerging-pebble"} {
		about := subjectAt(t, name, 6, catalog.Settings{}).Info().Algorithm.About
		if !strings.Contains(about, "a reconstruction after ") {
			t.Errorf("%s is described as %q", name, about)
		}
	}
}

func TestPingPongNeedsFIFOLinks(t *testing.T) {
	result := checkAt(t, "ping-pong", 5, catalog.Settings{Overrides: state.Overrides{Scheduler: state.Asynchronous}})
	if result.Verdict != checker.Violated {
		t.Fatalf("with overtaking it is %s", result.Verdict)
	}
	if run := replay(t, result.Counterexample().Scenario); run.Outcome != state.NeverSolved {
		t.Errorf("the counterexample is %s", run.Outcome)
	}
}

func TestIdentityTellsModelsApart(t *testing.T) {
	identity := func(o state.Overrides) string {
		return subjectAt(t, "cautious-walk", 5, catalog.Settings{Overrides: o}).Info().Identity()
	}
	const released = "cautious-walk n=5 told=5 static map[] map[] rounds=true,15 moves=true,20"
	if got := identity(state.Overrides{Orientation: state.Oriented, Hole: state.Fixed}); got != released {
		t.Errorf("the default model is %q", got)
	}
	seen := map[string]bool{released: true}
	for _, o := range []state.Overrides{{Orientation: state.Unoriented}, {Scheduler: state.Asynchronous}, {Hole: state.Emerging}, {Success: state.SuccessOfAll}} {
		if got := identity(o); seen[got] {
			t.Errorf("%+v is %q too", o, got)
		}
		seen[identity(o)] = true
	}
}
