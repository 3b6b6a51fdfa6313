package impossibility

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bhcheck/checker"
	"bhcheck/state"
)

func mustDefeat(tb testing.TB, m *model, options DefeatOptions) *Attack {
	tb.Helper()
	attack, err := Defeat(tb.Context(), m, options)
	if err != nil {
		tb.Fatal(err)
	}
	return attack
}

func TestProofDefeatsRandomAutomata(t *testing.T) {
	t.Parallel()
	reached, opened := make(map[string]int), make(map[int]bool)
	for seed := range uint64(10_000) {
		m := randomModel(seed, 30)
		attack := mustDefeat(t, m, DefeatOptions{NoCount: true})
		if !attack.ByProof || !fails(outcome(t, m, attack.Failure.Scenario.Starts)) {
			t.Fatalf("seed %d is not defeated by the proof: %+v", seed, attack)
		}
		reached[string(attack.Case)+"/"+string(attack.Failure.Fate)]++
		opened[attack.Slice] = true
	}
	t.Log(reached)
	for _, want := range []string{
		"nobody-moves/never-claims", "early-claim/wrong-claim", "confined/never-claims", "nearby-claim/wrong-claim",
		"runner/all-dead", "runner/never-claims", "runner/wrong-claim",
	} {
		if reached[want] == 0 {
			t.Errorf("no automaton reaches %s", want)
		}
		delete(reached, want)
	}
	if delete(opened, 0); len(reached) > 0 || len(opened) != Slices {
		t.Errorf("the automata reach %d slices, and endings that the proof does not have: %v", len(opened), reached)
	}
}

func TestRandomAutomataAreDefeatedOnSmallRings(t *testing.T) {
	t.Parallel()
	for n := 6; n <= 12; n++ {
		for seed := range uint64(200) {
			m := randomModel(seed, n)
			attack := mustDefeat(t, m, DefeatOptions{NoCount: true})
			if attack.Failure == nil || attack.ByProof != attack.Fits || !fails(outcome(t, m, attack.Failure.Scenario.Starts)) {
				t.Fatalf("n=%d, seed %d: %+v", n, seed, attack)
			}
		}
	}
}

func TestCountAgreesWithPlainRuns(t *testing.T) {
	t.Parallel()
	for seed := range uint64(100) {
		m := randomModel(seed, 4+int(seed%5))
		want, total := make(map[state.Outcome]int), 0
		for config, err := range m.Placements() {
			if err != nil {
				t.Fatal(err)
			}
			want[outcome(t, m, []int{config.Agents[0].Node, config.Agents[1].Node, config.Agents[2].Node})]++
			total++
		}
		attack := mustDefeat(t, m, DefeatOptions{Workers: 3})
		if c := attack.Count; c.Placements != total || c.Failing != total-want[state.Solved] || c.Fates[Solved] != want[state.Solved] ||
			c.Fates[WrongClaim] != want[state.WrongClaim] || c.Fates[AllDead]+c.Fates[NeverClaims] != want[state.NeverSolved] {
			t.Errorf("seed %d: counted %+v, want %v", seed, c, want)
		}
		if diff := cmp.Diff(attack, mustDefeat(t, m, DefeatOptions{Workers: 1})); diff != "" {
			t.Errorf("seed %d: the workers change the result\n%s", seed, diff)
		}
	}
}

func TestIsolatedWalks(t *testing.T) {
	// Agent 2 opens in round 3. Agent 0 then zigzags, and agent 1 claims in round 100.
	attack := mustDefeat(t, rule(func(round int, view *state.View[int]) (int, state.Action) {
		var action state.Action
		switch id := view.ID(); {
		case id == 2 && round >= 2:
			action.Move = state.CounterClockwise
		case id == 0 && round >= 3:
			action.Move = state.Direction(round%2*2 - 1)
		case id == 1 && round == 99:
			action = state.Action{Terminate: true, Claim: -2}
		}
		return round + 1, action
	}).on(30), DefeatOptions{NoCount: true})

	zigzag := Walk{Legs: []Leg{{state.Stay, 3}}, Cut: true}
	for i := range maxLegs - 1 {
		zigzag.Legs = append(zigzag.Legs, Leg{state.Direction(1 - i%2*2), 1})
	}
	want := Derivation{
		Walks:  [...]Walk{zigzag, {Legs: []Leg{{state.Stay, 99}}, Claim: new(28)}, {Legs: []Leg{{state.Stay, 2}, {state.CounterClockwise, 1}}}},
		Rounds: 100, Case: NearbyClaim, Agent: 1, Slice: 5, FirstMover: 2, OpeningRound: 3,
	}
	if diff := cmp.Diff(want, attack.Derivation); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]int{20, 8, 1}, attack.Failure.Scenario.Starts); diff != "" {
		t.Error(diff)
	}
}

func TestEndlessCounterIsNotDefeated(t *testing.T) {
	counter := rule(func(round int, _ *state.View[int]) (int, state.Action) { return round + 1, state.Action{} })
	attack := mustDefeat(t, counter.on(6), DefeatOptions{MaxRounds: 50})
	if attack.Case != "" || attack.Failure != nil || attack.Count.Fates[Undecided] != 60 {
		t.Errorf("got %+v with %+v, want all 60 placements undecided", attack, attack.Count)
	}
}

func TestInterruptedCountIsDropped(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	attack, err := Defeat(ctx, randomModel(1, 30), DefeatOptions{Progress: func(int, int) { cancel() }})
	if err != nil || !attack.ByProof || attack.Count != nil || !errors.Is(attack.Stopped, context.Canceled) {
		t.Errorf("got %+v, %v", attack, err)
	}
}

func TestDefeatRefusesWhatTheTheoremDoesNotCover(t *testing.T) {
	for want, change := range map[string]func(*model){
		"uses pebbles":      func(m *model) { m.Communication = state.Pebble },
		"uses whiteboards":  func(m *model) { m.Communication = state.Whiteboard },
		"co-located starts": func(m *model) { m.Placement = state.CoLocated },
		"a team of 4":       func(m *model) { m.Agents = 4 },
		"n=256":             func(m *model) { m.N = 256 },
	} {
		m := randomModel(1, 30)
		change(m)
		if _, err := Defeat(t.Context(), m, DefeatOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestAgentsThatBreakTheRules(t *testing.T) {
	cheat := func(when func(*state.View[int]) bool) *model {
		return rule(func(_ int, view *state.View[int]) (int, state.Action) {
			return 0, state.Action{Drop: when(view), Move: state.Direction(view.ID() % 2)}
		}).on(30)
	}
	_, err := Defeat(t.Context(), cheat(func(*state.View[int]) bool { return true }), DefeatOptions{})
	if want := "round 1: agent 0, alone so far and with memory 0, uses a pebble in the f2f model"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
	_, err = Defeat(t.Context(), cheat(func(v *state.View[int]) bool { return v.Others() > 0 }), DefeatOptions{Workers: 4})
	if fault, ok := errors.AsType[*checker.FaultError](err); !ok || !cmp.Equal(fault.Scenario.Starts, []int{1, 2, 3}) {
		t.Errorf("got %v, want a fault in the first placement", err)
	}
}

func TestImpureAlgorithmIsNamed(t *testing.T) {
	// Agent 0 knows its node in both of the proof's placements.
	claims := []int{5, -1, -2}
	oracle := rule(func(_ int, view *state.View[int]) (int, state.Action) {
		if view.ID() != 0 {
			return 0, state.Action{}
		}
		claim := claims[0]
		claims = claims[1:]
		return 0, state.Action{Terminate: true, Claim: claim}
	})
	if _, err := Defeat(t.Context(), oracle.on(30), DefeatOptions{}); err == nil || !strings.Contains(err.Error(), "not deterministic") {
		t.Errorf("got %v", err)
	}
}
