package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"bhcheck/internal/testenv"
)

// The tutorial's checks, and a proof of its last script, give in the page what they print in a shell.
func TestPlaygroundTutorial(t *testing.T) {
	url := servePlayground(t)
	t.Run("chromium", func(t *testing.T) { doTutorial(t, &testenv.NewBrowser(t).Tab, url) })
	t.Run("firefox", func(t *testing.T) { doTutorial(t, testenv.NewFirefox(t), url) })
}

// A student has the same script in the page and in a folder.
type student struct {
	*testing.T
	tab      *testenv.Tab
	path     string
	verdicts []string
}

func doTutorial(t *testing.T, tab *testenv.Tab, url string) {
	t.Helper()
	s := &student{T: t, tab: tab, path: filepath.Join(t.TempDir(), "walk.star")}
	outputOf(t, "new", s.path) // which is what the page begins with
	tab.Open(url)
	tab.Await("#editor", "algorithm(")
	for _, block := range regexp.MustCompile("(?ms)^```(python|diff|console)\n(.*?)^```$").FindAllStringSubmatch(textOf(t, "../../docs/tutorial.md"), -1) {
		if block[1] == "diff" {
			s.edit(block[2])
		} else if block[1] == "python" && block[2] != textOf(t, s.path) {
			s.write(block[2])
		}
		for _, command := range regexp.MustCompile(`(?m)^\$ bhcheck check walk\.star(.*)`).FindAllStringSubmatch(block[2], -1) {
			s.do("check", strings.Fields(strings.ReplaceAll(command[1], " --watch", "")))
		}
	}
	s.do("prove", nil)
	if failed := slices.Index(s.verdicts, "violated"); failed < 0 || !slices.Contains(s.verdicts[failed:], "holds") || s.verdicts[len(s.verdicts)-1] != "proved" {
		t.Errorf("the verdicts are %v, want a failing draft, a fix and a proof", s.verdicts)
	}
	s.comeBack(url)
}

// comeBack finds the script again on another visit, and stops a check that is too long.
func (s *student) comeBack(url string) {
	s.tab.Open("about:blank")
	s.tab.Open(url)
	s.tab.Await("#scripts option:checked", "walk.star (")
	s.tab.Set(field("sizes"), "4..255")
	s.tab.TabTo("#check")
	s.tab.Press(kb.Enter)
	s.tab.Await("#headline", "so far, holds")
	s.tab.TabTo("#stop")
	s.tab.Press(kb.Enter)
	s.tab.Await("#headline", "incomplete stopped")
}

func (s *student) edit(diff string) {
	script := textOf(s.T, s.path)
	for hunk := range strings.SplitSeq(diff, "@@\n") {
		script = applyDiff(s.T, script, hunk)
	}
	s.write(script)
}

func (s *student) write(script string) {
	rewrite(s.T, s.path, script)
	paste(s.tab, script)
	s.tab.Press(kb.Escape)
}

// do fills in the form as the flags say, and works the page by keyboard.
func (s *student) do(verb string, flags []string) {
	fields, args := map[string]string{"sizes": "4..12", "property": "", "max_rounds": "", "max_moves": "", "ring": ""}, []string{verb, "walk.star"}
	for pair := range slices.Chunk(flags, 2) {
		if name := strings.NewReplacer("-n", "sizes", "--", "", "-", "_").Replace(pair[0]); name != "trace" {
			fields[name], args = pair[1], append(args, pair...)
		}
	}
	s.tab.Await(field("property"), fields["property"])
	for name, value := range fields {
		s.tab.Set(field(name), value)
	}
	s.tab.TabTo("#" + verb)
	s.tab.Press(kb.Enter)
	awaitEnd(s.tab)

	cmd := exec.CommandContext(s.Context(), "bhcheck", args...)
	cmd.Dir = filepath.Dir(s.path)
	want, _ := cmd.Output() // some checks fail
	if got := s.tab.Text("#report"); got != string(want) {
		s.Errorf("for %v the page has\n%s\nand the command prints\n%s", args, got, want)
	}
	verdict := s.tab.Text("#headline b")
	if code := map[string]int{"holds": exitHolds, "proved": exitHolds, "violated": exitViolated}[verdict]; code != cmd.ProcessState.ExitCode() {
		s.Errorf("for %v the page says %s, and the command exits %d", args, verdict, cmd.ProcessState.ExitCode())
	}
	s.verdicts = append(s.verdicts, verdict)
	s.tab.Screenshot(fmt.Sprint(len(s.verdicts), "-", verdict))
	if verdict == "violated" {
		s.watch(regexp.MustCompile(`(?m)^\S+ is violated: .*`).FindString(string(want)))
	}
}

// watch steps into the counterexample, and returns to the editor.
func (s *student) watch(violation string) {
	s.tab.TabTo("#results .primary")
	s.tab.Press(kb.Enter)
	s.tab.Await("#verdict p", violation)
	s.tab.AwaitTrue(`document.activeElement.id === "scrubber"`)
	s.tab.Press(kb.ArrowRight + kb.End)
	s.tab.Await("#listing .marks", "a")
	s.tab.Await("#options-note", ".")
	s.tab.Screenshot(fmt.Sprint(len(s.verdicts), "-run"))
	s.tab.Eval("history.back()")
	s.tab.AwaitTrue(`document.activeElement.closest("#workbench") !== null`)
}

// BenchmarkPlayground times the default check from the click to the verdict, in turns with the
// command on one worker. It also gives the longest time for which the page drew no frame.
func BenchmarkPlayground(b *testing.B) {
	url := servePlayground(b)
	for _, algorithm := range [][2]string{{"gather-locate", "gather-locate"}, {"gather_locate.star", "../../examples/gather_locate.star"}} {
		b.Run("chromium/"+algorithm[0], func(b *testing.B) { timeCheck(b, &testenv.NewBrowser(b).Tab, url, algorithm[0], algorithm[1]) })
		b.Run("firefox/"+algorithm[0], func(b *testing.B) { timeCheck(b, testenv.NewFirefox(b), url, algorithm[0], algorithm[1]) })
	}
}

func timeCheck(b *testing.B, tab *testenv.Tab, url, name, algorithm string) {
	b.Helper()
	tab.Open(url)
	tab.Await("#editor", "algorithm(")
	pick(tab, name)
	tab.Set(field("sizes"), "4..12")
	tab.Await("#script-params", "threshold")
	var (
		page, native []float64
		longest      float64
	)
	for b.Loop() {
		var seconds, pause float64
		if _, err := fmt.Sscan(tab.Eval(timedCheck), &seconds, &pause); err != nil {
			b.Fatal(err)
		}
		tab.Await("#headline", "holds for n=4..12")
		began := time.Now()
		if err := exec.CommandContext(b.Context(), "bhcheck", "check", algorithm, "--workers", "1").Run(); err != nil {
			b.Fatal(err)
		}
		page, native, longest = append(page, seconds), append(native, time.Since(began).Seconds()), max(longest, pause)
	}
	median := func(times []float64) float64 { return slices.Sorted(slices.Values(times))[len(times)/2] }
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(page[0], "first-s")
	b.ReportMetric(median(page), "page-s")
	b.ReportMetric(median(native), "native-s")
	b.ReportMetric(median(page)/median(native), "times")
	b.ReportMetric(longest, "pause-ms")
}

const timedCheck = `(async () => {
	const began = performance.now();
	let [last, pause] = [began, 0];
	document.querySelector("#check").click();
	while (!document.querySelector("#stop").disabled) {
		await new Promise(requestAnimationFrame);
		[last, pause] = [performance.now(), Math.max(pause, performance.now() - last)];
	}
	return (last - began) / 1000 + " " + pause;
})()`
