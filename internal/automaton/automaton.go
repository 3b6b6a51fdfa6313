// Package automaton reads a script as control states and counters, with linear
// guards and linear updates. The size of the ring may be unknown.
//
// It runs the script on Starlark's own interpreter with unknowns in place of the
// counters, once for each way in which comparisons can turn out. What it cannot follow
// exactly it refuses. The script must be one that package script accepts.
package automaton

import (
	"fmt"
	"sync"

	"go.starlark.net/starlark"

	"bhcheck/state"
)

// Options are what a script is read with. Parameters that are not set have their
// defaults.
type Options struct {
	// Told is the size that agents are told, or 0 to leave it unknown.
	Told int

	// Least is a lower bound on an unknown size. It settles some comparisons.
	Least int

	// Narrow makes control of each field that is divided, is not always an int, or is put
	// into a tuple, a message or most texts. Checkpoints of format 2 depend on what it gives.
	Narrow bool

	// Done, once it is closed, makes the automaton refuse all that it has not yet read.
	Done <-chan struct{}

	// Families, if not nil, replace the starts that the script declares.
	Families []Family

	Numbers     map[string]int    // parameters that are set to a number
	Expressions map[string]string // or to an expression in n
	Names       map[string]string // or to one of their choices
}

// An Automaton is a script's step and message functions. It is safe for concurrent
// use, and nothing that it returns may be changed.
type Automaton struct {
	Agents        int
	Communication state.Communication
	Ring          state.Ring // as declared
	Placement     state.Placement

	Least int // as in the options

	Fields   []string // the names of all the fields
	Counters []Place  // in the order of the fields
	Starts   []Start  // by identifier

	// Families have all listed starts, and maybe more, if the size is unknown.
	Families []Family

	// Quotients depend on n alone, and on those before them.
	Quotients []Quotient

	anonymous bool
	pebbles   int // that each agent starts with

	name    string
	options Options
	script  functions
	listing *starlark.Function // of the starts
	blank   []starlark.Value   // the fields as declared
	initial [][]starlark.Value // and after init, by identifier
	graph   Graph
	partial error // why graph is not whole

	surveyed bool // so Quotients is final

	mu       sync.Mutex
	run      run // the one call of the script that is under way
	controls map[string]*Control
	said     map[string]message // by text
}

// A Start is an agent's first memory.
type Start struct {
	Control  *Control
	Counters []Linear // in n only
}

// A Control is a memory without the ints of its counters. Equal ones are the same pointer.
type Control struct {
	// Fields has the text of each field as in a script's memory, or "" if it is a
	// counter's int.
	Fields []string

	values   []starlark.Value
	messages []Announcement
	steps    map[string][]Transition // by view
}

// A FieldSet has bit i set for field i.
type FieldSet uint64

// Has reports whether a field is in the set.
func (s FieldSet) Has(field int) bool { return s>>field&1 != 0 }

// A Path is one way through a function. For a given view, the guards of exactly one
// path hold. Those of others may never hold.
type Path struct {
	Guards []Linear // each is at least 0
	Locals []Local
	Reads  FieldSet // whose old values it looks at
	Wraps  bool     // it divides by n or by a counter

	// Err, if not nil, ends the path, and voids all but Guards, Locals and Reads.
	Err *Error
}

// An Announcement is a path through the message function.
type Announcement struct {
	Path
	Message string   // its text, which is empty for None
	Numbers []Linear // that the text leaves out
}

// A Transition is a path through the step function.
type Transition struct {
	Path
	Next   *Control
	Update []Linear // the new value of each counter
	Claim  Linear   // in place of Action.Claim
	Effect
}

// An Effect is what a transition does, and what it has seen.
type Effect struct {
	Action state.Action // Why is empty if it depends on a counter
	Moves  bool         // it attempts an edge that is present
	Writes FieldSet     // the fields that it assigns

	Clockwise, CounterClockwise Edge

	UsesCarried bool // it reads view.carried, or drops a pebble
	UsesIDs     bool // it reads view.id, view.peers or view.aligned
}

// An Edge is what a step has learnt of the edge on one side.
type Edge uint8

// The things to know of an edge.
const (
	Unasked Edge = iota
	Present
	Missing
)

// An Error is a place where the script fails, or where it cannot be followed.
type Error struct {
	File   string
	Line   int // or 0
	Reason string
	Advice string // a way to write it that is followed, or empty

	// Refused means that the script may well go on, in a way that is not known.
	Refused bool

	blame    uint // a bit for each counter that would have to be control
	needs    bool // a place would have to be a counter
	needed   Place
	endless  bool // it is a loop that n alone keeps going
	unlikely bool // most scripts that have this path never take it
}

func (e *Error) Error() string {
	place, advice := e.File, ""
	if e.Line != 0 {
		place = fmt.Sprintf("%s:%d", e.File, e.Line)
	}
	if e.Advice != "" {
		advice = "\n  instead: " + e.Advice
	}
	return place + ": " + e.Reason + advice
}

// A View is what an agent perceives; see [state.View].
type View struct {
	ID               int
	Missing          state.Direction // the side whose edge is missing, or Stay
	Pebbles, Carried int
	Whiteboard       state.Mark
	BoardOpposed     bool
	Peers            []Peer // in the order of the script's view

	// Without TellsLosers, a step that asks whether it has lost a contest is refused.
	TellsLosers, Lost bool
}

// A Peer is another agent on the node.
type Peer struct {
	ID      int
	Message string // as in an [Announcement]
	Opposed bool   // its frame is not the viewer's
}

// New reads the text of a script, whose errors will call it by name.
func New(name, text string, options Options) (*Automaton, error) {
	a := &Automaton{Least: options.Least, name: name, options: options}
	if err := a.load(text); err != nil {
		return nil, err
	}
	if a.Families = options.Families; a.Families != nil {
		a.Placement = state.Given
	} else if a.listing != nil && options.Told == 0 {
		if err := a.listStarts(a.listing); err != nil {
			return nil, err
		}
	}
	if err := a.classify(); err != nil {
		return nil, err
	}
	a.surveyed = true
	return a, nil
}

func (a *Automaton) stopped() bool {
	select {
	case <-a.options.Done:
		return true
	default:
		return false
	}
}

// Messages returns what an agent in a control state may announce.
func (a *Automaton) Messages(c *Control) []Announcement {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.announce(c)
}

// Step returns what an agent in a control state may do on seeing a view.
func (a *Automaton) Step(c *Control, view View) []Transition {
	key := fmt.Appendf(nil, "%d %d %d %d %d", view.ID, view.Missing, view.Pebbles, view.Carried, view.Whiteboard)
	key = fmt.Append(key, " ", view.BoardOpposed, view.TellsLosers, view.Lost)
	for _, peer := range view.Peers {
		key = fmt.Appendf(key, "\n%d %t %s", peer.ID, peer.Opposed, peer.Message)
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	steps, ok := c.steps[string(key)]
	if !ok {
		steps = a.step(c, func(s *sight) { s.fix(a, view) })
		c.steps[string(key)] = steps
	}
	return steps
}
