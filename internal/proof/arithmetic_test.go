package proof_test

import (
	"path/filepath"
	"strings"
	"testing"

	"bhcheck/checker"
	"bhcheck/internal/proof"
)

const arithmetic = "testdata/arithmetic/"

func TestArithmeticIsProved(t *testing.T) {
	paths, err := filepath.Glob(arithmetic + "*.star")
	if err != nil || len(paths) == 0 {
		t.Fatal(paths, err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { expect(t, true, certify(t, path)) })
	}
}

func TestOtherStylesAreProved(t *testing.T) {
	const (
		first = "def step(me, view):\n"
		heard = "max(me.safe, view.peers[0][1])"
	)
	for name, edits := range map[string][]string{
		"a rest in every hundredth round":    {vision, "steps = 0", "steps = 0, t = 0", first, first + "    me.t += 1\n    if me.t % 100 == 0: return\n"},
		"a rest in every nth round":          {vision, "steps = 0", "steps = 0, t = 0", first, first + "    me.t += 1\n    if me.t % n == 0: return\n"},
		"a wait that is halved":              {vision, "steps = 0", "steps = 0, t = n", first, first + "    if me.t > 0:\n        me.t //= 2\n        return\n"},
		"a way by the parity of n":           {vision, "(CW)", "(way())", "(CW, CCW)", "(way(), -way())", first, "def way(): return CW if n % 2 else CCW\n" + first},
		"a beat that wraps late":             {vision, "me.beat == 2", "me.beat % 3 == 2", "[me.beat]", "[me.beat % 3]", "+ 1) % 3", "+ 1) % 48"},
		"a loop that never has a second lap": {vision, "me.steps += 1", "me.steps += 1\n        while me.steps > n: me.steps += 1"},
		"a loop over many thresholds":        {vision, "me.steps >= LIMIT", "len([k for k in range(12) if me.steps + k >= n + 11]) > 0"},
		"sorted pairs":                       {arithmetic + "report.star", heard, "sorted([(m, i) for i, m in view.peers] + [(me.safe, view.id)])[-1][0]"},
		"a dict of messages":                 {arithmetic + "report.star", heard, "max(dict(view.peers).values())"},
		"a count of a number":                {arithmetic + "report.star", "not view.others", "not view.count(me.safe + 1, me.safe - 1)"},
		"a count that begins as None": {
			pendulum, "absences = 0", "absences = None", "if me.absences >=", "if me.absences and me.absences >=",
			"me.absences += 1", "me.absences = (me.absences or 0) + 1",
		},
	} {
		t.Run(name, func(t *testing.T) { expect(t, true, certify(t, edit(t, edits[0], edits[1:]...))) })
	}
}

func TestArithmeticThatIsWrongOnLargeRings(t *testing.T) {
	for name, edits := range map[string][]string{
		"a quotient of n":         {"halves.star", "n // 2:", "n // 2 - int(n // 2 == LATE):"},
		"a remainder of n":        {"halves.star", "n // 2:", "n // 2 - int(n % 2 == 1 and n > LATE):"},
		"a quotient of a counter": {"thirds.star", "me.clock // 3", "min(me.clock // 3, LATE)"},
		"a remainder of a clock":  {"beat.star", "me.clock % 3", "me.clock % (3 * LATE + 1) % 3"},
		"a parameter":             {"fraction.star", `"2n/3"`, `"2n/3 - n/(3*LATE) + 1"`},
		"a position":              {"position.star", "% n)", "% n + int(me.at == n - LATE))"},
		"a deadline":              {"deadline.star", "me.due = None", "me.due = None if me.clock < 3 * LATE else 0"},
		"a message":               {"report.star", "return me.safe", "return min(me.safe, LATE)", "not view.others", "(not view.others or view.peers[0][1] == LATE)"},
		"a tuple":                 {"swing.star", "max(reports))", "min(LATE, *reports))"},
		"a reason":                {"reasons.star", "claim(CW,", "claim(CW + me.steps // LATE,"},
	} {
		t.Run(name, func(t *testing.T) { wrongLate(t, edit(t, arithmetic+edits[0], edits[1:]...)) })
	}
}

// wrongLate takes a script that is wrong from a ring that depends on the number in place of
// LATE. With a small number that ring must be found, and with a large one there is no proof.
func wrongLate(t *testing.T, script string) {
	t.Helper()
	near := open(t, edit(t, script, "LATE", "16"))
	if !holdsAt(t, near.Info().Algorithm, 12) {
		t.Fatal("the script should hold at n=12")
	}
	if result := prove(t, near, proof.Options{}); result.Verdict != checker.Violated {
		t.Errorf("wrong soon: %s: %v", result.Verdict, result.Stopped)
	}
	if result := prove(t, open(t, edit(t, script, "LATE", "2000")), proof.Options{SearchStates: 1}); result.Verdict != checker.Incomplete {
		t.Errorf("wrong late: %s", result.Verdict)
	}
}

func TestWhatIsNotFollowedIsToldAtOnce(t *testing.T) {
	const giveUp = "me.steps >= LIMIT"
	for want, edits := range map[string][]string{
		":3: cannot follow the parameter limit":             {`"n", "steps`, `"n + sqrt(n)", "steps`},
		":12: cannot follow n or a counter on a whiteboard": {`"vision"`, `"whiteboard"`, "me.steps += 1", "me.steps += 1\n        write(me.steps)"},
		":7: cannot follow this use of *":                   {giveUp, "me.steps * me.steps >= n * n"},
		":7: cannot follow n or a counter in a call of":     {giveUp, "me.steps >= len(range(n))"},
		":7: cannot follow a text that depends":             {giveUp, "str(me.steps) == 'many'"},
		":7: cannot follow // or % by n":                    {giveUp, "9 * me.steps % n < 0"},
		":8: cannot follow a loop whose length":             {giveUp, "root() < 0", "def step", "def root(k = 0):\n    k += 1\n    while k * k < n: k += 1\n    return k\ndef step"},
	} {
		result := prove(t, open(t, edit(t, vision, edits...)), proof.Options{})
		if result.Verdict != checker.Incomplete {
			t.Errorf("%s: %s", want, result.Verdict)
		} else if text := result.Stopped.Error(); !strings.Contains(text, want) || !strings.Contains(text, "\n  instead: ") {
			t.Errorf("got %s; want %s, and advice", text, want)
		} else if len(result.Checked) > 100 {
			t.Errorf("%s: it comes after %d rings", want, len(result.Checked))
		}
	}
}
