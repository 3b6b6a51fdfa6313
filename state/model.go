package state

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"strings"
)

// Limits of the model.
const (
	MinNodes = 4
	MaxNodes = 4096

	// MaxAgents is the most agents in a basic model, and AgentLimit the most in any.
	// See [Model.Basic].
	MaxAgents  = 6
	AgentLimit = 12
)

// A Communication model says how agents may affect each other.
type Communication string

// The communication models. In all of them agents see who is on their node, and
// in all but Vision they also receive those agents' messages.
const (
	Pebble     Communication = "pebble"     // agents carry pebbles, all alike
	Whiteboard Communication = "whiteboard" // each node has a shared value
	FaceToFace Communication = "f2f"        // messages only
	Vision     Communication = "vision"     // not even messages
)

// A Ring says whether the adversary may remove edges.
type Ring string

// The kinds of ring.
const (
	Dynamic Ring = "dynamic" // at most one edge is missing in each round
	Static  Ring = "static"  // no edge is ever missing
)

// A Placement says where agents may start.
type Placement string

// The placements. No agent starts on the black hole, unless it is [Emerging].
const (
	Scattered Placement = "scattered"  // on distinct nodes
	CoLocated Placement = "co-located" // on one node
	Given     Placement = "given"      // as Model.Starts lists
)

// A Model is an algorithm on a ring of one size.
type Model[M, S comparable] struct {
	Algorithm     Algorithm[M, S]
	N             int
	Agents        int
	Communication Communication
	Ring          Ring
	Placement     Placement
	Assumptions

	// ToldN is the size that agents are told, if it is not N. Their claims are
	// still reduced modulo N.
	ToldN int

	// Starts lists the legal starts when Placement is Given. A scenario names
	// a start by its agents' nodes, so no two may agree on those.
	Starts iter.Seq[Start[M]]

	forget  func(M) M // or nil
	guesses bool      // see guesser
}

// Forgetting returns a model on which a run of a [Forgetful] algorithm also counts as
// repeating if it does so but for what is forgotten, and does not soon repeat in full.
func (m *Model[M, S]) Forgetting() *Model[M, S] {
	forgetting := *m
	if guesser, ok := m.Algorithm.(guesser[M, S]); ok {
		if algorithm := guesser.Forgetting(); algorithm != nil {
			forgetting.Algorithm, forgetting.guesses = algorithm, true
		}
	}
	if algorithm, ok := forgetting.Algorithm.(Forgetful[M]); ok {
		forgetting.forget = algorithm.Forget
	}
	return &forgetting
}

// A guesser is a script. It returns itself for one run, or nil, as a [Forgetful] algorithm
// that may forget too much. A step that needs what is forgotten then fails.
type guesser[M, S comparable] interface {
	Forgetting() Algorithm[M, S]
}

// Validate reports the first thing that is wrong with the model.
func (m *Model[M, S]) Validate() error {
	switch {
	case m.Algorithm == nil:
		return errors.New("the model has no algorithm")
	case m.Agents < 1 || m.Agents > AgentLimit:
		return fmt.Errorf("%d agents: the limits are 1 to %d", m.Agents, AgentLimit)
	case m.Ring != Dynamic && m.Ring != Static:
		return fmt.Errorf("unknown kind of ring %q", m.Ring)
	case m.Placement != Scattered && m.Placement != CoLocated && m.Placement != Given:
		return fmt.Errorf("unknown placement %q", m.Placement)
	case (m.Placement == Given) != (m.Starts != nil):
		return errors.New("a model lists its starts exactly when its placement is \"given\"")
	}
	if err := checkSize(m.N); err != nil {
		return err
	}
	if err := checkSize(cmp.Or(m.ToldN, m.N)); err != nil {
		return fmt.Errorf("the size that agents are told: %w", err)
	}
	if m.UnknownN && cmp.Or(m.ToldN, m.N) != m.N {
		return fmt.Errorf("the agents are told a size of %d, and n is unknown to them", m.ToldN)
	}
	if safe := m.N - m.firstSafe(); m.Placement == Scattered && m.Agents > safe {
		return fmt.Errorf("%d scattered agents do not fit on the %d safe nodes of n=%d", m.Agents, safe, m.N)
	}
	switch m.Communication {
	case Pebble, Whiteboard, FaceToFace, Vision:
		return m.validate(m.Communication, m.Ring)
	default:
		return fmt.Errorf("unknown communication model %q", m.Communication)
	}
}

// Basic reports whether rounds follow the paper's rules, with at most MaxAgents agents.
// The number of pebbles, and whether n is known, do not matter to that.
func (m *Model[M, S]) Basic() bool {
	return m.Agents <= MaxAgents && m.Orientation != Unoriented && !m.Events() &&
		m.Hole != Emerging && m.Success != SuccessOfAll && !m.Anonymous && !m.TellsLosers
}

// RequireBasic returns nil for a basic model, or else says that who takes no other.
func (m *Model[M, S]) RequireBasic(who string) error {
	if m.Basic() {
		return nil
	}
	others := m.Assumptions
	others.UnknownN, others.Pebbles = false, 0
	words := others.Departures()
	if m.Agents > MaxAgents {
		words = append(words, fmt.Sprintf("more than %d agents", MaxAgents))
	}
	return fmt.Errorf("%s does not handle this model (%s)", who, strings.Join(words, ", "))
}

// firstSafe returns the first node on which an agent may start, if the black hole is node 0.
func (m *Model[M, S]) firstSafe() int {
	if m.Hole == Emerging {
		return 0
	}
	return 1
}

func checkSize(n int) error {
	if n < MinNodes || n > MaxNodes {
		return fmt.Errorf("n=%d is out of range: a ring has %d to %d nodes", n, MinNodes, MaxNodes)
	}
	return nil
}

// Wrap reduces any integer to one of n nodes.
func Wrap(node, n int) int {
	if node %= n; node < 0 {
		node += n
	}
	return node
}
