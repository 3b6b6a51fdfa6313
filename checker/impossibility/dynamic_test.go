package impossibility

import (
	"context"
	"errors"
	"slices"
	"testing"

	"bhcheck/checker"
	"bhcheck/state"
)

var (
	threeUnoriented = Team{3, state.Unoriented}
	twoOriented     = Team{2, state.Oriented}
	twoUnoriented   = Team{2, state.Unoriented}
)

func checkDynamic(t *testing.T, n int, team Team) *DynamicResult {
	t.Helper()
	result, err := CheckDynamic(t.Context(), n, team)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestDynamicHoldsFromALeastSize(t *testing.T) {
	const never = checker.MaxNodes + 1
	for team, least := range map[Team]int{
		threeUnoriented: 8, twoOriented: 6, twoUnoriented: 4, {1, state.Oriented}: 4,
		{3, state.Oriented}: never, {4, state.Unoriented}: never, // gather-locate and bounce
	} {
		for _, n := range []int{4, 5, 6, 7, 8, 9, 10, 30, checker.MaxNodes} {
			if team.Agents >= n {
				continue
			}
			want := checker.Incomplete
			if n >= least {
				want = checker.Holds
			}
			if got := checkDynamic(t, n, team).Verdict; got != want {
				t.Errorf("%+v at n=%d: %s, want %s", team, n, got, want)
			}
		}
	}
}

func TestThreeOrientedAgentsEscapeOnlyByMovingAlike(t *testing.T) {
	result := checkDynamic(t, 12, Team{3, state.Oriented})
	if len(result.Profiles) != 27 {
		t.Fatalf("%d profiles", len(result.Profiles))
	}
	for _, p := range result.Profiles {
		var want Gap
		if m := p.FirstMoves; m[0] != state.Stay && m[0] == m[1] && m[1] == m[2] {
			want = Survives
		}
		if p.Gap != want || (p.Verdict == checker.Holds) != (want == "") || p.Flipped != nil {
			t.Errorf("%+v", p)
		}
	}
}

func TestEveryGapIsFound(t *testing.T) {
	const n, cw, stay = 12, state.Clockwise, state.Stay
	for _, c := range []struct {
		want Gap
		plan Plan
	}{
		{"", Plan{FirstMoves: []state.Direction{cw, cw}, Confined: 1, Starts: [2][]int{{11, 4}, {11, 5}}}},
		{NoRoom, Plan{FirstMoves: []state.Direction{cw, cw}, Confined: 1, Starts: [2][]int{{11, 4}, {11, 11}}}},
		{Survives, Plan{FirstMoves: []state.Direction{cw, cw}, Confined: Nobody, Starts: [2][]int{{11, 4}, {11, 5}}}},
		{Survives, Plan{FirstMoves: []state.Direction{cw, cw}, Flipped: []int{0}, Confined: 1, Starts: [2][]int{{11, 4}, {11, 5}}}},
		{SeesAgent, Plan{FirstMoves: []state.Direction{stay, cw}, Confined: 1, Starts: [2][]int{{5, 4}, {6, 5}}}},
		{SeesMissing, Plan{FirstMoves: []state.Direction{cw, cw}, Confined: 1, Starts: [2][]int{{11, 4}, {11, 9}}}},
		{TellsApart, Plan{FirstMoves: []state.Direction{cw}, Confined: 0, Starts: [2][]int{{4}, {11}}}},
		{RightTwice, Plan{FirstMoves: []state.Direction{cw, cw}, Confined: 1, Starts: [2][]int{{11, 4}, {11, 4}}}},
		{RightTwice, Plan{FirstMoves: []state.Direction{stay, stay}, Confined: Nobody, Starts: [2][]int{{2, 4}, {2, 5}}}},
	} {
		p := Profile{Plan: c.plan}
		if err := p.explore(n, Team{len(p.FirstMoves), state.Unoriented}); err != nil {
			t.Fatal(err)
		}
		if p.Gap != c.want || (p.Verdict == checker.Holds) != (c.want == "") {
			t.Errorf("%+v: want the gap %q", p, c.want)
		}
	}
}

func TestDynamicCutShortIsIncomplete(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	result, err := CheckDynamic(ctx, 12, threeUnoriented)
	if err != nil || result.Verdict != checker.Incomplete || !errors.Is(result.Stopped, context.Canceled) ||
		slices.ContainsFunc(result.Profiles, func(p Profile) bool { return p.Verdict == checker.Holds }) {
		t.Errorf("%+v, %v", result, err)
	}
	attack, err := DefeatDynamic(ctx, randomTeam(1, 12, twoOriented), DefeatOptions{})
	if err != nil || attack.Failure != nil || !errors.Is(attack.Stopped, context.Canceled) {
		t.Errorf("%+v, %v", attack, err)
	}
}

func TestDynamicRefusesBadTeams(t *testing.T) {
	for _, team := range []Team{{0, state.Oriented}, {state.MaxAgents + 1, state.Oriented}, {5, state.Oriented}, {2, "some"}} {
		if _, err := CheckDynamic(t.Context(), 5, team); err == nil {
			t.Errorf("%+v is accepted", team)
		}
	}
}
