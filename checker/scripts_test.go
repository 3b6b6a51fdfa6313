package checker_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bhcheck/algorithms"
	"bhcheck/checker"
	"bhcheck/internal/script"
	"bhcheck/properties"
)

// randomScript returns a first draft: its clock never stops, no field is cleared, no
// pebble is discarded, and it has no anchor. Agents know the way to the black hole, and
// dawdle through some stages before they claim it.
//
// The twin has the same runs, but its clock stops late, so that it can be explored plainly.
func randomScript(seed uint64) (draft, twin string) {
	dice := rand.New(rand.NewPCG(seed, 3))
	pick := func(options ...string) string { return options[dice.IntN(len(options))] }
	agents, stages, pebbles := 1+dice.IntN(2), 2+dice.IntN(3), dice.IntN(2) == 0
	condition := func() string {
		k := dice.IntN(12)
		return pick(fmt.Sprint("me.clock < ", k), fmt.Sprint("me.clock < ", k), fmt.Sprint("me.clock == ", k), fmt.Sprint("2 * me.count < ", k),
			fmt.Sprint("me.count != ", k/3), "view.open(CW)", "not view.open(CCW)", "view.count(1)", "me.flag", "me.offset > 0",
			"me.count < me.offset", "rank(view)", "view.id", map[bool]string{true: "view.pebbles", false: "view.others"}[pebbles])
	}
	statement := func() string {
		choices := []string{"me.count = 0", "me.flag = not me.flag", "me.flag = True", "me.junk = (me.junk + 1) % 2", "me.count = 3", "pass"}
		if pebbles {
			choices = append(choices, "if view.carried: drop()", "if view.pebbles: take()")
		}
		return pick(choices...)
	}
	var b strings.Builder
	fmt.Fprintf(&b, `algorithm(agents = %d, communication = %q, starts = lambda n: [[2] * %[1]d], max_rounds = %[3]d, max_moves = %d)
memory(clock = 0, stage = 0, count = 0, offset = 0, flag = False, junk = 0)
def message(me):
    return me.stage %% 2
def rank(view):
    return len([id for id, _ in view.peers if id < view.id])
def walk(me, way):
    if me.offset + way > -2 and me.offset + way < %s and move(way):
        me.offset += way
def step(me, view):
    act(me, view)
    TICK
def act(me, view):
`, agents, map[bool]string{true: "pebble", false: "f2f"}[pebbles], 8+dice.IntN(20), dice.IntN(8), pick("2", "2", "2", "4"))
	for stage := range stages {
		fmt.Fprintf(&b, "    if me.stage == %d:\n        %s\n        if %s and %s:\n            %s\n            return\n", stage, statement(),
			condition(), pick("me.count < 11", "me.count < 11", "me.clock < 13", "me.clock < 9", "me.count < 10 and view.others"), "COUNT")
		fmt.Fprintf(&b, "        walk(me, CW if %s else CCW)\n        me.stage = %d\n        return\n", condition(), stage+1)
	}
	fmt.Fprintf(&b, "    if %s:\n        claim(-2 - me.offset + %s)\n", pick("True", "True", "True", "me.clock > 14", condition()), pick("0", "0", "0", "0", "int("+condition()+")"))
	field := func() string { return pick("clock", "count", "junk", "flag", "offset") }
	if dice.IntN(2) == 0 {
		fmt.Fprintf(&b, "invariant(\"i\", lambda b, a: len([x for x in a.agents if x.memory.%s == %s]) < %d, when = lambda act: act.before.stage == %d)\n",
			pick("count", "junk", "offset"), pick("1", "2", "7"), agents, dice.IntN(stages))
	}
	if dice.IntN(2) == 0 {
		fmt.Fprintf(&b, "goal(\"g\", when = lambda act: act.moved and act.after.stage == %d and act.after.%s == %d)\n", 1+dice.IntN(stages), field(), dice.IntN(9))
	}
	if dice.IntN(3) == 0 {
		fmt.Fprintf(&b, "goal(\"h\", lambda b, a: len(a.agents) > 0 and a.agents[0].%s == 1, when = lambda act: act.claimed)\n", pick("carried", "memory.junk", "memory.stage"))
	}
	text := b.String()
	for strings.Contains(text, "COUNT") {
		text = strings.Replace(text, "COUNT", pick("if me.count < 12: me.count += 1", "if me.count < 12: me.count += 1", "if me.count > 0: me.count -= 1", "pass"), 1)
	}
	return strings.Replace(text, "TICK", "me.clock += 1", 1), strings.Replace(text, "TICK", "if me.clock < 16: me.clock += 1", 1)
}

func scriptAt(tb testing.TB, text string, n int) *script.Instance {
	tb.Helper()
	s, err := script.Compile("random.star", []byte(text))
	if err != nil {
		tb.Fatalf("%v\n%s", err, text)
	}
	in, err := s.At(n, script.Values{Told: n})
	if err != nil {
		tb.Fatal(err)
	}
	return in
}

func TestRandomScriptsAgreeWithPlainExplorer(t *testing.T) {
	t.Parallel()
	tally, kinds := new(checker.Tally), make(map[[2]bool]int)
	for seed := range seeds(120) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			draft, twin := randomScript(seed)
			plain, in := scriptAt(t, twin, 4+int(seed%2)), scriptAt(t, draft, 4+int(seed%2))
			want := explorePlainly(t, plain.Model, plain.Spec)
			if strings.Contains(draft, "after.clock") || strings.Contains(draft, "agents[0]") && in.Model.Agents > 1 {
				in = plain // a goal reads the clock, or the order that it gives agents, so the states are endless
			}
			if agreeAsLarge(t, in.Model, in.Spec, want, tally); t.Failed() || in.Err() != nil {
				t.Errorf("%v\n%s", in.Err(), draft)
			}
			kinds[[2]bool{want.shortest[properties.Safety] == 0, want.terminates}]++
		})
	}
	if counted := tally.Of("Counted"); !testing.Short() && (counted < 120 || len(kinds) < 3) {
		t.Errorf("%d checks were settled by counters; by [safe terminates] there are %v", counted, kinds)
	}
}

// The worst cases are those of the built-in, and the states nearly so.
func TestFirstDraftNeedsNoTuning(t *testing.T) {
	t.Parallel()
	model, spec := gatherLocate(t, 10, algorithms.Standard)
	want := check(t, model, spec, checker.Options{})
	in := scriptAt(t, string(readFile(t, "../examples/first_draft.star")), 10)
	got, err := in.Check(t.Context(), checker.Options{})
	if err != nil || got.Verdict != checker.Holds || got.Worst.Rounds != want.Worst.Rounds || got.Worst.Moves != want.Worst.Moves || got.States > want.States*11/10 {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

// A check that is stopped between two searches has still met the states of the first.
func TestStoppedWhileSampling(t *testing.T) {
	in := scriptAt(t, string(readFile(t, "../examples/first_draft.star")), 10)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	got, err := in.Check(ctx, checker.Options{Progress: func(p checker.Progress) {
		if strings.Contains(p.Task, "sampling") {
			cancel()
		}
	}})
	if err != nil || got.Verdict != checker.Incomplete || got.States < 50_000 {
		t.Errorf("got %+v, %v", got, err)
	}
}

// A field that only a rare path reads is forgotten at first. The results that come of
// learning that are the same for any number of workers.
func TestWrongGuessesWithAnyWorkers(t *testing.T) {
	const text = `
algorithm(2, "f2f", lambda n: [[2, 2]])
memory(clock = 0, code = 0, spare = False, place = 0)
def step(me, view):
    me.clock += 1
    if me.clock < 3:
        me.spare = view.open(CW)
    elif me.clock < 16:
        me.code = me.code + 1 if view.open(CW) == (me.clock % 3 == 0) else 0
    elif me.code == 13 and me.spare and me.clock < 40:
        pass
    else:
        claim(-2)
`
	var results []*checker.Result
	for workers := range 3 {
		in := scriptAt(t, text, 5)
		results = append(results, check(t, in.Model, in.Spec, checker.AsLarge(checker.Options{Workers: 1 + workers, Census: true}, nil)))
		if diff := cmp.Diff(results[0], results[workers], sameResults); diff != "" || results[0].Worst.Rounds != 40 {
			t.Errorf("with %d workers the worst case is %+v:\n%s", 1+workers, results[workers].Worst, diff)
		}
	}
}
