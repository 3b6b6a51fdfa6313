package proof

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"bhcheck/internal/proof/polyhedra"
	"bhcheck/state"
)

// names returns that of each column. Sites and agents are numbered clockwise, from 1.
func (s *system) names(l *location) []string {
	names := []string{"", "n", "n^2"}
	for _, v := range l.variables[firstNode:] {
		switch v.kind {
		case ofNode:
			names = append(names, fmt.Sprintf("u%d", v.owner+1))
		case ofQuotient:
			names = append(names, s.ringQuotient(l, v.owner).name(names))
		default:
			name := fmt.Sprintf("%s.%d", s.CounterName(v.counter), v.owner+1)
			if modulus := s.moduli[v.counter]; v.kind == ofRemainder {
				name = fmt.Sprintf("(%s %% %d)", name, modulus)
			} else if modulus != 0 {
				name = fmt.Sprintf("(%s // %d)", name, modulus)
			}
			if v.kind == ofSquare {
				name += "^2"
			}
			names = append(names, name)
		}
	}
	return names
}

func (q quotient) name(names []string) string {
	dividend := sum(names, q.dividend)
	if len(newSparse(q.dividend)) > 1 {
		dividend = "(" + dividend + ")"
	}
	return fmt.Sprintf("(%s // %d)", dividend, q.divisor)
}

// sum writes a form as people do.
func sum(names []string, form row) string {
	var text strings.Builder
	for i := range form {
		column := (i + 1) % len(form) // the constant comes last
		factor := form[column]
		switch {
		case factor == 0:
			continue
		case factor < 0 && text.Len() == 0:
			text.WriteString("-")
		case factor < 0:
			text.WriteString(" - ")
		case text.Len() > 0:
			text.WriteString(" + ")
		}
		if factor = max(factor, -factor); column == one {
			fmt.Fprint(&text, factor)
		} else if factor != 1 {
			fmt.Fprintf(&text, "%d*", factor)
		}
		text.WriteString(names[column])
	}
	if text.Len() == 0 {
		return "0"
	}
	return text.String()
}

// A relation is a constraint with positive factors on both sides.
type relation struct {
	greater, less row
	equal         bool
}

// relations joins the two halves of each equation.
func relations(constraints []row) (all []relation) {
	for i := 0; i < len(constraints); i++ {
		c := constraints[i]
		r := relation{make(row, len(c)), make(row, len(c)), i+1 < len(constraints) && slices.Equal(constraints[i+1], c.Times(-1))}
		for column, factor := range c {
			r.greater[column], r.less[column] = max(factor, 0), max(-factor, 0)
		}
		if all = append(all, r); r.equal {
			i++
		}
	}
	return all
}

func conjunction(names []string, constraints []row) string {
	var parts []string
	for _, r := range relations(constraints) {
		sign := " >= "
		if r.equal {
			sign = " = "
		}
		parts = append(parts, sum(names, r.greater)+sign+sum(names, r.less))
	}
	return strings.Join(parts, ", ")
}

// describe returns a line for each agent and mark of a location.
func (s *system) describe(l *location) (lines []string) {
	if l == s.origin {
		return []string{"the agents are yet to be placed, by " + strings.Join(s.names(l)[firstNode:l.firstQuotient], ", ")}
	}
	number := 0
	for i, here := range l.sites {
		for _, a := range here.agents {
			number++
			lines = append(lines, fmt.Sprintf("on node u%d, agent %d: %s", i+1, number, s.describeAgent(a)))
		}
		switch {
		case here.value == 0:
		case s.Communication == state.Pebble:
			lines = append(lines, fmt.Sprintf("on node u%d, pebbles: %d", i+1, here.value))
		case here.flipped:
			lines = append(lines, fmt.Sprintf("on node u%d, whiteboard: %d, by a flipped agent", i+1, here.value))
		default:
			lines = append(lines, fmt.Sprintf("on node u%d, whiteboard: %d", i+1, here.value))
		}
	}
	if l.dormant {
		lines = append(lines, "the hole has not woken")
	}
	if l.located {
		lines = append(lines, "a correct claim has been made")
	}
	return lines
}

func (s *system) describeAgent(a agent) string {
	parts := []string{s.Describe(a.control)}
	for counter := range s.Counters {
		if modulus := s.moduli[counter]; 0 < modulus && modulus <= fewResidues && s.tracks(a.control, counter) {
			parts = append(parts, fmt.Sprintf("%s %% %d = %d", s.CounterName(counter), modulus, a.residues[counter]))
		}
	}
	if s.identified {
		parts = append(parts, fmt.Sprintf("identifier %d", a.id))
	}
	if a.carried > 0 {
		parts = append(parts, fmt.Sprintf("carrying %d", a.carried))
	}
	if a.flipped {
		parts = append(parts, "flipped")
	}
	if a.lost {
		parts = append(parts, "having lost a contest")
	}
	return strings.Join(parts, ", ")
}

// describeChoice says which edge is missing, and whether the hole wakes.
func describeChoice(c *choice) string {
	waking := ""
	if c.wakes {
		waking = ", and the hole wakes"
	}
	for i, side := range c.missing {
		if side != state.Stay {
			return fmt.Sprintf("the edge %v of u%d is missing%s", side, i+1, waking)
		}
	}
	return "no agent sees a missing edge" + waking
}

// explain says what could not be shown, and where. The facts are what is known there.
func (s *system) explain(f *flaw, facts []row) error {
	names, given := s.names(f.at), s.shape(f.at)
	if f.step != nil {
		for _, q := range f.step.quotients {
			names, given = append(names, q.name(names)), append(given, q.definition()...)
		}
	}
	var text strings.Builder
	switch f.kind {
	case notFollowed:
	case wrongClaim:
		fmt.Fprintf(&text, "cannot show that a claim is correct, that is, that %s is a multiple of n", sum(names, f.fact))
	case noneLeft:
		text.WriteString("cannot show that some agent survives until there is a correct claim")
	case unknownTarget:
		text.WriteString("cannot show that a round is impossible, though no sample ring has what it leads to")
	case factLost:
		fmt.Fprintf(&text, "cannot show that %s", conjunction(names, []row{f.fact}))
	case noProgress:
		text.WriteString("cannot show that a round makes progress towards a claim")
	case unbounded:
		fmt.Fprintf(&text, "cannot bound %s", sum(names, f.fact))
	}
	section := func(title string, lines ...string) {
		if lines = slices.DeleteFunc(lines, func(line string) bool { return line == "" }); len(lines) > 0 {
			fmt.Fprintf(&text, "\n  %s:\n    %s", title, strings.Join(lines, "\n    "))
		}
	}
	section("where, with the black hole at node 0", s.describe(f.at)...)
	section("knowing", conjunction(names, facts))
	if t := f.step; t != nil {
		guards := t.guards
		_ = polyhedra.Try(func() { guards = polyhedra.Needed(len(names), given, guards) }) // else all are shown
		section("when", describeChoice(t.choice), conjunction(names, guards))
		if t.to != nil {
			section("leading to", s.describe(t.to)...)
		}
	}
	if least, _ := f.region.Min(f.at.unit(size)); least > int64(s.least) && f.kind != noProgress {
		fmt.Fprintf(&text, "\n  which needs n >= %d", least)
	}
	if f.kind == notFollowed {
		return fmt.Errorf("%w%s", f.step.err, &text)
	}
	return errors.New(text.String())
}
