// Package scenarios has what the seeded searches share: it draws the start of a run,
// keeps its choices as spells, and simplifies them.
package scenarios

import (
	"iter"
	"slices"

	"bhcheck/state"
)

// A Spell is one choice, made in a number of rounds in a row.
type Spell struct {
	Choice state.Choice
	Rounds int
}

// Spells are the choices of a run, in order.
type Spells []Spell

// Add appends spells, and joins each to an equal one before it.
func (s *Spells) Add(more ...Spell) {
	for _, next := range more {
		switch last := len(*s) - 1; {
		case next.Rounds <= 0:
		case last >= 0 && (*s)[last].Choice == next.Choice:
			(*s)[last].Rounds += next.Rounds
		default:
			*s = append(*s, next)
		}
	}
}

// Between returns a copy of the choices after round from, through round to.
func (s Spells) Between(from, to int) (part Spells) {
	for i, begin := 0, 0; i < len(s) && begin < to; i, begin = i+1, begin+s[i].Rounds {
		part.Add(Spell{s[i].Choice, min(begin+s[i].Rounds, to) - max(begin, from)})
	}
	return part
}

// Choices yields the choice in each round.
func (s Spells) Choices() iter.Seq[state.Choice] {
	return func(yield func(state.Choice) bool) {
		for _, next := range s {
			for range next.Rounds {
				if !yield(next.Choice) {
					return
				}
			}
		}
	}
}

func (s Spells) rounds() (rounds int) {
	for _, next := range s {
		rounds += next.Rounds
	}
	return rounds
}

// A Plan is a schedule that is easy to edit. After the prefix the loop, if there is one,
// repeats for ever.
type Plan struct{ Prefix, Loop Spells }

func (p Plan) all() Spells { return slices.Concat(p.Prefix, p.Loop) }

// Through returns the plan's first rounds, with no loop. A loop of several spells counts once.
func (p Plan) Through(round int) Plan {
	all := p.all()
	if len(p.Loop) == 1 {
		all.Add(Spell{p.Loop[0].Choice, round})
	}
	return Plan{Prefix: all.Between(0, round)}
}

// Schedule returns the plan as a scenario has it.
func (p Plan) Schedule() (schedule state.Schedule) {
	end := 0
	for _, next := range p.all() {
		schedule.Hold(next.Choice, state.Span{From: end + 1, To: end + next.Rounds})
		end += next.Rounds
	}
	if len(p.Loop) > 0 {
		schedule.Repeat(state.Span{From: p.Prefix.rounds() + 1, To: end})
	}
	return schedule
}

// Effective returns a round's choice, with winners only if there was a contest.
func Effective[M comparable](round *state.Round[M]) state.Choice {
	for i := range round.Turns {
		if round.Turns[i].Lost {
			return round.Choice
		}
	}
	return uncontested(round.Choice)
}

func uncontested(choice state.Choice) state.Choice {
	choice.Winners, choice.MoreWinners = 0, 0
	return choice
}

// Announce returns what an agent shows, and leaves a panic for a round to report.
func Announce[M, S comparable](model *state.Model[M, S], memory M) (message S) {
	defer func() { _ = recover() }()
	if model.Communication != state.Vision {
		message = model.Algorithm.Announce(memory)
	}
	return message
}
