package script_test

import (
	"strings"
	"testing"

	"bhcheck/checker"
	"bhcheck/state"
)

// Each body begins on line 3.
const programOf = "algorithm(2, 'pebble', 'co-located')\ndef program(me, view):\n"

func TestMistakesInAProgram(t *testing.T) {
	for body, want := range map[string][]string{
		"  seen = []\n  stay()\n  stay()\n  seen.append(1)":    {"a.star:5:", "the variable seen of program cannot hold a list"},
		"  half = n / 2\n  stay()\n  stay()\n  claim(half)":    {"a.star:5:", "the variable half of program cannot hold a float"},
		"  f = lambda: 1\n  stay()\n  stay()\n  claim(f())":    {"a.star:5:", "the variable f of program cannot hold a function"},
		"  for x in [[n], view.peers]:\n    stay()":            {"a.star:4:", "what line 3 of program is working on cannot hold a list"},
		"  for _ in range(n / 2):\n    stay()":                 {"a.star:3:", "divide with //"},
		"  if view.id: x = 1\n  stay()\n  stay()\n  claim(x)":  {"a.star:6:", "local variable x referenced before assignment"},
		"  why = 1\n  stay()\n  stay(why)":                     {"a.star:5:", "why of program is the reason for an action"},
		"  stay()\n  me.count += 1":                            {"a.star:4:", "declare it at the top"},
		"  stay()\n  claim(1 // (view.round - 2))":             {"a.star:4:", "division by zero", `in="program, line 4"`},
		"  stay()\n  getattr(view, 'round')":                   {"a.star:4:", "write view.round"},
		"  go(3)\ndef go(view):\n  stay()\n  stay()\n  view+1": {"the parameter view of go holds something else"},

		"  while view.others:\n    pass": {"a.star:3:3: this loop", "call stay()"},
		"  stay()\n  while True:\n    for _ in range(9):\n      spin()\ndef spin():\n  k = 0\n  while k < 9: k += 1": {"a.star:4:3: this loop"},

		"  [move(d) for d in (CW, CCW)]":                      {"a.star:3:3: a comprehension cannot act; write a for loop"},
		"  go = lambda: move(CW)\n  go()":                     {"a.star:3:8: a lambda cannot act; write a def"},
		"  def go(): move(CW)\n  go()":                        {"a.star:3:3: an inner function cannot act; move go to the top level"},
		"  sorted((CW, CCW), key = move)":                     {"a.star:3:9: the key of sorted cannot act"},
		"  x = {}\n  x[move(CW)] = 1":                         {"a.star:4:15: the left side of an assignment cannot act"},
		"  stay()\n  program(me, view)":                       {"a.star:4:10: program calls itself", "write a while loop"},
		"  yield move(CW)":                                    {"a.star:3:", "leave out yield"},
		"  await move(CW)":                                    {"a.star:3:", "leave out yield, await and async"},
		"  global steps":                                      {"a.star:3:", "keep the value in a field of me"},
		"  look()\ndef look(): return view.others":            {"a.star:4:20: undefined: view (make it a parameter"},
		"  sleep(1)":                                          {"stay() waits for a round"},
		"  pass\ndef program(view): pass":                     {"a.star:4:1: program must be a function of (me, view)"},
		"  stay()\ndef init(me, id): move(CW)":                {"move can be called only during step or program"},
		"  stay()\nmemory(x = 0)\ndef message(me): me.x += 1": {"only init and program can change the memory"},
	} {
		result, err := check(t, programOf+body, 5)
		if err == nil {
			t.Errorf("%s\nis accepted: %+v", body, result)
			continue
		}
		if wantError(t, body, err, want...); strings.Contains(err.Error(), "$") {
			t.Errorf("%s\nshows a hidden name: %v", body, err)
		}
	}
}

func TestStepComesBeforeProgram(t *testing.T) {
	const source = programOf + "  [move(CW) for _ in (1, 2)]\ndef step(me, view): claim(0)"
	if got := warnings(t, source); len(got) != 1 || !strings.HasPrefix(got[0], "a.star:2:5: program is never called") {
		t.Errorf("the warnings are %q", got)
	}
}

func TestRoundNeedsRounds(t *testing.T) {
	for _, entry := range []string{"step", "program"} {
		source := "algorithm(1, 'f2f', 'scattered', ring = 'static', scheduler = 'fifo')\ndef " + entry + "(me, view):\n  claim(view.round)"
		_, err := check(t, source, 5)
		wantError(t, source, err, "a.star:3:13: reads view.round, and the fifo scheduler has no rounds")
	}
}

// memoriesOf plays one agent, and returns its memory after each round.
func memoriesOf(t *testing.T, body string, rounds int) (memories []string) {
	t.Helper()
	m := mustInstance(t, "algorithm(1, 'f2f', 'scattered')\n"+body).Model
	config, err := m.Place(0, []int{2})
	for player := state.NewPlayer(m); err == nil && len(memories) < rounds; {
		_, err = player.Play(config, state.Choice{Missing: state.NoEdge})
		memories = append(memories, config.Agents[0].Memory.String())
	}
	if err != nil {
		t.Fatal(err)
	}
	return memories
}

func TestMemoriesAreInTheScriptsTerms(t *testing.T) {
	for body, want := range map[string]string{
		"memory(at = 0)\ndef step(me, view): me.at = view.round":   "{at=1} {at=2} {at=3}",
		"memory(round = 7)\ndef step(m, v): m.round += 1":          "{round=8} {round=9} {round=10}",
		"memory(round = 7)\ndef step(m, v): m.round = 2 * v.round": "{round=2} {round=4} {round=6}",
		"def program(me, view):\n  dead = 1\n  stay()\n  stay()":   `{in="program, line 5"} {in="the program has returned"} {in="the program has returned"}`,
		"memory(k = 0)\ndef program(me, view):\n  for k in range(5, 9):\n    wait(view, wait)\n    me.k = k\ndef wait(v, f):\n  stay()\n  v.others\n  return f": `` +
			`{k=0, in="wait, line 9", from="program, line 5", f=wait, program.k=5} {k=5, in="wait, line 9", from="program, line 5", f=wait, program.k=6} ` +
			`{k=6, in="wait, line 9", from="program, line 5", f=wait, program.k=7}`,
	} {
		if got := strings.Join(memoriesOf(t, body, 3), " "); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", body, got, want)
		}
	}
}

// Even the plain search ends, since the clock stops once nothing will read it.
func TestClockStopsWhereItIsDead(t *testing.T) {
	m := mustInstance(t, programOf+"  while view.round < 3:\n    stay()\n  while True:\n    stay()").Model
	run, err := m.Run(t.Context(), &state.Scenario{N: m.N, Starts: []int{1, 1}}, nil)
	if err != nil || run.Repeats.From == 0 || run.Played > 10 {
		t.Errorf("got %+v, %v; want a run that soon repeats", run, err)
	}
}

// Each of these would have endless states if the search kept the round.
func TestProgramsWithClocksAreReduced(t *testing.T) {
	const head = `algorithm(1, "f2f", lambda n: [[1]])
def cross(way, text):
    while not move(way, why = text): pass
def wait(view, until):
    while view.round < until: stay()
def program(me, view):
    while True:
        `
	for _, body := range []string{
		`cross(CW, "out in %d" % view.round); cross(CCW, "back in " + str(view.round))`,
		`wait(view, view.round + n); cross(CW, ""); cross(CCW, "")`,
		`cross(CW, ""); cross(CCW, ""); stay() if view.round // n % 2 else None`,
	} {
		if result := mustCheck(t, head+body, 5, "safety"); result.Verdict != checker.Holds {
			t.Errorf("%s: %s, %v", body, result.Verdict, result.Stopped)
		}
	}
}
