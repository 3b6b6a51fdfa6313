package algorithms

import "fmt"

// A Role is an agent's part in a procedure, and how far along it is.
type Role uint8

// The roles.
const (
	// The stages of a cautious step from u to u+.
	Ready    Role = iota // at u
	Probing              // at u+, trying to return
	Returned             // back at u, to take its pebble
	Crossing             // at u, trying the final crossing

	Scout
	AggressiveLeader

	LeaderReady    // at u, with the Avanguard
	LeaderWaiting  // at u, while the Avanguard probes
	LeaderCrossing // at u, trying the final crossing

	// The Avanguard of CautiousPendulum goes through the stages of a cautious
	// step, with the Leader in place of a pebble.
	AvanguardReady
	AvanguardProbing
	AvanguardReturned
	AvanguardCrossing

	RetroguardOut  // walking counter-clockwise to the node it tests
	RetroguardBack // walking clockwise to report
)

var roleNames = [...]string{
	Ready:             "ready",
	Probing:           "probing",
	Returned:          "returned",
	Crossing:          "crossing",
	Scout:             "Scout",
	AggressiveLeader:  "Aggressive Leader",
	LeaderReady:       "Leader",
	LeaderWaiting:     "Leader, waiting",
	LeaderCrossing:    "Leader, crossing",
	AvanguardReady:    "Avanguard",
	AvanguardProbing:  "Avanguard, probing",
	AvanguardReturned: "Avanguard, returned",
	AvanguardCrossing: "Avanguard, crossing",
	RetroguardOut:     "Retroguard, outbound",
	RetroguardBack:    "Retroguard, returning",
}

// String returns the role as traces show it.
func (r Role) String() string {
	if int(r) < len(roleNames) {
		return roleNames[r]
	}
	return fmt.Sprintf("Role(%d)", r)
}

// timed reports whether an agent in this role still follows the phases.
func (r Role) timed() bool { return r <= Crossing }

// Memory is all that an agent of [GatherLocate] remembers. Fields that its role
// does not use are zero, which makes the difference between n⁵ and n⁷ states.
type Memory struct {
	Clock     int32 // rounds played, up to the first of Phase 3
	Offset    int32 // displacement from the node where the procedure started
	Departure int32 // the Retroguard is testing the node at offset -Departure
	Absences  int32 // rounds that a leader has counted since the last report
	Role      Role
	Expecting bool // a prober that is alive must be back by the next round
}
