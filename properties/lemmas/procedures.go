package lemmas

import (
	"errors"

	"bhcheck/algorithms"
	"bhcheck/properties"
)

// CautiousPendulum returns the bounds, invariant and goals of that procedure on n
// nodes. The paper says only O(n²), so the bound is the one it proves for BackwardCP.
func CautiousPendulum(n int) *properties.Spec[algorithms.Memory] {
	rounds := 4 * n * n
	return &properties.Spec[algorithms.Memory]{
		MaxRounds: properties.AtMost(rounds),
		MaxMoves:  properties.AtMost(3 * rounds),
		Invariants: []invariant{{
			Name:  "leader-survives",
			About: "the Leader never enters the black hole",
			When:  func(a act) bool { return a.Died && isLeader(a.After.Role) },
			Check: func(_, _ *config) error { return errors.New("the Leader enters the black hole") },
		}},
		Goals:     leaderGoals(),
		Anonymous: true,
	}
}
