package checker_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"bhcheck/checker"
)

// arithmeticScript returns a script whose clock and position never stop, and which divides
// them and sets deadlines. Its twin has the same runs and bounded fields: <a|b> in the text
// is a in the one, and b in the other.
func arithmeticScript(seed uint64) (draft, twin string) {
	dice := rand.New(rand.NewPCG(seed, 8))
	pick := func(options ...string) string { return options[dice.IntN(len(options))] }
	timer := func() string { return pick("due", "due", "old") }
	condition := func() string {
		k, field := dice.IntN(4), timer()
		return pick(fmt.Sprint("me.clock % 3 == ", k%3), fmt.Sprint("(2 * me.clock + 1) % 4 > ", k), fmt.Sprint("me.clock // 4 < ", k),
			"me.clock // 2 % 2", fmt.Sprint("me.clock < ", 4*k), fmt.Sprint("me.position % n == ", k), "view.open(CW)", "view.others",
			fmt.Sprintf("me.%s == None", field),
			fmt.Sprintf("me.%s != None and <me.clock + |>%d < me.%[1]s", field, k),
			fmt.Sprintf("me.%s != None and <me.clock - me.%[1]s|-me.%[1]s> == %d", field, k-1))
	}
	statement := func() string {
		return pick(fmt.Sprint("me.due = <me.clock + |>", dice.IntN(9)), fmt.Sprint("me.due = <me.clock + |>", dice.IntN(9)),
			"me.due = None", "me.old = me.due", "me.due, me.old = me.old, me.due", "pass")
	}
	why := func() string {
		return pick(`"at %d" % me.clock`, `"at " + str(me.clock)`, `"at {}".format(me.clock // 2)`, `" ".join(["at", repr(me.clock)])`,
			`"%d left" % (me.old - me.clock) if me.old != None else ""`)
	}
	var b strings.Builder
	agents, stages := 1+dice.IntN(2), 2+dice.IntN(3)
	fmt.Fprintf(&b, `algorithm(agents = %d, communication = "f2f", starts = lambda n: [[2] * %[1]d], max_rounds = %d)
memory(clock = 0, stage = 0, position = 0, due = %s, old = None)
def init(me, id):
    me.stage = id
def walk(me, way):
    if (2 + me.position + way) %% n != 0 and move(way, %s):
        me.position = <me.position + way|(me.position + way) %% n>
def step(me, view):
    act(me, view)
    me.clock = <me.clock + 1|me.clock + 1 if me.clock != 27 else 16>
    <pass|me.due, me.old = [x if x == None or x == -4 else x - 1 for x in (me.due, me.old)]>
def act(me, view):
`, agents, 8+dice.IntN(30), pick("None", "5"), why())
	for stage := range stages {
		fmt.Fprintf(&b, "    if me.stage == %d:\n        if %s:\n            stay(%s)\n            return\n        %s\n",
			stage, pick(condition(), "me.due != None and <me.clock|0> < me.due"), why(), statement())
		fmt.Fprintf(&b, "        walk(me, CW if %s else CCW)\n        me.stage = %d\n        return\n", condition(), stage+1)
	}
	fmt.Fprintf(&b, "    if %s:\n        claim((-2 - me.position) %% n + %s)\n", pick("True", condition()), pick("0", "0", "int(bool("+condition()+"))"))
	either := regexp.MustCompile(`<([^ <>|][^<>|]*)\|([^<>|]*)>`)
	return either.ReplaceAllString(b.String(), "$1"), either.ReplaceAllString(b.String(), "$2")
}

func TestArithmeticAgreesWithPlainExplorer(t *testing.T) {
	t.Parallel()
	tally, terminating := new(checker.Tally), 0
	for seed := range seeds(100) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			draft, twin := arithmeticScript(seed)
			plain, in := scriptAt(t, twin, 4+int(seed%2)), scriptAt(t, draft, 4+int(seed%2))
			want := explorePlainly(t, plain.Model, plain.Spec)
			if agreeAsLarge(t, in.Model, in.Spec, want, tally); t.Failed() || in.Err() != nil {
				t.Errorf("%v\n%s", in.Err(), draft)
			}
			if want.terminates {
				terminating++
			}
		})
	}
	if counted := tally.Of("Counted"); !testing.Short() && (counted < 50 || terminating < 10) {
		t.Errorf("%d checks were settled by counters, and %d scripts terminate", counted, terminating)
	}
}
