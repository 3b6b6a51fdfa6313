package formula_test

import (
	"slices"
	"testing"

	"bhcheck/internal/formula"
)

func TestPostfix(t *testing.T) {
	operations, err := formula.Postfix("max(⌈n²/2⌉, 3) - n", 5)
	var got []formula.Operator
	for _, op := range operations {
		got = append(got, op.Operator)
	}
	want := []formula.Operator{
		formula.Size, formula.Number, formula.Power, formula.Number, formula.Divide, formula.Ceil,
		formula.Number, formula.Max, formula.Size, formula.Subtract,
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	for _, text := range []string{"", "n+", "sqrt(n)", "2 log n"} {
		if _, err := formula.Postfix(text, 5); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}
