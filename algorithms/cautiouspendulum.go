package algorithms

// In CautiousPendulum the Leader and the Avanguard explore clockwise by cautious
// steps, while the Retroguard swings counter-clockwise, one node further each
// time. One missing edge cannot stop both.

// startCautiousPendulum takes the role that goes with the agent's rank among the
// three, and acts on it at once.
func (a *agent) startCautiousPendulum(rank int) {
	switch rank {
	case 0:
		a.become(LeaderReady)
		a.leader()
	case 1:
		a.become(AvanguardReady)
		a.avanguard()
	default:
		a.become(RetroguardOut)
		a.retroguard()
	}
}

func (a *agent) leader() {
	if a.Role == LeaderWaiting && a.sees(AvanguardReturned) {
		a.Role = LeaderCrossing
	}
	if a.missingReturn(a.Role == LeaderCrossing) || a.failedReport() {
		return
	}
	switch {
	case a.Role == LeaderCrossing:
		if a.walk(clockwise, "a probe has shown the next node to be safe") {
			a.Role = LeaderReady
		}
	case a.Role == LeaderWaiting:
		a.awaitReturn()
	case a.view.Open(clockwise):
		a.Role = LeaderWaiting
		a.stay("the Avanguard probes")
	default:
		a.stay("the Avanguard cannot probe while the clockwise edge is missing")
	}
}

func (a *agent) avanguard() {
	switch a.Role {
	case AvanguardReady:
		if a.attempt(clockwise, "it probes the next node") {
			a.Role = AvanguardProbing
		}
	case AvanguardProbing:
		if a.attempt(counterClockwise, "it survived the probe and is due back at the Leader") {
			a.Role = AvanguardReturned
		}
	default:
		a.Role = AvanguardCrossing
		if a.attempt(clockwise, "its probe has shown the next node to be safe") {
			a.Role = AvanguardReady
		}
	}
}

func (a *agent) retroguard() {
	switch {
	case a.Departure == 0, a.Role == RetroguardBack && a.others(leaderRoles) > 0:
		a.Role = RetroguardOut
		a.Departure++
	case a.Offset == -a.Departure:
		a.Role = RetroguardBack
	}
	if a.Role == RetroguardOut {
		a.walk(counterClockwise, "it is on its way to test one more node")
	} else {
		a.walk(clockwise, "it is on its way to report")
	}
}

// failedReport is the failed-report test of both kinds of leader, and reports
// whether the agent has terminated. While the leader's clockwise edge is missing
// no other edge is, so a Retroguard that is alive gets closer to its report.
func (a *agent) failedReport() bool {
	departs := a.Departure == 0 || a.sees(RetroguardBack)
	if departs {
		a.Departure++
		a.Absences = 0
	}
	if int(a.Absences) >= a.threshold {
		a.claim(-a.Departure-a.Offset, "the Retroguard did not report in time")
		return true
	}
	if !departs && !a.view.Open(clockwise) {
		a.Absences++
	}
	return false
}
