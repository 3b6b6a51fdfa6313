package state

import (
	"cmp"
	"fmt"
	"slices"

	"bhcheck/internal/input"
)

// Assumptions say how a model differs from that of the paper, which is the zero value.
// They combine freely, except that a scheduler of events needs a [Static] ring.
type Assumptions struct {
	Orientation Orientation
	Scheduler   Scheduler
	Hole        Hole
	Success     Success

	// Anonymous agents have [NoID] for an identifier, and may not call [View.ID].
	Anonymous bool

	// UnknownN forbids [View.N].
	UnknownN bool

	// Pebbles is how many each agent starts with in the [Pebble] model. 0 means one.
	Pebbles int

	// TellsLosers allows [View.Lost]. It is a choice because it adds to an agent's state.
	TellsLosers bool
}

// NoID stands for the identifier of an anonymous agent.
const NoID = -1

const maxPebbles = 1 << 16

// An Orientation says whether agents agree on which way is clockwise.
type Orientation string

// The orientations.
const (
	Oriented   Orientation = "common"
	Unoriented Orientation = "none" // the adversary gives each agent its frame at the start
)

// A Scheduler says when agents act.
type Scheduler string

// The schedulers.
const (
	Synchronous Scheduler = "synchronous"

	// Asynchronous makes each round an event, in which the adversary gives one agent a
	// turn: a whole step, or the arrival that ends a move.
	Asynchronous Scheduler = "asynchronous"

	// FIFO is Asynchronous with no overtaking. Each direction of each edge is a queue, of
	// which only the first can have a turn: it arrives and, if it survives, takes a step.
	FIFO Scheduler = "fifo"
)

// A Hole says from when the black hole destroys agents.
type Hole string

// The kinds of hole.
const (
	Fixed    Hole = "fixed"
	Emerging Hole = "emerging" // harmless until the adversary wakes it
)

// Success says when a run is solved.
type Success string

// The kinds of success.
const (
	SuccessOfOne Success = "one" // with the first correct claim
	SuccessOfAll Success = "all" // once there is one, and no agent is active
)

var (
	orientations = []Orientation{Oriented, Unoriented}
	schedulers   = []Scheduler{Synchronous, Asynchronous, FIFO}
	holes        = []Hole{Fixed, Emerging}
	successes    = []Success{SuccessOfOne, SuccessOfAll}
)

// Overrides are the assumptions that can be changed without changing the algorithm.
// An empty one changes nothing.
type Overrides struct {
	Orientation Orientation `json:"orientation,omitempty"`
	Scheduler   Scheduler   `json:"scheduler,omitempty"`
	Hole        Hole        `json:"hole,omitempty"`
	Success     Success     `json:"success,omitempty"`
}

// Set reads the value, in any letter case, of the override that has the given name:
// orientation, scheduler, hole or success.
func (o *Overrides) Set(name, value string) (err error) {
	switch name {
	case "orientation":
		o.Orientation, err = input.Match(name, value, orientations)
	case "scheduler":
		o.Scheduler, err = input.Match(name, value, schedulers)
	case "hole":
		o.Hole, err = input.Match("kind of hole", value, holes)
	case "success":
		o.Success, err = input.Match("kind of success", value, successes)
	default:
		err = fmt.Errorf("unknown assumption %q", name)
	}
	return err
}

// Pairs returns the name and value of each override that is not empty.
func (o Overrides) Pairs() [][2]string {
	return slices.DeleteFunc([][2]string{
		{"orientation", string(o.Orientation)}, {"scheduler", string(o.Scheduler)},
		{"hole", string(o.Hole)}, {"success", string(o.Success)},
	}, func(pair [2]string) bool { return pair[1] == "" })
}

// Override applies overrides, and returns those that changed something.
func (a *Assumptions) Override(o Overrides) Overrides {
	return Overrides{
		override(&a.Orientation, o.Orientation, Oriented), override(&a.Scheduler, o.Scheduler, Synchronous),
		override(&a.Hole, o.Hole, Fixed), override(&a.Success, o.Success, SuccessOfOne),
	}
}

func override[T ~string](field *T, value, preset T) T {
	if value == "" || value == cmp.Or(*field, preset) {
		return ""
	}
	*field = value
	return value
}

// Departures words each way in which the assumptions differ from the paper's.
func (a Assumptions) Departures() (words []string) {
	add := func(differs bool, text string) {
		if differs {
			words = append(words, text)
		}
	}
	add(a.Orientation == Unoriented, "no orientation")
	add(a.Anonymous, "no identifiers")
	add(a.UnknownN, "n unknown")
	add(a.Pebbles > 1, fmt.Sprintf("%d pebbles each", a.Pebbles))
	add(a.Events(), "asynchronous")
	add(a.Scheduler == FIFO, "FIFO links")
	add(a.Hole == Emerging, "emerging hole")
	add(a.Success == SuccessOfAll, "success of all")
	add(a.TellsLosers, "lost contests known")
	return words
}

// Events reports whether agents act one at a time, in the order that the adversary picks.
func (a Assumptions) Events() bool { return a.Scheduler == Asynchronous || a.Scheduler == FIFO }

// Unit returns what a run is made of: "round", or "event".
func (a Assumptions) Unit() string {
	if a.Events() {
		return "event"
	}
	return "round"
}

func (a Assumptions) validate(communication Communication, ring Ring) error {
	switch {
	case a.Events() && ring == Dynamic:
		return fmt.Errorf("the %s scheduler needs a %s ring, and the ring is %s", a.Scheduler, Static, Dynamic)
	case a.Pebbles < 0 || a.Pebbles > maxPebbles:
		return fmt.Errorf("%d pebbles for each agent: the limits are 1 to %d", a.Pebbles, maxPebbles)
	case a.Pebbles > 1 && communication != Pebble:
		return fmt.Errorf("%d pebbles for each agent need the %s model, and the communication is %s", a.Pebbles, Pebble, communication)
	}
	return cmp.Or(known("orientation", a.Orientation, orientations), known("scheduler", a.Scheduler, schedulers),
		known("kind of hole", a.Hole, holes), known("kind of success", a.Success, successes))
}

func known[T ~string](kind string, value T, values []T) error {
	if value != "" && !slices.Contains(values, value) {
		return fmt.Errorf("unknown %s %q", kind, value)
	}
	return nil
}
