// Package algorithms holds the built-in algorithms, one file per procedure, in
// the names of Di Luna, Flocchini, Prencipe and Santoro, "Black Hole Search by
// Scattered Agents in Dynamic Rings". Where that paper leaves a choice,
// docs/model.md says which one we made.
package algorithms

import (
	"fmt"
	"slices"

	"bhcheck/state"
)

// GatherLocate is Gather&Locate: three scattered agents with pebbles gather in
// Phase 1, start a search procedure in Phase 2, and in Phase 3 give up waiting
// for one another.
type GatherLocate struct {
	Phase1    int     // rounds in Phase 1
	Phase2    int     // rounds in Phase 2
	Threshold int     // counted rounds after which a report has failed
	Variant   Variant // empty means Standard
}

// NewGatherLocate returns the algorithm with the paper's constants for n nodes.
func NewGatherLocate(n int) GatherLocate {
	return GatherLocate{Phase1: 6 * n, Phase2: 4 * n * n, Threshold: 2 * n, Variant: Standard}
}

// maxParameter keeps every counter within the 32 bits that Memory gives it.
const maxParameter = 1_000_000_000

// Model puts the algorithm on a dynamic ring of n nodes.
func (g GatherLocate) Model(n int) (*state.Model[Memory, Role], error) {
	for i, value := range []int{g.Phase1, g.Phase2, g.Threshold} {
		if value < 0 || value > maxParameter {
			name := []string{"phase1", "phase2", "threshold"}[i]
			return nil, fmt.Errorf("%s is %d at n=%d, and the limits are 0 to %d", name, value, n, maxParameter)
		}
	}
	if g.Variant != "" && !slices.Contains(Variants(), g.Variant) {
		return nil, fmt.Errorf("unknown variant %q", g.Variant)
	}
	model := &state.Model[Memory, Role]{
		Algorithm:     &byPointer{g},
		N:             n,
		Agents:        3,
		Communication: state.Pebble,
		Ring:          state.Dynamic,
		Placement:     state.Scattered,
	}
	return model, model.Validate()
}

// Init starts every agent as a group of one.
func (GatherLocate) Init(int) Memory { return Memory{Role: Ready} }

// Announce shows the role and nothing else, so messages have constant size.
func (GatherLocate) Announce(memory Memory) Role { return memory.Role }

// Step is one activation.
func (g GatherLocate) Step(memory Memory, view *state.View[Role]) (Memory, state.Action) {
	var act state.Act[Memory]
	act.Before = memory
	(&byPointer{g}).StepInto(&act, view)
	return act.After, act.Action
}

// byPointer is GatherLocate as a model calls it. Passing the receiver, the memory and
// the action by value would take twice as long as the step itself.
type byPointer struct{ GatherLocate }

func (*byPointer) Announce(memory Memory) Role { return memory.Role }

func (g *byPointer) StepInto(act *state.Act[Memory], view *state.View[Role]) {
	var a agent // a literal would be built aside and copied
	a.Memory = act.Before
	a.view, a.announced, a.threshold = view, act.Before.Role, g.Threshold
	a.phase = g.phase(act.Before.Role, act.Before.Clock)
	g.Variant.activate(&a)
	if a.Role.timed() && int(a.Clock) <= g.Phase1+g.Phase2 {
		a.Clock++
	}
	act.After = a.Memory
	act.Action = a.action
}

// Phase returns the phase, 1 to 3, of the next round of an agent with this
// memory, or 0 if the agent has started a procedure that ignores the phases.
func (g GatherLocate) Phase(memory Memory) int { return g.phase(memory.Role, memory.Clock) }

func (g *GatherLocate) phase(role Role, clock int32) int {
	switch {
	case !role.timed():
		return 0
	case int(clock) < g.Phase1:
		return 1
	case int(clock) < g.Phase1+g.Phase2:
		return 2
	default:
		return 3
	}
}

// Anchor implements [state.Anchored]: leaders and Retroguards remember the node on
// which their procedure started.
func (GatherLocate) Anchor(memory Memory) (offset int, ok bool) {
	return int(memory.Offset), memory.Departure > 0
}

// activate carries on with whatever procedure the agent is in.
func (a *agent) activate() {
	switch a.Role {
	case Probing:
		a.probing()
	case Ready, Returned, Crossing:
		a.grouped()
	case Scout:
		a.forward()
	case AggressiveLeader:
		a.aggressiveLeader()
	case LeaderReady, LeaderWaiting, LeaderCrossing:
		a.leader()
	case AvanguardReady, AvanguardProbing, AvanguardReturned, AvanguardCrossing:
		a.avanguard()
	case RetroguardOut, RetroguardBack:
		a.retroguard()
	}
}
