package script

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"bhcheck/internal/suggest"
	"bhcheck/state"
)

// The objects that a script's functions are given read nothing until they are
// asked, and then through [call.ask], so that memos know what a result depends on.

// A mind is the memory that init and step may change.
type mind struct {
	opaque
	instance *Instance
	before   Memory
	fields   []slot
}

// A slot is a field that has been used. Its text is set once it has been assigned.
type slot struct {
	value starlark.Value
	text  string
}

func (in *Instance) newMind(memory Memory) *mind {
	return &mind{instance: in, before: memory, fields: make([]slot, len(in.fields))}
}

func (m *mind) Type() string        { return "memory" }
func (m *mind) String() string      { return m.memory().String() }
func (m *mind) AttrNames() []string { return slices.Clone(m.instance.fields) }

func (m *mind) Attr(name string) (starlark.Value, error) {
	i, err := m.instance.fieldIndex(name)
	if err != nil {
		return nil, err
	}
	if m.fields[i].value == nil {
		m.fields[i].value = decode(m.before.field(i))
	}
	return m.fields[i].value, nil
}

func (m *mind) SetField(name string, value starlark.Value) error {
	i, err := m.instance.fieldIndex(name)
	if err != nil {
		return err
	}
	text, err := encode(value)
	if err != nil {
		return fmt.Errorf("the memory field %s cannot hold %w", name, err)
	}
	m.fields[i] = slot{value, text}
	return nil
}

// memory returns what the mind holds now.
func (m *mind) memory() Memory {
	text, i := make([]byte, 0, 256), 0
	for line := range strings.Lines(string(m.before)) {
		if assigned := m.fields[i].text; assigned == "" {
			text = append(text, line...)
		} else {
			text = append(append(append(text, line[:len(m.instance.fields[i])+1]...), assigned...), '\n')
		}
		i++
	}
	if string(text) == string(m.before) {
		return m.before
	}
	return Memory(text)
}

func (in *Instance) fieldIndex(name string) (int, error) {
	switch i := slices.Index(in.fields, name); {
	case i >= 0:
		return i, nil
	case len(in.fields) == 0:
		return 0, fmt.Errorf("unknown memory field %q; declare it at the top, as in memory(%[1]s = 0)", name)
	default:
		return 0, suggest.Unknown("memory field", name, in.fields)
	}
}

// A recollection is a memory that can only be read.
type recollection struct {
	opaque
	call  *call
	whose question
}

func (r *recollection) Type() string        { return "memory" }
func (r *recollection) AttrNames() []string { return slices.Clone(r.call.instance.fields) }

func (r *recollection) String() string {
	var memory strings.Builder
	for i, name := range r.call.instance.fields {
		fmt.Fprintf(&memory, "%s=%s\n", name, r.text(i))
	}
	return Memory(memory.String()).String()
}

func (r *recollection) text(field int) string {
	return r.call.ask(question{askField, r.whose.later, r.whose.agent, uint8(field)})
}

func (r *recollection) Attr(name string) (starlark.Value, error) {
	i, err := r.call.instance.fieldIndex(name)
	if err != nil {
		return nil, err
	}
	return decode(r.text(i)), nil
}

func (r *recollection) SetField(string, starlark.Value) error {
	return errors.New("only init and step can change the memory")
}

// CompareSameType makes == compare contents, as a reader of the script expects.
func (r *recollection) CompareSameType(op syntax.Token, other starlark.Value, _ int) (bool, error) {
	if op != syntax.EQL && op != syntax.NEQ {
		return false, errors.New("memories have no order")
	}
	return (r.String() == other.String()) == (op == syntax.EQL), nil
}

// A record is a view, an act, a ring, or an agent in a ring.
type record struct {
	opaque
	*kind
	call  *call
	whose question
}

// A kind is the type of a record.
type kind struct {
	name  string
	attrs map[string]attr
}

type attr func(*record) (starlark.Value, error)

func (r *record) Type() string        { return r.name }
func (r *record) String() string      { return "<" + r.name + ">" }
func (r *record) AttrNames() []string { return slices.Sorted(maps.Keys(r.attrs)) }

func (r *record) Attr(name string) (starlark.Value, error) {
	if get := r.attrs[name]; get != nil {
		return get(r)
	}
	return nil, suggest.Unknown("field of the "+r.name, name, r.AttrNames())
}

// asks returns the attribute that is the answer to a question.
func asks(t topic) attr {
	return func(r *record) (starlark.Value, error) {
		return decode(r.call.ask(question{topic: t, later: r.whose.later, agent: r.whose.agent})), nil
	}
}

// only returns an attribute that exists in one communication model.
func (get attr) only(model state.Communication) attr {
	return func(r *record) (starlark.Value, error) {
		if err := r.call.require(model); err != nil {
			return nil, err
		}
		return get(r)
	}
}

var viewKind = &kind{"view", map[string]attr{
	"id":         asks(askID),
	"open":       func(*record) (starlark.Value, error) { return openMethod, nil },
	"messages":   asks(askMessages),
	"peers":      asks(askPeers),
	"pebbles":    asks(askPebbles).only(state.Pebble),
	"carried":    asks(askCarried).only(state.Pebble),
	"whiteboard": asks(askWhiteboard).only(state.Whiteboard),
}}

var actKind = &kind{"act", map[string]attr{
	"before": func(r *record) (starlark.Value, error) { return &recollection{call: r.call}, nil },
	"after": func(r *record) (starlark.Value, error) {
		return &recollection{call: r.call, whose: question{later: true}}, nil
	},
	"moved":   asks(askMoved),
	"died":    asks(askDied),
	"claimed": asks(askClaimed),
}}

var ringKind = &kind{"ring", map[string]attr{
	"agents": func(r *record) (starlark.Value, error) {
		active, _ := strconv.Atoi(r.call.ask(question{topic: askActive, later: r.whose.later})) // it is a count
		agents := make(starlark.Tuple, active)
		for i := range agents {
			agents[i] = &record{kind: agentKind, call: r.call, whose: question{later: r.whose.later, agent: uint8(i)}}
		}
		return agents, nil
	},
	"dead":       asks(askDead),
	"terminated": asks(askTerminated),
	"marks":      asks(askMarks),
}}

var agentKind = &kind{"agent", map[string]attr{
	"node":    asks(askNode),
	"carried": asks(askCarried),
	"memory":  func(r *record) (starlark.Value, error) { return &recollection{call: r.call, whose: r.whose}, nil },
}}

// CompareSameType makes two records equal if they stand for the same thing.
func (r *record) CompareSameType(op syntax.Token, other starlark.Value, _ int) (bool, error) {
	o, ok := other.(*record)
	if !ok || op != syntax.EQL && op != syntax.NEQ || o.whose.later != r.whose.later {
		return false, fmt.Errorf("compare the fields of the two %ss instead", r.name)
	}
	return (*r == *o) == (op == syntax.EQL), nil
}
