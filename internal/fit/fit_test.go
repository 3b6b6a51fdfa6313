package fit_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"bhcheck/internal/expr"
	"bhcheck/internal/fit"
)

func table(t *testing.T, formula string, sizes ...int) []fit.Point {
	t.Helper()
	var points []fit.Point
	for _, n := range sizes {
		value, err := expr.Eval(formula, n)
		if err != nil {
			t.Fatal(err)
		}
		points = append(points, fit.Point{N: n, Value: value})
	}
	return points
}

func TestRecoversWhatExprReads(t *testing.T) {
	sizes := []int{4, 5, 7, 12, 13, 30, 255, 4096}
	for _, text := range []string{"0", "-3", "n", "-n+1", "6n-14", "n²-3n+6", "11n²-n", "(n²+n)/2", "(2n³+3n²+n)/6", "n⁴-1", "n⁵+10n"} {
		if diff := cmp.Diff(&fit.Formula{Text: text, Sizes: sizes}, fit.Polynomial(table(t, text, sizes...))); diff != "" {
			t.Errorf("%s: %s", text, diff)
		}
	}
}

func TestLeavesOutSmallExceptions(t *testing.T) {
	points := table(t, "5n²+7n-7", 4, 5, 6, 7, 8, 9)
	points[0].Value = 103
	if diff := cmp.Diff(&fit.Formula{Text: "5n²+7n-7", Sizes: []int{5, 6, 7, 8, 9}}, fit.Polynomial(points)); diff != "" {
		t.Error(diff)
	}
}

func TestRefuses(t *testing.T) {
	lastOff := table(t, "2n", 4, 5, 6, 7, 8, 9, 10)
	lastOff[6].Value++
	for name, points := range map[string][]fit.Point{
		"no points":            nil,
		"one point to spare":   table(t, "n²", 4, 5, 6, 7),
		"exponential":          table(t, "2^n", 4, 5, 6, 7, 8, 9, 10, 11, 12),
		"the largest size off": lastOff,
	} {
		if got := fit.Polynomial(points); got != nil {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}
