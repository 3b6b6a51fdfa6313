// Package tape writes down the choices of an adversary as a schedule.
package tape

import (
	"slices"

	"bhcheck/state"
)

// A Tape grows with the changes of edge, not with the rounds. The zero Tape is blank.
type Tape struct {
	schedule state.Schedule
	round    int
}

// Record returns an adversary that plays as the given one, and adds to the tape.
func Record[M comparable](t *Tape, adversary state.Adversary[M]) state.Adversary[M] {
	return func(c *state.Config[M]) (state.Choice, bool) {
		choice, steady := adversary(c)
		t.add(choice)
		return choice, steady
	}
}

func (t *Tape) add(choice state.Choice) {
	t.round++
	s := &t.schedule
	switch last := len(s.Missing) - 1; {
	case choice.Missing == state.NoEdge:
	case last >= 0 && s.Missing[last].Edge == choice.Missing && s.Missing[last].To == t.round-1:
		s.Missing[last].To++
	default:
		s.Missing = append(s.Missing, state.Absence{Edge: choice.Missing, From: t.round, To: t.round})
	}
	if choice.Winners != 0 {
		win := state.NewSchedule([]state.Choice{choice}).Winners[0]
		win.Round = t.round
		s.Winners = append(s.Winners, win)
	}
}

// Schedule returns the schedule that replays the recorded run, given the rounds that
// it repeats forever, if any.
func (t *Tape) Schedule(repeats state.Span) state.Schedule {
	s := state.Schedule{Missing: slices.Clone(t.schedule.Missing), Winners: slices.Clone(t.schedule.Winners)}
	if repeats == (state.Span{}) {
		return s
	}
	s.Missing = slices.DeleteFunc(s.Missing, func(a state.Absence) bool { return a.From > repeats.To })
	s.Winners = slices.DeleteFunc(s.Winners, func(w state.Win) bool { return w.Round > repeats.To })
	last := new(state.Absence)
	if len(s.Missing) > 0 {
		last = &s.Missing[len(s.Missing)-1]
		last.To = min(last.To, repeats.To)
	}
	contested := len(s.Winners) > 0 && s.Winners[len(s.Winners)-1].Round >= repeats.From
	switch {
	case !contested && last.To < repeats.From:
	case !contested && last.From <= repeats.From && last.To == repeats.To:
		last.To = state.Forever
	default:
		s.Loop = repeats
	}
	return s
}
