package testenv

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// A Browser is one tab of headless Chromium. It can do more than any [Tab].
type Browser struct {
	Tab
	ctx       context.Context
	downloads string

	mu                 sync.Mutex
	requests, problems []string
}

// NewBrowser starts a browser with a laptop's screen, which ends with the test.
func NewBrowser(tb testing.TB) *Browser {
	tb.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(Program(tb, "chromium", "chromium-browser", "google-chrome")),
		chromedp.DisableGPU, chromedp.Flag("disable-component-update", true), chromedp.StartTimeout(patience))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // or it refuses to start
	}
	b := &Browser{downloads: tb.TempDir()}
	b.Tab = Tab{tb, b}
	ctx, stopClock := context.WithTimeout(context.Background(), patience)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx, chromedp.WithListener(b.note))
	tb.Cleanup(func() { closeTab(); stopBrowser(); stopClock() })
	b.ctx = ctx
	b.Do(chromedp.EmulateViewport(1366, 768))
	_, err := chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: b.downloads})
	b.check(err)
	return b
}

func (b *Browser) note(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		b.requests = append(b.requests, e.Request.URL)
	case *log.EventEntryAdded:
		b.problems = append(b.problems, e.Entry.Text)
	case *runtime.EventConsoleAPICalled:
		b.problems = append(b.problems, "console."+string(e.Type))
	case *runtime.EventExceptionThrown:
		b.problems = append(b.problems, e.ExceptionDetails.Exception.Description)
	}
}

// Log returns the addresses that the tab has requested, and all that its console shows.
func (b *Browser) Log() (requests, problems []string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(b.requests), slices.Clone(b.problems)
}

// Do runs actions.
func (b *Browser) Do(actions ...chromedp.Action[chromedp.Void]) {
	b.tb.Helper()
	b.check(chromedp.Do(b.ctx, actions...))
}

// Click clicks the middle of an element with the mouse.
func (b *Browser) Click(selector string) {
	b.tb.Helper()
	b.Do(chromedp.Click(chromedp.CSS(selector)))
}

// ClickPath clicks halfway along an SVG path, which may be far from its middle.
func (b *Browser) ClickPath(selector string) {
	b.tb.Helper()
	at, err := chromedp.Run(b.ctx, chromedp.Evaluate[[2]float64](fmt.Sprintf(`((path) => {
		const { x, y } = path.getPointAtLength(path.getTotalLength() / 2).matrixTransform(path.getScreenCTM());
		return [x, y];
	})(document.querySelector(%q))`, selector)))
	b.check(err)
	b.Do(chromedp.MouseClickXY(at[0], at[1]))
}

// DoubleClick clicks an element, and clicks that place again once an expression is true.
func (b *Browser) DoubleClick(selector, between string) {
	b.tb.Helper()
	at, err := chromedp.Run(b.ctx, chromedp.Evaluate[[2]float64](fmt.Sprintf(`((element) => {
		element.scrollIntoView({ block: "nearest" });
		const { x, y, width, height } = element.getBoundingClientRect();
		return [x + width / 2, y + height / 2];
	})(document.querySelector(%q))`, selector)))
	b.check(err)
	b.Do(chromedp.MouseClickXY(at[0], at[1]))
	b.AwaitTrue(between)
	b.Do(chromedp.MouseClickXY(at[0], at[1], chromedp.ClickCount(2)))
}

// Download waits for the browser to save a file, and moves it out of the way of the next.
func (b *Browser) Download(name string) (path string) {
	b.tb.Helper()
	saved := filepath.Join(b.downloads, name)
	for b.ctx.Err() == nil {
		if info, err := os.Stat(saved); err == nil && info.Size() > 0 {
			break
		}
		time.Sleep(10 * time.Millisecond)
	}
	path = filepath.Join(b.tb.TempDir(), name)
	b.check(os.Rename(saved, path))
	return path
}

func (b *Browser) open(url string) error { return chromedp.Do(b.ctx, chromedp.Navigate(url)) }

func (b *Browser) evaluate(promise string) (string, error) {
	return chromedp.Run(b.ctx, chromedp.Evaluate[string](promise, chromedp.EvalAwaitPromise))
}

func (b *Browser) press(keys string) error { return chromedp.Do(b.ctx, chromedp.KeyEvent(keys)) }

func (b *Browser) capture() ([]byte, error) { return chromedp.Run(b.ctx, chromedp.CaptureScreenshot()) }

func (b *Browser) console() []string {
	_, problems := b.Log()
	return problems
}
