package main

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"bhcheck/internal/testenv"
)

// In pacing, agent 0 walks to and fro forever, and agent 1 does what its parameter says.
const pacing = `
algorithm(agents = 2, communication = "vision", starts = lambda n: [[1, 1]], ring = "static", scheduler = "asynchronous")
CLAIMS = param("claims", "1", "whether agent 1 makes its claim")
memory(way = CW)

def step(me, view):
    if view.id == 0:
        move(me.way)
        me.way = -me.way
    elif CLAIMS:
        claim(CCW)
`

// In auction twelve agents write, and only if the last one wins is their claim wrong.
const auction = `
algorithm(agents = 12, communication = "whiteboard", starts = lambda n: [[1] * 12], ring = "static")

def step(me, view):
    if view.whiteboard == 0:
        write(view.id + 1)
    else:
        claim(CW if view.whiteboard == 12 else CCW)
`

// A sight is a text that the page shows in an element, at some round.
type sight struct{ round, selector, text string }

func TestViewShowsEachModel(t *testing.T) {
	const walk = "../../examples/cautious_walk.star"
	b, pacing := testenv.NewBrowser(t), writeScript(t, pacing)
	for _, c := range []struct {
		name    string
		check   []string
		verdict string
		sights  []sight
	}{
		{"token-walk", []string{"token-walk", "-n", "6"}, "in 13 rounds", []sight{
			{"0", "#key", "its clockwise"}, {"0", "#roster", "flipped"}, {"1", "#agents", "(its clockwise)"},
		}},
		{"divide", []string{"divide", "-n", "6"}, "node 0, in 27 moves", []sight{
			{"0", "#axis", "event"}, {"1", "#unit", "Event"}, {"1", "#ring .actor", "in transit"}, {"1", "article.actor", "leaves node"},
			{"0", "#tracks", "board 4: 131074"}, {"99", "#boards", "131072 at node 3"},
		}},
		{"ping-pong", []string{"ping-pong", "-n", "6"}, "node 0, in 27 moves", []sight{
			{"0", "#title", "FIFO links"}, {"1", "#ring .actor", "in transit"},
		}},
		{"one-each", []string{"one-each", "-n", "13"}, "in 23 rounds", []sight{
			{"0", "#key", "a11"}, {"0", "#ring .a11", "a11"},
		}},
		{"emerging-pairs", []string{"emerging-pairs", "-n", "6"}, "and all agents end, in 15 rounds", []sight{
			{"99", "#ring .black-hole", "BH"}, {"0", "#ring .black-hole", "dormant"}, {"0", "#tracks", "the hole wakes"},
			{"0", "#roster", "a0says 0"}, {"0", "#options", "next round"},
		}},
		{"emerging-pebble", []string{"emerging-pebble", "-n", "6"}, "moves after the hole wakes in round", []sight{
			{"1", "#key", "dormant hole"},
		}},
		{"unoriented", []string{"gather-locate", "-n", "4", "--orientation", "none", "--property", "safety"}, "safety is violated: in round 6", []sight{
			{"5", "#ring", "′"}, {"5", "#agents", "edge in its own frame"},
		}},
		{"asynchronous", []string{walk, "-n", "4", "--scheduler", "asynchronous", "--property", "safety"}, "safety is violated: in event 4", []sight{
			{"4", "#moment", "After event 4, the turn of a0"}, {"4", "#events", "Event 4: a0 claims"},
		}},
		{"emerging", []string{walk, "-n", "5", "--hole", "emerging"}, "no agent is active", []sight{
			{"99", "#moment", "the hole wakes"}, {"99", "#agents", "DIES as the hole wakes"},
		}},
		{"fair-lasso", []string{pacing, "-n", "4", "--set", "claims=0"}, "The run is fair", []sight{
			{"1", "#tracks", "repeats from here"},
		}},
		{"unbounded", []string{pacing, "-n", "4"}, "solved: agent 1", []sight{
			{"1", "#options", "turn of a0any number of moves"},
		}},
	} {
		t.Log(c.name)
		url, stop := startViewer(t, traceOf(t, c.check...))
		b.Do(chromedp.Navigate(url))
		b.Await("#verdict", c.verdict)
		for _, s := range c.sights {
			b.Set("#round", s.round)
			b.Await(s.selector, s.text)
		}
		awaitOptions(b)
		b.Screenshot(c.name)
		saveAndRun(t, b)
		wantQuietConsole(t, b)
		b.Do(chromedp.Navigate("about:blank"))
		stop()
	}
}

// awaitOptions waits until the choices are weighed, or there are none.
func awaitOptions(b *testenv.Browser) { b.Await("#options-note", ".") }

func wantSaved(t *testing.T, b *testenv.Browser, fields ...string) {
	t.Helper()
	scenario := saveAndRun(t, b)
	for _, field := range fields {
		if !strings.Contains(scenario, field) {
			t.Errorf("%s is not in\n%s", field, scenario)
		}
	}
	wantQuietConsole(t, b)
}

func TestViewPlaysTurns(t *testing.T) {
	b := openViewer(t, "--algorithm", "divide", "-n", "5", "--starts", "2,2")
	b.Click(`[data-agent="1"]`)
	b.Await("#moment", "After event 1, the turn of a1")
	b.Await("#agents", "in transit, 2 → 1")
	b.Await("#options-note", "Event 2: the exact worst case")
	if options := b.Text("#options"); strings.Contains(options, "rounds") {
		t.Errorf("events have a cost in rounds: %q", options)
	}
	b.Click("#options button:last-child")
	b.Await("article.actor", "a1 arrives at node 1")
	wantSaved(t, b, `"turns": [1, 1]`)

	b.Await("#options .worst", " moves")
	promised := b.Text("#options .worst .secret")
	b.Click("#worst")
	b.Await("#verdict", "in "+promised)
	wantSaved(t, b, `"turns": [1, 1, `)
}

func TestViewKeepsAQueueInOrder(t *testing.T) {
	b := openViewer(t, "--algorithm", "one-each", "-n", "6", "--starts", "2,2,2,2,2")
	openSetup(b)
	b.Set("[name=scheduler]", "fifo")
	b.Set("[name=turns]", "3 1 2")
	b.Click("#start")
	b.Await("#title", "FIFO links")
	b.Set("#round", "3")
	b.Await("#ring .a2.queued", "in transit, 2 ahead")
	b.Await("article.actor", "in transit, 2 → 3, 2 ahead")
	b.Screenshot("queue")

	b.Click(`[data-agent="2"]`) // which cannot have a turn
	b.Click(`[data-agent="3"]`)
	b.Await("#moment", "After event 4, the turn of a3")
	b.Await("article.actor", "arrives at node 3, leaves node 3 for node 4")
	b.Await("#ring .a2.queued", "in transit, 1 ahead")
	b.Await("#options-note", "Event 5: the exact worst case")
	if options := b.Text("#options"); strings.Contains(options, "a2") || !strings.Contains(options, "turn of a1") {
		t.Errorf("a1 is first on the link and a2 is behind it, and the choices are %q", options)
	}
	wantSaved(t, b, `"format": 3`, `"scheduler": "fifo"`, `"turns": [3, 1, 2, 3]`)
}

func TestViewPlaysUnboundedMoves(t *testing.T) {
	b := openViewer(t, "--algorithm", writeScript(t, pacing), "-n", "4")
	b.Await("#options", "turn of a0any number of movesturn of a10 moves")
	b.Click("#worst")
	b.Await("#verdict", "The moves are unbounded. The adversary can repeat events ")
	wantQuietConsole(t, b)
}

func TestViewWakesTheHole(t *testing.T) {
	b := openViewer(t, "--algorithm", "emerging-pairs", "-n", "6")
	b.Await("#verdict", "never-wakes")
	b.Await("#options .worst", "15 rounds")
	b.Click("#worst")
	b.Await("#verdict", "in 15 rounds")

	b.Await("#options", "next round, wake")
	b.Click("#options button:first-child")
	b.Await("#verdict", "never-wakes")
	b.Click("#wake")
	b.Await("#moment", "After round 2; the hole wakes")
	wantSaved(t, b, `"wake": 2`)
	if b.Eval(`document.querySelector("#wake").disabled`) != "true" {
		t.Error("a hole that has woken can be woken again")
	}
}

func TestViewSettlesAContestOfTwelve(t *testing.T) {
	b := openViewer(t, "--algorithm", writeScript(t, auction), "-n", "5")
	b.Await("#options .worst", "next round, a11 firsta wrong claim")
	b.Screenshot("contest")
	b.Click("#options .worst")
	b.Await("#verdict", "safety is violated")
	wantSaved(t, b, `{"round": 1, "agents": [11]}`)
}

func TestViewSetsUpAnotherModel(t *testing.T) {
	b := openViewer(t, "-n", "6")
	openSetup(b)
	for _, field := range [][2]string{
		{"algorithm", "one-each"}, {"orientation", "none"}, {"scheduler", "asynchronous"}, {"hole", "emerging"}, {"success", "all"},
		{"flipped", "1, 3"}, {"turns", "3 2 1"}, {"wake", "4"},
	} {
		b.Set("[name="+field[0]+"]", field[1])
	}
	b.Click("#start")
	b.Await("#title", "no orientation, asynchronous, emerging hole, success of all")
	b.Set("#round", "5")
	awaitOptions(b)
	b.Screenshot("combined")
	model := []string{`"orientation": "none"`, `"scheduler": "asynchronous"`, `"hole": "emerging"`, `"success": "all"`, `"flipped": [1, 3]`}
	wantSaved(t, b, append(model, `"wake": 4`, `"turns": [3, 2, 1]`)...)

	b.Click(`[data-agent="1"]`)
	b.Await("#moment", "After event 6, the turn of a1")
	wantSaved(t, b, append(model, `"wake": 4`, `"turns": [3, 2, 1, 3, 4, 1]`)...)

	openSetup(b)
	b.Set("[name=ring]", "dynamic")
	b.Click("#start")
	b.Await("#setup-problem", "the asynchronous scheduler needs a static ring")
	b.Screenshot("setup")
	b.Set("[name=scheduler]", "")
	b.Set("[name=adversary]", "lower-bound")
	b.Click("#start")
	b.Await("#setup-problem", "does not handle this model")
}
