package script

import (
	"fmt"
	"iter"
	"strconv"
	"strings"

	"go.starlark.net/starlark"

	"bhcheck/internal/script/literal"
	"bhcheck/internal/script/program"
)

// A Memory is an agent's fields, each written as name=text and ended by a newline.
// Being plain text, it compares with == and means the same in every process.
type Memory string

// Fields yields the name and the text of each field and variable, in the script's terms.
func (m Memory) Fields() iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		for field, text := range m.all() {
			if name := program.Name(field); name != "" && !yield(name, text) {
				return
			}
		}
	}
}

// all yields the fields as they are held.
func (m Memory) all() iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		for line := range strings.Lines(string(m)) {
			name, text, _ := strings.Cut(line[:len(line)-1], "=")
			if !yield(name, text) {
				return
			}
		}
	}
}

// String returns the memory as traces show it.
func (m Memory) String() string { return program.Show(m.all()) }

// field returns the text of the field with the given index.
func (m Memory) field(index int) string {
	rest := string(m)
	for range index {
		rest = rest[strings.IndexByte(rest, '\n')+1:]
	}
	return rest[strings.IndexByte(rest, '=')+1 : strings.IndexByte(rest, '\n')]
}

// unknownPebbles ends a reduced memory whose agent has been relieved of its pebbles.
const unknownPebbles = hidden + "carried=" + anyValue + "\n"

func (m Memory) knowsPebbles() bool { return !strings.HasSuffix(string(m), unknownPebbles) }

// carried answers how many pebbles an agent with this memory has.
func (m Memory) carried(pebbles int) string {
	if !m.knowsPebbles() {
		return anyValue
	}
	return strconv.Itoa(pebbles)
}

func encodeField(name string, value starlark.Value) (string, error) {
	text, err := literal.Encode(value)
	if err != nil {
		return "", fmt.Errorf("%s cannot hold %w", program.Describe(name), err)
	}
	return text, nil
}

// A Message is the text of what an agent announces, or empty for None.
type Message string

// String returns the message as traces show it: a tuple has no parentheses around it,
// and neither a string nor one directly in that tuple has quotes.
func (m Message) String() string {
	if !strings.HasPrefix(string(m), "(") || m == "()" {
		return unquoted(string(m))
	}
	var parts []string
	for rest := string(m[1:]); rest[0] != ')'; {
		_, after := literal.DecodePrefix(rest)
		parts, rest = append(parts, unquoted(rest[:len(rest)-len(after)])), strings.TrimLeft(after, ", ")
	}
	return strings.Join(parts, ", ")
}

func unquoted(text string) string {
	if plain, err := strconv.Unquote(text); err == nil {
		return plain
	}
	return text
}

func encodeMessage(value starlark.Value) (Message, error) {
	if value == starlark.None {
		return "", nil
	}
	text, err := literal.Encode(value)
	if err != nil {
		return "", fmt.Errorf("a message cannot be %w", err)
	}
	return Message(text), nil
}

func (m Message) text() string {
	if m == "" {
		return literal.None
	}
	return string(m)
}
