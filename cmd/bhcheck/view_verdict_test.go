package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"bhcheck/internal/testenv"
)

// In stride one agent walks up to the hole from a known node, and claims it.
const stride = `
algorithm(agents = 1, communication = "f2f", starts = lambda n: [[2]], ring = "static")
memory(steps = 0, note = "a=1, b", sure = False)

def step(me, view):
    if me.steps == 0:
        advance(me)
    else:
        me.sure = True
        claim(CCW)

def advance(me):
    me.steps += 1
    me.note = "a=1, b"
    move(CCW)
`

const restless = `
invariant("stays-put", lambda before, after: "it moves", when = lambda act: act.before.steps == 0)
`

func colourOf(b *testenv.Browser, selector string) string {
	return b.Eval(`getComputedStyle(document.querySelector("` + selector + `")).color`)
}

func TestViewOpensWithWhatCheckSaid(t *testing.T) {
	b, said := testenv.NewBrowser(t), regexp.MustCompile(`(?m)^(\S+ is violated: |The adversary can repeat ).*`)
	for name, check := range map[string][]string{
		"round-bound": {"-n", "5", "--max-rounds", "100"},
		"move-bound":  {"-n", "5", "--max-moves", "4n"},
		"declared":    {writeScript(t, strings.Replace(stride, "agents = 1,", `agents = 1, max_rounds = "1",`, 1)), "-n", "4"},
		"unbounded":   {writeScript(t, pacing), "-n", "4"},
		"invariant":   {writeScript(t, strings.Replace(stride, "claim(CCW)", "claim(CW)", 1)+restless), "-n", "4"},
		"loop":        {"-n", "6", "--set", "variant=keep-pebble", "--property", "termination"},
		"safety":      {"-n", "4", "--set", "variant=keep-pebble", "--property", "safety"},
	} {
		path := filepath.Join(t.TempDir(), "trace.json")
		want := said.FindString(outputOf(t, append([]string{"check", "--trace", path}, check...)...))
		url, stop := startViewer(t, path)
		b.Do(chromedp.Navigate(url))
		if got := b.Text("#verdict p"); want == "" || !strings.HasSuffix(got, want) {
			t.Errorf("%s: the page opens with %q, and check said %q", name, got, want)
		}
		if got, bad := colourOf(b, "#verdict button"), colourOf(b, "#problem"); got != bad {
			t.Errorf("%s: the verdict is in %s, and failure is in %s", name, got, bad)
		}
		b.Click("#verdict button")
		b.Await("#moment", "After ")
		awaitOptions(b)
		b.Screenshot(name)
		saveAndRun(t, b)
		b.Do(chromedp.Navigate("about:blank"))
		stop()
	}
}

func TestViewJudgesEachRunAfresh(t *testing.T) {
	b := openViewer(t, traceOf(t, "-n", "5", "--max-rounds", "152"))
	b.Await("#verdict", "takes 153 rounds, and the bound is 152")
	b.Await("#options", "whole ring")
	b.Click("#options button")
	b.Await("#verdict[data-outcome=solved]", "solved")
	b.Press("u")
	b.Await("#verdict[data-outcome=failure]", "round-bound is violated")

	// In the edited script agent 0 stays, so its events no longer have moves.
	script := writeScript(t, pacing)
	url, stop := startViewer(t, traceOf(t, script, "-n", "4"))
	defer stop()
	b.Do(chromedp.Navigate(url))
	b.Await("#verdict", "The moves are unbounded")
	rewrite(t, script, strings.Replace(pacing, "move(me.way)", "stay()", 1))
	b.Await("#verdict[data-outcome=solved]", "solved")
}

func rewrite(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestViewShowsTheScriptAndItsMemories(t *testing.T) {
	const underlined = `[...document.querySelectorAll("article code b")].map((b) => b.textContent)`
	b := openViewer(t, "--algorithm", writeScript(t, stride), "-n", "4")
	for _, round := range []struct{ place, line, changed string }{
		{"advance:15", "move(CCW)", "steps=1"},
		{"step:10", "claim(CCW)", "sure=True"},
	} {
		b.Click("#forward")
		b.Await("#places", round.place)
		b.Await("#listing li:has(.a0)", round.line)
		if got := b.Eval(underlined); got != round.changed {
			t.Errorf("at %s the card underlines %q, want %q", round.place, got, round.changed)
		}
	}
}

func TestViewShowsTheMemoryAfterADeath(t *testing.T) {
	b := openViewer(t, "--algorithm", writeScript(t, strings.Replace(stride, "[[2]]", "[[1]]", 1)), "-n", "4")
	b.Click("#forward")
	b.Await("article", "DIES")
	b.Await("article code", "{steps=1, ")
}

// A role's name may have any number of words, which once shifted all the fields after it.
func TestViewComparesFieldsByName(t *testing.T) {
	b := openViewer(t, traceOf(t, "-n", "8"))
	wrong := b.Eval(`(() => {
		const fields = (card) => new Set(card.querySelector("code")?.textContent.slice(1, -1).split(/ (?=\w+:)/));
		const wrong = [];
		for (let before = [], round = 0; round <= 330; round++, document.querySelector("#forward").click()) {
			const cards = [...document.querySelectorAll("article")];
			cards.forEach((card, id) => {
				const changed = [...fields(card)].filter((field) => round > 0 && !before[id].has(field));
				if (String(changed) !== String([...card.querySelectorAll("code b")].map((b) => b.textContent))) wrong.push(round);
			});
			before = cards.map(fields);
		}
		return wrong;
	})()`)
	if b.Await("#moment", "After round 331,"); wrong != "" {
		t.Errorf("the wrong fields are underlined in rounds %s", wrong)
	}
}

func TestViewFollowsEdits(t *testing.T) {
	script := writeScript(t, stride)
	b := openViewer(t, "--algorithm", script, "-n", "4")
	b.Click("#forward")
	rewrite(t, script, strings.Replace(stride, "claim(CCW)", "claim(CW)", 1))
	b.Await("#verdict", "safety is violated")
	b.Await("#listing", "claim(CW)")
	b.Await("#moment", "After round 1")

	rewrite(t, script, stride+"def (")
	b.Await("#stale", "mine.star:16:")
	b.Do(chromedp.Reload())
	b.Await("#stale", "What follows is an earlier run")
	b.Screenshot("broken")

	rewrite(t, script, strings.NewReplacer("agents = 1", "agents = 2", "[[2]]", "[[2, 2]]").Replace(stride))
	b.Await("#warnings", "this is a new run")
	b.Await("#roster", "a1")

	rewrite(t, script, stride)
	b.Do(chromedp.Reload())
	b.Await("#verdict", "solved")
	b.AwaitTrue(`document.querySelector("#stale").hidden`)
}
