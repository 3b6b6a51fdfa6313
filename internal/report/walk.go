package report

import (
	"fmt"
	"strings"

	"bhcheck/checker/impossibility"
	"bhcheck/state"
)

func moveName(move state.Direction) string {
	switch move {
	case state.CounterClockwise:
		return "ccw"
	case state.Clockwise:
		return "cw"
	default:
		return "stay"
	}
}

// walkText writes a walk such as "stay x3, cw, claim +1".
func walkText(walk impossibility.Walk) string {
	var parts []string
	for _, leg := range walk.Legs {
		part := moveName(leg.Move)
		if leg.Rounds > 1 {
			part += fmt.Sprintf(" x%d", leg.Rounds)
		}
		parts = append(parts, part)
	}
	if walk.Cut {
		parts = append(parts, "...")
	}
	if walk.Claim != nil {
		parts = append(parts, fmt.Sprintf("claim %+d", *walk.Claim))
	}
	return strings.Join(parts, ", ")
}
