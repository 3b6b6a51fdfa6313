package automaton_test

import (
	"os"
	"slices"
	"testing"

	"bhcheck/internal/automaton"
	"bhcheck/internal/formula"
)

func source(tb testing.TB, path string) string {
	tb.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

func TestCounters(t *testing.T) {
	for path, want := range map[string][]string{
		"testdata/first_draft.star":               {"clock", "offset", "departure", "absences"},
		"../catalog/scripts/gather_split.star":    {"clock"},
		"../../examples/two_pairs.star":           {},
		"../proof/testdata/arithmetic/swing.star": {"plan[1]", "at", "waited"},
	} {
		for _, told := range []int{0, 20} {
			a, err := automaton.New(path, source(t, path), automaton.Options{Told: told})
			if err != nil {
				t.Fatal(err)
			}
			var got []string
			for counter := range a.Counters {
				got = append(got, a.CounterName(counter))
			}
			if !slices.Equal(got, want) {
				t.Errorf("%s, told %d: the counters are %v, want %v", path, told, got, want)
			}
			if graph, err := a.Graph(); err != nil || len(graph) == 0 {
				t.Errorf("%s, told %d: %d control states, %v", path, told, len(graph), err)
			}
		}
	}
}

// Each view that the step tells apart leads to a control state of its own.
func TestLargeTeamsHaveEveryView(t *testing.T) {
	const (
		tallies = 13 * 12 * 14 / 6 // three counts with a sum of at most 11
		orders  = 3 * 3 * 3        // of three peers, in place of their 10 tallies
	)
	a, err := automaton.New("team.star", `
algorithm(12, "f2f", "co-located", identifiers = False)
memory(kind = "a", saw = None)
def message(me): return me.kind
def step(me, view):
    if me.kind != "c":
        me.kind = "b" if me.kind == "a" else "c"
    elif me.saw == None:
        me.saw = (view.count("a"), view.count("a", "b"), view.others)
        if view.others == 3: me.saw = tuple([kind for _, kind in view.peers])`, automaton.Options{Told: 5, Narrow: true})
	if err != nil {
		t.Fatal(err)
	}
	if graph, err := a.Graph(); err != nil || len(graph) != 3+tallies-10+orders {
		t.Errorf("%d control states, %v", len(graph), err)
	}
}

func TestNarrowReadingMakesControlOfABoundedField(t *testing.T) {
	for _, use := range []string{"me.tag = me.x % 2", "me.tag = (me.x, 1)", "stay(str(me.x))", "if me.x == 20: me.x = None"} {
		text := "algorithm(1, 'f2f', 'scattered')\nmemory(x = 0, tag = None)\ndef step(me, view):\n    me.x = min((me.x or 0) + 1, 20)\n    " + use
		for _, narrow := range []bool{false, true} {
			a, err := automaton.New("test.star", text, automaton.Options{Told: 5, Narrow: narrow})
			if err != nil {
				t.Fatal(err)
			} else if (len(a.Counters) == 0) != narrow {
				t.Errorf("%s, narrow %t: the counters are %v", use, narrow, a.Counters)
			}
		}
	}
}

func TestParametersHaveTheirValuesOnEveryRing(t *testing.T) {
	for _, text := range []string{
		"7", "6n-14", "4n²", "(n+1)(n−2)", "5n/2", "1.5n - 0.25", "n(n-1)/2", "-n/3", "n/(-4)", "ceil(n/3) + floor(n/4)", "⌈⌊n/2⌋/3⌉",
		"2^3 * n/7", "max(n/2, 2) + min(n, n², 3n)", "(n/2)^2",
	} {
		script := "algorithm(1, 'f2f', 'scattered')\nmemory(x = param('p', 'n') + n * n)\ndef step(me, view): pass"
		a, err := automaton.New("test.star", script, automaton.Options{Least: 4, Expressions: map[string]string{"p": text}})
		if err != nil {
			t.Fatal(err)
		}
		for n := 4; n < 60; n++ {
			want, err := formula.Eval(text, n)
			if got := a.Starts[0].Counters[0].At(a.Values(int64(n))); err != nil || got != int64(want+n*n) {
				t.Fatalf("%s at n=%d is %d, want %d: %v", text, n, got-int64(n*n), want, err)
			}
		}
	}
}

func BenchmarkNew(b *testing.B) {
	text := source(b, "testdata/first_draft.star")
	for b.Loop() {
		if _, err := automaton.New("first_draft.star", text, automaton.Options{Told: 20}); err != nil {
			b.Fatal(err)
		}
	}
}
