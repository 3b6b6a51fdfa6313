package catalog_test

import (
	"fmt"
	"os"
	"slices"
	"testing"

	"bhcheck/algorithms"
	"bhcheck/internal/automaton"
	"bhcheck/internal/catalog"
	"bhcheck/internal/script"
	"bhcheck/state"
)

// outward is all of a configuration but its memories.
func outward[M comparable](c *state.Config[M]) string {
	text := fmt.Sprint(c.Marks, c.Solved)
	for _, a := range c.Agents {
		text += fmt.Sprint(" ", a.Status, a.Node, a.Pebbles)
	}
	return text
}

// sameRuns plays two models side by side, under all the adversary's choices.
func sameRuns(t *testing.T, built *state.Model[algorithms.Memory, algorithms.Role], written *state.Model[script.Memory, script.Message]) {
	t.Helper()
	if built.Communication != written.Communication || built.Ring != written.Ring || built.Placement != written.Placement || built.Agents != written.Agents {
		t.Fatalf("the models are %+v and %+v", built, written)
	}
	built.Ring, written.Ring = state.Dynamic, state.Dynamic // which includes the static runs
	type pair struct {
		built   [state.MaxAgents]state.Agent[algorithms.Memory]
		written [state.MaxAgents]state.Agent[script.Memory]
		marks   [8]state.Mark
		dormant bool
	}
	first, second, seen := state.NewPlayer(built), state.NewPlayer(written), make(map[pair]bool)
	var visit func(*state.Config[algorithms.Memory], *state.Config[script.Memory])
	visit = func(a *state.Config[algorithms.Memory], b *state.Config[script.Memory]) {
		key := pair{dormant: a.Dormant}
		copy(key.built[:], a.Agents)
		copy(key.written[:], b.Agents)
		// While the hole sleeps, agents can go round for ever.
		far := slices.ContainsFunc(a.Agents, func(agent state.Agent[algorithms.Memory]) bool {
			return int(max(agent.Memory.Offset, -agent.Memory.Offset, agent.Memory.Departure)) > built.N
		})
		if copy(key.marks[:], a.Marks); seen[key] || far && a.Dormant {
			return
		} else if seen[key] = true; outward(a) != outward(b) {
			t.Fatalf("the Go code reaches %+v, and the script %+v", a, b)
		}
		for pick := range 2 * (built.N + 1) {
			missing, wake := pick/2-1, pick%2 == 1
			if wake && !a.Dormant {
				continue
			}
			for winners, contest := state.AgentSet(0), true; contest && winners < 1<<built.Agents; winners++ {
				choice, nextA, nextB := state.Choice{Missing: missing, Winners: winners, Wake: wake}, a.Clone(), b.Clone()
				roundA, errA := first.Play(nextA, choice)
				roundB, errB := second.Play(nextB, choice)
				if errA != nil || errB != nil || !slices.EqualFunc(roundA.Turns, roundB.Turns, func(x state.Turn[algorithms.Memory], y state.Turn[script.Memory]) bool {
					return x.Fate == y.Fate && x.Target == y.Target && x.Mark == y.Mark
				}) {
					t.Fatalf("from %+v and %+v under %+v the rounds differ: %v, %v", a, b, choice, errA, errB)
				}
				contest = slices.ContainsFunc(roundA.Turns, func(turn state.Turn[algorithms.Memory]) bool { return turn.Lost })
				visit(nextA, nextB)
			}
		}
	}
	for a, err := range built.Placements() {
		if err != nil {
			t.Fatal(err)
		}
		var starts []int
		for _, agent := range a.Agents {
			starts = append(starts, agent.Node)
		}
		b, err := written.Place(0, starts)
		if err != nil {
			t.Fatal(err)
		}
		for id, agent := range a.Agents {
			b.Agents[id].Flipped = agent.Flipped
		}
		visit(a, b)
	}
}

func TestEmbeddedScriptHasTheRunsOfTheGoCode(t *testing.T) {
	text, err := os.ReadFile("scripts/gather_locate.star")
	if err != nil {
		t.Fatal(err)
	}
	s, err := script.Compile("gather_locate.star", text)
	if err != nil {
		t.Fatal(err)
	}
	// Short phases reach what the paper's constants rule out on small rings.
	for _, c := range []struct {
		n, phase1, phase2, threshold int
		others                       bool // no orientation, and an emerging hole
	}{{4, 24, 64, 8, false}, {5, 7, 3, 2, false}, {5, 0, 0, 0, false}, {upTo(4, 6), 22, 24, 8, false}, {4, 1, 1, 1, true}} {
		g := algorithms.GatherLocate{Phase1: c.phase1, Phase2: c.phase2, Threshold: c.threshold}
		for name, build := range map[string]func(int) (*state.Model[algorithms.Memory, algorithms.Role], error){
			"gather-locate": g.Model, "gather-locate-whiteboard": g.WhiteboardModel,
			"cautious-pendulum": algorithms.CautiousPendulum{Threshold: c.threshold}.Model, "cautious-walk": algorithms.CautiousWalk{}.Model,
		} {
			t.Run(fmt.Sprint(name, c), func(t *testing.T) {
				built, err := build(c.n)
				if err != nil {
					t.Fatal(err)
				}
				written, err := s.At(c.n, script.Values{
					Told: c.n, Names: map[string]string{"built-in": name},
					Numbers: map[string]int{"phase1": c.phase1, "phase2": c.phase2, "threshold": c.threshold},
				})
				if err != nil {
					t.Fatal(err)
				}
				if c.others {
					built.Orientation, built.Hole = state.Unoriented, state.Emerging
					written.Model.Assumptions = built.Assumptions
				}
				sameRuns(t, built, written.Model)
			})
		}
	}
}

// The script's starts are made of the families, so each start of the Go code must be in one.
func TestBackwardCPHasTheStartsAndRunsOfTheGoCode(t *testing.T) {
	const n = 6
	algorithm, err := catalog.Open("backward-cp")
	if err != nil {
		t.Fatal(err)
	}
	a, err := algorithm.Automaton(automaton.Options{Least: n}, nil)
	if err != nil {
		t.Fatal(err)
	}
	s, err := script.Compile("gather_locate.star", []byte(algorithm.Text))
	if err != nil {
		t.Fatal(err)
	}
	values := script.Values{Told: n, Names: map[string]string{"built-in": "backward-cp"}, Numbers: map[string]int{"threshold": 3}}
	written, err := s.At(n, values)
	if err != nil {
		t.Fatal(err)
	}
	var starts []state.Start[script.Memory]
	for _, f := range a.Families {
		for at := a.Values(n); f.Guards[0].At(at) >= 0; at[automaton.FirstCounter]++ {
			start := state.Start[script.Memory]{
				Agents: slices.Repeat([]state.Agent[script.Memory]{{Status: state.Dead}}, 3), Marks: map[int]state.Mark{int(f.Pebbles[0].At(at)): 1},
			}
			for _, placed := range f.Agents {
				if start.Agents[placed.ID] = written.Model.NewAgent(placed.Memory, int(placed.Node.At(at))); placed.Bare {
					start.Agents[placed.ID].Pebbles = 0
				}
			}
			starts = append(starts, start)
		}
	}
	written.Model.Placement, written.Model.Starts = state.Given, slices.Values(starts)
	built, err := algorithms.BackwardCP{Threshold: 3}.Model(n)
	if err != nil {
		t.Fatal(err)
	}
	sameRuns(t, built, written.Model)
}

func TestGatherSplitIsLinear(t *testing.T) {
	for n := 6; n <= upTo(6, 8); n++ {
		if got, want := worstAt(t, "gather-split", n), [2]int{12*n - 1, 16*n - 48}; got != want {
			t.Errorf("n=%d: rounds and moves are %v, want %v", n, got, want)
		}
	}
}

func TestAutomatonIsOfTheScriptThatWasOpened(t *testing.T) {
	path := t.TempDir() + "/a.star"
	const text = "algorithm(1, 'f2f', 'scattered')\ndef step(me, view): pass\n"
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	algorithm, err := catalog.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text+"memory(x = 1)\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if a, err := algorithm.Automaton(automaton.Options{Least: 4}, nil); err != nil || len(a.Fields) > 0 {
		t.Errorf("the script is read again after it has changed; error %v", err)
	}
}
