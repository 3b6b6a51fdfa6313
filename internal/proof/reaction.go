package proof

import (
	"errors"
	"slices"

	"bhcheck/internal/automaton"
	"bhcheck/state"
)

// A reaction is what the agents of a site do, once the adversary has chosen the missing
// edge, their identifiers and the winners of contests. Exactly one meeting applies.
type reaction struct {
	meetings []meeting
	winners  state.AgentSet

	settlements []settlement // of all that the agents might do, to tell reactions apart
}

// A meeting is a message for each agent of a site, and the transitions that each then has.
type meeting struct {
	said  []*automaton.Announcement
	peers [][]int // whom each sees, in the order of its view
	steps [][]automaton.Transition
	err   error // why there are no steps
}

// react returns the distinct reactions of a site on which one side is missing, or Stay.
func (s *system) react(here site, missing state.Direction) []reaction {
	here.next = anyDistance
	key := string(s.appendKey([]byte{byte(missing)}, here))
	if known, ok := s.reactions[key]; ok {
		return known
	}
	var all []reaction
	for _, ids := range s.identifiers(here) {
		r := reaction{meetings: s.meetings(here, ids, missing)}
		for r.winners = range state.AgentSet(1) << len(here.agents) {
			if r.settlements = s.settlements(here, r); !slices.ContainsFunc(all, r.equal) {
				all = append(all, r)
			}
			if !r.some(func(t automaton.Transition) bool { return t.Action.Take || t.Action.Write }) {
				break
			}
		}
		if !r.some(func(t automaton.Transition) bool { return t.UsesIDs || t.Err != nil }) {
			break
		}
	}
	s.reactions[key] = all
	return all
}

// identifiers returns every way in which the agents of a site may have theirs.
func (s *system) identifiers(here site) [][]int {
	if s.Anonymous {
		return arrangements(len(here.agents), len(here.agents))[:1]
	} else if !s.identified {
		return arrangements(s.Agents, len(here.agents))
	}
	var ids []int
	for _, a := range here.agents {
		ids = append(ids, a.id)
	}
	return [][]int{ids}
}

// arrangements returns all lists of so many different numbers below a limit.
func arrangements(limit, length int) (all [][]int) {
	if length == 0 {
		return [][]int{nil}
	}
	for _, prefix := range arrangements(limit, length-1) {
		for last := range limit {
			if !slices.Contains(prefix, last) {
				all = append(all, append(slices.Clip(prefix), last))
			}
		}
	}
	return all
}

// eachPick calls yield with every way to pick an item of each list, none of which is empty.
func eachPick[T any](lists [][]T, yield func(picked []T)) {
	var extend func(picked []T)
	extend = func(picked []T) {
		if len(picked) == len(lists) {
			yield(slices.Clone(picked))
			return
		}
		for _, item := range lists[len(picked)] {
			extend(append(picked, item))
		}
	}
	extend(make([]T, 0, len(lists)))
}

// meetings returns one for each combination of the agents' messages.
func (s *system) meetings(here site, ids []int, missing state.Direction) (all []meeting) {
	messages := make([][]*automaton.Announcement, len(ids))
	for i, a := range here.agents {
		possible := s.Messages(a.control)
		for j := range possible {
			messages[i] = append(messages[i], &possible[j])
		}
	}
	eachPick(messages, func(said []*automaton.Announcement) { all = append(all, s.meeting(here, ids, said, missing)) })
	return all
}

// errOrder is because the digits of a message decide its place among anonymous peers.
var errOrder = errors.New("cannot follow the order of view.peers among anonymous agents whose messages hold counters")

func (s *system) meeting(here site, ids []int, said []*automaton.Announcement, missing state.Direction) meeting {
	m, texts, numbers := meeting{said: said}, make([]string, len(said)), false
	for i, announced := range said {
		if announced.Err != nil {
			return meeting{said: said, err: announced.Err}
		}
		texts[i], numbers = announced.Message, numbers || len(announced.Numbers) > 0
	}
	var views []automaton.View
	if views, m.peers, m.err = s.look(here, ids, texts, missing); m.err != nil {
		return m
	}
	for i, a := range here.agents {
		steps := s.Step(a.control, views[i])
		if s.Anonymous && numbers && len(said) > 2 && slices.ContainsFunc(steps, func(t automaton.Transition) bool { return t.UsesIDs }) {
			return meeting{said: said, err: errOrder}
		}
		m.steps = append(m.steps, steps)
	}
	return m
}

func (r reaction) some(test func(automaton.Transition) bool) bool {
	return slices.ContainsFunc(r.meetings, func(m meeting) bool {
		return slices.ContainsFunc(m.steps, func(steps []automaton.Transition) bool { return slices.ContainsFunc(steps, test) })
	})
}

// equal reports whether two reactions of one site have the same effects.
func (r reaction) equal(other reaction) bool {
	return slices.Equal(r.settlements, other.settlements) && slices.EqualFunc(r.meetings, other.meetings, func(a, b meeting) bool {
		if a.err != nil || b.err != nil {
			return a.err != nil && b.err != nil
		}
		for i := range a.steps {
			sameLocal := func(x, y automaton.Local) bool {
				if x.Heard && y.Heard {
					x.Peer, y.Peer = a.peers[i][x.Peer], b.peers[i][y.Peer]
				}
				return x == y
			}
			if !slices.EqualFunc(a.steps[i], b.steps[i], func(s, t automaton.Transition) bool {
				return sameEffect(&s, &t) && slices.EqualFunc(s.Locals, t.Locals, sameLocal)
			}) {
				return false
			}
		}
		return true
	})
}

func sameEffect(s, t *automaton.Transition) bool {
	return slices.Equal(s.Guards, t.Guards) && (s.Err == nil) == (t.Err == nil) && s.Next == t.Next && slices.Equal(s.Update, t.Update) &&
		s.Action.Terminate == t.Action.Terminate && s.Claim == t.Claim && displacement(s) == displacement(t) && onMarks(s) == onMarks(t)
}

// displacement is in the agent's own frame.
func displacement(t *automaton.Transition) int {
	if t.Moves {
		return int(t.Action.Move)
	}
	return 0
}

// onMarks returns the part of an action that is about pebbles and whiteboards.
func onMarks(t *automaton.Transition) state.Action {
	a := t.Action
	return state.Action{Take: a.Take, Drop: a.Drop, Discard: a.Discard, Write: a.Write, Value: a.Value}
}

// settlements returns that of each combination of what the agents may do to the marks.
func (s *system) settlements(here site, r reaction) (all []settlement) {
	for _, m := range r.meetings {
		if m.err != nil {
			continue
		}
		actions := make([][]state.Action, len(m.steps))
		for i, steps := range m.steps {
			for j := range steps {
				if action := onMarks(&steps[j]); !slices.Contains(actions[i], action) {
					actions[i] = append(actions[i], action)
				}
			}
		}
		eachPick(actions, func(picked []state.Action) { all = append(all, s.settle(here, picked, r.winners)) })
	}
	return all
}
