package main

import (
	"fmt"

	"bhcheck/internal/catalog"
	"bhcheck/internal/formula"
	"bhcheck/internal/input"
	"bhcheck/state"
)

// These count rounds that are played one by one.
const (
	leastPatience   = 1_000_000
	dormantPatience = 100_000 // no algorithm needs time before the hole wakes
	outOfReach      = 100_000_000
)

// patience returns how many rounds to play of a run that may never end. It leaves room for
// a quadratic clock, and for one that runs through the parameters.
func patience(info catalog.Info) int {
	// The subject was built from these expressions, so they evaluate.
	told, _ := info.Told(info.N)
	values, _ := info.Algorithm.Evaluate(told, info.Params)
	n := max(info.N, told)
	rounds := leastPatience + 16*n*n
	for _, number := range values.Numbers {
		rounds = min(rounds+2*min(max(number, 0), input.MaxInt/2), input.MaxInt)
	}
	return rounds
}

// A farRound is the last that a schedule names. However large, it costs nothing if the run
// ends first, or rests until then. So it is refused only once the run has done neither.
type farRound struct {
	round    int
	role     string
	unit     string
	patience int
	refusal  error
}

func newFarRound(info catalog.Info, scenario *state.Scenario, adversary *catalog.Adversary) *farRound {
	f := &farRound{unit: info.Assumptions.Unit(), patience: patience(info)}
	note := func(round int, role string) {
		if round > f.round && round != state.Forever {
			f.round, f.role = round, role
		}
	}
	schedule := scenario.Schedule
	if adversary != nil {
		schedule = state.Schedule{Wake: adversary.Wake}
	}
	note(schedule.Wake, "the hole wakes in")
	note(schedule.Loop.To, "the loop ends with")
	for _, a := range schedule.Missing {
		note(a.From, fmt.Sprintf("edge %d is missing from", a.Edge))
		note(a.To, fmt.Sprintf("edge %d is missing until", a.Edge))
	}
	for _, win := range schedule.Winners {
		note(win.Round, "winners are named for")
	}
	return f
}

// giveUp is for [trace.Options].
func (f *farRound) giveUp(played, round int, dormant bool) bool {
	if f.round-round < outOfReach || played < f.patience && (!dormant || played < dormantPatience) {
		return false
	}
	f.refusal = fmt.Errorf("%s %s %s, which is out of reach: after %s the run has neither ended nor come to rest; "+
		"name an earlier %[2]s, or say with --max-rounds how far to play",
		f.role, f.unit, formula.Grouped(int64(f.round)), formula.Grouped(int64(played))+" "+f.unit+"s")
	return true
}
