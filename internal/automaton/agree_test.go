package automaton_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"bhcheck/internal/automaton"
	"bhcheck/internal/script"
	"bhcheck/state"
)

// A referee plays random runs of a script, and compares each turn with an automaton.
type referee struct {
	*testing.T
	a     *automaton.Automaton
	model *state.Model[script.Memory, script.Message]
	turns int
}

func newReferee(t *testing.T, text string, n, told int) (*referee, error) {
	t.Helper()
	s, err := script.Compile("test.star", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	in, err := s.At(n, script.Values{Told: n})
	if err != nil {
		t.Fatal(err)
	}
	a, err := automaton.New("test.star", text, automaton.Options{Told: told})
	return &referee{T: t, a: a, model: in.Model}, err
}

// split returns the control state of a memory, and the values of the forms that need no path.
func (r *referee) split(memory script.Memory) (*automaton.Control, automaton.Linear) {
	var fields []string
	for _, text := range memory.Fields() {
		fields = append(fields, text)
	}
	control, counters, err := r.a.Split(fields)
	if err != nil {
		r.Fatal(err)
	}
	return control, r.after(counters, automaton.Linear{automaton.Const: 1})
}

// after returns the values that an update leads to.
func (r *referee) after(update []automaton.Linear, before automaton.Linear) automaton.Linear {
	values := r.a.Values(int64(r.model.N))
	for counter, form := range update {
		values[automaton.FirstCounter+counter] = form.At(before)
	}
	return values
}

// follow adds the locals of a path to some values, and reports whether its guards then hold.
func follow(p automaton.Path, values automaton.Linear, heard [][]int64) (_ automaton.Linear, holds bool) {
	for i, local := range p.Locals {
		if !local.Heard {
			values[automaton.FirstLocal+i] = local.At(values)
		} else if local.Peer < len(heard) && local.Number < len(heard[local.Peer]) {
			values[automaton.FirstLocal+i] = heard[local.Peer][local.Number]
		}
	}
	return values, !slices.ContainsFunc(p.Guards, func(g automaton.Linear) bool { return g.At(values) < 0 })
}

// A prediction is the one transition that applies to an agent, and the numbers that it hears.
type prediction struct {
	automaton.Transition
	heard [][]int64
}

func (r *referee) predict(c *state.Config[script.Memory], id, missing int) prediction {
	me := c.Agents[id]
	view := automaton.View{ID: id, Carried: me.Pebbles, Whiteboard: c.Marks[me.Node]}
	if r.a.Communication == state.Pebble {
		view.Pebbles, view.Whiteboard = int(view.Whiteboard), 0
	}
	switch missing {
	case me.Node:
		view.Missing = state.Clockwise
	case me.Node - 1:
		view.Missing = state.CounterClockwise
	}
	var heard [][]int64
	for other, agent := range c.Agents {
		if other == id || agent.Status != state.Active || agent.Node != me.Node {
			continue
		}
		control, values := r.split(agent.Memory)
		for _, said := range r.a.Messages(control) {
			if values, holds := follow(said.Path, values, nil); holds {
				var numbers []int64
				for _, form := range said.Numbers {
					numbers = append(numbers, form.At(values))
				}
				view.Peers, heard = append(view.Peers, automaton.Peer{ID: other, Message: said.Message}), append(heard, numbers)
			}
		}
	}
	control, values := r.split(me.Memory)
	steps := slices.DeleteFunc(slices.Clone(r.a.Step(control, view)), func(t automaton.Transition) bool {
		_, holds := follow(t.Path, values, heard)
		return !holds
	})
	if len(steps) != 1 {
		r.Fatalf("%d transitions apply to %v on %+v", len(steps), me.Memory, view)
	}
	return prediction{steps[0], heard}
}

func (r *referee) matches(t prediction, turn state.Turn[script.Memory]) bool {
	_, before := r.split(turn.Before)
	next, after := r.split(turn.After)
	before, holds := follow(t.Path, before, t.heard)
	t.Action.Claim = int(t.Claim.At(before))
	if t.Action.Why == "" {
		t.Action.Why = turn.Action.Why
	}
	return t.Err == nil && holds && t.Next == next && r.after(t.Update, before) == after && t.Action == turn.Action && t.Moves == turn.Moved
}

func (r *referee) inGraph(turn state.Turn[script.Memory], heard [][]int64) bool {
	graph, err := r.a.Graph()
	control, _ := r.split(turn.Before)
	return err != nil || slices.ContainsFunc(graph, func(node automaton.Node) bool {
		return node.Control == control && slices.ContainsFunc(node.Transitions, func(t automaton.Transition) bool { return r.matches(prediction{t, heard}, turn) })
	})
}

// play returns the first refusal or failure that a run meets, if there is one.
func (r *referee) play(runs, rounds int) (stop *automaton.Error) {
	random, player := rand.New(rand.NewPCG(1, 2)), state.NewPlayer(r.model)
	var starts []*state.Config[script.Memory]
	for c, err := range r.model.Placements() {
		if err != nil {
			r.Fatal(err)
		}
		starts = append(starts, c)
	}
	for range runs {
		c, choice := starts[random.IntN(len(starts))].Clone(), state.Choice{Missing: state.NoEdge}
		for id := range c.Agents {
			if control, values := r.split(c.Agents[id].Memory); control != r.a.Starts[id].Control || values != r.after(r.a.Starts[id].Counters, values) {
				r.Fatalf("agent %d starts with %v", id, c.Agents[id].Memory)
			}
		}
		for range rounds {
			if r.model.Ring == state.Dynamic && random.IntN(8) == 0 {
				choice = state.Choice{Missing: random.IntN(r.model.N+1) - 1, Winners: state.AgentSet(random.IntN(64))}
			}
			if stop = r.round(player, c, choice); stop != nil {
				return stop
			}
		}
	}
	return nil
}

func (r *referee) round(player *state.Player[script.Memory, script.Message], c *state.Config[script.Memory], choice state.Choice) *automaton.Error {
	var failure *automaton.Error
	predicted := make([]prediction, len(c.Agents))
	for id, agent := range c.Agents {
		if agent.Status != state.Active {
			continue
		}
		if predicted[id] = r.predict(c, id, choice.Missing); predicted[id].Err != nil {
			if failure = predicted[id].Err; failure.Refused {
				return failure
			}
		}
	}
	round, err := player.Play(c, choice)
	if (err == nil) != (failure == nil) {
		r.Fatalf("the script gives %v, and the automaton %v", err, failure)
	} else if err != nil {
		return failure
	}
	for _, turn := range round.Turns {
		inGraph := r.inGraph(turn, predicted[turn.ID].heard)
		if r.turns++; !r.matches(predicted[turn.ID], turn) || !inGraph {
			r.Fatalf("the script does %+v, and the automaton %+v; in the graph: %t", turn, predicted[turn.ID], inGraph)
		}
	}
	return nil
}

func TestTakesTheScriptsSteps(t *testing.T) {
	for _, path := range []string{
		"testdata/first_draft.star", "../catalog/scripts/gather_split.star",
		"../../examples/gather_locate.star", "../../examples/two_pairs.star", "../../examples/cautious_walk.star",
	} {
		for _, told := range []int{0, 7} {
			r, err := newReferee(t, source(t, path), 7, told)
			if err != nil {
				t.Fatal(err)
			}
			if stop := r.play(40, 280); stop != nil || r.turns < 100 {
				t.Errorf("%s, told %d: %d turns, and then %v", path, told, r.turns, stop)
			}
		}
	}
}

// around returns a script whose step has the given lines, from line 8.
func around(body string) string {
	return `algorithm(agents = 3, communication = "pebble", starts = "co-located")
memory(x = 0, y = n, tag = None)
TABLE = {"a": 1, ("b", 1): 2}
def message(me):
    return ("late", 1) if me.x > 5 else "a"
def step(me, view):
    me.x += 1
    ` + strings.ReplaceAll(body, "\n", "\n    ") + "\n"
}

func TestConstructs(t *testing.T) {
	const followed, refused, fails = "followed", "refused", "fails"
	for body, want := range map[string]string{
		"me.y = min(me.y + 2, 3 * n, me.x + 9) - abs(me.x - 4)":                       followed,
		"me.y = max([-me.x, ~me.y, +2])":                                              followed,
		"me.y = (2 * me.x + 5) // 2 + (4 * me.x - 3) % 4 + (n + 1) * (n - 2)":         followed,
		"me.tag = (me.x in (3, None, n), me.x not in [4], (me.x, 1) == (2, 1))":       followed,
		"me.tag = (me.x == True, me.x != 'a', bool(me.x - 2), not me.x - 3)":          followed,
		"me.y = me.x - 2 and me.x - 3 or int(me.y)":                                   followed,
		"a = [me.x]\nb = a\na += [n]\na[0] -= 1\nme.y = b[1] + b[0] + len(b)":         followed,
		"me.tag = any([v > 4 for v in reversed((me.x, 2))])":                          followed,
		"me.tag = [TABLE.get(m, 0) for _, m in view.peers][0]":                        followed,
		"me.tag = sorted([str(m) for _, m in view.peers], key = len)[-1]":             followed,
		"me.tag = len([m for _, m in view.peers if m == ('late', 1) or m[0] == 'b'])": followed,
		"me.tag = view.peers[0][1]":                                                   followed,
		"stay('round %d of %s' % (me.x, n))":                                          followed,
		"if me.x == 7: claim(getattr(me, 'y') - me.x)":                                followed,
		"if view.pebbles: take()\nelif view.carried: drop()":                          followed,
		"me.y = me.x * me.x": refused,
		"me.y = n // 2 + (me.x - 9) // 4 - me.x % -3 + (n - me.x) % 5 + me.y // -2":                       followed,
		"me.tag = (me.x % 2, 'abcdefghijk'[(me.x // 2) % 11], (me.x % 3) * me.x)":                         followed,
		"me.y = (me.x - 8) % n + me.x // (n + 1) + 9 % me.x":                                              refused,
		"me.y = (me.x - 8) % n + me.x // (n + 1)":                                                         followed,
		"me.tag = None if me.x % 4 == 0 else me.x if me.tag == None else ('a', (me.x, n))":                followed,
		"me.tag = ((me.x, 1) < (4, n), [2, me.x] >= [2, 5, 0], (me.x,) == 3, type(me.x))":                 followed,
		"me.tag = tuple(sorted([(me.x, 'a'), (5, 'b'), (n, 'a')], key = lambda p: p[0], reverse = True))": followed,
		"me.tag = (min([(me.x, 1), (4, 0)]), max([1, 2], key = lambda v: v * (me.x - 4)))":                followed,
		"stay(('%x{}' % 3).format([me.x]) + str(n).upper() * 2 + '-'.join([repr((me.x,))]))":              followed,
		"stay('%c' % me.x)":                                             refused,
		"stay(str(me.x) % ())":                                          refused,
		"me.tag = sorted([me.x, None])":                                 fails,
		"if me.x == 9: me.tag = me.x < me.tag":                          fails,
		"if me.x == 9: stay('%d %d' % me.x)":                            fails,
		"if me.x == 9: stay('a' + me.x)":                                fails,
		"if me.x == 9: stay(','.join([me.x]))":                          fails,
		"me.tag = me.x == 2.0":                                          refused,
		"me.tag = {1: 2}.get(me.x)":                                     refused,
		"me.tag = [me.x, 1].index(1)":                                   refused,
		"me.tag = [me.x] == [3]":                                        refused,
		"me.tag = 'abcdef'[:me.x]":                                      refused,
		"me.tag = len(str(me))":                                         refused,
		"me.tag = '%d' % me.x == '3'":                                   refused,
		"for i in range(n): pass":                                       refused,
		"for i in range(99999): pass":                                   refused,
		"me.tag = len([0] * 300000)":                                    refused,
		"if me.x == 9: take()":                                          fails,
		"if me.x == 9: me.tag = TABLE['c']":                             fails,
		"if me.x == 9: me.tag = [1]":                                    fails,
		"if me.x == 9: claim(True)":                                     fails,
		"if me.x == 9: stay(me.x)":                                      fails,
		"if me.x == 9: fail(me.x)":                                      fails,
		"if me.x == 9: stay(); stay()":                                  fails,
		"if me.x == 9: me.tag = [a for _, (a, b) in view.peers if b.c]": fails,
	} {
		t.Run(body, func(t *testing.T) {
			r, err := newReferee(t, around(body), 6, 0)
			if err == nil {
				if stop := r.play(2, 14); stop != nil {
					err = stop
				}
			}
			got := followed
			if err != nil {
				if got = fails; strings.Contains(err.Error(), "cannot follow") {
					got = refused
				}
				if !strings.HasPrefix(err.Error(), "test.star:8: ") {
					t.Errorf("the error names the wrong place: %v", err)
				}
			}
			if got != want {
				t.Errorf("it is %s, want %s: %v", got, want, err)
			}
		})
	}
}

func TestNumbersInMessages(t *testing.T) {
	for _, body := range []string{
		"me.y = max([m[1] for _, m in view.peers if type(m) == 'tuple'] + [0])",
		"me.tag = (view.count(me.x), view.count(7, ('late', 9), 'a'), view.count(('late', me.y)))",
		"me.tag = [(not m, m == 6, m in (4, 'a'), m == ('late', me.x)) for _, m in view.peers][0]",
		"me.tag = view.peers[1][1]",
		"me.y = [abs(m - 7) // 2 if type(m) == 'int' else 0 for m in dict(view.peers).values()][0]",
	} {
		text := strings.Replace(around(body), `("late", 1) if me.x > 5 else "a"`, `("late", me.x // 2 + 4) if me.x > 9 else me.x - 2 if me.x > 1 else "a"`, 1)
		r, err := newReferee(t, strings.Replace(text, "me.x += 1", "me.x += 1 + view.id % 2", 1), 6, 0)
		if err != nil {
			t.Fatal(err)
		}
		if stop := r.play(1, 14); stop != nil {
			t.Errorf("%s: %v", body, stop)
		}
	}
}

func TestKnownSizeAllowsAnyUseOfIt(t *testing.T) {
	r, err := newReferee(t, around("me.y = n // 2 + [v * v for v in range(n)][-1] + me.x * n"), 9, 9)
	if err != nil {
		t.Fatal(err)
	}
	if stop := r.play(1, 20); stop != nil {
		t.Error(stop)
	}
}

func TestTopLevelMustNotBranchOnSize(t *testing.T) {
	for _, line := range []string{"X = 1 if n == 37 else 2", "X = param('p', 'n^0.5')", "X = param('p', '8/n')", "X = [0] * n", "X = param('p', 'n^3')"} {
		_, err := automaton.New("test.star", fmt.Sprintf("%s\n%s", line, around("pass")), automaton.Options{})
		if err == nil || !strings.HasPrefix(err.Error(), "test.star:1: cannot follow") {
			t.Errorf("%s: got %v", line, err)
		}
	}
}
