package script

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"bhcheck/internal/automaton"
)

// Checkpoints of format 2 hold memories that were reduced by what a script's automaton does
// on every view. A guess from the same automaton forgets the same, and has the same anchors.

// keptEverywhere is in how many control states a field had to be kept to be kept in all.
const keptEverywhere = 12

func (r *reducer) Migrate(ctx context.Context, kept []string) string {
	options := automaton.Options{Told: r.values.Told, Numbers: r.values.Numbers, Names: r.values.Names, Narrow: true, Done: ctx.Done()}
	a, err := automaton.New(r.script.name, r.script.Text(), options)
	if err != nil || len(kept) > 100 {
		return ""
	}
	graph, err := a.Graph()
	if err != nil {
		return ""
	}
	m := &migration{usage: newUsage(len(r.fields)), Automaton: a}
	for _, place := range a.Counters {
		field := place.Field
		m.data |= 1 << field
		m.fields[field].deferred, m.fields[field].read = true, slices.Contains(kept, a.Fields[field])
	}
	var (
		asked      [pebblesBit + 1]int
		everywhere fieldSet
	)
	for _, node := range graph {
		c := m.add(node)
		for field := range asked {
			if slices.Contains(kept, fmt.Sprintf("%s\n%d", strings.Join(node.Control.Fields, "\n"), field)) {
				c.needs |= 1 << field
				if asked[field]++; asked[field] == keptEverywhere {
					everywhere |= 1 << field
				}
			}
		}
	}
	for field, name := range a.Fields {
		m.fields[field].deferred = m.fields[field].deferred || r.script.counters[name]
	}
	for {
		f := newFlow(m.usage, everywhere)
		if !slices.ContainsFunc(m.feeds, func(feed func(*flow) bool) bool { return feed(f) }) {
			return f.guess().String()
		}
	}
}

// A migration makes a usage of an automaton.
type migration struct {
	*usage
	*automaton.Automaton

	// Each of these makes a counter needed where it feeds one that is live, and reports
	// whether that is news.
	feeds []func(*flow) bool
}

func (m *migration) name(c *automaton.Control) Memory {
	var name strings.Builder
	for field, text := range c.Fields {
		if text == "" {
			text = anyValue
		}
		fmt.Fprintf(&name, "%s=%s\n", m.Fields[field], text)
	}
	return Memory(name.String())
}

func (m *migration) add(node automaton.Node) *control {
	c, all := m.controlOf(m.name(node.Control)), fieldSet(1)<<len(m.fields)-1
	c.stepped = true
	for _, said := range node.Messages {
		c.needs |= fieldSet(said.Reads) & all
		m.read(fieldSet(said.Reads))
	}
	for _, t := range node.Transitions {
		c.needs |= fieldSet(t.Reads) & all &^ m.data
		for _, guard := range t.Guards {
			c.needs |= m.compare(guard)
		}
		if t.Err != nil || t.UsesCarried {
			c.needs |= 1 << pebblesBit
		}
		if t.Err != nil {
			c.needs |= fieldSet(t.Reads) & all
			continue
		}
		c.needs |= m.countersIn(t.Claim)
		m.read(m.countersIn(t.Claim))
		m.follow(c, &t)
	}
	return c
}

func (m *migration) follow(c *control, t *automaton.Transition) {
	next, movement := m.name(t.Next), int64(0)
	if t.Moves {
		movement = int64(t.Action.Move)
	}
	sum := transitions{carries: ^fieldSet(t.Writes) | m.data, moves: t.Moves}
	if t.Action.Discard {
		sum.carries &^= 1 << pebblesBit
	}
	for counter, place := range m.Counters {
		field := place.Field
		update, f := t.Update[counter], &m.fields[field]
		step, sources := update[automaton.Const], m.countersIn(update)
		update[automaton.Const] = 0
		if update != automaton.Counter(counter) || step != movement {
			sum.strays |= 1 << field
		}
		if update == automaton.Counter(counter) {
			f.rises, f.falls = f.rises || step > 0, f.falls || step < 0
			continue
		}
		sum.carries &^= 1 << field
		m.read(sources)
		m.feeds = append(m.feeds, func(f *flow) bool {
			isNews := f.live[next].has(field) && sources&^c.needs != 0
			if isNews {
				c.needs |= sources
			}
			return isNews
		})
	}
	if t.Action.Terminate {
		sum.strays = 0
	}
	c.add(next, sum)
}

// compare takes in a guard, and returns its counters.
func (m *migration) compare(guard automaton.Linear) fieldSet {
	counters := m.countersIn(guard)
	for counter, place := range m.Counters {
		field := place.Field
		factor, constant := guard[automaton.FirstCounter+counter], guard[automaton.Const]
		if factor < 0 {
			factor, constant = -factor, -constant-1 // the opposite guard
		}
		if f := &m.fields[field]; counters == 1<<field {
			f.turnAt(-floorDiv(constant, factor))
		} else if factor != 0 {
			f.read = true
		}
	}
	return counters
}

func (m *migration) read(fields fieldSet) {
	for field := range m.fields {
		m.fields[field].read = m.fields[field].read || fields.has(field)
	}
}

func (m *migration) countersIn(form automaton.Linear) (fields fieldSet) {
	for counter, place := range m.Counters {
		if form[automaton.FirstCounter+counter] != 0 {
			fields |= 1 << place.Field
		}
	}
	return fields
}
