package impossibility

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"bhcheck/checker"
	"bhcheck/state"
)

const randomAlgorithms = 1000

// randomTeam returns a finite automaton for each agent, or one for all if they are
// anonymous, which reacts to all that it can see and leaves marks. Like a real algorithm,
// it is likelier to claim where it finds a mark or company, and then mostly a near node.
func randomTeam(seed uint64, n int, team Team) *model {
	random := rand.New(rand.NewPCG(seed, uint64(n)))
	memories, moving, ending := 1+random.IntN(8), random.Float64(), random.Float64()*random.Float64()/2
	var m *model
	m = rule(func(memory int, view *state.View[int]) (int, state.Action) {
		id, company := 0, 0
		if !m.Anonymous {
			id = view.ID()
		}
		for peer, message := range view.Peers() {
			company = 3 + (company+peer+message+1)%3
		}
		mark := view.Pebbles() + int(view.Whiteboard())
		situation := 0
		for _, part := range []int{id, memory, company, mark, view.Carried()} {
			situation = situation<<4 | part
		}
		for _, seen := range []bool{view.Open(state.Clockwise), view.Open(state.CounterClockwise), view.BoardAligned()} {
			if situation <<= 1; seen {
				situation++
			}
		}
		entry := rand.New(rand.NewPCG(seed, uint64(situation)))
		var action state.Action
		switch marks := entry.IntN(3) == 0; m.Communication {
		case state.Whiteboard:
			action.Write, action.Value = marks, state.Mark(entry.IntN(3))
		case state.Pebble:
			action.Drop, action.Take = marks && view.Carried() > 0, entry.IntN(3) == 0 && mark > 0
		}
		switch odds := entry.Float64(); {
		case odds < ending/4:
			action.Terminate, action.Claim = true, entry.IntN(n)
		case odds < ending && mark+company > 0:
			action.Terminate, action.Claim = true, entry.IntN(5)-2
		case entry.Float64() < moving:
			action.Move = state.Direction(2*entry.IntN(2) - 1)
		}
		return entry.IntN(memories), action
	}).on(n)
	m.Agents, m.Ring, m.Orientation, m.Anonymous = team.Agents, state.Dynamic, team.Orientation, random.IntN(4) == 0
	m.Communication = []state.Communication{state.Whiteboard, state.Whiteboard, state.Pebble, state.FaceToFace}[random.IntN(4)]
	return m
}

func defeatDynamic(t *testing.T, m *model, options DefeatOptions) *Attack {
	t.Helper()
	attack, err := DefeatDynamic(t.Context(), m, options)
	if err != nil {
		t.Fatal(err)
	}
	return attack
}

// replayText plays a scenario from its text, with nothing of this package.
func replayText(t *testing.T, m *model, scenario *state.Scenario) state.Outcome {
	t.Helper()
	read, err := state.ParseScenario(scenario.Encode())
	if err != nil {
		t.Fatal(err)
	}
	result, err := m.Run(t.Context(), read, nil)
	if err != nil {
		t.Fatal(err)
	}
	return result.Outcome
}

func TestRandomAlgorithmsFailOnDynamicRings(t *testing.T) {
	for team, least := range map[Team]int{threeUnoriented: 8, twoOriented: 6, twoUnoriented: 4} {
		profiles, fates := make(map[string]bool), make(map[Fate]bool)
		for seed := range randomAlgorithms {
			m := randomTeam(uint64(seed), least+seed%3*(seed%8), team)
			attack := defeatDynamic(t, m, DefeatOptions{})
			if attack.Failure == nil || attack.Profile.Verdict != checker.Holds || !fails(replayText(t, m, attack.Failure.Scenario)) {
				t.Fatalf("%+v, seed %d, n=%d: %+v by %+v", team, seed, m.N, attack, attack.Profile)
			}
			profiles[fmt.Sprint(attack.Profile.FirstMoves)], fates[attack.Failure.Fate] = true, true
		}
		if all := checkDynamic(t, least, team).Profiles; len(profiles) != len(all) || !fates[WrongClaim] || !fates[NeverClaims] {
			t.Errorf("%+v: only %d of %d profiles occur, with the fates %v", team, len(profiles), len(all), fates)
		}
	}
}

// escapes reports whether an algorithm solves both runs of a plan.
func escapes(t *testing.T, m *model, plan *Plan) bool {
	t.Helper()
	for i := range plan.Starts {
		run, err := replayer[int, int]{m, state.Forever}.oppose(t.Context(), plan, i)
		if err != nil {
			t.Fatal(err)
		} else if run.Fate != Solved {
			return false
		}
	}
	return true
}

// Each algorithm that gets past a weaker adversary must also show as a gap in its plan.
func TestWeakerAdversariesLetSomeEscape(t *testing.T) {
	oneRun := func(p *Plan, _ int) { p.Starts[1] = p.Starts[0] }
	wholeRing := func(p *Plan, _ int) { p.Confined = Nobody }
	noFlips := func(p *Plan, n int) { *p = newPlan(n, state.Oriented, p.FirstMoves) }
	for _, c := range []struct {
		name   string
		team   Team
		n      int
		weaken func(p *Plan, n int)
	}{
		{"one run", threeUnoriented, 8, oneRun},
		{"no missing edge", threeUnoriented, 8, wholeRing},
		{"no flips", threeUnoriented, 8, noFlips},
		{"one run", twoOriented, 6, oneRun},
		{"no missing edge", twoOriented, 6, wholeRing},
	} {
		escaped := 0
		for seed := range uint64(randomAlgorithms) {
			m := randomTeam(seed, c.n, c.team)
			p := Profile{Plan: defeatDynamic(t, m, DefeatOptions{NoCount: true}).Profile.Plan}
			if c.weaken(&p.Plan, c.n); !escapes(t, m, &p.Plan) {
				continue
			}
			escaped++
			if err := p.explore(c.n, c.team); err != nil || p.Verdict == checker.Holds {
				t.Errorf("%s: seed %d escapes %+v: %v", c.name, seed, p, err)
			}
		}
		t.Logf("%+v, %s: %d escape", c.team, c.name, escaped)
		if escaped == 0 {
			t.Errorf("%+v, %s: none escapes", c.team, c.name)
		}
	}
}

func pairOn(r rule, n int) *model {
	m := r.on(n)
	m.Agents, m.Ring = 2, state.Dynamic
	return m
}

// The agents wait for different times, and give up for a guess if an edge goes missing.
// So the one that is to die must see nothing of the other's confinement.
func TestLateMoversSeeAWholeRing(t *testing.T) {
	m := pairOn(func(clock int, view *state.View[int]) (int, state.Action) {
		switch whole := view.Open(state.Clockwise) && view.Open(state.CounterClockwise); {
		case !whole && view.ID() == 0:
			return 0, state.Action{Terminate: true, Claim: 1}
		case clock < 50-45*view.ID():
			return clock + 1, state.Action{}
		default:
			return clock, state.Action{Move: state.Clockwise}
		}
	}, 6)
	attack := defeatDynamic(t, m, DefeatOptions{})
	if want := []Solo{{Round: 51, Move: state.Clockwise}, {Round: 6, Move: state.Clockwise}}; !slices.Equal(attack.Solos, want) {
		t.Errorf("alone: %+v", attack.Solos)
	}
	if attack.Count.Fates[NeverClaims] != 2 {
		t.Errorf("%+v", attack.Count)
	}
	attack = defeatDynamic(t, m, DefeatOptions{MaxRounds: 5})
	if attack.Failure != nil || attack.Count.Fates[Undecided] != 2 || attack.Solos[0] != (Solo{Round: 5}) {
		t.Errorf("with a low limit: %+v", attack)
	}
}

func TestDefeatDynamicReportsBadModels(t *testing.T) {
	walk := rule(func(int, *state.View[int]) (int, state.Action) { return 0, state.Action{Move: state.Clockwise} })
	for want, change := range map[string]func(*model){
		"not dynamic": func(m *model) { m.Ring = state.Static },
		"emerging":    func(m *model) { m.Hole = state.Emerging },
		"co-located":  func(m *model) { m.Placement = state.CoLocated },
		"static ring": func(m *model) { m.Scheduler = state.Asynchronous },
		"team of 7":   func(m *model) { m.Agents = 7 },
		"round 1: agent 0, alone": func(m *model) {
			m.Algorithm = rule(func(int, *state.View[int]) (int, state.Action) { return 0, state.Action{Drop: true} })
		},
	} {
		m := pairOn(walk, 12)
		change(m)
		if _, err := DefeatDynamic(t.Context(), m, DefeatOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFaultAtAMissingEdgeReplays(t *testing.T) {
	m := pairOn(func(_ int, view *state.View[int]) (int, state.Action) {
		return 0, state.Action{Move: state.Clockwise, Drop: !view.Open(state.Clockwise)}
	}, 12)
	_, err := DefeatDynamic(t.Context(), m, DefeatOptions{})
	fault, ok := errors.AsType[*checker.FaultError](err)
	if !ok {
		t.Fatal(err)
	}
	if _, err := m.Run(t.Context(), fault.Scenario, nil); err == nil || !strings.Contains(err.Error(), "round 2") {
		t.Errorf("the replay gives %v", err)
	}
}
