package algorithms

// jointCW is Phase 1: the ready, returned and crossing agents on a node form a
// group, and make one cautious step together. An agent alone is a group of one.
func (a *agent) jointCW() {
	switch {
	case a.Role != Ready || a.sees(Returned) || a.sees(Crossing):
		a.finalCrossing()
	case a.onPebble():
		a.awaitReturn()
	case !a.view.Open(clockwise):
		a.stay("it cannot probe while the clockwise edge is missing")
	case a.rank(groupRoles) == a.others(groupRoles):
		a.probe()
	default:
		a.stay("a larger identifier in its group probes")
	}
}
