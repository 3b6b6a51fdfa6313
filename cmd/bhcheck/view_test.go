package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"bhcheck/internal/testenv"
)

// outputOf runs a command that must accept its input.
func outputOf(tb testing.TB, args ...string) string {
	tb.Helper()
	var stdout, stderr strings.Builder
	if code := execute(tb.Context(), args, nil, &stdout, &stderr); code > exitViolated {
		tb.Fatalf("bhcheck %v exits %d: %s", args, code, &stderr)
	}
	return strings.TrimSpace(stdout.String())
}

// traceOf returns the path of the scenario that a check saves.
func traceOf(tb testing.TB, args ...string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "trace.json")
	outputOf(tb, append([]string{"check", "--trace", path}, args...)...)
	return path
}

// startViewer runs bhcheck view, and returns its address and a way to interrupt it.
func startViewer(tb testing.TB, args ...string) (url string, stop func()) {
	tb.Helper()
	ctx, interrupt := context.WithCancel(context.Background())
	stdout, pipe := io.Pipe()
	var stderr strings.Builder
	exit := make(chan int, 1)
	go func() {
		exit <- execute(ctx, append([]string{"view", "--no-open"}, args...), nil, pipe, &stderr)
		pipe.Close()
	}()
	stop = func() {
		if interrupt(); <-exit != exitHolds {
			tb.Errorf("bhcheck view failed: %s", &stderr)
		}
	}
	url, _ = bufio.NewReader(stdout).ReadString('\n')
	if !strings.HasPrefix(url, "http://127.0.0.1:") {
		stop()
		tb.Fatalf("bhcheck view prints %q, want an address on loopback", url)
	}
	return strings.TrimSpace(url), stop
}

func openViewer(t *testing.T, args ...string) *testenv.Browser {
	t.Helper()
	b := testenv.NewBrowser(t)
	url, stop := startViewer(t, args...)
	t.Cleanup(stop)
	b.Do(chromedp.Navigate(url))
	b.Await("#moment", "The start")
	return b
}

// saveAndRun saves the run on show, and compares the page's verdict with that of bhcheck run.
func saveAndRun(t *testing.T, b *testenv.Browser) (scenario string) {
	t.Helper()
	b.Click("#save")
	path := b.Download("scenario.json")
	page := b.Text("#verdict")
	for line := range strings.Lines(outputOf(t, "run", "--quiet", path)) {
		// The page names the property that an outcome fails.
		if !strings.Contains(page, strings.TrimPrefix(strings.TrimPrefix(strings.TrimSpace(line), "wrong-claim"), "never-solved")) {
			t.Errorf("the page says %q, and run says %q", page, line)
		}
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func openSetup(b *testenv.Browser) {
	b.Click("#new-run")
	b.Await("#setup[open]", "The model")
}

func wantQuietConsole(t *testing.T, b *testenv.Browser) {
	t.Helper()
	if _, problems := b.Log(); problems != nil {
		t.Errorf("the console shows %q", problems)
	}
}

func TestViewStepsAndBranches(t *testing.T) {
	const path = "testdata/wrong-claim.json"
	b := openViewer(t, path)
	b.Await("#verdict", "safety is violated: in round 34")

	story := outputOf(t, "run", path)
	b.Click("#forward")
	first := b.Text("#agents")
	for round := 2; round <= 3; round++ {
		b.Do(chromedp.KeyEvent(kb.ArrowRight))
		b.Await("#moment", fmt.Sprintf("After round %d,", round))
		_, told, _ := strings.Cut(story, fmt.Sprintf("\nround %d:", round))
		told, _, _ = strings.Cut(told, "\nround")
		if deed := b.Text("article dd:nth-of-type(2)"); !strings.Contains(told, deed) {
			t.Errorf("in round %d the page says %q, and run says %q", round, deed, told)
		}
	}
	b.Click("#back")
	b.Do(chromedp.KeyEvent(kb.ArrowLeft))
	if again := b.Text("#agents"); again != first {
		t.Errorf("stepping back shows %q, want %q", again, first)
	}

	b.Set("#hold", "5")
	b.ClickPath(`[data-edge="2"] .wire`)
	b.Await("#moment", "After round 2, with edge 2 missing")
	if scenario := saveAndRun(t, b); !strings.Contains(scenario, `"to": 6}`+"\n  ]") {
		t.Errorf("the branch does not end with edge 2 missing through round 6:\n%s", scenario)
	}
	b.Click("#undo")
	b.Await("#verdict", "safety is violated: in round 34")
	b.Await("#moment", "After round 1,")
	wantQuietConsole(t, b)
}

func TestViewPlaysTheAdversary(t *testing.T) {
	b := openViewer(t)
	openSetup(b)
	b.Set("[name=n]", "6")
	b.Set("[name=starts]", "1, 2, 3")
	b.Set("[name=schedule]", "edge 1 absent from 2\nedge 3 absent from 5")
	b.Click("#start")
	b.Await("#setup-problem", "edge 1 (line 1) and edge 3 (line 2) are both missing in round 5")
	b.Set("[name=schedule]", "EDGE 1 absent from 2 to 9")
	b.Click("#start")
	b.Await("#title", "gather-locate, n=6")
	if scenario := saveAndRun(t, b); !strings.Contains(scenario, `{"edge": 1, "from": 2, "to": 9}`) {
		t.Errorf("the typed schedule is not in\n%s", scenario)
	}

	b.Await("#options .worst", "215 rounds")
	b.Click("#worst")
	b.Await("#verdict", "in 215 rounds")
	saveAndRun(t, b)
	b.Await("#options", "cut edge 2")
	b.Click("#options button:last-child")
	b.Await("#moment", "After round 1, with edge 3 missing")

	openSetup(b)
	b.Set("[name=adversary]", "fixed")
	b.Set("[name=argument]", "4")
	b.Click("#start")
	b.Await("#moment", "The start")
	saveAndRun(t, b)
	if page, run := b.Text("#verdict"), outputOf(t, "run", "-q", "-n", "6", "--starts", "1,2,3", "--adversary", "fixed:4"); page != run {
		t.Errorf("against fixed:4 the page says %q, and run says %q", page, run)
	}

	b.Click("#export summary")
	b.Click(`#export [value="run.itf.json"]`)
	if data, err := os.ReadFile(b.Download("run.itf.json")); err != nil || !json.Valid(data) {
		t.Errorf("the exported trace is %.80q, %v", data, err)
	}
}

// A script's agents compete for a whiteboard, and one of them then breaks a rule.
func TestViewPlaysAScript(t *testing.T) {
	script := filepath.Join(t.TempDir(), "a_b%.star")
	err := os.WriteFile(script, []byte(`
algorithm(agents = 2, communication = "whiteboard", starts = "co-located")
memory(wrote = False)

def message(me):
    return "</script>"

def step(me, view):
    if not me.wrote:
        write(view.id + 1)
        me.wrote = True
    elif view.whiteboard == 2:
        take()
    else:
        claim(-1)
`), 0o666)
	if err != nil {
		t.Fatal(err)
	}
	b := openViewer(t, "--algorithm", script, "-n", "5", "--told-n", "6", "--ring", "static")
	b.Await("#title", "a_b%.star, static ring, n=5, told a size of 6")
	b.Await("#options", "next round2 rounds, 0 movesnext round, a1 firstan agent breaks a rule")
	b.Click("#options .worst")
	b.Await("#verdict", "uses a pebble in the whiteboard model")
	b.Await("#agents", "a0 (</script>) loses the whiteboard")
	b.Await("#ring", "whiteboard: 2")
	b.Click("#undo")
	b.Await("#verdict", "solved")
	if scenario := saveAndRun(t, b); !strings.Contains(scenario, `"told_n": 6`) {
		t.Errorf("the size that agents are told is lost from\n%s", scenario)
	}
	wantQuietConsole(t, b)
}

func TestViewReplaysFromAFile(t *testing.T) {
	b := testenv.NewBrowser(t)
	page := filepath.Join(t.TempDir(), "run.html")
	outputOf(t, "view", traceOf(t, "-n", "6"), "-o", page)
	b.Do(chromedp.Navigate("file://" + page))
	b.Await("#verdict", "in 215 rounds")

	var events []string
	for range 40 {
		b.Do(chromedp.KeyEvent("n"))
		events = append(events, b.Text("#events"))
	}
	for _, want := range []string{"Round 37: Phase 2", "Round 181: Phase 3", " dies", "Round 215: "} {
		if !strings.Contains(strings.Join(events, "\n"), want) {
			t.Errorf("no jump leads to %q among %q", want, slices.Compact(events))
		}
	}
	b.Set("#scrubber", "100")
	b.Await("#agents", "Clock:100")
	b.Set("#speed", "60")
	b.Click("#play")
	b.Await("#moment", "After round 215,")
	b.Click("#tracks")
	if round := b.Eval(`document.querySelector("#round").value`); round == "215" {
		t.Error("a click on the diagram does not move the cursor")
	}

	b.Do(chromedp.KeyEvent("h"))
	if shown := b.Eval(`[...document.querySelectorAll(".black-hole, #tracks .hole, #verdict")].map((e) => getComputedStyle(e).visibility)`); shown != "hidden,hidden,hidden" {
		t.Errorf("the hidden black hole is %s", shown)
	}
	saveAndRun(t, b)
	if requests, _ := b.Log(); !slices.Equal(requests, []string{"file://" + page}) {
		t.Errorf("the page requests %q", requests)
	}
	wantQuietConsole(t, b)
}

// BenchmarkView opens the longest run at n=30, from the start of the command to the
// first painted frame, and then drags the scrubber over it, a step each frame.
func BenchmarkView(b *testing.B) {
	const painted = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
	tab, path := testenv.NewBrowser(b), traceOf(b, "-n", "30", "--property", "termination")
	for b.Loop() {
		url, stop := startViewer(b, path)
		tab.Do(chromedp.Navigate(url))
		tab.Await("#rounds", "of 4703")
		tab.Eval(painted)
		stop()
	}
	rate, err := strconv.ParseFloat(tab.Eval(`(async () => {
		const [scrubber, frames, start] = [document.querySelector("#scrubber"), 300, performance.now()];
		for (let i = 1; i <= frames; i++) {
			scrubber.value = (scrubber.max * i) / frames;
			scrubber.dispatchEvent(new Event("input"));
			await `+painted+`;
		}
		return (1000 * frames) / (performance.now() - start);
	})()`), 64)
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(rate, "frames/s")
}
