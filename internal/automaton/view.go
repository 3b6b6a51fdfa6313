package automaton

import (
	"errors"
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"bhcheck/state"
)

// A sight is the views that agree with what a run has been told so far. Each question
// that they do not agree on forks the run.
type sight struct {
	edges                [2]Edge // counter-clockwise, clockwise
	id, pebbles, carried int     // or undecided
	others               int     // or undecided
	boards               []state.Mark
	ids                  []int // of the peers, or nil
	peers                [state.AgentLimit - 1][]message

	// unordered means that the peers stand for all their orders, which spares a count most
	// of its forks. It is for large teams, and lasts until the script looks at the peers.
	unordered bool

	// These have a bit for the whiteboard, and for each peer, or are undecided.
	boardOpposed, opposed int

	untold bool // of lost contests
	lost   int  // 0, 1 or undecided
}

// undecided is a number that no question has settled yet.
const undecided = -1

// fix leaves one view.
func (s *sight) fix(a *Automaton, v View) {
	*s = sight{
		untold: !v.TellsLosers, lost: bit(v.Lost), boardOpposed: bit(v.BoardOpposed),
		edges: [2]Edge{Present, Present}, id: v.ID, pebbles: v.Pebbles, carried: v.Carried,
		others: len(v.Peers), boards: []state.Mark{v.Whiteboard},
	}
	if v.Missing != state.Stay {
		s.edges[(v.Missing+1)/2] = Missing
	}
	for i, peer := range v.Peers {
		s.ids, s.peers[i] = append(s.ids, peer.ID), []message{a.messageOf(peer.Message)}
		s.opposed |= bit(peer.Opposed) << i
	}
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}

// free allows all the views that have these messages and whiteboards.
func (s *sight) free(agents int, messages []message, boards []state.Mark) {
	*s = sight{id: undecided, pebbles: undecided, carried: undecided, others: undecided, boards: boards}
	s.unordered = agents > state.MaxAgents
	s.lost, s.boardOpposed, s.opposed = undecided, undecided, undecided
	for i := range s.peers {
		s.peers[i] = messages
	}
}

func (r *run) settle(number *int, options int) int {
	if *number == undecided {
		*number = r.choose(options)
	}
	return *number
}

func (r *run) pebbles() int { return r.settle(&r.sight.pebbles, r.a.Agents*r.a.pebbles+1) }
func (r *run) carried() int { return r.settle(&r.sight.carried, r.a.Agents*r.a.pebbles+1) }
func (r *run) others() int  { return r.settle(&r.sight.others, r.a.Agents) }
func (r *run) id() int      { return r.settle(&r.sight.id, r.a.Agents) }

func (r *run) open(d state.Direction) bool {
	side := (d + 1) / 2
	edge := &r.sight.edges[side]
	if *edge == Unasked {
		if *edge = Present; r.sight.edges[1-side] != Missing && r.choose(2) == 1 {
			*edge = Missing
		}
	}
	if d == state.Clockwise {
		r.Clockwise = *edge
	} else {
		r.CounterClockwise = *edge
	}
	return *edge == Present
}

func (r *run) peers() starlark.Tuple {
	s, others := &r.sight, r.others()
	if s.unordered {
		r.order(s.peers[:others])
	}
	if s.ids == nil {
		s.ids = r.peerIDs(others)
	}
	pairs := make(starlark.Tuple, others)
	for i := range pairs {
		pairs[i] = starlark.Tuple{r.a.identifier(s.ids[i]), (&unread{object{r}, i, nil}).orValue()}
	}
	return pairs
}

// order picks one of the distinct orders of the peers.
func (r *run) order(peers [][]message) {
	r.sight.unordered = false
	for ; len(peers) > 1; peers = peers[1:] {
		var kinds []int // the first peer of each
		for i := range peers {
			if !slices.ContainsFunc(kinds, func(k int) bool { return sameMessages(peers[k], peers[i]) }) {
				kinds = append(kinds, i)
			}
		}
		first := kinds[r.choose(len(kinds))]
		peers[0], peers[first] = peers[first], peers[0]
	}
}

// peerIDs picks so many identifiers, rising, that are not the agent's own.
func (r *run) peerIDs(count int) []int {
	ids := make([]int, count)
	for i, bound := count-1, r.a.Agents-1; i >= 0 && !r.a.anonymous; i-- {
		own := r.id()
		bound = i + r.choose(bound-i)
		if ids[i] = bound; bound >= own {
			ids[i]++
		}
	}
	return ids
}

func (r *run) aligned() starlark.Tuple {
	aligned := make(starlark.Tuple, r.others())
	opposed := r.settle(&r.sight.opposed, 1<<len(aligned))
	for i := range aligned {
		aligned[i] = starlark.Bool(opposed>>i&1 == 0)
	}
	return aligned
}

// narrow forks on a feature of a peer's message, and returns one that has the chosen.
func narrow[T comparable](r *run, peer int, feature func(message) T) message {
	s := &r.sight
	r.askedMessages = true
	all := s.peers[peer]
	if len(all) == 1 {
		return all[0]
	}
	features, distinct := make([]T, len(all)), make([]T, 0, 2)
	for i, m := range all {
		if features[i] = feature(m); !slices.Contains(distinct, features[i]) {
			distinct = append(distinct, features[i])
		}
	}
	if len(distinct) > 1 {
		chosen, left := distinct[r.choose(len(distinct))], make([]message, 0, len(all))
		for i, m := range all {
			if features[i] == chosen {
				left = append(left, m)
			}
		}
		s.peers[peer] = left
	}
	return s.peers[peer][0]
}

// An unread value is a peer's message, or an item of it, that is not yet settled. It
// spares a fork for every message where the script only asks whether it is among some.
type unread struct {
	object
	peer int
	path []int // of indices, into tuples
}

func (u *unread) of(m message) starlark.Value {
	value := m.value
	for _, i := range u.path {
		value = value.(starlark.Tuple)[i]
	}
	return value
}

// orValue returns the value itself if it is settled.
func (u *unread) orValue() starlark.Value {
	if len(u.run.sight.peers[u.peer]) == 1 {
		return u.read()
	}
	return u
}

func (u *unread) read() starlark.Value {
	m := narrow(u.run, u.peer, func(m message) string { return encode(u.of(m)) })
	return u.run.hear(u.peer, m, u.of(m))
}

// readNumber settles a value if it is unread, as far as to tell whether it is an unknown.
func readNumber(value starlark.Value) starlark.Value {
	if u, ok := value.(*unread); ok && hasSlots(u.run.sight.peers[u.peer]) && u.satisfies(isSlot) {
		return u.read()
	}
	return value
}

func isSlot(value starlark.Value) bool {
	_, ok := value.(slot)
	return ok
}

// read settles a value if it is unread.
func read(value starlark.Value) starlark.Value {
	if u, ok := value.(*unread); ok {
		return u.read()
	}
	return value
}

func (u *unread) satisfies(test func(starlark.Value) bool) bool {
	return test(u.of(narrow(u.run, u.peer, func(m message) bool { return test(u.of(m)) })))
}

func (u *unread) Truth() starlark.Bool {
	if number, ok := readNumber(u).(unknown); ok {
		return number.Truth()
	}
	return starlark.Bool(u.satisfies(func(value starlark.Value) bool { return bool(value.Truth()) }))
}

// Iterate returns nil unless the value is a tuple, which the interpreter takes to mean
// that it has no items.
func (u *unread) Iterate() starlark.Iterator {
	width := func(m message) int {
		if tuple, ok := u.of(m).(starlark.Tuple); ok {
			return len(tuple)
		}
		return -1
	}
	count := width(narrow(u.run, u.peer, width))
	if count < 0 {
		return nil
	}
	items := make(starlark.Tuple, count)
	for i := range items {
		items[i] = (&unread{u.object, u.peer, append(slices.Clip(u.path), i)}).orValue()
	}
	return items.Iterate()
}

// A view is the script's view.
type view struct{ object }

func (view) Type() string        { return "view" }
func (view) AttrNames() []string { return nil }

func (v view) Attr(name string) (starlark.Value, error) {
	switch r := v.run; name {
	case "open":
		return r.a.script.open, nil
	case "count":
		return r.a.script.count, nil
	case "others":
		return starlark.MakeInt(r.others()), nil
	case "id":
		if r.a.anonymous {
			return nil, errors.New("reads view.id, and agents have no identifiers")
		}
		r.UsesIDs = true
		return starlark.MakeInt(r.id()), nil
	case "peers":
		r.UsesIDs = true
		return r.peers(), nil
	case "aligned":
		r.UsesIDs = true
		return r.aligned(), nil
	case "board_aligned":
		return starlark.Bool(r.settle(&r.sight.boardOpposed, 2) == 0), r.require(state.Whiteboard)
	case "lost":
		if r.sight.untold {
			return nil, r.refuse(Linear{}, "view.lost")
		}
		return starlark.Bool(r.settle(&r.sight.lost, 2) == 1), nil
	case "pebbles":
		return starlark.MakeInt(r.pebbles()), r.require(state.Pebble)
	case "carried":
		r.UsesCarried = true
		return starlark.MakeInt(r.carried()), r.require(state.Pebble)
	case "whiteboard":
		s := &r.sight
		s.boards, r.askedBoard = s.boards[r.choose(len(s.boards)):][:1], true
		return starlark.MakeUint64(uint64(s.boards[0])), r.require(state.Whiteboard)
	}
	return nil, fmt.Errorf("the view has no field %q", name)
}

func viewOpen(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	var direction starlark.Value
	if err := starlark.UnpackArgs("open", args, kwargs, "direction", &direction); err != nil {
		return nil, err
	}
	d, err := r.direction(direction)
	if err != nil {
		return nil, err
	}
	return starlark.Bool(r.open(d)), nil
}

func viewCount(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	if len(args) == 0 || len(kwargs) > 0 || r.a.script.message == nil {
		return nil, errors.New("count takes one or more messages, in a script that defines message")
	}
	texts, numbered := make([]string, len(args)), slices.ContainsFunc(r.sight.peers[:r.a.Agents-1], hasSlots)
	for i, arg := range args {
		m, _, err := r.message(arg)
		if err != nil {
			return nil, err
		}
		texts[i], numbered = m.text, numbered || m.slots > 0
	}
	if numbered {
		return r.countEqual(args)
	}
	wanted := func(m message) bool { return slices.Contains(texts, m.text) }
	s, count := &r.sight, 0
	var passed []message // what the peer before might have announced, if it is not counted
	for peer := range r.others() {
		possible := s.peers[peer]
		if s.unordered && sameMessages(possible, passed) {
			s.peers[peer] = s.peers[peer-1] // among equals, those that count come first
		} else if passed = possible; wanted(narrow(r, peer, wanted)) {
			count, passed = count+1, nil
		}
	}
	return starlark.MakeInt(count), nil
}

// countEqual is count for messages that may differ in their numbers.
func (r *run) countEqual(wanted starlark.Tuple) (starlark.Value, error) {
	count := 0
	if r.sight.unordered {
		r.order(r.sight.peers[:r.others()])
	}
	for peer := range r.others() {
		if found, err := r.contains(wanted, (&unread{object{r}, peer, nil}).orValue()); err != nil {
			return nil, err
		} else if found {
			count++
		}
	}
	return starlark.MakeInt(count), nil
}
