package checker_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"bhcheck/checker"
	"bhcheck/state"
)

// scriptIn returns a random script in the model that some departures make, and a twin whose
// clock stops. Its agents start opposite the black hole of a ring of four. Each has a heading
// and a wait of its own, and most of what it does is the same in either frame.
func scriptIn(seed uint64, chosen ...departure) (draft, twin string) {
	dice := rand.New(rand.NewPCG(seed, 4))
	pick := func(options ...string) string { return options[dice.IntN(len(options))] }
	m := testModel{Agents: 2, Ring: state.Dynamic, Communication: state.Communication(pick("pebble", "whiteboard", "f2f"))}
	for _, d := range chosen {
		d.apply(&m)
	}
	if m.Agents > 2 && (m.Events() || m.Orientation == state.Unoriented) {
		m.Agents = 3 // or the plain explorer would not end
	}
	tests := []string{"me.clock < 5", "me.flag", "view.open(me.way)", "me.wait > 1", "me.place * me.way > 0", "2 * me.wait == 2"}
	acts := []string{"me.flag = not me.flag", "me.way = -me.way", "me.way = -me.way", "me.junk = 1 - me.junk", "me.wait = 0"}
	if dice.IntN(3) > 0 {
		tests = append(tests, "view.count(1)", "view.others", "[1 for (_, s), a in zip(view.peers, view.aligned) if s]")
	}
	if dice.IntN(4) == 0 {
		tests = append(tests, "me.way == CW", "False in view.aligned", map[bool]string{true: "view.others", false: "view.id"}[m.Anonymous])
	}
	if m.TellsLosers {
		tests = append(tests, "view.lost", "view.lost")
	}
	switch marking := m.Agents < 4; {
	case m.Communication == state.Pebble && marking:
		tests, acts = append(tests, "view.pebbles"), append(acts, "if view.carried: drop()", "if view.pebbles: take()")
	case m.Communication == state.Whiteboard && marking:
		tests, acts = append(tests, "view.whiteboard", "view.board_aligned"), append(acts, "write(int(me.flag))")
	}
	var b strings.Builder
	fmt.Fprintf(&b, "algorithm(%d, %q, lambda n: [[2] * %[1]d], ring = %[3]q, identifiers = %s, knows_n = %s, max_moves = %d", m.Agents,
		m.Communication, m.Ring, truthOf(!m.Anonymous), truthOf(!m.UnknownN), 2+dice.IntN(8))
	for _, pair := range (state.Overrides{Orientation: m.Orientation, Scheduler: m.Scheduler, Hole: m.Hole, Success: m.Success}).Pairs() {
		fmt.Fprintf(&b, ", %s = %q", pair[0], pair[1])
	}
	if m.Pebbles > 0 {
		fmt.Fprintf(&b, ", pebbles = %d", m.Pebbles)
	}
	fmt.Fprintf(&b, `)
memory(stage = 0, way = CW, place = 0, wait = 0, clock = 0, flag = False, junk = 0)
def message(me):
    return me.stage %% 2
def step(me, view):
    act(me, view)
    TICK
def walk(me):
    if abs(me.place + me.way) < %s and move(me.way, "after %%d rounds" %% me.clock):
        me.place += me.way
    me.stage, me.wait = me.stage + 1, 0
def act(me, view):
`, pick("2", "2", "3"))
	stages, patience := 2+dice.IntN(2), 9
	if m.Events() || m.Agents > 2 {
		stages, patience = 2, 2
	}
	for stage := range stages {
		fmt.Fprintf(&b, "    if me.stage == %d:\n        if %s and me.wait < %d:\n            me.wait += %s\n            return\n",
			stage, pick(tests...), patience+dice.IntN(2), pick("1", "1", "1", "1", "2", "0"))
		fmt.Fprintf(&b, "        if %s:\n            %s\n        %s\n        return walk(me)\n", pick(tests...), pick(acts[:5]...), pick(acts...))
	}
	fmt.Fprintf(&b, "    claim(2 - me.place + %s)\n", pick("0", "0", "0", "int(bool("+pick(tests...)+"))"))
	if dice.IntN(2) == 0 {
		fmt.Fprintf(&b, "goal('g', when = lambda act: %s)\n", pick("act.died", "act.claimed and act.before.junk == 1", "act.before.wait == 3"))
	}
	if dice.IntN(4) == 0 {
		fmt.Fprintf(&b, "invariant('i', lambda b, a: len([x for x in a.agents if x.memory.wait > %d]) < 2)\n", dice.IntN(3))
	}
	return strings.Replace(b.String(), "TICK", "me.clock += 1", 1), strings.Replace(b.String(), "TICK", "me.clock = min(me.clock + 1, 5)", 1)
}

func truthOf(b bool) string { return map[bool]string{true: "True", false: "False"}[b] }

func TestRandomScriptsAgreeInEveryModel(t *testing.T) {
	var tally checker.Tally
	t.Run("each", func(t *testing.T) {
		eachCombination(t, max(1, seeds(8)), func(t *testing.T, seed uint64, chosen ...departure) {
			t.Helper()
			draft, twin := scriptIn(seed, chosen...)
			plain, in := scriptAt(t, twin, 4), scriptAt(t, draft, 4)
			if agreeAsLarge(t, in.Model, in.Spec, explorePlainly(t, plain.Model, plain.Spec), &tally); t.Failed() || in.Err() != nil {
				t.Errorf("%v\n%s", in.Err(), draft)
			}
		})
	})
	for _, reduction := range []string{"Anonymous", "Mirrored", "Reflected", "Joined", "Counted"} {
		if !testing.Short() && tally.Of(reduction) < 10 {
			t.Errorf("only %d searches were %s", tally.Of(reduction), reduction)
		}
	}
}

// An algorithm in Go gives its own hints, right or wrong.
func TestRandomCountersAgreeInEveryModel(t *testing.T) {
	var tally checker.Tally
	t.Run("each", func(t *testing.T) {
		eachCombination(t, max(1, seeds(6)), func(t *testing.T, seed uint64, chosen ...departure) {
			t.Helper()
			model, spec := randomOtherModel(seed, chosen...)
			if a, ok := model.Algorithm.(*automaton); ok && model.Agents <= 2 && !slices.ContainsFunc(chosen, isOfEvents) {
				model.Algorithm = counting{a, 3 + int(seed%4), 1 + int(seed>>8%3), int(seed >> 16 % 8)}
				agreeAsLarge(t, model, spec, explorePlainly(t, model, spec), &tally)
			}
		})
	})
	if !testing.Short() && tally.Of("Counted") < 20 {
		t.Errorf("only %d searches were by counters", tally.Of("Counted"))
	}
}

func isOfEvents(d departure) bool {
	var m testModel
	d.apply(&m)
	return m.Events()
}
