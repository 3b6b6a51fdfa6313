//go:build !js

package viewer

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"bhcheck/internal/catalog"
	"bhcheck/internal/testenv"
	"bhcheck/internal/trace"
)

const scenario = `{"n": 6, "black_hole": 0, "starts": [1, 2, 3]}`

func testRun(t *testing.T) *trace.Run {
	t.Helper()
	return testenv.Play(t, scenario, trace.KeepPicture)
}

func testHandler(t *testing.T) http.Handler {
	t.Helper()
	return newHandler(catalog.BuiltIn()[0], testRun(t))
}

func TestOnlyItsOwnPageIsAnswered(t *testing.T) {
	handler := testHandler(t)
	for _, test := range []struct {
		host, origin string
		want         int
	}{
		{"127.0.0.1:8000", "", http.StatusOK},
		{"127.0.0.1:8000", "http://127.0.0.1:8000", http.StatusOK},
		{"localhost:9000", "http://localhost:9000", http.StatusOK},
		{"site.example:8000", "", http.StatusForbidden},
		{"site.example:8000", "http://site.example:8000", http.StatusForbidden},
		{"localhost.site.example", "", http.StatusForbidden},
		{"127.0.0.1:8000", "http://site.example", http.StatusForbidden},
		{"127.0.0.1:8000", "http://127.0.0.1:8001", http.StatusForbidden},
		{"127.0.0.1:8000", "null", http.StatusForbidden},
	} {
		for method, path := range map[string]string{http.MethodGet: "/", http.MethodPost: "/play"} {
			request, response := httptest.NewRequest(method, path, strings.NewReader(`{"scenario": `+scenario+`}`)), httptest.NewRecorder()
			request.Host = test.host
			request.Header.Set("Origin", test.origin)
			if handler.ServeHTTP(response, request); response.Code != test.want {
				t.Errorf("%s %s as %q from %q: status %d, want %d", method, path, test.host, test.origin, response.Code, test.want)
			}
		}
	}
}

func TestBadRequestsGetOneLine(t *testing.T) {
	script := filepath.Join(t.TempDir(), "other.star")
	if err := os.WriteFile(script, []byte(`fail("it was loaded")`), 0o666); err != nil {
		t.Fatal(err)
	}
	with := func(fields string) string { return `{"scenario": ` + scenario + `, ` + fields + `}` }
	handler := testHandler(t)
	for _, test := range []struct{ route, body, want string }{
		{"play", fmt.Sprintf(`{"scenario": {"algorithm": %q, "n": 6, "black_hole": 0, "starts": []}}`, script), "unknown algorithm"},
		{"play", `{}`, "no scenario"},
		{"play", `{"scenario":`, "unexpected EOF"},
		{"play", with(`"colour": 1`), `unknown field "colour"`},
		{"play", `{"scenario": {"n": 5000, "black_hole": 0, "starts": []}}`, "4 to 4096 nodes"},
		{"play", `{"scenario": {"n": 6, "black_hole": 0, "starts": [1]}}`, "has 3 agents"},
		{"play", with(`"schedule": "edge one"`), "line 1:"},
		{"play", with(`"adversary": "fixed:6"`), "edge 6 does not exist"},
		{"play", with(`"adversary": "none", "schedule": ""`), "both a schedule and an adversary"},
		{"play", with(`"schedule": "` + strings.Repeat("#", maxRequestBytes) + `"`), "limit of 8 MiB"},
		{"branch", with(`"round": -1`), "round -1 is out of range"},
		{"branch", with(`"round": 9000000000`), "out of range"},
		{"branch", with(`"round": 500`), "no round 500"},
		{"branch", with(`"missing": 6`), "edge 6 does not exist"},
		{"branch", with(`"missing": 1, "hold": 0`), "at least 1 round"},
		{"branch", with(`"missing": 1, "winners": 8`), "names agent 3"},
		{"branch", with(`"missing": -1, "winners": 4096`), "not one of 0 to 11"},
		{"branch", with(`"missing": -1, "turn": 256`), "not one of 0 to 11"},
		{"branch", with(`"missing": -1, "turn": 0`), "the scheduler is synchronous"},
		{"branch", with(`"missing": -1, "wake": true`), "the hole is fixed"},
		{"options", with(`"hold": 0`), "at least 1 round"},
		{"play", `{"scenario": {"scheduler": "fifo", "ring": "dynamic", "n": 6, "black_hole": 0, "starts": []}}`, "; set Ring to static or Scheduler to synchronous"},
		{"play", `{"scenario": {"algorithm": "divide", "max_rounds": "n", "n": 6, "black_hole": 0, "starts": []}}`, "no rounds; use Most moves"},
		{"play", with(`"flipped": [1]`), "the orientation is common"},
		{"play", with(`"adversary": "none", "wake": 2`), "it is fixed"},
		{"worst", with(`"maximize": "pebbles"`), "rounds and moves"},
		{"export", with(`"name": "run.pdf"`), "cannot tell the format"},
	} {
		response := httptest.NewRecorder()
		handler.ServeHTTP(response, httptest.NewRequest(http.MethodPost, "http://localhost/"+test.route, strings.NewReader(test.body)))
		if got := response.Body.String(); response.Code/100 != 4 || !strings.Contains(got, test.want) || strings.Count(got, "\n") != 1 {
			t.Errorf("%s %.120s: status %d and %.200q, want a line with %q", test.route, test.body, response.Code, got, test.want)
		}
	}
}

func TestPagesKeepNamesAsText(t *testing.T) {
	const name = `</script></title><!--<img id="made" src="x">a_b%`
	b, run := testenv.NewBrowser(t), testRun(t)
	run.Title, run.Fault, run.Events[0].Text = name, errors.New(name), name
	run.Script, run.Warnings = name+"\n# "+name, []string{name}
	run.Steps[1].Agents[0] = trace.Agent{Node: 2, Role: name, Memory: name, Saw: name, Did: name, At: trace.Place{Function: name, Line: 2}}
	for _, live := range []bool{false, true} {
		html, err := renderPage(run, live)
		if err != nil {
			t.Fatal(err)
		}
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.Method == http.MethodGet {
				_, _ = w.Write(html)
			} else {
				_ = json.NewEncoder(w).Encode(offers{Algorithms: []offer{{Name: name}, {Name: catalog.Default}}, Adversaries: []adversaryOffer{}})
			}
		}))
		t.Cleanup(server.Close)
		b.Do(chromedp.Navigate(server.URL))
		b.Click("#forward")
		for _, selector := range []string{"title", "#title", "#verdict", "#warnings", "#roster", "#events", "h3", "dd", "dd code", "#listing", "#places"} {
			b.Await(selector, name)
		}
		b.Await("#tracks", "</script>")
		if live {
			b.Click("#new-run")
			b.Await("[name=algorithm]", name)
		}
		if _, problems := b.Log(); problems != nil || b.Eval(`document.querySelector("#made")`) != "null" {
			t.Errorf("a name has become markup, or the console shows %q", problems)
		}
	}
}
