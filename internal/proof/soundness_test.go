package proof_test

import (
	"errors"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/proof"
)

// holdsAt reports whether a script is safe and terminates on one ring.
func holdsAt(t *testing.T, algorithm *catalog.Algorithm, n int) bool {
	t.Helper()
	subject, err := algorithm.At(n, catalog.Settings{})
	if err != nil {
		return false
	}
	result, err := subject.Check(t.Context(), checker.Options{Properties: proof.Properties()})
	return err == nil && result.Verdict == checker.Holds
}

func TestRightOnlyOnSmallRings(t *testing.T) {
	const (
		count  = "me.steps += 1"
		giveUp = "me.steps >= LIMIT"
	)
	for name, c := range map[string]struct {
		edits  []string
		wrong  int    // a ring on which it fails
		reason string // if that is not a violation
	}{
		"constant threshold": {[]string{`"n", "steps`, `40, "steps`}, 43, ""},
		"capped counter":     {[]string{count, "me.steps = min(me.steps + 1, 30)", "claim(CW)", "claim(CW + me.steps - me.real)", "steps = 0", "steps = 0, real = 0", "move(CW)\n", "move(CW)\n        me.real += 1\n"}, 33, ""},
		"wrapping counter":   {[]string{count, "me.steps = (me.steps + 1) % 32", giveUp, "me.steps == 31"}, 34, ""},
		"one odd size":       {[]string{giveUp, "n == 57"}, 57, ""},
		"one odd count":      {[]string{giveUp, "3 * me.steps == n + 92"}, 52, ""},
		"size at the top":    {[]string{"memory(", "ODD = n == 31\nmemory(", giveUp, "ODD"}, 31, ""},
		"residue":            {[]string{giveUp, "n % 29 == 0"}, 29, ""},
		"square":             {[]string{giveUp, "n * n > 900 + me.steps"}, 31, ""},
		"table lacks a size": {[]string{giveUp, "me.steps >= {k: k for k in range(25)}[n]"}, 25, "key 25 not in dict"},
		"error in one size":  {[]string{count, count + "\n        if me.steps == 26:\n            drop()"}, 28, "edited.star:13"},
	} {
		t.Run(name, func(t *testing.T) {
			subject := open(t, edit(t, vision, c.edits...))
			if algorithm := subject.Info().Algorithm; !holdsAt(t, algorithm, 16) || holdsAt(t, algorithm, c.wrong) {
				t.Fatalf("the script should hold at n=16 and fail at n=%d", c.wrong)
			}
			if c.reason != "" {
				_, err := proof.Prove(t.Context(), subject, proof.Options{})
				fault, ok := errors.AsType[*proof.FaultError](err)
				if !ok || fault.Subject.Info().N != c.wrong || !strings.Contains(err.Error(), c.reason) {
					t.Errorf("got %v, want a run to %q at n=%d", err, c.reason, c.wrong)
				}
				return
			}
			result := prove(t, subject, proof.Options{})
			if result.Verdict != checker.Violated || result.Subject.Info().N != c.wrong {
				t.Errorf("%s at n=%d, want a violation at %d: %v", result.Verdict, result.Subject.Info().N, c.wrong, result.Stopped)
			}
		})
	}
}

func TestWrongBeyondAllChecks(t *testing.T) {
	for condition, reason := range map[string]string{
		"n == 100000":            "cannot show that a claim is correct",
		"me.steps == 5000":       "cannot show that a claim is correct",
		"me.steps == 1000000000": "too large",
		"n % 1009 == 0":          "cannot show that a claim is correct",
		"n > 999 and fail()":     "edited.star:7: the script calls fail",
	} {
		result := prove(t, open(t, edit(t, vision, "me.steps >= LIMIT", condition)), proof.Options{SearchStates: 1000})
		if result.Verdict != checker.Incomplete || !strings.Contains(result.Stopped.Error(), reason) {
			t.Errorf("%s: %s, want it incomplete for %q: %v", condition, result.Verdict, reason, result.Stopped)
		}
	}
}

// mutations are what may replace a match. Most show only on a large ring, or never.
var mutations = []struct {
	match *regexp.Regexp
	with  []string
}{
	{regexp.MustCompile(`\bif `), []string{"if n != 17 and ", "if n < 21 and ", "if n > 3 and ", "if n == 19 or ", "if n < 0 or ", "if n // 3 != 6 and ", "if n % 7 < 7 and ", "if n % 19 == 0 or "}},
	{regexp.MustCompile(`\bif me\.`), []string{"if n * n < 20 * n and me.", "if n * n > 3 * n and me."}},
	{regexp.MustCompile(`>= [A-Z]+`), []string{">= 14", ">= 30", ">= n + 12", ">= 3 * n", "== 2 * n", ">= 40 - n", ">= 2 * n - 3", ">= n // 2 + 7", ">= 5 * n // 2"}},
	{regexp.MustCompile(`\+= 1`), []string{"+= 2", "+= 0", "+= int(n < 18)", "+= 1 + int(n > 18)"}},
	{regexp.MustCompile(`claim\(`), []string{"claim(n + ", "claim(max(n - 20, 0) + ", "claim(min(n - 4, 0) + ", "claim(-2 * n + "}},
	{regexp.MustCompile(`\bCW\b`), []string{"CCW", "(CW if n < 22 else CCW)"}},
}

func mutate(random *rand.Rand, text string) string {
	code := strings.Index(text, "def step")
	for {
		m := mutations[random.IntN(len(mutations))]
		if matches := m.match.FindAllStringIndex(text[code:], -1); len(matches) > 0 {
			at := matches[random.IntN(len(matches))]
			return text[:code+at[0]] + m.with[random.IntN(len(m.with))] + text[code+at[1]:]
		}
	}
}

func TestProvedMutantsHold(t *testing.T) {
	for path, c := range map[string]struct {
		mutants int
		cost
	}{
		twoPairs: {20, instant}, vision: {30, instant}, "testdata/tokens.star": {15, instant},
		"../../examples/cautious_walk.star": {15, instant},
		arithmetic + "position.star":        {10, instant}, arithmetic + "swing.star": {10, instant},
		pendulum: {12, minutes},
	} {
		t.Run(path, func(t *testing.T) {
			c.afford(t)
			if os.Getenv("BHCHECK_SLOW") != "" && c.cost == instant {
				c.mutants *= 10
			}
			random, verdicts := rand.New(rand.NewPCG(13, 0)), make(map[checker.Verdict]int)
			for range c.mutants {
				text := mutate(random, read(t, path))
				subject := open(t, save(t, "mutant.star", text))
				result := prove(t, subject, proof.Options{SearchStates: 1})
				verdicts[result.Verdict]++
				for n := 15; n <= 24 && result.Verdict == proof.Proved; n++ {
					if !holdsAt(t, subject.Info().Algorithm, n) {
						t.Fatalf("this is proved, and fails at n=%d:\n%s", n, text)
					}
				}
			}
			if t.Log(verdicts); verdicts[proof.Proved] == 0 || verdicts[proof.Proved] == c.mutants {
				t.Errorf("the mutants are all alike: %v", verdicts)
			}
		})
	}
}
