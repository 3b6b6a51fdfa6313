package script

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"bhcheck/internal/input"
	"bhcheck/internal/script/literal"
)

// A memoryObject is a memory as a script sees it. It asks for a field only when that is
// read, so a step that does not look at a field is cached for all its values.
type memoryObject struct {
	opaque
	call  *call
	whose question
	slots []slot // by field; nil if the memory cannot be changed
}

// A slot is a field that has been used. Its text is set once it has been assigned, unless
// that is a field plus a step: its value is then a term.
type slot struct {
	value starlark.Value
	text  string
}

// ownMemory returns the memory that init or step may change.
func (c *call) ownMemory() *memoryObject {
	return &memoryObject{call: c, slots: make([]slot, len(c.instance.fields))}
}

func (m *memoryObject) Type() string        { return "memory" }
func (m *memoryObject) AttrNames() []string { return m.call.instance.declaredFields() }

func (m *memoryObject) String() string { return m.memory().String() }

func (m *memoryObject) memory() Memory {
	var memory strings.Builder
	for i, name := range m.call.instance.fields {
		fmt.Fprintf(&memory, "%s=%s\n", name, m.text(i))
	}
	return Memory(memory.String())
}

func (m *memoryObject) text(field int) string {
	if m.slots != nil && m.slots[field].text != "" {
		return m.slots[field].text
	}
	if m.slots != nil && isTerm(m.slots[field].value) {
		return m.slots[field].value.String()
	}
	return m.call.ask(m.question(field))
}

func (m *memoryObject) question(field int) question {
	return question{topic: askField, later: m.whose.later, agent: m.whose.agent, field: uint8(field)}
}

// load returns the value that a field had when the call began.
func (m *memoryObject) load(name string, field int) starlark.Value {
	q := m.question(field)
	if m.call.instance.script.program.IsReason(name) {
		if text := m.call.ask(q.about(askShown, 0)); text[0] == '"' {
			return literal.Decode(text)
		}
		return starlark.String("") // a reduced memory has left it out
	} else if !m.call.instance.script.counters[name] {
		return literal.Decode(m.call.ask(q))
	} else if text := m.call.ask(q.about(askKind, 0)); text != anyInt {
		return literal.Decode(text)
	}
	return &term{call: m.call, field: q, scale: 1, divisor: 1}
}

func (m *memoryObject) Attr(name string) (starlark.Value, error) {
	i, err := m.index(name)
	switch {
	case err != nil:
		return nil, err
	case m.slots == nil:
		return m.load(name, i), nil
	case m.slots[i].value == nil:
		m.slots[i].value = m.load(name, i)
	}
	return m.slots[i].value, nil
}

func (m *memoryObject) SetField(name string, value starlark.Value) error {
	if m.slots == nil {
		return fmt.Errorf("only init and %s can change the memory", m.call.instance.script.entry())
	}
	i, err := m.index(name)
	if err != nil {
		return err
	}
	if t, ok := value.(*term); ok && t.field == m.question(int(t.field.field)) && t.scale == 1 && t.divisor == 1 {
		m.slots[i] = slot{value: t}
		return nil
	}
	if p, ok := value.(*phrase); ok && m.call.instance.script.program.IsReason(name) {
		value = p.settle(askShown)
	}
	value = settled(value)
	text, err := encodeField(name, value)
	m.slots[i] = slot{value, text}
	return err
}

// CompareSameType makes == compare contents, as a reader of the script expects.
func (m *memoryObject) CompareSameType(op syntax.Token, other starlark.Value, _ int) (bool, error) {
	if op != syntax.EQL && op != syntax.NEQ {
		return false, errors.New("memories have no order")
	}
	return (m.memory() == other.(*memoryObject).memory()) == (op == syntax.EQL), nil
}

func (m *memoryObject) index(name string) (int, error) {
	if i := slices.Index(m.call.instance.fields, name); i >= 0 {
		return i, nil
	} else if fields := m.AttrNames(); len(fields) > 0 {
		return 0, input.Unknown("memory field", name, fields)
	}
	return 0, fmt.Errorf("unknown memory field %q; declare it at the top, as in memory(%[1]s = 0)", name)
}

// changes returns what has been assigned.
func (m *memoryObject) changes() patch {
	var p patch
	for i, s := range m.slots {
		if s.text != "" {
			p = append(p, change{field: i, text: s.text})
		} else if t, ok := s.value.(*term); ok && int(t.field.field) != i {
			p = append(p, change{field: i, from: refTo(int(t.field.field)), step: t.offset})
		} else if ok && t.offset != 0 {
			p = append(p, change{field: i, step: t.offset})
		}
	}
	return p
}
