package impossibility

import (
	"context"
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bhcheck/checker"
	"bhcheck/state"
)

func mustCheck(tb testing.TB, n int, options Options) *Result {
	tb.Helper()
	result, err := Check(tb.Context(), n, options)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

func TestThirtyNodes(t *testing.T) {
	result := mustCheck(t, 30, Options{})
	if result.Verdict != checker.Holds || len(result.Slices) != 18 {
		t.Fatalf("%s in %d slices, want holds in 18", result.Verdict, len(result.Slices))
	}
	if diff := cmp.Diff([]Trivial{{NobodyMoves, checker.Holds}, {EarlyClaim, checker.Holds}}, result.Trivial); diff != "" {
		t.Error(diff)
	}
	if proof := result.Proof(); proof.LeastFree != 19 || proof.Gaps != nil {
		t.Errorf("got %+v, want 19 free placements and no gap", proof)
	}
	want := Opening{state.Clockwise, [2]state.Direction{state.CounterClockwise, state.Stay}}
	if s := result.Slices[10]; s.Index != 11 || s.Opening != want {
		t.Errorf("slice %d has the opening %v, want 11 and %v", s.Index, s.Opening, want)
	}
}

func TestSizes(t *testing.T) {
	t.Parallel()
	for n := 4; n <= 64; n++ {
		result, escapes := mustCheck(t, n, Options{}), 0
		for _, s := range result.Slices {
			if s.Game.Escape != nil {
				escapes++
			}
		}
		if want := map[int]int{4: 18, 5: 8}[n]; escapes != want || (result.Verdict == checker.Holds) != (want == 0) {
			t.Errorf("n=%d: %s with %d escapes, want %d", n, result.Verdict, escapes, want)
		}
		if proof := result.Proof(); proof.LeastFree != max(0, n-11) || (proof.Gaps == nil) != (n >= 26) {
			t.Errorf("n=%d: the paper's proof gives %+v", n, proof)
		}
	}
}

func TestSharesMakeUpTheWhole(t *testing.T) {
	whole := mustCheck(t, 5, Options{Workers: 1}).Slices
	for _, shares := range []int{1, 4, Slices} {
		merged, found := make([]Slice, Slices), 0
		for share := 1; share <= shares; share++ {
			for _, s := range mustCheck(t, 5, Options{Workers: 3, Share: share, Shares: shares}).Slices {
				merged[s.Index-1] = s
				found++
			}
		}
		if diff := cmp.Diff(whole, merged); diff != "" || found != Slices {
			t.Errorf("%d shares have %d slices\n%s", shares, found, diff)
		}
	}
}

func TestLimitsAreNoPass(t *testing.T) {
	limited := mustCheck(t, 30, Options{MaxStates: 12})
	if limited.Verdict != checker.Incomplete || !errors.Is(limited.Stopped, checker.ErrMaxStates) || limited.Proof() != nil {
		t.Errorf("one state short: %s, stopped by %v", limited.Verdict, limited.Stopped)
	}
	if enough := mustCheck(t, 30, Options{MaxStates: 13}); enough.Verdict != checker.Holds {
		t.Errorf("with just enough states: %s", enough.Verdict)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	result, err := Check(ctx, 30, Options{Share: 3, Shares: Slices})
	if err != nil || result.Verdict != checker.Incomplete || !errors.Is(result.Stopped, context.Canceled) {
		t.Errorf("cancelled: %+v, %v", result, err)
	}
}

func TestCheckRefusesBadInput(t *testing.T) {
	for _, options := range []Options{{Workers: -1}, {MaxStates: -1}, {Share: 1}, {Shares: 2}, {Share: 3, Shares: 2}, {Share: 1, Shares: 19}} {
		if _, err := Check(t.Context(), 30, options); err == nil {
			t.Errorf("%+v is accepted", options)
		}
	}
	for _, n := range []int{3, checker.MaxNodes + 1} {
		if _, err := Check(t.Context(), n, Options{}); err == nil {
			t.Errorf("n=%d is accepted", n)
		}
	}
}

func TestTrivialCheckCanFail(t *testing.T) {
	if verdict, err := allFail(t.Context(), 30, []sitter{{}}, WrongClaim); verdict != checker.Incomplete || err != nil {
		t.Errorf("an agent that never claims is said to claim wrongly: %s, %v", verdict, err)
	}
}

func BenchmarkCheck(b *testing.B) {
	for b.Loop() {
		mustCheck(b, 30, Options{})
	}
}
