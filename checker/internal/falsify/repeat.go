package falsify

import "bhcheck/state"

// A team holds agent i in bit i.
type team uint16

const everyone = ^team(0)

// A loopFinder follows a branch, and notices when it comes back to a configuration.
type loopFinder[M comparable] struct {
	snapshot     *state.Config[M] // an earlier one, renewed at doubling intervals
	taken, renew int

	same, idle int                   // rounds since it was the snapshot, if it is; and since it changed
	acted      [state.AgentLimit]int // the last round in which each agent had a turn
}

// observe must see every round, with its number and the configuration after it.
func (f *loopFinder[M]) observe(number int, round *state.Round[M], after *state.Config[M]) {
	for i := range round.Turns {
		f.acted[round.Turns[i].ID] = number
	}
	if f.same, f.idle = 0, f.idle+1; !round.Idle {
		f.idle = 0
	}
	if after.Equal(f.snapshot) {
		f.same = number - f.taken
	}
	if number == f.renew {
		s := f.snapshot // Clone would allocate
		agents, marks, flipped := s.Agents[:0], s.Marks[:0], s.FlippedMarks[:0]
		*s = *after
		s.Agents, s.Marks = append(agents, s.Agents...), append(marks, s.Marks...)
		s.FlippedMarks = append(flipped, s.FlippedMarks...)
		f.taken, f.renew = number, number+2*(number-f.taken)
	}
}

// period returns the length of a loop that ends at a fork, and in which the team's active
// agents all have a turn; or 0 if it knows of none.
func (f *loopFinder[M]) period(at *fork[M], agents team) int {
	if f.same+f.idle == 0 {
		return 0
	}
	least := 1
	for id := range at.config.Agents {
		if agents>>id&1 != 0 && at.config.Agents[id].Status == state.Active {
			least = max(least, at.round-f.acted[id]+1)
		}
	}
	switch {
	case least <= f.idle:
		return least
	case least <= f.same:
		return f.same
	default:
		return 0
	}
}
