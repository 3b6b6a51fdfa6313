package proof

import (
	"fmt"
	"maps"
	"os"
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
func picture(solved bool, agents, marks []string) string {
	if len(agents) == 0 {
		return fmt.Sprint(solved)
	}
	slices.Sort(agents)
	return fmt.Sprint(solved, agents, marks)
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
			agents = append(agents, fmt.Sprint(id, a.Node, a.Pebbles, control.Fields, counters))
		}
	}
	for node, mark := range c.Marks {
		if mark != 0 {
			marks = append(marks, fmt.Sprint(node, mark))
		}
	}
	return picture(c.Solved, agents, marks)
}

func (s *system) pictureOfPoint(l *location, point row) string {
	var agents, marks []string
	for i, here := range l.sites {
		for _, a := range here.agents {
			var counters []int64
			for _, value := range l.counters[len(agents)] {
				counters = append(counters, value.Dot(point))
			}
			agents = append(agents, fmt.Sprint(a.id, point[firstNode+i], a.carried, a.control.Fields, counters))
		}
		if here.mark != 0 {
			marks = append(marks, fmt.Sprint(point[firstNode+i], here.mark))
		}
	}
	return picture(l.solved, agents, marks)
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
				visit(here, next)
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
			if step.err != nil {
				t.Fatal(step.err)
			} else if step.to == nil {
				rounds[[2]string{from, picture(step.solved, nil, nil)}] = true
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
	} {
		a, model := load(t, path, n)
		how := newOutline(a).abstraction(n, true, true)
		how.dead = nil
		s := newSystem(a, a.Ring, how)
		got, want := s.roundsAt(t, n), s.plainRounds(t, model)
		if !maps.Equal(got, want) {
			t.Errorf("%s: the system has %d rounds, and the model %d others", path, len(got), len(want))
		}
	}
}

func TestVerifyRejects(t *testing.T) {
	a, _ := load(t, "testdata/pendulum.star", 7)
	o := newOutline(a)
	s := &sampler{system: newSystem(a, a.Ring, o.abstraction(7, false, false)), outline: o, budget: ringBudget}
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
