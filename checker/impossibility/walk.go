package impossibility

import "bhcheck/state"

// maxLegs bounds the memory of a walk that keeps turning.
const maxLegs = 32

// A Walk is what an agent does while it meets nobody.
type Walk struct {
	Legs []Leg `json:"legs,omitempty"`
	Cut  bool  `json:"cut,omitempty"` // it has more legs than are kept

	// Claim is set if the agent terminates in the round after the legs.
	Claim *int `json:"claim,omitempty"`
}

// A Leg is a stretch of rounds with the same move.
type Leg struct {
	Move   state.Direction `json:"move"`
	Rounds int             `json:"rounds"`
}

// add extends the walk by one round.
func (w *Walk) add(move state.Direction) {
	switch last := len(w.Legs) - 1; {
	case w.Cut:
	case last >= 0 && w.Legs[last].Move == move:
		w.Legs[last].Rounds++
	case len(w.Legs) < maxLegs:
		w.Legs = append(w.Legs, Leg{move, 1})
	default:
		w.Cut = true
	}
}
