package trace

import (
	"fmt"
	"strings"
	"unicode"

	"bhcheck/state"
)

// Deed says in a sentence what an agent did in the frame, and why.
func (f *Frame) Deed(t *state.Turn[Mind]) string {
	var deeds []string
	switch a := t.Action; {
	case a.Take && t.Lost:
		deeds = append(deeds, "loses the pebble to another agent")
	case a.Take:
		deeds = append(deeds, "takes a pebble")
	case a.Write && t.Lost:
		deeds = append(deeds, "loses the whiteboard to another agent")
	case a.Write:
		deeds = append(deeds, fmt.Sprintf("writes %d", a.Value))
	}
	if t.Action.Drop && (t.Pebbles > 0 || !t.Lost) {
		deeds = append(deeds, "drops a pebble")
	}
	deed := strings.Join(append(deeds, f.movement(t)), ", ")
	if t.Action.Why != "" {
		deed += ": " + t.Action.Why
	}
	return printable(fmt.Sprintf("a%d%s %s", t.ID, roles(t), deed))
}

func (f *Frame) movement(t *state.Turn[Mind]) string {
	switch {
	case t.Action.Terminate && t.Target == f.After.BlackHole:
		return fmt.Sprintf("CLAIMS node %d from node %d, correctly", t.Target, t.Node)
	case t.Action.Terminate:
		return fmt.Sprintf("CLAIMS node %d from node %d, WRONGLY", t.Target, t.Node)
	case t.Died:
		return fmt.Sprintf("moves to node %d and DIES", t.Target)
	case t.Moved:
		return fmt.Sprintf("moves to node %d", t.Target)
	case t.Action.Move != state.Stay:
		return fmt.Sprintf("is blocked on its way to node %d", t.Target)
	default:
		return fmt.Sprintf("stays on node %d", t.Node)
	}
}

func roles(t *state.Turn[Mind]) string {
	switch before, after := t.Before.Role, t.After.Role; {
	case before != after:
		return fmt.Sprintf(" (%s -> %s)", before, after)
	case before != "":
		return fmt.Sprintf(" (%s)", before)
	default:
		return ""
	}
}

// printable keeps an algorithm's own words from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
