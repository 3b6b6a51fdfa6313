package state

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// describe names the range so that its author can find it.
func (a Absence) describe() string {
	if a.line > 0 {
		return fmt.Sprintf("edge %d (line %d)", a.Edge, a.line)
	}
	return fmt.Sprintf("edge %d", a.Edge)
}

func (a Absence) check(n int, loop Span) error {
	switch {
	case a.Edge < 0 || a.Edge >= n:
		return fmt.Errorf("%s does not exist: the edges are 0 to %d", a.describe(), n-1)
	case a.From < 1:
		return fmt.Errorf("%s is missing from round %d, and rounds start at 1", a.describe(), a.From)
	case a.To < a.From:
		return fmt.Errorf("%s is missing from round %d to the earlier round %d", a.describe(), a.From, a.To)
	case loop != Span{} && a.To > loop.To:
		return fmt.Errorf("%s is missing past the end of the loop, round %d", a.describe(), loop.To)
	}
	return nil
}

// A timetable is a valid schedule, sorted for playing.
type timetable struct {
	missing []Absence // disjoint
	winners []Win
	loop    Span // never empty
	turns   []int
	agents  int // that take turns; 0 if they act in rounds
	wake    int
}

// compile validates a schedule for the model.
func (m *Model[M, S]) compile(s *Schedule) (*timetable, error) {
	table, err := s.compile(m.N, m.Agents, m.Events())
	switch {
	case err != nil:
		return nil, err
	case m.Ring == Static && len(table.missing) > 0:
		return nil, fmt.Errorf("%s is missing, and the ring is static", table.missing[0].describe())
	case !m.Events() && len(s.Turns) > 0:
		return nil, errors.New("the schedule has turns, and the scheduler is synchronous")
	case m.Events() && len(s.Winners) > 0:
		return nil, fmt.Errorf("the schedule has winners, and the %s scheduler has no contests", m.Scheduler)
	case m.Hole != Emerging && s.Wake != 0:
		return nil, errors.New("the schedule wakes the hole, and the hole is fixed")
	default:
		return table, nil
	}
}

// compile validates the schedule for n nodes and the given number of agents.
func (s *Schedule) compile(n, agents int, inTurns bool) (*timetable, error) {
	if s.Loop != (Span{}) && (s.Loop.From < 1 || s.Loop.To < s.Loop.From) {
		return nil, fmt.Errorf("loop: %d to %d is not a range of rounds", s.Loop.From, s.Loop.To)
	}
	missing, err := s.disjointAbsences(n)
	if err != nil {
		return nil, err
	}
	winners, err := s.sortedWins(agents)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(s.checkTurns(agents), s.checkWake()); err != nil {
		return nil, err
	}
	t := &timetable{missing: missing, winners: winners, loop: s.Loop, turns: s.Turns, wake: s.Wake}
	if inTurns {
		t.agents = agents
	}
	if t.loop == (Span{}) {
		// Past the last round that it names, a schedule repeats one choice, or one
		// turn for each agent.
		steady := 1
		if len(missing) > 0 {
			last := missing[len(missing)-1]
			if steady = last.From; last.To != Forever {
				steady = last.To + 1
			}
		}
		if len(winners) > 0 {
			steady = max(steady, winners[len(winners)-1].Round+1)
		}
		steady = max(steady, len(s.Turns)+1, s.Wake+1)
		t.loop = Span{steady, steady + max(0, t.agents-1)}
	}
	return t, nil
}

func (s *Schedule) checkTurns(agents int) error {
	if s.Loop != (Span{}) && len(s.Turns) > s.Loop.To {
		return fmt.Errorf("turns: %d are listed, and the loop ends with event %d", len(s.Turns), s.Loop.To)
	}
	for i, id := range s.Turns {
		if id < 0 || id >= agents {
			return fmt.Errorf("turns: event %d names agent %d, and the agents are 0 to %d", i+1, id, agents-1)
		}
	}
	return nil
}

func (s *Schedule) checkWake() error {
	switch {
	case s.Wake < 0 || s.Wake > Forever-2*AgentLimit:
		return fmt.Errorf("wake: there is no round %d", s.Wake)
	case s.Loop != Span{} && s.Wake > s.Loop.To:
		return fmt.Errorf("wake: round %d is past the end of the loop, round %d", s.Wake, s.Loop.To)
	default:
		return nil
	}
}

func (s *Schedule) disjointAbsences(n int) ([]Absence, error) {
	sorted := slices.Clone(s.Missing)
	slices.SortStableFunc(sorted, func(a, b Absence) int { return cmp.Compare(a.From, b.From) })
	disjoint := sorted[:0]
	for _, a := range sorted {
		if err := a.check(n, s.Loop); err != nil {
			return nil, err
		}
		if last := len(disjoint) - 1; last >= 0 && a.From <= disjoint[last].To {
			previous := disjoint[last]
			if previous.Edge != a.Edge {
				return nil, fmt.Errorf("%s and %s are both missing in round %d, and at most one edge may be",
					previous.describe(), a.describe(), a.From)
			}
			if a.To <= previous.To {
				continue
			}
			a.From = previous.To + 1
		}
		disjoint = append(disjoint, a)
	}
	return disjoint, nil
}

func (s *Schedule) sortedWins(agents int) ([]Win, error) {
	sorted := slices.Clone(s.Winners)
	slices.SortFunc(sorted, func(a, b Win) int { return cmp.Compare(a.Round, b.Round) })
	for i, win := range sorted {
		switch {
		case win.Round < 1:
			return nil, fmt.Errorf("winners: round %d is named, and rounds start at 1", win.Round)
		case s.Loop != Span{} && win.Round > s.Loop.To:
			return nil, fmt.Errorf("winners: round %d is past the end of the loop, round %d", win.Round, s.Loop.To)
		case i > 0 && sorted[i-1].Round == win.Round:
			return nil, fmt.Errorf("winners: round %d is named twice", win.Round)
		}
		for _, id := range win.Agents {
			if id < 0 || id >= agents {
				return nil, fmt.Errorf("winners: round %d names agent %d, and the agents are 0 to %d", win.Round, id, agents-1)
			}
		}
	}
	return sorted, nil
}

// fold returns the round, at most loop.To, whose choice the given round repeats.
func (t *timetable) fold(round int) int {
	if round <= t.loop.To {
		return round
	}
	return t.loop.From + (round-t.loop.From)%(t.loop.To-t.loop.From+1)
}

// at returns the choice in a round, and a round through which it stays the same.
func (t *timetable) at(round int) (choice Choice, through int) {
	folded := t.fold(round)
	choice.Missing, through = NoEdge, t.loop.To
	i, _ := slices.BinarySearchFunc(t.missing, folded, func(a Absence, r int) int { return cmp.Compare(a.To, r) })
	if i < len(t.missing) {
		if a := t.missing[i]; a.From <= folded {
			choice.Missing, through = a.Edge, min(through, a.To)
		} else {
			through = min(through, a.From-1)
		}
	}
	i, found := slices.BinarySearchFunc(t.winners, folded, func(w Win, r int) int { return cmp.Compare(w.Round, r) })
	if found {
		through = folded
		for _, id := range t.winners[i].Agents {
			choice = choice.WithWinner(id)
		}
	} else if i < len(t.winners) {
		through = min(through, t.winners[i].Round-1)
	}
	if choice.Wake = folded == t.wake; folded <= t.wake {
		through = min(through, max(folded, t.wake-1))
	}
	if t.agents > 0 {
		choice.Turn, through = TurnOf(t.actor(folded)).Turn, folded
	}
	if round >= t.loop.From && t.loop.From == t.loop.To {
		return choice, Forever
	}
	return choice, round + through - folded
}

func (t *timetable) actor(event int) int {
	if event <= len(t.turns) {
		return t.turns[event-1]
	}
	return (event - 1) % t.agents
}

func (t *timetable) first(rounds int) []Choice {
	choices := make([]Choice, rounds)
	for i := range choices {
		choices[i], _ = t.at(i + 1)
	}
	return choices
}
