package candidates

import "bhcheck/state"

// A Role is an agent's part in the search, and its message.
type Role string

// Of the first agents that meet, the smallest identifier guards and the next one
// probes. A cautious step takes them three rounds.
const (
	single        Role = "Single"
	spare         Role = "Spare" // it has met a pair, and keeps out of the way
	guardReady    Role = "Guard (ready)"
	guardWaiting  Role = "Guard (waiting)"
	guardExpects  Role = "Guard (expecting)"
	probeReady    Role = "Probe (ready)"
	probeOut      Role = "Probe (out)"
	probeReturned Role = "Probe (returned)"
)

// A Memory is what one agent remembers.
type Memory struct {
	Role  Role
	Clock int // of a single agent
}

// A team is a [Candidate] together with what agents do once they meet.
type team Candidate

func (team) Init(int) Memory        { return Memory{Role: single} }
func (team) Announce(m Memory) Role { return m.Role }

func (t team) Step(m Memory, view *state.View[Role]) (Memory, state.Action) {
	role := m.Role
	if role == single && view.Others() == 0 {
		clock, action := t.alone(view.ID(), m.Clock)
		return Memory{single, clock}, action
	} else if role == single {
		role = join(view)
	}
	role, action := search(role, view)
	return Memory{Role: role}, action
}

// join returns the role of a single agent that has found company.
func join(view *state.View[Role]) Role {
	rank := 0
	for id, role := range view.Peers() {
		if role != single {
			return spare
		}
		if id < view.ID() {
			rank++
		}
	}
	return [...]Role{guardReady, probeReady, spare}[rank]
}

// search plays one round of a cautious step.
func search(role Role, view *state.View[Role]) (Role, state.Action) {
	cross := state.Action{Move: state.Clockwise, Why: "the probe has shown the next node to be safe"}
	switch role {
	case guardReady:
		return guardWaiting, state.Action{Why: "its partner probes"}
	case guardWaiting:
		return guardExpects, state.Action{Why: "its partner probes"}
	case guardExpects:
		if view.Count(probeReturned) == 0 {
			return role, state.Action{Terminate: true, Claim: 1, Why: "its partner has not returned"}
		}
		return guardReady, cross
	case probeReady:
		return probeOut, state.Action{Move: state.Clockwise, Why: "it probes the next node"}
	case probeOut:
		return probeReturned, state.Action{Move: state.CounterClockwise, Why: "it survived the probe"}
	case probeReturned:
		return probeReady, cross
	default:
		return spare, state.Action{Why: "the other two search"}
	}
}
