package lemmas

import (
	"errors"
	"math"
	"slices"

	"bhcheck/algorithms"
	"bhcheck/properties"
)

// CautiousWalk returns the bounds of that primitive on a static ring of n nodes: a
// cautious step of two agents takes three rounds and four moves.
func CautiousWalk(n int) *properties.Spec[algorithms.Memory] {
	return &properties.Spec[algorithms.Memory]{MaxRounds: properties.AtMost(3 * n), MaxMoves: properties.AtMost(4 * n)}
}

// CautiousPendulum returns the bounds, invariant and goals of that procedure on n
// nodes. The paper says only O(n²), so the bound is the one it proves for BackwardCP.
func CautiousPendulum(n int) *properties.Spec[algorithms.Memory] {
	spec := threeAgentsWithin[algorithms.Memory](4 * n * n)
	spec.Goals = leaderGoals()
	spec.Invariants = []invariant{{
		Name:  "leader-survives",
		About: "the Leader never enters the black hole",
		When:  func(a act) bool { return a.Died && isLeader(a.After.Role) },
		Check: func(_, _ *config) error { return errors.New("the Leader enters the black hole") },
	}}
	return spec
}

// BackwardCP returns the bounds, invariants and goals of that procedure on n nodes.
// The bounds also cover the CautiousPendulum that a waiting start may turn into.
func BackwardCP(n int) *properties.Spec[algorithms.Memory] {
	spec := CautiousPendulum(n)
	spec.Invariants = append(spec.Invariants, aggressiveLeaderSurvives)
	spec.Goals = slices.Concat([]goal{{Name: "third-agent-joins", When: thirdAgentJoins}}, aggressiveLeaderGoals(), spec.Goals)
	return spec
}

// DoubleOscillation returns the bounds of that algorithm on n nodes: 4·n^1.5 rounds.
// Below 9 nodes its linear terms weigh too much, and the bound for 9 applies.
func DoubleOscillation(n int) *properties.Spec[algorithms.OscillationMemory] {
	size := float64(max(n, 9))
	return threeAgentsWithin[algorithms.OscillationMemory](int(4 * size * math.Sqrt(size)))
}

func threeAgentsWithin[M comparable](rounds int) *properties.Spec[M] {
	return &properties.Spec[M]{MaxRounds: properties.AtMost(rounds), MaxMoves: properties.AtMost(3 * rounds), Anonymous: true}
}
