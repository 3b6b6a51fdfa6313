//go:build !js

package report

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func status() Status { return Status{"n=30", 3, 28} }

func TestLines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		ShowProgress(&out, status)()
		stop := ShowProgress(&out, status)
		time.Sleep(2*lineInterval + time.Second)
		if stop(); out.String() != "n=30 (3 of 28)\nn=30 (3 of 28)\n" {
			t.Errorf("got %q", &out)
		}
	})
}

func TestBarHasNoColourAndIsErased(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		stop := showEvery(&bar{w: &out}, barInterval, status)
		time.Sleep(time.Second)
		stop()
		if got := out.String(); !strings.Contains(got, "n=30  10% |") || strings.ContainsAny(got, "\x1b\n") || !strings.HasSuffix(got, " \r") {
			t.Errorf("got %q", got)
		}
	})
}
