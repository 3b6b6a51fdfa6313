package proof_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
	"bhcheck/internal/proof"
	"bhcheck/state"
)

// pairsWith returns the path of two_pairs.star with more arguments of algorithm, and
// with a condition under which an agent makes a wrong claim.
func pairsWith(t *testing.T, arguments, wrong string) string {
	t.Helper()
	return edit(t, twoPairs, "algorithm(\n", "algorithm(\n"+arguments+"\n",
		"def step(me, view):\n", "def step(me, view):\n    if "+wrong+": return claim(0)\n")
}

const (
	scripts = "../catalog/scripts/"
	twins   = "testdata/twins.star"
)

func TestEveryModelIsProved(t *testing.T) {
	twoPebbles := edit(t, vision, `"vision"`, `"pebble", pebbles = 2`, "me.steps >= LIMIT", "view.carried < 2")
	listed := edit(t, vision, `"co-located"`, "lambda n: [[u, u] for u in range(n - 1, 0, -2) if u != 3] + [(n // 2, n // 2)]")
	for _, c := range []struct {
		name     string
		settings catalog.Settings
		from     int
		cost
	}{
		{name: "token-walk"}, {name: "emerging-pairs"}, {name: "emerging-pebble", from: 5}, {name: twins}, {name: twoPebbles},
		{name: "backward-cp"}, {name: listed},
		{name: "cautious-walk", settings: catalog.Settings{Overrides: state.Overrides{Success: state.SuccessOfAll}}},
		{name: "gather-locate", settings: catalog.Settings{Ring: state.Static, Overrides: state.Overrides{Orientation: state.Unoriented}}, cost: seconds},
		{name: "gather-locate-anonymous", cost: minutes},
	} {
		t.Run(filepath.Base(c.name), func(t *testing.T) {
			c.afford(t)
			subject, err := open(t, c.name).Info().Algorithm.At(7, c.settings)
			if err != nil {
				t.Fatal(err)
			}
			result := prove(t, subject, proof.Options{From: c.from})
			text, err := result.Certificate(t.Context(), "")
			if err != nil {
				t.Fatalf("%s: %v", result.Verdict, result.Stopped)
			}
			expect(t, true, string(text))
		})
	}
}

// Each script is wrong only in its model, and only from the size in place of LATE.
func TestModelsThatAreWrongOnLargeRings(t *testing.T) {
	const first = "def step(me, view):\n"
	for name, edits := range map[string][]string{
		"no orientation":   {twins, "if view.board_aligned", "if view.board_aligned or n >= LATE"},
		"lost contests":    {twins, "view.lost,", "view.lost and n < LATE,"},
		"no identifiers":   {scripts + "token_walk.star", "    knows_n = False,\n", "", "view.pebbles > 0", "view.pebbles > int(n >= LATE)"},
		"listed starts":    {vision, `"co-located"`, "lambda n: [[u, u + int(u == LATE)] for u in range(1, n - 1)]"},
		"two pebbles":      {vision, `"vision"`, `"pebble", pebbles = 2`, "me.steps >= LIMIT", "view.carried == 2 and n >= LATE"},
		"success of all":   {vision, "agents = 2", `agents = 3, success = "all"`, "not view.others", "1 not in [id for id, _ in view.peers] + [view.id]", first, first + "    if view.id == 2 and n >= LATE: return\n"},
		"an emerging hole": {scripts + "emerging_pairs.star", "    knows_n = False,\n", "", "me.id < 2 else", "me.id < 2 or n >= LATE else"},
	} {
		t.Run(name, func(t *testing.T) { wrongLate(t, edit(t, edits[0], edits[1:]...)) })
	}
}

// Here the items of a list affect each other, so that one cannot stand for all.
func TestStartsThatAreNotFollowed(t *testing.T) {
	for _, body := range []string{
		"all = []\n    for u in range(1, n): all.append([u, u])\n    return all",
		"nodes = [u for u in range(1, n - 1)]\n    return [[u, u + int(u > v + 999)] for u in nodes for v in nodes]",
		"seen = []\n    return [[u, u + len(seen) // 999] for u in range(1, n - 1) if not seen.append(u)]",
		"return [[1, 1 + len([u for u in range(n)]) // 999]]",
		"return [[1, 2 if [u for u in range(999, n)] else 1]]",
		"return [[1, 1 + int(bool(range(999, n)))]]",
		"return [[1, 1 + len({u: 0 for u in range(999, n)})]]",
	} {
		path := edit(t, vision, `"co-located"`, "starts", "algorithm(", "def starts(n):\n    "+body+"\nalgorithm(")
		result := prove(t, open(t, path), proof.Options{SearchStates: 1})
		if result.Verdict != checker.Incomplete || !strings.Contains(result.Stopped.Error(), "cannot follow") {
			t.Errorf("%s: %s: %v", body, result.Verdict, result.Stopped)
		}
	}
}

func TestOtherModelsAreRefused(t *testing.T) {
	const events = "algorithm(2, 'f2f', 'co-located', 'static', scheduler = %s)\ndef step(me, view): pass"
	for want, path := range map[string]string{
		"(more than 6 agents)":       save(t, "a.star", "algorithm(7, 'f2f', 'co-located')\ndef step(me, view): pass"),
		"(asynchronous)":             save(t, "a.star", fmt.Sprintf(events, "'asynchronous'")),
		"(asynchronous, FIFO links)": save(t, "a.star", fmt.Sprintf(events, "'fifo'")),

		"at n=5: prove does not handle":  edit(t, vision, `"static"`, `"static", scheduler = "fifo" if n == 5 else "synchronous"`),
		"at n=12: prove does not handle": edit(t, vision, `"static"`, `"static", scheduler = "fifo" if n > 11 else "synchronous"`),
	} {
		if result, err := proof.Prove(t.Context(), open(t, path), proof.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %+v, %v; want %s", result, err, want)
		}
	}
}

func TestModelMustBeTheSameOnLargeRings(t *testing.T) {
	for _, path := range []string{
		pairsWith(t, "hole = 'emerging' if n > 5000 else 'fixed',", "False"),
		pairsWith(t, "identifiers = n < 5000,", "False"),
		pairsWith(t, "pebbles = max(1, n - 5000),", "False"),
	} {
		result := prove(t, open(t, path), proof.Options{SearchStates: 1})
		if result.Verdict != checker.Incomplete || !strings.Contains(result.Stopped.Error(), "cannot follow a comparison with n") {
			t.Errorf("%s: %s: %v", read(t, path), result.Verdict, result.Stopped)
		}
	}
}

func TestUnknownSizeAndCommonFramesAreProved(t *testing.T) {
	path := pairsWith(t, "knows_n = False,", "False in view.aligned")
	if result := prove(t, open(t, path), proof.Options{}); result.Verdict != proof.Proved {
		t.Errorf("%s: %v", result.Verdict, result.Stopped)
	}
}
