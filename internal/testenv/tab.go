package testenv

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"
)

// patience only ends a test that would hang.
const patience = 4 * time.Minute

// A Tab is a page in any browser. Its methods fail the test on an error.
type Tab struct {
	tb     testing.TB
	driver driver
}

// A driver speaks the protocol of one kind of browser.
type driver interface {
	open(url string) error
	evaluate(promise string) (string, error)
	press(keys string) error
	capture() (png []byte, err error)
	console() []string
}

func (t *Tab) check(err error) {
	t.tb.Helper()
	if err != nil {
		t.tb.Fatalf("%v; the console shows %q", err, t.driver.console())
	}
}

// Open goes to an address, and waits until it has loaded.
func (t *Tab) Open(url string) {
	t.tb.Helper()
	t.check(t.driver.open(url))
}

// Eval returns, as a string, the value of a JavaScript expression or promise.
func (t *Tab) Eval(expression string) string {
	t.tb.Helper()
	value, err := t.driver.evaluate("Promise.resolve(" + expression + ").then(String)")
	t.check(err)
	return value
}

// Text returns the text of the first element that a selector matches.
func (t *Tab) Text(selector string) string {
	t.tb.Helper()
	return t.Eval(fmt.Sprintf("document.querySelector(%q)?.textContent", selector))
}

// Await waits until the first element that a selector matches has some text in it.
func (t *Tab) Await(selector, text string) {
	t.tb.Helper()
	holds := fmt.Sprintf("document.querySelector(%q)?.textContent.includes(%q)", selector, text)
	if !t.becomesTrue(holds) {
		t.check(fmt.Errorf("%s shows %q, want %q in it", selector, t.Text(selector), text))
	}
}

// AwaitTrue waits until a JavaScript expression is true.
func (t *Tab) AwaitTrue(expression string) {
	t.tb.Helper()
	if !t.becomesTrue(expression) {
		t.check(fmt.Errorf("this stays false: %s", expression))
	}
}

func (t *Tab) becomesTrue(expression string) bool {
	t.tb.Helper()
	for deadline := time.Now().Add(patience / 4); t.Eval(expression) != "true"; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}

// Press presses keys, each a character or one of package kb.
func (t *Tab) Press(keys string) {
	t.tb.Helper()
	t.check(t.driver.press(keys))
}

// TabTo presses Tab until an element that a selector matches has the focus.
func (t *Tab) TabTo(selector string) {
	t.tb.Helper()
	const most = 200
	for range most {
		if t.Eval(fmt.Sprintf("document.activeElement.matches(%q)", selector)) == "true" {
			return
		}
		t.Press(kb.Tab)
	}
	t.tb.Fatalf("Tab does not reach %s", selector)
}

// Set gives a field a value, with the events that a user would cause.
func (t *Tab) Set(selector, value string) {
	t.tb.Helper()
	t.Eval(fmt.Sprintf(`((field) => {
		field.value = %q;
		for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
	})(document.querySelector(%q))`, value, selector))
}

// Screenshot saves the window as an artifact, which go test -artifacts keeps.
func (t *Tab) Screenshot(name string) {
	t.tb.Helper()
	image, err := t.driver.capture()
	t.check(err)
	t.check(os.WriteFile(filepath.Join(t.tb.ArtifactDir(), name+".png"), image, 0o666))
}
