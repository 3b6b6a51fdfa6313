package candidates_test

import (
	"testing"

	"bhcheck/algorithms/candidates"
	"bhcheck/checker"
	"bhcheck/checker/impossibility"
	"bhcheck/state"
)

var tests = []struct {
	name      string
	candidate candidates.Candidate
	proof     impossibility.Case
	fate      impossibility.Fate
}{
	{"wait", candidates.Wait(), impossibility.NobodyMoves, impossibility.NeverClaims},
	{"timeout", candidates.Timeout(30), impossibility.EarlyClaim, impossibility.WrongClaim},
	{"patrol", candidates.Patrol(1), impossibility.Confined, impossibility.NeverClaims},
	{"wide patrol", candidates.Patrol(2), impossibility.Runner, impossibility.NeverClaims},
	{"courier", candidates.Courier(30), impossibility.NearbyClaim, impossibility.WrongClaim},
	{"chase", candidates.Chase(), impossibility.Runner, impossibility.AllDead},
	{"pincer", candidates.Pincer(candidates.Wait()), impossibility.Runner, impossibility.NeverClaims},
	{"pincer with timeout", candidates.Pincer(candidates.Timeout(30)), impossibility.Runner, impossibility.WrongClaim},
}

func TestCandidatesReachEveryCase(t *testing.T) {
	for _, test := range tests {
		attack, err := impossibility.Defeat(t.Context(), test.candidate.Model(30), impossibility.DefeatOptions{NoCount: true})
		if err != nil {
			t.Fatal(err)
		}
		if !attack.ByProof || attack.Case != test.proof || attack.Failure.Fate != test.fate {
			t.Errorf("%s: got %s and %+v, want %s and %s", test.name, attack.Case, attack.Failure, test.proof, test.fate)
		}
	}
}

func TestCheckerAgreesThatTheyFail(t *testing.T) {
	for _, test := range tests {
		result, err := checker.Check(t.Context(), test.candidate.Model(8), nil, checker.Options{})
		if err != nil || result.Verdict != checker.Violated {
			t.Errorf("%s: got %+v, %v", test.name, result, err)
		}
	}
}

// The candidates are no straw men: only finding company defeats them.
func TestAgentsThatMeetSucceed(t *testing.T) {
	for _, test := range tests {
		model := test.candidate.Model(8)
		model.Placement = state.CoLocated
		result, err := checker.Check(t.Context(), model, nil, checker.Options{})
		if err != nil || result.Verdict != checker.Holds {
			t.Errorf("%s: got %+v, %v", test.name, result, err)
		}
	}
}

func BenchmarkDefeat(b *testing.B) {
	model := candidates.Chase().Model(30)
	for b.Loop() {
		if _, err := impossibility.Defeat(b.Context(), model, impossibility.DefeatOptions{}); err != nil {
			b.Fatal(err)
		}
	}
}
