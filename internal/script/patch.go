package script

import (
	"slices"
	"strings"
)

// A patch gives some fields new values, by rising index.
type patch []change

// A change gives a field a text, or else adds a step: to its own int, or to that of another.
type change struct {
	field int
	text  string
	from  ref
	step  int64
}

// isStep reports whether the new value follows the old.
func (c change) isStep() bool { return c.text == "" && c.from == 0 }

// of returns the change to a field, which may be a step of 0.
func (p patch) of(field int) change {
	if i := slices.IndexFunc(p, func(c change) bool { return c.field == field }); i >= 0 {
		return p[i]
	}
	return change{field: field}
}

// after returns the memory as a call changes it. What is copied from an int that is not
// known stays tied to that field, for as long as the field is only stepped.
func (m Memory) after(p patch) Memory {
	if !slices.ContainsFunc(p, func(c change) bool { return c.from != 0 }) && !strings.Contains(string(m), relative) {
		return m.with(p)
	}
	var texts patch
	for field := range strings.Count(string(m), "\n") {
		c, source := p.of(field), field
		if c.from != 0 {
			source = c.from.field()
		}
		s, isInt := intSetOf(m.field(source))
		if c.from != 0 && s.base == 0 && !s.isSingle() {
			s = intSet{base: c.from}
		}
		if s = s.plus(c.step); s.base != 0 && p.of(s.base.field()).isStep() {
			s = s.plus(-p.of(s.base.field()).step)
		} else if s.base != 0 {
			s = intSet{interval: everyInt}
		}
		if c.text == "" && isInt {
			c.text = s.text()
		}
		if c.text != "" {
			texts = append(texts, change{field: field, text: c.text})
		}
	}
	return m.with(texts)
}

// with returns the memory with the texts and steps of a patch that copies nothing.
func (m Memory) with(p patch) Memory {
	if len(p) == 0 {
		return m
	}
	text, rest, field := make([]byte, 0, 256), string(m), 0
	for _, c := range p {
		start := 0
		for ; field < c.field; field++ {
			start += strings.IndexByte(rest[start:], '\n') + 1
		}
		start += strings.IndexByte(rest[start:], '=') + 1
		end := start + strings.IndexByte(rest[start:], '\n')
		if c.text == "" {
			old, _ := intSetOf(rest[start:end]) // the call has asked for its kind
			c.text = old.plus(c.step).text()
		}
		// The rest starts with the end of this field's line.
		text, rest = append(append(text, rest[:start]...), c.text...), rest[end:]
	}
	if text = append(text, rest...); string(text) == string(m) {
		return m
	}
	return Memory(text)
}

func (m Memory) withInts(field int, s intSet) Memory {
	return m.with(patch{{field: field, text: s.text()}})
}
