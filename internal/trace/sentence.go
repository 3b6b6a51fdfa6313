package trace

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"bhcheck/state"
)

// describeView words what an agent perceives, as far as its model lets it, and in its
// own frame.
func describeView[S comparable](view *state.View[S], communication state.Communication, model state.Assumptions) string {
	parts := []string{"both edges"}
	for _, side := range [...]state.Direction{state.Clockwise, state.CounterClockwise} {
		if !view.Open(side) {
			parts[0] = fmt.Sprintf("no %s edge", side) + when(model.Orientation == state.Unoriented, " in its own frame")
		}
	}
	switch communication {
	case state.Pebble:
		parts = append(parts, fmt.Sprintf("pebbles: %d here, %d carried", view.Pebbles(), view.Carried()))
	case state.Whiteboard:
		parts = append(parts, fmt.Sprintf("whiteboard: %d", view.Whiteboard())+when(!view.BoardAligned(), opposed))
	}
	if model.TellsLosers && view.Lost() {
		parts = append(parts, "it has lost a contest")
	}
	return strings.Join(append(parts, describePeers(view, communication)...), "; ")
}

const opposed = " (in the opposite frame)"

func describePeers[S comparable](view *state.View[S], communication state.Communication) (peers []string) {
	for id, message := range view.Peers() {
		peer := "an agent"
		if id != state.NoID {
			peer = fmt.Sprintf("a%d", id)
		}
		text := messageText(message)
		peers = append(peers, peer+when(!view.Aligned(len(peers)), opposed)+when(communication != state.Vision && text != "", " says “"+text+"”"))
	}
	if peers == nil {
		return []string{"no other agent"}
	}
	return peers
}

// when returns a part of a sentence if it applies, and otherwise nothing.
func when(applies bool, text string) string {
	if applies {
		return text
	}
	return ""
}

// messageText is empty for an empty struct.
func messageText[S comparable](message S) string {
	if text := fmt.Sprint(message); text != "{}" {
		return text
	}
	return ""
}

// describeTurn says what an agent did and why, given its roles before and after.
func describeTurn[M comparable](t *state.Turn[M], before, after, movement string) string {
	var parts []string
	if t.Kind == state.Decides && t.Transit != state.Stay {
		parts = append(parts, fmt.Sprintf("arrives at node %d", t.Node))
	}
	switch a := t.Action; {
	case a.Take && t.Lost:
		parts = append(parts, "loses the pebble to another agent")
	case a.Take:
		parts = append(parts, "takes a pebble")
	case a.Write && t.Lost:
		parts = append(parts, "loses the whiteboard to another agent")
	case a.Write:
		parts = append(parts, fmt.Sprintf("writes %d", a.Value))
	}
	if t.Action.Drop && (t.Pebbles > 0 || !t.Lost) {
		parts = append(parts, "drops a pebble")
	}
	did := strings.Join(append(parts, movement), ", ")
	if t.Action.Why != "" {
		did += ": " + t.Action.Why
	}
	if before != after {
		did = fmt.Sprintf("(%s -> %s) %s", before, after, did)
	} else if before != "" {
		did = fmt.Sprintf("(%s) %s", before, did)
	}
	return printable(fmt.Sprintf("a%d %s", t.ID, did))
}

// movement says where a turn takes its agent, in a round in which the hole may wake.
// Nodes are the ring's, and what is in brackets is in the agent's own frame.
func movement[M comparable](t *state.Turn[M], waking bool, model state.Assumptions) string {
	framed := model.Orientation == state.Unoriented
	if t.Action.Terminate {
		verdict := map[state.Fate]string{state.ClaimsRightly: "correctly", state.ClaimsWrongly: "WRONGLY"}[t.Fate]
		offset := when(framed, fmt.Sprintf(" (its offset %+d)", t.Action.Claim))
		return fmt.Sprintf("CLAIMS node %d%s from node %d, %s", t.Target, offset, t.Node, verdict)
	}
	var text string
	switch {
	case t.Kind == state.Arrives:
		text = fmt.Sprintf("arrives at node %d", t.Target)
	case t.Kind == state.Stands:
		text = fmt.Sprintf("stands on node %d", t.Node)
	case t.Action.Move == state.Stay:
		text = fmt.Sprintf("stays on node %d", t.Node)
	case model.Events():
		text = fmt.Sprintf("leaves node %d for node %d", t.Node, t.Target)
	case t.Moved:
		text = fmt.Sprintf("moves to node %d", t.Target)
	case t.Died:
		text = fmt.Sprintf("is blocked on node %d", t.Node)
	default:
		text = fmt.Sprintf("is blocked on its way to node %d", t.Target)
	}
	way := when(framed && t.Action.Move != state.Stay, fmt.Sprintf(" (its %s)", t.Action.Move))
	return text + way + when(t.Died, " and DIES"+when(waking, " as the hole wakes"))
}

// agentList names some agents, as in "agent 1" or "agents 0, 2 and 3".
func agentList(ids []int) string {
	last := len(ids) - 1
	if last == 0 {
		return fmt.Sprintf("agent %d", ids[0])
	}
	names := make([]string, last)
	for i := range names {
		names[i] = strconv.Itoa(ids[i])
	}
	return fmt.Sprintf("agents %s and %d", strings.Join(names, ", "), ids[last])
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
