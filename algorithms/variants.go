package algorithms

import "bhcheck/state"

// A Variant is a change to Gather&Locate. All but Standard are wrong.
type Variant string

// The variants. NoJoinCrossing and CountAttemptsOnly are literal readings of the
// paper's text. The last three are seeded faults.
const (
	Standard          Variant = "standard"
	NoJoinCrossing    Variant = "no-join-crossing"
	CountAttemptsOnly Variant = "count-attempts-only"
	ImpatientWaiter   Variant = "impatient-waiter"
	KeepPebble        Variant = "keep-pebble"
	ScoutsNeverPair   Variant = "scouts-never-pair"
)

// Variants returns all the variants, with Standard first.
func Variants() []Variant {
	return []Variant{Standard, NoJoinCrossing, CountAttemptsOnly, ImpatientWaiter, KeepPebble, ScoutsNeverPair}
}

// About says in a line what the variant changes.
func (v Variant) About() string {
	switch v {
	case NoJoinCrossing:
		return "a ready agent does not join one that is blocked on its final crossing"
	case CountAttemptsOnly:
		return "the Leader counts only the rounds in which it tries to move"
	case ImpatientWaiter:
		return "in Phase 1 a waiter expects the probe back even over a missing edge"
	case KeepPebble:
		return "the lone waiter leaves the pebble lying when it becomes a Scout"
	case ScoutsNeverPair:
		return "Scouts that meet do not start BackwardCP"
	default:
		return "the algorithm with no fault"
	}
}

// activate runs the correct algorithm with the variant's fault around it: the
// agent either overlooks someone before it decides, or errs afterwards.
func (v Variant) activate(a *agent) {
	switch {
	case v == NoJoinCrossing && a.phase == 1:
		a.ignored = 1 << Crossing
	case v == ScoutsNeverPair:
		a.ignored = 1 << Scout
	}

	absences := a.Absences
	a.activate()
	stays := a.action.Move == state.Stay

	switch {
	case v == CountAttemptsOnly && stays && a.Role != AggressiveLeader:
		a.Absences = min(a.Absences, absences)
	case v == ImpatientWaiter && stays && a.phase == 1 && a.onPebble():
		a.Expecting = true
		a.stay("a probe is out, and it expects it back whatever the edge does")
	case v == KeepPebble && a.Role == Scout && a.onPebble():
		a.action = state.Action{Take: a.announced == Returned, Discard: true}
		a.forward()
	}
}
