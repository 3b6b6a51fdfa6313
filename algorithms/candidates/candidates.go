// Package candidates holds attempts at black hole search by three scattered agents
// who talk only face to face, on a static ring. All of them fail, as every such
// algorithm must, and between them they reach each case of the paper's proof.
//
// Two agents that have met can search a static ring by cautious steps, so the
// candidates differ only in how an agent looks for company.
package candidates

import "bhcheck/state"

// A Candidate is one way to look for company.
type Candidate struct {
	// alone decides for an agent that has met nobody. It may keep a clock, from 0.
	alone func(id, clock int) (int, state.Action)
}

// Model puts the candidate on a static ring of n nodes.
func (c Candidate) Model(n int) *state.Model[Memory, Role] {
	return &state.Model[Memory, Role]{
		Algorithm: team(c), N: n, Agents: 3,
		Communication: state.FaceToFace, Ring: state.Static, Placement: state.Scattered,
	}
}

// Wait risks no step alone: every agent waits for a visitor.
func Wait() Candidate {
	return Candidate{func(_, _ int) (int, state.Action) { return 0, wait }}
}

// Timeout waits for a visitor, and after the given rounds takes the silence to mean
// that the black hole is next door.
func Timeout(patience int) Candidate {
	return Candidate{func(_, clock int) (int, state.Action) { return expect(clock, patience) }}
}

// Patrol limits the risk: agents 0 and 1 swing in opposite phases to the given
// distance on both sides of their starts, and agent 2 waits. The radius must be
// positive.
func Patrol(radius int) Candidate {
	return Candidate{func(id, clock int) (int, state.Action) {
		if id == 2 {
			return 0, wait
		}
		move := state.Clockwise
		if back := clock >= radius && clock < 3*radius; back == (id == 0) {
			move = state.CounterClockwise
		}
		return (clock + 1) % (4 * radius), seek(move)
	}}
}

// Courier sends agent 0 clockwise to fetch another, while those wait as in [Timeout].
func Courier(patience int) Candidate {
	return Candidate{func(id, clock int) (int, state.Action) {
		if id == 0 {
			return 0, seek(state.Clockwise)
		}
		return expect(clock, patience)
	}}
}

// Chase sends all clockwise, agent i once in i+1 rounds, so that the fast catch up
// with the slow.
func Chase() Candidate {
	return Candidate{func(id, clock int) (int, state.Action) {
		if clock < id {
			return clock + 1, state.Action{Why: "it lets faster agents catch up"}
		}
		return 0, seek(state.Clockwise)
	}}
}

// Pincer sends agents 0 and 1 in opposite directions, while agent 2 acts as in base.
func Pincer(base Candidate) Candidate {
	return Candidate{func(id, clock int) (int, state.Action) {
		switch id {
		case 0:
			return 0, seek(state.Clockwise)
		case 1:
			return 0, seek(state.CounterClockwise)
		default:
			return base.alone(id, clock)
		}
	}}
}

var wait = state.Action{Why: "it waits for a visitor"}

func seek(move state.Direction) state.Action {
	return state.Action{Move: move, Why: "it looks for company"}
}

func expect(clock, patience int) (int, state.Action) {
	if clock < patience {
		return clock + 1, wait
	}
	return 0, state.Action{Terminate: true, Claim: -1, Why: "no visitor has come, so it blames the neighbour that one would have crossed"}
}
