package algorithms_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"

	"bhcheck/algorithms"
	"bhcheck/state"
)

func TestHardSchedules(t *testing.T) {
	data, err := os.ReadFile("testdata/hard-schedules.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	replayAll(t, data)
}

// The runs of the authors' simulator are outside data, so they stay outside the
// repository.
func TestSimulatorRuns(t *testing.T) {
	data, err := os.ReadFile("../../shared/data/simulator-runs.jsonl")
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("no shared/data beside the checkout")
	} else if err != nil {
		t.Fatal(err)
	}
	replayAll(t, data)
}

func replayAll(t *testing.T, data []byte) {
	t.Helper()
	for i, line := range bytes.Split(bytes.TrimSpace(data), []byte("\n")) {
		var want struct {
			Scenario      state.Scenario
			Rounds, Moves int
		}
		if err := json.Unmarshal(line, &want); err != nil {
			t.Fatalf("line %d: %v", i+1, err)
		}
		model, err := algorithms.NewGatherLocate(want.Scenario.N).Model(want.Scenario.N)
		if err != nil {
			t.Fatalf("line %d: %v", i+1, err)
		}
		got, err := model.Run(t.Context(), &want.Scenario, nil)
		if err != nil {
			t.Fatalf("line %d: %v", i+1, err)
		}
		if got.Outcome != state.Solved || got.Rounds != want.Rounds || got.Moves != want.Moves {
			t.Errorf("line %d: %s in %d rounds and %d moves, want solved in %d and %d",
				i+1, got.Outcome, got.Rounds, got.Moves, want.Rounds, want.Moves)
		}
	}
}

func TestModelRejectsBadParameters(t *testing.T) {
	for want, g := range map[string]algorithms.GatherLocate{
		"phase1 is -1":            {Phase1: -1},
		"phase2 is 2000000000":    {Phase2: 2_000_000_000},
		"threshold is -3":         {Threshold: -3},
		`unknown variant "hasty"`: {Variant: "hasty"},
	} {
		if _, err := g.Model(5); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got error %v, want %q", g, err, want)
		}
	}
}

// BenchmarkRun plays a long CautiousPendulum, with the Leader blocked throughout.
func BenchmarkRun(b *testing.B) {
	const n = 1024
	model, err := algorithms.NewGatherLocate(n).Model(n)
	if err != nil {
		b.Fatal(err)
	}
	scenario := &state.Scenario{N: n, Starts: []int{n - 5, n - 6, n - 7}}
	scenario.Missing = []state.Absence{{Edge: n - 5, From: 1, To: state.Forever}}
	rounds := 0
	for b.Loop() {
		result, err := model.Run(b.Context(), scenario, nil)
		if err != nil {
			b.Fatal(err)
		}
		rounds += result.Played
	}
	b.ReportMetric(float64(rounds)/b.Elapsed().Seconds(), "rounds/s")
}
