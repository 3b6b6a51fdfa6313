package automaton

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"go.starlark.net/starlark"

	"bhcheck/state"
)

// A Graph has the control states that may be reached, the first ones first.
type Graph []Node

// A Node is a control state with all that it may do, on any view. A few of the views
// may not occur in any run.
//
// The views combine any edge, number of pebbles, frames and lost contest with any message
// and whiteboard that the graph can produce. Nothing ties them to the control state, so
// they cover every orientation, scheduler, kind of hole and kind of success.
type Node struct {
	Control     *Control
	Messages    []Announcement
	Transitions []Transition
}

// Graph returns the whole automaton, or else a part and the reason why the rest cannot
// be followed. Paths on which the script fails are included.
func (a *Automaton) Graph() (Graph, error) {
	return a.graph, a.partial
}

const (
	fewValues   = 8    // a field that takes more ints is a counter, if it can be
	manyValues  = 256  // and otherwise it may take this many
	maxControls = 4096 // in a graph
	maxBoards   = 8    // different values on whiteboards, in a graph
	maxRuns     = 1e6  // of the script, for a graph

	narrowCounters = 8 // in place of MaxCounters
)

// classify finds the counters. It takes every field for control until that has held
// many ints or an unknown one, and takes it back if the script then needs its value.
// A poor choice can lead to a refusal, but not to a wrong transition.
func (a *Automaton) classify() error {
	var counters []Place
	pinned := make(map[Place]*Error) // why each cannot be a counter
	limit := MaxCounters
	if a.options.Narrow {
		limit = narrowCounters
	}
	for {
		s := survey{a: a, pinned: pinned, index: make(map[*Control]int), ints: make(map[Place]map[string]bool), boards: []state.Mark{0}}
		s.explore(counters)
		switch {
		case s.endless != nil:
			return s.endless
		case s.promote != nil:
			place := slices.MinFunc(s.promote, Place.compare)
			if pinned[place] != nil {
				return pinned[place]
			}
			if counters = append(counters, place); len(counters) > limit {
				reason := fmt.Sprintf("cannot follow more than %d counters, such as %s", limit, a.placeName(place))
				return &Error{File: a.name, Reason: reason, Advice: adviceFewer, Refused: true}
			}
			slices.SortFunc(counters, Place.compare)
		case s.demote != nil:
			counter := bits.TrailingZeros(s.demote.blame)
			pinned[counters[counter]] = s.demote
			counters = slices.Delete(counters, counter, counter+1)
		default:
			if a.graph = s.nodes; s.partial != nil {
				a.partial = s.partial
			}
			return nil
		}
	}
}

// A survey explores the control states for one choice of counters.
type survey struct {
	a      *Automaton
	pinned map[Place]*Error

	nodes    []Node
	index    map[*Control]int
	known    []knowledge // by node
	pending  []int       // nodes, of which the last is next
	ints     map[Place]map[string]bool
	messages []message
	boards   []state.Mark

	// offered is how many messages steps are told of until none is pending. To hold new ones
	// back finds a field that grows without end long before all pairs of them are tried.
	offered int

	promote []Place
	demote  *Error
	partial *Error
	endless *Error
}

// knowledge is how many messages and whiteboard values a node's transitions allow for,
// with 0 if they do not depend on them.
type knowledge struct{ messages, boards int }

func (s *survey) stopped() bool { return s.promote != nil || s.demote != nil || s.endless != nil }

func (s *survey) explore(counters []Place) {
	a := s.a
	a.Counters, a.Starts, a.controls, a.run.runs = counters, nil, make(map[string]*Control), 0
	a.said = make(map[string]message)
	for _, fields := range a.initial {
		a.run.begin(starting, nil)
		forms, err := a.run.counters(fields)
		if err != nil {
			s.note(a.run.Err)
			return
		}
		a.Starts = append(a.Starts, Start{a.intern(fields), forms})
		s.reach(a.intern(fields))
	}
	s.offered = len(s.messages)
	for len(s.pending) > 0 && !s.stopped() {
		if len(s.nodes) > maxControls || a.run.runs > maxRuns {
			s.giveUp("so many control states", adviceFewer)
			return
		}
		next := s.pending[len(s.pending)-1]
		s.pending = s.pending[:len(s.pending)-1]
		if s.expand(next); len(s.pending) > 0 {
			continue
		}
		s.offered = len(s.messages)
		for i, k := range s.known {
			if k.messages != 0 && k.messages < len(s.messages) || k.boards != 0 && k.boards < len(s.boards) {
				s.pending = append(s.pending, i)
			}
		}
	}
}

func (s *survey) giveUp(what, advice string) {
	s.partial = cmp.Or(s.partial, &Error{File: s.a.name, Reason: "cannot follow " + what, Advice: advice, Refused: true})
}

func (s *survey) note(err *Error) {
	switch {
	case err == nil || !err.Refused || err.unlikely || s.stopped():
	case err.endless:
		s.endless = err
	case err.needs:
		s.promote = []Place{err.needed}
	case err.blame != 0:
		s.demote = err
	default:
		s.partial = cmp.Or(s.partial, err)
	}
}

// reach adds a control state. One with a new int goes first, to find counters soon.
func (s *survey) reach(c *Control) {
	if _, ok := s.index[c]; ok {
		return
	}
	novel := false
	for at, value := range places(c.values, !s.a.options.Narrow) {
		if _, isInt := value.(starlark.Int); isInt {
			novel = s.count(at, value.String()) || novel
		}
	}
	if s.index[c] = len(s.nodes); novel {
		s.pending = append(s.pending, len(s.nodes))
	} else {
		s.pending = slices.Insert(s.pending, 0, len(s.nodes))
	}
	s.nodes, s.known = append(s.nodes, Node{Control: c, Messages: s.a.announce(c)}), append(s.known, knowledge{})
	for _, said := range s.a.announce(c) {
		if s.note(said.Err); said.Err == nil && !slices.ContainsFunc(s.messages, func(m message) bool { return m.text == said.Message }) {
			s.messages = append(s.messages, s.a.messageOf(said.Message))
		}
	}
}

// count notes an int that a place holds, and reports whether it is new there.
func (s *survey) count(at Place, text string) bool {
	if s.ints[at][text] {
		return false
	} else if s.ints[at] == nil {
		s.ints[at] = make(map[string]bool)
	}
	s.ints[at][text] = true
	if count := len(s.ints[at]); count > manyValues || count > fewValues && s.pinned[at] == nil {
		s.promote = append(s.promote, at)
	}
	return true
}

func (s *survey) expand(i int) {
	if s.a.options.Narrow && s.a.options.Told != 0 {
		s.offered = len(s.messages) // the order of the graph is in checkpoints
	}
	messages, boards := s.messages[:s.offered], s.boards
	if len(messages) == 0 {
		return // every first message fails
	}
	r := &s.a.run
	r.askedMessages, r.askedBoard = false, false
	steps := s.a.step(s.nodes[i].Control, func(seen *sight) { seen.free(s.a.Agents, messages, boards) })
	s.nodes[i].Transitions, s.known[i] = steps, knowledge{}
	if r.askedMessages {
		s.known[i].messages = len(messages)
	}
	if r.askedBoard {
		s.known[i].boards = len(boards)
	}
	for _, t := range steps {
		if s.note(t.Err); t.Err != nil {
			continue
		}
		if s.reach(t.Next); !t.Action.Write || slices.Contains(s.boards, t.Action.Value) {
			continue
		}
		if len(s.boards) < maxBoards {
			s.boards = append(s.boards, t.Action.Value)
		} else {
			s.giveUp("so many values on whiteboards", adviceBoard)
		}
	}
}
