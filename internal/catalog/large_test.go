package catalog_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/trace"
	"bhcheck/state"
)

// randomScenario places the agents anywhere that the model allows. It leaves listed starts
// to the adversary.
func randomScenario(rng *rand.Rand, info catalog.Info) *state.Scenario {
	s := &state.Scenario{N: info.N, BlackHole: rng.IntN(info.N)}
	distances := rng.Perm(info.N - 1)
	for id := range info.Agents {
		switch info.Placement {
		case state.Scattered:
			s.Starts = append(s.Starts, (s.BlackHole+1+distances[id])%info.N)
		case state.CoLocated:
			s.Starts = append(s.Starts, (s.BlackHole+1+distances[0])%info.N)
		}
		if info.Assumptions.Orientation == state.Unoriented && rng.IntN(2) == 0 {
			s.Flipped = append(s.Flipped, id)
		}
	}
	return s
}

// playRandomly fails unless a seeded run is solved, with no lemma or bound broken.
func playRandomly(t *testing.T, subject catalog.Subject, seed uint64) {
	t.Helper()
	info := subject.Info()
	scenario := randomScenario(rand.New(rand.NewPCG(seed, uint64(info.N))), info)
	opponent := &catalog.Adversary{Name: catalog.Random, Value: seed}
	if info.Ring == state.Static && info.HasRounds() && info.Assumptions.Hole != state.Emerging {
		opponent.Name = catalog.NoAdversary // the placement is all that there is to choose
	}
	run, err := subject.Play(t.Context(), scenario, opponent, trace.Options{Judge: true})
	if err != nil {
		t.Fatalf("n=%d, seed %d: %v", info.N, seed, err)
	}
	rounds, boundsRounds := info.RoundBound.Limit()
	moves, boundsMoves := info.MoveBound.Limit()
	if run.Outcome != state.Solved || run.Fault != nil || run.Broken != nil ||
		boundsRounds && run.Rounds > rounds || boundsMoves && run.Moves > moves {
		t.Errorf("n=%d, seed %d, black hole %d, starts %v: %s in %d rounds and %d moves; fault %v, broken %v", info.N,
			seed, scenario.BlackHole, scenario.Starts, run.Outcome, run.Rounds, run.Moves, run.Fault, run.Broken)
	}
}

// Checkpoints hold these values, on any ring that can be checked.
func TestDivideKeepsItsWhiteboards(t *testing.T) {
	scenario := &state.Scenario{N: checker.MaxNodes, Starts: []int{1, 1}}
	subject := subjectAt(t, "divide", scenario.N, catalog.Settings{})
	run, err := subject.Play(t.Context(), scenario, nil, trace.Options{Keep: trace.KeepStates, Last: 2000})
	if err != nil {
		t.Fatal(err)
	}
	written := make(map[state.Mark]bool)
	for _, step := range run.Steps {
		for _, mark := range step.Marks {
			written[mark.Value] = true
		}
	}
	want := []state.Mark{256, 33024}
	if got := slices.Sorted(maps.Keys(written)); !slices.Equal(got, want) {
		t.Errorf("the whiteboards hold %v", got)
	}
}

// The sizes lie on both sides of what a byte holds.
func TestBuiltInsSolveLargeRings(t *testing.T) {
	for _, algorithm := range catalog.BuiltIn() {
		if strings.HasPrefix(algorithm.Name, "f2f-") {
			continue // the candidates are wrong
		}
		t.Run(algorithm.Name, func(t *testing.T) {
			for _, size := range []struct{ n, seeds int }{{13, 8}, {255, 2}, {257, 2}, {600, 4}, {state.MaxNodes, 1}} {
				if algorithm.Name == "one-each" && size.n > state.AgentLimit+1 {
					continue // it has n-1 agents
				}
				subject := subjectAt(t, algorithm.Name, size.n, catalog.Settings{})
				for seed := range size.seeds {
					playRandomly(t, subject, uint64(seed))
				}
			}
		})
	}
}
