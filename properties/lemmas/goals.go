package lemmas

import (
	"slices"

	"bhcheck/algorithms"
	"bhcheck/state"
)

// goals names every case of the paper's proof after Phase 1, and every way to
// terminate.
func goals(g algorithms.GatherLocate) []goal {
	return slices.Concat(phase2Goals(g), phase3Goals(g), claimGoals(g))
}

func phase2Goals(g algorithms.GatherLocate) []goal {
	dispatch := func(name string, survivors int, split bool) goal {
		return goal{Name: "phase2/" + name, When: opensPhase2(g), If: func(boundary, _ *config) bool {
			probing := slices.ContainsFunc(boundary.Agents, func(a state.Agent[algorithms.Memory]) bool {
				return a.Memory.Role == algorithms.Probing
			})
			return probing == split && boundary.Count(state.Active) == survivors &&
				boundary.Count(state.Terminated) == 0 && checkGathered(boundary) == nil
		}}
	}
	return []goal{
		dispatch("three-together", 3, false),
		dispatch("two-together", 2, false),
		dispatch("three-split", 3, true),
		dispatch("two-split", 2, true),
		{Name: "phase2/third-agent-joins", When: thirdAgentJoins},
	}
}

func thirdAgentJoins(a act) bool {
	return a.Before.Role == algorithms.AggressiveLeader && isLeader(a.After.Role)
}

func phase3Goals(g algorithms.GatherLocate) []goal {
	entry := func(name string, from, to algorithms.Role, takes bool) goal {
		return goal{Name: "phase3/" + name, When: func(a act) bool {
			return g.Phase(a.Before) == 3 && a.Before.Role == from && a.After.Role == to &&
				(a.Action.Take || a.Action.Write) == takes && !a.Action.Terminate
		}}
	}
	return []goal{
		entry("last-return", algorithms.Probing, algorithms.Returned, false),
		entry("waiter-waits-on", algorithms.Ready, algorithms.Ready, false),
		entry("prober-scouts", algorithms.Probing, algorithms.Scout, false),
		entry("waiter-scouts", algorithms.Ready, algorithms.Scout, true),
		entry("loner-scouts", algorithms.Ready, algorithms.Scout, false),
		{Name: "phase3/scouts-pair", When: func(a act) bool {
			return a.Before.Role == algorithms.Scout && a.After.Role == algorithms.AggressiveLeader
		}},
	}
}

func claimGoals(g algorithms.GatherLocate) []goal {
	waiters := []goal{
		claim("phase1-missing-return", func(m, _ algorithms.Memory) bool {
			return m.Expecting && g.Phase(m) == 1
		}),
		claim("late-missing-return", func(m, _ algorithms.Memory) bool {
			return m.Expecting && g.Phase(m) > 1
		}),
	}
	scout := claim("scout-on-pebble", func(_, after algorithms.Memory) bool {
		return after.Role == algorithms.Scout
	})
	return slices.Concat(waiters, leaderGoals(), aggressiveLeaderGoals(), []goal{scout})
}

func leaderGoals() []goal {
	return []goal{
		claim("leader-missing-return", func(m, _ algorithms.Memory) bool {
			return m.Expecting && isLeader(m.Role)
		}),
		claim("leader-failed-report", func(m, after algorithms.Memory) bool {
			return !m.Expecting && isLeader(after.Role)
		}),
	}
}

func aggressiveLeaderGoals() []goal {
	return []goal{
		claim("aggressive-missing-return", func(m, after algorithms.Memory) bool {
			return m.Expecting && after.Role == algorithms.AggressiveLeader
		}),
		claim("aggressive-failed-report", func(m, after algorithms.Memory) bool {
			return !m.Expecting && after.Role == algorithms.AggressiveLeader
		}),
	}
}

func claim(name string, when func(before, after algorithms.Memory) bool) goal {
	return goal{Name: "claim/" + name, When: func(a act) bool { return a.Action.Terminate && when(a.Before, a.After) }}
}

func isLeader(role algorithms.Role) bool {
	return role == algorithms.LeaderReady || role == algorithms.LeaderWaiting || role == algorithms.LeaderCrossing
}
