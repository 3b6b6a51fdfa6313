package algorithms

// BackwardCP is CautiousPendulum for two. With no Avanguard, the Aggressive
// Leader walks clockwise until a pebble stops it: either the black-hole marker,
// or the pebble of a third agent that has yet to return.

// startBackwardCP takes the role that goes with the agent's rank in the pair,
// and acts on it at once.
func (a *agent) startBackwardCP(rank int) {
	if rank == 0 {
		a.become(AggressiveLeader)
		a.aggressiveLeader()
	} else {
		a.become(RetroguardOut)
		a.retroguard()
	}
}

// joinBackwardCP is the third agent's side of the change to CautiousPendulum.
func (a *agent) joinBackwardCP() {
	a.become(AvanguardCrossing)
	a.avanguard()
}

func (a *agent) aggressiveLeader() {
	switch {
	case a.announced == AggressiveLeader && a.sees(Returned):
		// The departure and the count carry over to CautiousPendulum.
		a.Role = LeaderCrossing
		a.leader()
	case a.missingReturn(false) || a.failedReport():
	case a.onPebble():
		a.awaitReturn()
	default:
		a.walk(clockwise, "as Aggressive Leader it heads for the first pebble")
	}
}
