package playground

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bhcheck/checker"
)

const guess = `algorithm(agents = 1, communication = "f2f", starts = "scattered")
WAY = param("way", "1", "the offset that it claims")

def step(me, view):
    claim(WAY)
`

func ask[Response results | description](t *testing.T, route string, r *request) (response Response, told []news) {
	t.Helper()
	body, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	data, err := Answer(t.Context(), route, body, func(data []byte) {
		told = append(told, news{})
		if err := json.Unmarshal(data, &told[len(told)-1]); err != nil {
			t.Error(err)
		}
	})
	if err != nil {
		t.Fatal(err)
	} else if err := json.Unmarshal(data, &response); err != nil {
		t.Fatal(err)
	}
	return response, told
}

func TestOnlyFinalResultsHaveAVerdict(t *testing.T) {
	final, told := ask[results](t, "check", &request{Name: "gather-locate", Settings: settings{Sizes: "4..6"}})
	var sizes []int
	for _, n := range told {
		if n.Results != nil && n.Results.Verdict != "" {
			t.Errorf("a check that may yet be stopped says %s", n.Results.Verdict)
		} else if n.Results != nil && n.Results.Table != nil {
			sizes = append(sizes, len(n.Results.Table.Rows))
		}
	}
	if !cmp.Equal(sizes, []int{1, 2, 3}) || final.Verdict != checker.Holds || final.Table.Rows[2].Rounds != "215" || len(final.Charts) != 2 {
		t.Errorf("tables of %v rows lead to %+v", sizes, final)
	}
}

func TestCommandHasEverySetting(t *testing.T) {
	r := &request{Name: "-it's.star"}
	err := json.Unmarshal([]byte(`{"sizes": "4, 6", "property": "safety", "params": {"b": "2n", "a": "1"}, "ring": "static",
		"scheduler": "fifo", "told_n": "n+1", "max_moves": "n^2"}`), &r.Settings)
	want := `bhcheck check './-it'\''s.star' -n '4, 6' --property safety --ring static --told-n n+1 --scheduler fifo --max-moves 'n^2' --set a=1 --set b=2n`
	if got := r.command("check"); err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestNotesHaveTheirPlace(t *testing.T) {
	for _, test := range []struct {
		text     string
		settings settings
		want     note
	}{
		{strings.Replace(guess, "(WAY)", "(WEY)", 1), settings{Sizes: "4"}, note{Severity: "error", Line: 5, Column: 11, Message: "undefined: WEY"}},
		{guess + "X = n ^ 2\n", settings{Sizes: "4"}, note{Severity: "warning", Line: 6, Column: 7, Message: "^ is XOR"}},
		{guess, settings{Sizes: "four"}, note{Severity: "error", Text: "the sizes: "}},
		{guess, settings{Sizes: "4", Ring: "round"}, note{Severity: "error", Text: `unknown ring "round"`}},
		{guess, settings{Sizes: "4", Params: map[string]string{"way": "n+"}}, note{Severity: "error", Text: "way: "}},
	} {
		d, _ := ask[description](t, "describe", &request{Name: "a (1):2.star", Text: test.text, Settings: test.settings})
		if len(d.Notes) != 1 {
			t.Fatalf("the notes are %+v, want %+v", d.Notes, test.want)
		}
		got := d.Notes[0]
		got.Text, got.Message = got.Text[:len(test.want.Text)], got.Message[:len(test.want.Message)]
		if got != test.want {
			t.Errorf("the note is %+v, want %+v", d.Notes[0], test.want)
		}
	}
}

func TestProofsEndInARunOrACertificate(t *testing.T) {
	if r, _ := ask[results](t, "prove", &request{Name: "guess.star", Text: guess, Certify: true}); r.Verdict != checker.Violated || r.Run == nil || r.Certificate != "" {
		t.Errorf("a guess gives %+v", r)
	}
	if r, _ := ask[results](t, "prove", &request{Name: "cautious-walk", Certify: true}); r.Verdict != "proved" || !strings.Contains(r.Certificate, "(check-sat)") {
		t.Errorf("a cautious walk gives %+v", r)
	}
}
