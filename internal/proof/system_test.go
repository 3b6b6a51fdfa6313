package proof

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"bhcheck/internal/automaton"
	"bhcheck/internal/proof/polyhedra"
	"bhcheck/internal/script"
	"bhcheck/state"
)

func load(t *testing.T, path string, n int) (*automaton.Automaton, *state.Model[script.Memory, script.Message]) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	s, err := script.Compile(path, text)
	if err != nil {
		t.Fatal(err)
	}
	in, err := s.At(n, script.Values{Told: n})
	if err != nil {
		t.Fatal(err)
	}
	a, err := automaton.New(path, string(text), automaton.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return a, in.Model
}

// A picture is the text of a configuration, or of none if no agent is active.
func picture(solved, located, dormant bool, agents, marks []string) string {
	if len(agents) == 0 {
		return fmt.Sprint(solved)
	}
	slices.Sort(agents)
	return fmt.Sprint(solved, located, dormant, agents, marks)
}

// known returns an identifier, if agents have them.
func (s *system) known(id int) int {
	if s.Anonymous {
		return 0
	}
	return id
}

func (s *system) pictureOfConfig(t *testing.T, c *state.Config[script.Memory]) string {
	t.Helper()
	var agents, marks []string
	for id, a := range c.Agents {
		if a.Status == state.Active {
			var fields []string
			for _, text := range a.Memory.Fields() {
				fields = append(fields, text)
			}
			control, forms, err := s.Split(fields)
			if err != nil {
				t.Fatal(err)
			}
			var counters []int64
			for _, form := range forms {
				counters = append(counters, form[one])
			}
			agents = append(agents, fmt.Sprint(s.known(id), a.Node, a.Pebbles, a.Flipped, a.Lost, control.Fields, counters))
		}
	}
	for node, mark := range c.Marks {
		if mark != 0 && (node != 0 || c.Dormant) {
			marks = append(marks, fmt.Sprint(node, mark, c.FlippedMarks != nil && c.FlippedMarks[node]))
		}
	}
	return picture(c.Solved, c.Solved || c.Located, c.Dormant, agents, marks)
}

func (s *system) pictureOfPoint(l *location, point row) string {
	var agents, marks []string
	for i, here := range l.sites {
		for _, a := range here.agents {
			var counters []int64
			for _, value := range l.counters[len(agents)] {
				counters = append(counters, value.Dot(point))
			}
			agents = append(agents, fmt.Sprint(s.known(a.id), point[firstNode+i], a.carried, a.flipped, a.lost, a.control.Fields, counters))
		}
		if here.value != 0 {
			marks = append(marks, fmt.Sprint(point[firstNode+i], here.value, here.flipped))
		}
	}
	return picture(l.located && s.Success != state.SuccessOfAll, l.located, l.dormant, agents, marks)
}

// plainRounds returns every round of a model, as two pictures. A start comes from "".
func (s *system) plainRounds(t *testing.T, model *state.Model[script.Memory, script.Message]) map[[2]string]bool {
	t.Helper()
	rounds, seen, player := make(map[[2]string]bool), make(map[string]bool), state.NewPlayer(model)
	var visit func(from string, c *state.Config[script.Memory])
	visit = func(from string, c *state.Config[script.Memory]) {
		here := s.pictureOfConfig(t, c)
		if rounds[[2]string{from, here}] = true; seen[here] || c.Count(state.Active) == 0 {
			return
		}
		seen[here] = true
		for missing := state.NoEdge; missing < model.N && (missing < 0 || model.Ring == state.Dynamic); missing++ {
			for winners, contest := state.AgentSet(0), true; contest && winners < 1<<model.Agents; winners++ {
				next := c.Clone()
				round, err := player.Play(next, state.Choice{Missing: missing, Winners: winners})
				if err != nil {
					t.Fatal(err)
				}
				contest = slices.ContainsFunc(round.Turns, func(turn state.Turn[script.Memory]) bool { return turn.Lost })
				if visit(here, next); c.Dormant {
					next = c.Clone()
					if _, err := player.Play(next, state.Choice{Missing: missing, Winners: winners, Wake: true}); err != nil {
						t.Fatal(err)
					}
					visit(here, next)
				}
			}
		}
	}
	for c, err := range model.Placements() {
		if err != nil {
			t.Fatal(err)
		}
		visit("", c)
	}
	return rounds
}

// roundsAt is plainRounds by the steps of a system.
func (s *system) roundsAt(t *testing.T, n int) map[[2]string]bool {
	t.Helper()
	rounds, seen := make(map[[2]string]bool), make(map[string]bool)
	var visit func(from string, l *location, point row)
	visit = func(from string, l *location, point row) {
		if !polyhedra.Point(point).Implies(s.shape(l)...) {
			t.Fatalf("%s does not have the shape of its location", from)
		}
		s.eachStep(l, polyhedra.Point(point), func(step *step, region polyhedron) {
			switch {
			case step.err != nil:
				t.Fatal(step.err)
			case step.to == nil && l == s.origin:
				return // there is no such start
			case step.to == nil:
				rounds[[2]string{from, picture(step.solved, false, false, nil, nil)}] = true
				return
			}
			next := image(step, region)[0]
			here := s.pictureOfPoint(step.to, next)
			if rounds[[2]string{from, here}] = true; !seen[here] {
				seen[here] = true
				visit(here, step.to, next)
			}
		})
	}
	starts := pointSet{width: s.origin.width() - firstNode}
	s.addStarts(&starts, nil, n)
	for i := range starts.count {
		point := make(row, s.origin.width())
		starts.fill(point, i, int64(n))
		visit("", s.origin, point)
	}
	return rounds
}

func TestStepsAreTheRoundsOfTheModel(t *testing.T) {
	for path, n := range map[string]int{
		"testdata/board.star": 5, "testdata/contest.star": 5, "testdata/vision.star": 5, "testdata/tokens.star": 6,
		"testdata/pendulum.star": 5, "../../examples/two_pairs.star": 6, "../../examples/gather_locate.star": 4,
		"testdata/arithmetic/thirds.star": 7, "testdata/arithmetic/fraction.star": 7, "testdata/arithmetic/swing.star": 6,
		"testdata/arithmetic/position.star": 6, "testdata/arithmetic/deadline.star": 6, "testdata/arithmetic/report.star": 6,
		"../catalog/scripts/emerging_pebble.star": 5, "../catalog/scripts/emerging_pairs.star": 4, "../catalog/scripts/token_walk.star": 5,
	} {
		a, model := load(t, path, n)
		sameRounds(t, path, a, model)
	}
}

func sameRounds(t *testing.T, name string, a *automaton.Automaton, model *state.Model[script.Memory, script.Message]) {
	t.Helper()
	how := newOutline(a).abstraction(model.N, !model.Anonymous, true)
	how.dead = nil
	s := newSystem(a, rules{model.Ring, model.Assumptions}, how)
	if got, want := s.roundsAt(t, model.N), s.plainRounds(t, model); !maps.Equal(got, want) {
		t.Errorf("%s: the system has %d rounds, and the model %d others", name, len(got), len(want))
	}
}

// randomScript does something else on each view, for two rounds.
const randomScript = `
algorithm(%d, %q, %s, %q, orientation = %q, identifiers = %s, hole = %q, success = %q, pebbles = %d)
SEED, BOARD = %d, %[2]q == "whiteboard"
memory(age = 0, mood = 0)
def message(me): return (None, "a", ("b", 1))[me.mood]
def step(me, view):
    if me.age == 2: return
    seen = [SEED, me.mood, me.age, view.lost, view.open(CW), view.open(CCW), view.peers, view.aligned]
    seen += [view.whiteboard, view.board_aligned] if BOARD else [view.pebbles, view.carried]
    dice = hash(str(seen)) * 2654435761 // 1024
    me.age, me.mood = me.age + 1, dice %% 3
    if BOARD:
        if dice // 3 %% 2: write(dice // 6 %% 3)
    elif dice // 3 %% 2 and view.pebbles: take()
    elif dice // 6 %% 2 and view.carried: drop()
    if dice // 18 %% 3: move((CW, CCW)[dice // 54 %% 2])
`

func TestStepsAreTheRoundsOfEveryModel(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 0))
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	for seed := range 16 {
		agents := 2 + seed%8/7
		listed := fmt.Sprintf("lambda n: [[u, 1 + (u + v) %% (n - 1), 2][:%d] for u in range(1, n, 2) for v in range(n) if v != 1]", agents)
		communication, pebbles := pick("pebble", "whiteboard"), 1
		if communication == "pebble" {
			pebbles += random.IntN(2)
		}
		text := fmt.Sprintf(randomScript, agents, communication, pick(`"scattered"`, `"co-located"`, listed), pick("dynamic", "static"), pick("common", "none", "none"),
			pick("True", "False"), pick("fixed", "emerging"), pick("one", "all"), pebbles, seed)
		path := filepath.Join(t.TempDir(), "random.star")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		a, model := load(t, path, 4+seed%2)
		sameRounds(t, text, a, model)
	}
}

func TestVerifyRejects(t *testing.T) {
	a, _ := load(t, "testdata/pendulum.star", 7)
	o := newOutline(a)
	s := &sampler{system: newSystem(a, rules{ring: a.Ring}, o.abstraction(7, false, false)), outline: o, budget: ringBudget}
	for n := 7; n <= 10; n++ {
		if err := s.explore(t.Context(), n); err != nil {
			t.Fatal(err)
		}
	}
	system, guesses, err := s.guessFacts(t.Context(), 0)
	if err != nil {
		t.Fatal(err)
	}
	in := newInduction(system, guesses)
	if flaws, err := in.run(t.Context()); len(flaws) > 0 || err != nil {
		t.Fatal(flaws, err)
	} else if f, err := in.rank(t.Context()); f != nil || err != nil {
		t.Fatal(f, err)
	}
	eachRank := func(a *argument, change func(*rank)) {
		for l, tuple := range a.ranks {
			a.ranks[l] = slices.Clone(tuple)
			for i := range tuple {
				change(&a.ranks[l][i])
			}
		}
	}
	l := in.order[5]
	for name, spoil := range map[string]func(*argument){
		"no change":          func(*argument) {},
		"a false fact":       func(a *argument) { a.facts[l] = append(slices.Clip(a.facts[l]), l.unit(size).Times(-1).Shift(999)) },
		"no facts":           func(a *argument) { a.facts[l] = nil },
		"a missing location": func(a *argument) { delete(a.facts, l); a.order = slices.Delete(slices.Clone(a.order), 5, 6) },
		"a narrow start":     func(a *argument) { a.facts[a.origin] = []row{a.origin.unit(size).Shift(-9)} },
		"rising ranks":       func(a *argument) { eachRank(a, func(r *rank) { r.form = r.form.Times(-1) }) },
		"too low a degree":   func(a *argument) { eachRank(a, func(r *rank) { r.degree = 0 }) },
	} {
		spoilt := &argument{system, in.order, maps.Clone(in.facts), maps.Clone(in.ranks)}
		spoil(spoilt)
		if _, f, err := spoilt.verify(t.Context()); (f == nil && err == nil) != (name == "no change") {
			t.Errorf("with %s: %+v, %v", name, f, err)
		}
	}
}
