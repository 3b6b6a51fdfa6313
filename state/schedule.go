package state

import (
	"math"
	"slices"
)

// Forever is the last round of a range that never ends.
const Forever = math.MaxInt

// A Span is an inclusive range of rounds. The zero Span is empty.
type Span struct {
	From int `json:"from"`
	To   int `json:"to"`
}

// An Absence is a range of rounds in which an edge is missing.
type Absence struct {
	Edge     int
	From, To int // inclusive; To may be Forever

	line int // in the file it was read from, or 0
}

// A Win names the agents that go first in one round; see [Choice.Winners].
type Win struct {
	Round  int
	Agents []int
}

// A Schedule is the adversary's choice in every round. Where it is silent, the ring is
// whole, smaller identifiers win, a dormant hole sleeps on, and event e is the turn of
// agent e-1, modulo the number of agents.
type Schedule struct {
	Missing []Absence
	Winners []Win
	Loop    Span // if not empty, these rounds' choices repeat forever

	Turns []int // the agent of each event, from the first; see [TurnOf]
	Wake  int   // the round after whose movement the hole wakes, or 0
}

// NewSchedule returns the schedule that makes choices[i] in round i+1.
func NewSchedule(choices []Choice) Schedule {
	var s Schedule
	for i, choice := range choices {
		s.add(i+1, choice)
	}
	return s
}

// add makes a choice in a round later than all that the schedule names. The schedule
// grows with the changes of edge and the events, not with the rounds.
func (s *Schedule) add(round int, choice Choice) {
	switch last := len(s.Missing) - 1; {
	case choice.Missing == NoEdge:
	case last >= 0 && s.Missing[last].Edge == choice.Missing && s.Missing[last].To == round-1:
		s.Missing[last].To = round
	default:
		s.Missing = append(s.Missing, Absence{Edge: choice.Missing, From: round, To: round})
	}
	win := Win{Round: round}
	for id := range AgentLimit {
		if choice.Wins(id) {
			win.Agents = append(win.Agents, id)
		}
	}
	if win.Agents != nil {
		s.Winners = append(s.Winners, win)
	}
	if id, ok := choice.Actor(); ok {
		s.Turns = append(s.Turns, id)
	}
	if choice.Wake && s.Wake == 0 {
		s.Wake = round
	}
}

// Repeat ends a schedule from [NewSchedule] or [Adversary.Recording] with a loop,
// unless that is empty. It sets Loop only if the choices within the loop differ.
func (s *Schedule) Repeat(loop Span) {
	if loop == (Span{}) {
		return
	}
	s.Missing = slices.DeleteFunc(s.Missing, func(a Absence) bool { return a.From > loop.To })
	s.Winners = slices.DeleteFunc(s.Winners, func(w Win) bool { return w.Round > loop.To })
	s.Turns = s.Turns[:min(len(s.Turns), loop.To)]
	last := new(Absence)
	if len(s.Missing) > 0 {
		last = &s.Missing[len(s.Missing)-1]
		last.To = min(last.To, loop.To)
	}
	contested := len(s.Winners) > 0 && s.Winners[len(s.Winners)-1].Round >= loop.From
	switch {
	case len(s.Turns) > 0:
		s.Loop = loop
	case !contested && last.To < loop.From:
	case !contested && last.From <= loop.From && last.To == loop.To:
		last.To = Forever
	default:
		s.Loop = loop
	}
}

// Choices spells out the first rounds of the scenario's schedule. It takes a scenario
// that lists no turn for a synchronous one, whereas [Model.Choices] knows.
func (s *Scenario) Choices(rounds int) ([]Choice, error) {
	table, err := s.compile(s.N, len(s.Starts), len(s.Turns) > 0)
	if err != nil {
		return nil, err
	}
	return table.first(rounds), nil
}

// Choices spells out the first rounds of a scenario's schedule.
func (m *Model[M, S]) Choices(scenario *Scenario, rounds int) ([]Choice, error) {
	table, err := m.compile(&scenario.Schedule)
	if err != nil {
		return nil, err
	}
	return table.first(rounds), nil
}

// Hold makes one choice in a range of rounds, which must be later than all that the
// schedule names. An edge takes the same time and room however long it is held.
func (s *Schedule) Hold(choice Choice, rounds Span) {
	if choice == (Choice{Missing: choice.Missing}) {
		if s.add(rounds.From, choice); choice.Missing != NoEdge {
			s.Missing[len(s.Missing)-1].To = rounds.To
		}
		return
	}
	for round := rounds.From; round <= rounds.To; round++ {
		s.add(round, choice)
	}
}
