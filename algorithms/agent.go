package algorithms

import "bhcheck/state"

const (
	clockwise        = state.Clockwise
	counterClockwise = state.CounterClockwise
)

// An agent is one activation under way. The procedures are its methods: they
// read the view, and update the memory and the action.
type agent struct {
	Memory
	action state.Action

	view      *state.View[Role]
	announced Role // its own role when the round began
	phase     int
	threshold int
	ignored   roleSet // agents that a faulty variant overlooks
}

// A roleSet holds role r in bit r.
type roleSet uint16

const (
	groupRoles  roleSet = 1<<Ready | 1<<Returned | 1<<Crossing
	leaderRoles roleSet = 1<<AggressiveLeader | 1<<LeaderReady | 1<<LeaderWaiting | 1<<LeaderCrossing
)

func (s roleSet) has(r Role) bool { return s>>r&1 != 0 }

// others counts the other agents on the node that announced one of the roles.
func (a *agent) others(roles roleSet) int {
	if a.view.Others() == 0 {
		return 0
	}
	count := 0
	for r, rest := Role(0), roles&^a.ignored; rest != 0; r, rest = r+1, rest>>1 {
		if rest&1 != 0 {
			count += a.view.Count(r)
		}
	}
	return count
}

// sees reports whether another agent on the node announced the role.
func (a *agent) sees(role Role) bool { return !a.ignored.has(role) && a.view.Count(role) > 0 }

// rank counts those of a.others(roles) that have a smaller identifier.
func (a *agent) rank(roles roleSet) int {
	rank := 0
	for id, role := range a.view.Peers() {
		if (roles &^ a.ignored).has(role) && id < a.view.ID() {
			rank++
		}
	}
	return rank
}

// onPebble reports whether a pebble lies on the node that no returned agent is
// taking in this round.
func (a *agent) onPebble() bool {
	taken := a.others(1 << Returned)
	if a.announced == Returned {
		taken++
	}
	// A model has pebbles or whiteboards, so one of the two is zero.
	return a.view.Pebbles()+int(a.view.Whiteboard()) > taken
}

// become starts a new role, and forgets all that the old one knew. No role
// after the cautious steps has a use for pebbles.
func (a *agent) become(role Role) { a.Memory, a.action.Discard = Memory{Role: role}, true }

// attempt tries to cross an edge, and reports whether that will succeed.
func (a *agent) attempt(direction state.Direction, why string) bool {
	a.action.Move, a.action.Why = direction, why
	return a.view.Open(direction)
}

// walk is attempt for the roles that keep track of their offset.
func (a *agent) walk(direction state.Direction, why string) bool {
	moved := a.attempt(direction, why)
	if moved {
		a.Offset += int32(direction)
	}
	return moved
}

func (a *agent) stay(why string) { a.action.Why = why }

// claim terminates, placing the black hole at a clockwise distance.
func (a *agent) claim(distance int32, why string) {
	a.action.Terminate, a.action.Claim, a.action.Why = true, int(distance), why
}
