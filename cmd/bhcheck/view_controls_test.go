package main

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"bhcheck/internal/testenv"
)

func TestViewKeepsItsPlaceInTheAddress(t *testing.T) {
	b := openViewer(t, "-n", "6")
	b.ClickPath(`[data-edge="2"] .wire`)
	b.Await("#moment", "After round 1, with edge 2 missing")
	b.ClickPath(`[data-edge="4"] .wire`)
	b.Await("#moment", "After round 2, with edge 4 missing")
	b.Press(kb.ArrowRight + "h")
	b.Click("#zoom")
	scenario, link := saveAndRun(t, b), b.Eval("location.href")

	for _, open := range [][]chromedp.Action[chromedp.Void]{{chromedp.Reload()}, {chromedp.Navigate("about:blank"), chromedp.Navigate(link)}} {
		b.Do(open...)
		b.Await("#moment", "After round 3,")
		b.AwaitTrue(`document.querySelector("#hide").checked && document.querySelector("#zoom").checked`)
		if again := saveAndRun(t, b); again != scenario {
			t.Errorf("the run\n%s\nhas become\n%s", scenario, again)
		}
	}
	b.ClickPath(`[data-edge="1"] .wire`)
	b.Await("#moment", "After round 4, with edge 1 missing")
	b.Eval("history.back()")
	b.Await("#moment", "After round 3,")
	b.Eval("history.forward()")
	b.Await("#moment", "After round 4, with edge 1 missing")
	wantQuietConsole(t, b)

	b.Eval(`location.hash = location.hash.replace(/(run=.{20})[^&]*/, "$1")`)
	b.Await("#stale", "The link is damaged")
}

func TestViewByKeyboard(t *testing.T) {
	b := openViewer(t, "-n", "6")
	b.TabTo("#export summary")
	b.Press(kb.Enter + kb.Tab + kb.Tab + kb.Enter)
	b.Download("run.svg")
	b.Press(kb.ArrowRight)
	b.Await("#moment", "After round 1,")

	b.TabTo("#round")
	b.Press("3" + kb.Enter + kb.ArrowRight)
	b.Await("#moment", "After round 4,")

	b.TabTo(`[data-edge="1"]`)
	b.Press(kb.ArrowDown + kb.Enter)
	b.Await("#moment", "After round 5, with edge 2 missing")
	b.Press(" ")
	b.Await("#moment", "After round 6, with edge 2 missing")

	b.TabTo("#hold")
	b.Press(kb.ArrowDown + kb.ArrowDown)
	b.Await("#options", "cut edge")
	b.TabTo("#options button:last-child")
	b.Screenshot("keyboard")
	b.Press(kb.Enter)
	b.Await("#moment", "After round 7,")
	b.AwaitTrue(`document.activeElement.matches("#options button")`)
	wantSaved(t, b, `"from": 7, "to": 26}`)

	url, stop := startViewer(t, "--algorithm", "divide", "-n", "5")
	defer stop()
	b.Do(chromedp.Navigate(url))
	b.TabTo(`[data-agent="1"]`)
	for _, event := range []string{"1", "2"} {
		b.Press(kb.Enter)
		b.Await("#moment", "After event "+event+", the turn of a1")
	}
}

func TestViewTakesADoubleClickForOne(t *testing.T) {
	b := openViewer(t, "-n", "6")
	b.Await("#options", "whole ring")
	b.DoubleClick("#options button", "true")
	b.Await("#options-note", "Round 2: ")
	b.DoubleClick("#options button", `document.querySelector("#options-note").textContent.startsWith("Round 3: ")`)
	b.Press("u") // it waits for all that was asked before
	b.Await("#moment", "After round 1,")
}

func TestViewFollowsTheAgents(t *testing.T) {
	b := openViewer(t, "--algorithm", "cautious-walk", "-n", "200")
	for _, round := range []string{"200", "500", "20"} {
		b.Set("#round", round)
		b.AwaitTrue(`(() => {
			const node = document.querySelector("article span").textContent.match(/\d+/)[0];
			const labels = [...document.querySelectorAll("#axis text")];
			const { x } = labels.find((label) => label.textContent === String(5 * Math.round(node / 5))).getBoundingClientRect();
			const { left, right } = document.querySelector("#scroller").getBoundingClientRect();
			return left < x && x < right;
		})()`)
	}
	b.Screenshot("wide")

	url, stop := startViewer(t, "--algorithm", "one-each", "-n", "13", "--scheduler", "asynchronous")
	defer stop()
	b.Do(chromedp.Navigate(url))
	for _, event := range []string{"12", "1", "7"} {
		b.Set("#round", event)
		wantInView(t, b, "article.actor h3", "#agents")
	}
	b.Screenshot("twelve")
}

func wantInView(t *testing.T, b *testenv.Browser, selector, box string) {
	t.Helper()
	b.AwaitTrue(`(([inner, outer]) => inner.top >= outer.top && inner.bottom <= Math.min(outer.bottom, innerHeight))(
		["` + selector + `", "` + box + `"].map((selector) => document.querySelector(selector).getBoundingClientRect()))`)
}

func TestViewSpeaksOfItsOwnForm(t *testing.T) {
	b := openViewer(t)
	openSetup(b)
	b.Set("[name=scheduler]", "asynchronous")
	b.Click("#start")
	if b.Await("#setup-problem", "set Ring to static"); strings.Contains(b.Text("#setup-problem"), "--") {
		t.Errorf("the form names a flag: %s", b.Text("#setup-problem"))
	}
}
