// The bar would bring all of net/http into a browser.
//go:build !js

package report

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// How long work goes unreported. Most commands end before their first report.
const (
	barInterval  = 250 * time.Millisecond
	lineInterval = 5 * time.Second
)

// ShowProgress reports status on w until stop is called: with a bar on a terminal,
// which stop erases, and with a plain line now and then anywhere else.
func ShowProgress(w io.Writer, status func() Status) (stop func()) {
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		return showEvery(&bar{w: w}, barInterval, status)
	}
	return showEvery(lines{w}, lineInterval, status)
}

// A display ignores write errors: progress is not worth failing for.
type display interface {
	show(Status)
	erase()
}

func showEvery(d display, interval time.Duration, status func() Status) (stop func()) {
	done := make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() {
		defer d.erase()
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		for {
			select {
			case <-done:
				return
			case <-ticker.C:
				d.show(status())
			}
		}
	})
	return func() {
		close(done)
		watcher.Wait()
	}
}

type lines struct{ w io.Writer }

func (l lines) show(s Status) {
	if s.Total > 0 {
		s.Text += fmt.Sprintf(" (%d of %d)", s.Done, s.Total)
	}
	fmt.Fprintln(l.w, s.Text)
}

func (lines) erase() {}

// A bar is a spinner while the total is not known.
type bar struct {
	w     io.Writer
	total int
	*progressbar.ProgressBar
}

func (b *bar) show(s Status) {
	if b.ProgressBar == nil || s.Total != b.total {
		b.erase()
		b.total = s.Total
		length := s.Total
		if length == 0 {
			length = -1
		}
		b.ProgressBar = progressbar.NewOptions(length,
			progressbar.OptionSetWriter(b.w), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionSetSpinnerChangeInterval(0))
	}
	b.Describe(s.Text)
	// A full bar counts as finished, and could no longer be erased.
	_ = b.Set(max(0, min(s.Done, s.Total-1)))
}

func (b *bar) erase() {
	if b.ProgressBar != nil {
		_ = b.Clear()
	}
}
