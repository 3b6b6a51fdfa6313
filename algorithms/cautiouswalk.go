package algorithms

// CautiousWalk tests the clockwise neighbour u+ of a safe node u in three moves:
// the probe, the return and the final crossing. A pebble on u keeps other agents
// from following the probe.

// probe begins a cautious step. The clockwise edge must be present.
func (a *agent) probe() {
	a.Role, a.action.Drop = Probing, true
	a.attempt(clockwise, "it probes the next node")
}

// returnFromProbe goes back to the pebble, ignoring whoever is at u+.
func (a *agent) returnFromProbe() {
	if a.attempt(counterClockwise, "it survived the probe and is due back at its pebble") {
		a.Role = Returned
	}
}

// recoverPebble takes back the pebble of a completed return.
func (a *agent) recoverPebble() { a.action.Take = a.Role == Returned }

// finalCrossing ends a cautious step, once u+ is known to be safe.
func (a *agent) finalCrossing() {
	a.Role = Crossing
	if a.attempt(clockwise, "a probe has shown the next node to be safe") {
		a.Role = Ready
	}
}

// awaitReturn waits at u for an agent that probed u+ in an earlier round. If the
// edge is present and that agent is alive, it is back by the next round.
func (a *agent) awaitReturn() {
	a.Expecting = a.view.Open(clockwise)
	if a.Expecting {
		a.stay("a probe is out, and must be back by the next round")
	} else {
		a.stay("a probe is out, and the edge it needs is missing")
	}
}

// missingReturn is the missing-return test. It reports whether the agent has
// terminated.
func (a *agent) missingReturn(returned bool) bool {
	missing := a.Expecting && !returned
	a.Expecting = false
	if missing {
		a.claim(1, "the probe did not come back")
	}
	return missing
}
