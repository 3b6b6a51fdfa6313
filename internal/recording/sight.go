package recording

import (
	"fmt"
	"strings"

	"bhcheck/internal/trace"
	"bhcheck/state"
)

// describe words what an agent perceived, as far as its model lets it.
func describe(sight trace.Sight, communication state.Communication) string {
	parts := []string{"both edges"}
	if !sight.Clockwise {
		parts[0] = "no clockwise edge"
	} else if !sight.CounterClockwise {
		parts[0] = "no counter-clockwise edge"
	}
	switch communication {
	case state.Pebble:
		parts = append(parts, fmt.Sprintf("pebbles: %d here, %d carried", sight.Pebbles, sight.Carried))
	case state.Whiteboard:
		parts = append(parts, fmt.Sprintf("whiteboard: %d", sight.Whiteboard))
	}
	for _, peer := range sight.Peers {
		if communication == state.Vision || peer.Message == "" || peer.Message == "{}" {
			parts = append(parts, fmt.Sprintf("a%d", peer.ID))
		} else {
			parts = append(parts, fmt.Sprintf("a%d says “%s”", peer.ID, peer.Message))
		}
	}
	if len(sight.Peers) == 0 {
		parts = append(parts, "no other agent")
	}
	return strings.Join(parts, "; ")
}
