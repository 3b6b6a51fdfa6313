package main

import (
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"bhcheck/internal/testenv"
)

// playgroundFiles returns the folder that make playground has written.
func playgroundFiles(tb testing.TB) fs.FS {
	tb.Helper()
	dir := os.Getenv("BHCHECK_PLAYGROUND")
	if dir == "" {
		testenv.Lacks(tb, "the playground is not built; make playground-test does that")
	}
	return os.DirFS(dir)
}

// servePlayground returns the address of the page, in a folder of a host that knows nothing of it.
func servePlayground(tb testing.TB) string {
	tb.Helper()
	server := httptest.NewServer(http.StripPrefix("/course/", http.FileServerFS(playgroundFiles(tb))))
	tb.Cleanup(server.Close)
	return server.URL + "/course/"
}

func openPlayground(tb testing.TB) (b *testenv.Browser, url string) {
	tb.Helper()
	url, b = servePlayground(tb), testenv.NewBrowser(tb)
	b.Open(url)
	b.Await("#editor", "algorithm(")
	return b, url
}

// paste replaces the text in the editor.
func paste(tab *testenv.Tab, text string) {
	tab.Eval(`((editor) => {
		editor.focus();
		editor.dispatchEvent(new KeyboardEvent("keydown", { key: "a", ctrlKey: true, bubbles: true, cancelable: true }));
		const clipboardData = { getData: () => ` + testenv.Quote(text) + ` };
		editor.dispatchEvent(Object.assign(new Event("paste", { bubbles: true, cancelable: true }), { clipboardData }));
	})(document.querySelector(".cm-content"))`)
}

func pick(tab *testenv.Tab, script string) {
	tab.Eval(`((menu) => {
		menu.selectedIndex = [...menu.options].findIndex(({ text }) => (text + " ").startsWith(` + testenv.Quote(script+" ") + `));
		menu.dispatchEvent(new Event("change"));
	})(document.querySelector("#scripts"))`)
	tab.AwaitTrue(`document.querySelector("#name").value === ` + testenv.Quote(script))
}

func field(name string) string { return "#settings [name=" + name + "]" }

func awaitEnd(tab *testenv.Tab) { tab.Await("#status", " after ") }

func TestPlaygroundIsSmall(t *testing.T) {
	files := playgroundFiles(t)
	var compressed strings.Builder
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, readErr := fs.ReadFile(files, name)
		w := gzip.NewWriter(&compressed)
		_, err = w.Write(data)
		return errors.Join(readErr, err, w.Close())
	})
	if size := float64(compressed.Len()) / (1 << 20); err != nil || size > 8 {
		t.Errorf("the files take %.1f MiB compressed (%v), want at most 8", size, err)
	}
}

func TestPlaygroundMarksLines(t *testing.T) {
	b, _ := openPlayground(t)
	const marked = `document.querySelector(".cm-lintRange-%s")?.closest(".cm-line").textContent.includes("%s")`
	awaitMark := func(severity, line string) { b.AwaitTrue(fmt.Sprintf(marked, severity, line)) }

	paste(&b.Tab, strings.Replace(stride, "advance(me)", "advnce(me)", 1))
	b.Await("#notes", "Line 7: undefined: advnce")
	awaitMark("error", "advnce(me)")
	b.Screenshot("error")

	paste(&b.Tab, stride+"\nLAPS = n ^ 2\n")
	b.Await("#notes", "Line 17: ^ is XOR")
	awaitMark("warning", "LAPS")

	// Only a run meets this one.
	paste(&b.Tab, strings.Replace(stride, "me.sure = True", `print("<b>here"); me.shure = True`, 1))
	b.Click("#check")
	b.Await("#headline", "error")
	b.Await("#printed", "<b>here")
	awaitMark("error", "me.shure")
	b.Screenshot("fault")
	b.Click("#results .primary")
	b.Await("#verdict", `unknown memory field "shure"`)

	b.Click("#to-workbench")
	pick(&b.Tab, "gather-locate")
	b.Set(field("scheduler"), "asynchronous")
	b.Await("#notes", "set Ring to static")
	wantQuietConsole(t, b)
}

func TestPlaygroundShowsTheWorstCase(t *testing.T) {
	b, url := openPlayground(t)
	b.Screenshot("start")
	pick(&b.Tab, "gather-locate")
	b.Await("#script-params", "threshold")
	b.Set(field("sizes"), "4..10")
	b.Click("#check")
	b.Await("#headline", "holds for n=4..10")
	b.AwaitTrue(`document.querySelector("#charts img").alt.includes("5n²+7n-7") && document.querySelector("#charts img").naturalWidth > 0`)
	b.Screenshot("holds")

	b.Click(`[data-key="rounds-6"]`)
	b.Await("#verdict", "in 215 rounds")
	b.Await("#options .worst", "215 rounds")
	b.ClickPath(`[data-edge="3"] .wire`)
	b.Await("#moment", "After round 1, with edge 3 missing")
	b.Click("#save")
	scenario := b.Download("scenario.json")
	for _, name := range []string{"run.svg", "run.tex", "run.itf.json", "run.html"} {
		b.Click("#export summary")
		b.Click(`#export [value="` + name + `"]`)
		path := filepath.Join(t.TempDir(), name)
		if outputOf(t, "view", scenario, "-o", path); textOf(t, b.Download(name)) != textOf(t, path) {
			t.Errorf("%s is not the file that the command writes", name)
		}
	}
	b.Click("#undo")
	b.Await("#verdict", "in 215 rounds")
	b.Eval("history.back()")
	b.AwaitTrue(`document.querySelector("#results table").checkVisibility()`)

	b.Set("#script-params [data-param=variant]", "keep-pebble")
	b.AwaitTrue(`!document.querySelector("#outdated").hidden`)
	b.Screenshot("outdated")
	b.Click("#check")
	b.Await("#headline", "violated")
	b.Await("#command", "bhcheck check gather-locate -n 4..10 --set variant=keep-pebble")

	requests, _ := b.Log()
	for _, request := range requests {
		if !strings.HasPrefix(request, url) && !strings.HasPrefix(request, "data:") {
			t.Errorf("the page requests %.100s", request)
		}
	}
	wantQuietConsole(t, b)
}

func textOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// noteWorkers makes the page list its workers, and the requests that each has been sent.
const noteWorkers = `window.workers = [], window.Worker = class extends Worker {
	routes = [];
	constructor(url) { super(url); workers.push(this); }
	postMessage(message) { this.routes.push(message.route); super.postMessage(message); }
	terminate() { this.ended = true; super.terminate(); }
}`

func TestPlaygroundStopsAndSurvives(t *testing.T) {
	b, _ := openPlayground(t)
	b.Eval(noteWorkers)
	pick(&b.Tab, "gather-locate")
	b.Set(field("sizes"), "4,200")
	b.Click("#check")
	b.Await("#status", "n=200")
	b.Screenshot("checking")
	b.Click("#stop")
	b.Await("#headline", "incomplete stopped; so far, holds for n=4")
	b.Await("#results", "103")
	b.Screenshot("stopped")

	// A worker dies while the user types.
	pick(&b.Tab, "bounce.star")
	b.Set(field("sizes"), "40")
	b.Click("#check")
	b.Await("#status", "n=40")
	paste(&b.Tab, stride)
	b.Eval(`workers.findLast(({ routes, ended }) => routes.at(-1) === "check" && !ended).dispatchEvent(new ErrorEvent("error", { message: "boom" }))`)
	b.Await("#results", "The worker has crashed: boom")
	b.Set(field("sizes"), "4")
	b.Click("#check")
	b.Await("#headline", "holds for n=4")
	b.AwaitTrue(`workers.filter(({ ended }) => !ended).length <= 2`)
}

func TestPlaygroundEndsWhatIsTooLarge(t *testing.T) {
	b, _ := openPlayground(t)
	b.Eval(`Object.defineProperty(navigator, "deviceMemory", { value: 0.25, configurable: true }).deviceMemory`)
	pick(&b.Tab, "one_each.star")
	b.Set(field("scheduler"), "asynchronous")
	b.Set(field("sizes"), "4,13")
	b.Click("#check")
	b.Await("#too-large", "This is too large for a browser: the memory budget is used up")
	b.Await("#command", "bhcheck check one_each.star -n 4,13 --scheduler asynchronous")
	b.Await("#headline", "incomplete (holds for n=4; incomplete for n=13)")
	b.Screenshot("too-large")

	// The minutes that a size may take pass in a second.
	b.Eval("delete navigator.deviceMemory")
	b.Eval(`window.setTimeout = ((usual) => (call, delay, ...rest) => usual(call, delay > 60000 ? 1000 : delay, ...rest))(setTimeout)`)
	pick(&b.Tab, "gather-locate")
	b.Set(field("sizes"), "200")
	b.Click("#check")
	b.Await("#too-large", "minutes")
	b.Await("#headline", "incomplete")
}

func TestPlaygroundKeepsTheText(t *testing.T) {
	b, url := openPlayground(t)
	paste(&b.Tab, stride)
	b.Press("# mine")
	b.Do(chromedp.Reload())
	b.Await("#editor", "# mine")

	pick(&b.Tab, "two_pairs.star")
	b.Eval("history.back()")
	b.Await("#editor", "# mine")
	pick(&b.Tab, "divide.star")
	b.Open("about:blank")
	b.Open(url)
	b.Await("#editor", "# mine")
	b.Click("#download")
	if saved := textOf(t, b.Download("walk.star")); saved != stride+"# mine" {
		t.Errorf("the saved file is %q", saved)
	}

	// A file as Windows saves it.
	file, err := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune("\uFEFF# Größe\r\n"+stride)))
	if err != nil {
		t.Fatal(err)
	}
	b.Do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{writeScript(t, string(file))}))
	b.Await("#editor", "# Größe")
	b.Click("#check")
	b.Await("#headline", "holds")
	pick(&b.Tab, "walk.star")
	b.Await("#editor", "# mine")

	b.Eval(`Storage.prototype.setItem = () => { throw new DOMException("full", "QuotaExceededError"); }`)
	before := b.Eval("location.hash")
	paste(&b.Tab, stride+"# unstored")
	b.Await("#notice", "will not store your script")
	b.AwaitTrue("location.hash !== " + testenv.Quote(before))
	b.Do(chromedp.Reload())
	b.Await("#editor", "# unstored")
	wantQuietConsole(t, b)
}

func TestPlaygroundRunsALinkOnlyWhenAsked(t *testing.T) {
	const markup = `<img id="made" src="x">`
	author, url := openPlayground(t)
	paste(&author.Tab, strings.Replace(stride, "claim(CCW)", "claim(CW, '"+markup+"')", 1))
	author.Set("#name", markup)
	author.Set(field("sizes"), "5")
	author.Click("#check")
	author.Await("#headline", "violated for n=5")
	author.Click("#results .primary")
	author.Await("#verdict", "safety is violated")
	author.Press(kb.End)
	author.Await("#agents", markup)
	author.Eval(`navigator.clipboard.writeText = async (link) => (window.copied = link)`)
	author.Click("#share")
	author.Await("#share", "Copied")
	link := author.Eval("copied")

	reader := testenv.NewBrowser(t)
	reader.Open(url)
	reader.Await("#editor", "algorithm(")
	paste(&reader.Tab, stride+"# my own")
	reader.Await(field("property"), "termination")
	reader.Eval(`Worker.prototype.postMessage = ((usual) => function (message) {
		window.ran ||= message.request?.includes("made");
		usual.call(this, message);
	})(Worker.prototype.postMessage)`)
	reader.Eval("location.href = " + testenv.Quote(link))
	reader.Await("#editor", markup)
	reader.Await("#foreign:not([hidden])", "has not been run")
	reader.Screenshot("link")
	if reader.Eval(`new Promise((done) => setTimeout(done, 1000)).then(() => Boolean(window.ran))`) != "false" {
		t.Error("the script has run unasked")
	}
	reader.Do(chromedp.Reload())
	reader.Await("#foreign:not([hidden])", "has not been run")
	reader.Click("#trust")
	reader.Await("#moment", "After round 2")
	reader.Do(chromedp.Reload())
	reader.Await("#moment", "After round 2")
	reader.Await("#listing li:has(.a0)", markup)
	if reader.Eval(`document.querySelector("#made")`) != "null" {
		t.Error("a script has become markup")
	}
	reader.Click("#to-workbench")
	pick(&reader.Tab, "walk.star")
	reader.Await("#editor", "# my own")

	reader.Eval("location.href = " + testenv.Quote(link[:len(url)+60]))
	reader.Await("#notice", "The link is damaged")
	reader.Await("#editor", "# my own")
	wantQuietConsole(t, reader)
}

func TestPlaygroundFitsAPhone(t *testing.T) {
	b, _ := openPlayground(t)
	b.Do(chromedp.EmulateViewport(390, 844))
	wantFit := func(name string) {
		t.Helper()
		if b.Screenshot(name); b.Eval("document.documentElement.scrollWidth") != b.Eval("document.documentElement.clientWidth") {
			t.Errorf("%s: the page scrolls sideways", name)
		}
	}
	wantFit("editor")
	pick(&b.Tab, "two_pairs.star")
	b.Click("#model summary")
	b.Click("#check")
	b.Await("#headline", "holds")
	b.Eval(`document.querySelector("#headline").scrollIntoView()`)
	wantFit("results")
	b.Click(`[data-key="rounds-8"]`)
	b.Await("#verdict", "solved")
	b.Press(kb.ArrowRight)
	b.Click("#export summary")
	b.AwaitTrue(`document.querySelector("#export button").getBoundingClientRect().left >= 0`)
	wantFit("viewer")
	b.Click("#places button")
	wantFit("script")
	openSetup(b)
	wantFit("setup")
	b.Open(b.Eval(`document.querySelector("#masthead a").href`))
	b.Await("h1", "Scripts")
	wantFit("manual")
}
