package impossibility

import (
	"math/rand/v2"
	"testing"

	"bhcheck/state"
)

type model = state.Model[int, int]

// A rule is an algorithm whose memory starts at 0 and is also its message.
type rule func(memory int, view *state.View[int]) (int, state.Action)

func (rule) Init(int) int            { return 0 }
func (rule) Announce(memory int) int { return memory }

func (r rule) Step(memory int, view *state.View[int]) (int, state.Action) { return r(memory, view) }

func (r rule) on(n int) *model {
	return &model{Algorithm: r, N: n, Agents: agents, Communication: state.FaceToFace, Ring: state.Static, Placement: state.Scattered}
}

// randomModel returns a finite automaton for each agent, which reacts to who is on
// its node and to what they say. The odds of moving and of terminating vary, so that
// every case of the proof comes up.
func randomModel(seed uint64, n int) *model {
	const memories, companies = 8, 4
	type entry struct {
		next   int
		action state.Action
	}
	random := rand.New(rand.NewPCG(seed, uint64(n)))
	var table [agents][memories][companies]entry
	for id := range table {
		used, moving, ending := 1+random.IntN(memories), random.Float64(), random.Float64()*random.Float64()/3
		for i := range memories * companies {
			memory := i / companies
			e := &table[id][memory][i%companies]
			if e.next = random.IntN(used); seed%2 == 1 {
				e.next = (memory + 1) % memories // a clock, which makes for late claims
			}
			switch {
			case random.Float64() < ending:
				e.action = state.Action{Terminate: true, Claim: random.IntN(n)}
			case random.Float64() < moving:
				e.action.Move = state.Direction(2*random.IntN(2) - 1)
			}
		}
	}
	m := rule(func(memory int, view *state.View[int]) (int, state.Action) {
		company := 0
		for id, message := range view.Peers() {
			company = 1 + (company+id+message)%(companies-1)
		}
		e := table[view.ID()][memory][company]
		return e.next, e.action
	}).on(n)
	if seed%8 == 0 {
		m.Communication = state.Vision
	}
	return m
}

// outcome replays a placement with nothing of this package.
func outcome(t *testing.T, m *model, starts []int) state.Outcome {
	t.Helper()
	result, err := m.Run(t.Context(), &state.Scenario{N: m.N, Starts: starts}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return result.Outcome
}

func fails(o state.Outcome) bool { return o == state.WrongClaim || o == state.NeverSolved }
