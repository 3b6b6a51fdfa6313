package automaton

import (
	"cmp"
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"bhcheck/internal/script/literal"
)

// A message is a value that an agent announces, with its text, which is empty for None.
type message struct {
	text  string
	value starlark.Value // with a slot for each unknown

	// sources has a bit for each counter that feeds a slot, in the first control state to say it.
	sources uint
	slots   int
}

// A slot stands in a message for one of its [Announcement.Numbers].
type slot struct {
	object
	number int
}

// message returns what a value announces, and the forms of its slots.
func (r *run) message(value starlark.Value) (m message, numbers []Linear, _ error) {
	value, err := r.holdable(value, "in a message")
	if err != nil {
		return m, nil, fmt.Errorf("a message cannot be %w", err)
	}
	m.value = replace(value, "", func(_ string, item starlark.Value) starlark.Value {
		u, ok := item.(unknown)
		if !ok {
			return item
		}
		numbers = append(numbers, u.form)
		return slot{object{r}, len(numbers) - 1}
	})
	if m.sources, m.slots = r.CountersIn(numbers...), len(numbers); value != starlark.None {
		m.text = encode(m.value)
	}
	return m, numbers, nil
}

// messageOf returns the message with a text. One with slots must have been announced.
func (a *Automaton) messageOf(text string) message {
	if m, ok := a.said[text]; ok {
		return m
	}
	return message{text: text, value: literal.Decode(cmp.Or(text, literal.None))}
}

// hear returns a part of a peer's message, with an unknown for each slot.
func (r *run) hear(peer int, m message, part starlark.Value) starlark.Value {
	if m.slots == 0 {
		return part
	}
	r.heard |= m.sources
	return replace(part, "", func(_ string, item starlark.Value) starlark.Value {
		if s, ok := item.(slot); ok {
			return unknown{r.local(Local{Heard: true, Peer: peer, Number: s.number}, Linear{}), r}
		}
		return item
	})
}

func sameMessages(a, b []message) bool {
	return slices.EqualFunc(a, b, func(x, y message) bool { return x.text == y.text })
}

func hasSlots(messages []message) bool {
	return slices.ContainsFunc(messages, func(m message) bool { return m.slots > 0 })
}
