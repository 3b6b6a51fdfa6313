package algorithms

import (
	"fmt"

	"bhcheck/state"
)

// CautiousPendulum is the procedure by itself: three agents start on one node, and
// use messages and nothing else.
type CautiousPendulum struct {
	Threshold int // counted rounds after which a report has failed; 2n in the paper
}

// Model puts the algorithm on a dynamic ring of n nodes.
func (p CautiousPendulum) Model(n int) (*state.Model[Memory, Role], error) {
	model := &state.Model[Memory, Role]{
		Algorithm:     p,
		N:             n,
		Agents:        3,
		Communication: state.FaceToFace,
		Ring:          state.Dynamic,
		Placement:     state.CoLocated,
	}
	return model, validate(model, "threshold", p.Threshold)
}

// Init gives out the roles by rising identifier.
func (CautiousPendulum) Init(id int) Memory {
	return Memory{Role: [...]Role{LeaderReady, AvanguardReady, RetroguardOut}[id]}
}

// Announce shows the role.
func (CautiousPendulum) Announce(memory Memory) Role { return memory.Role }

// Step is one activation.
func (p CautiousPendulum) Step(memory Memory, view *state.View[Role]) (Memory, state.Action) {
	a := agent{Memory: memory, view: view, announced: memory.Role, threshold: p.Threshold}
	a.activate()
	return a.Memory, a.action
}

// Anchor implements [state.Anchored].
func (CautiousPendulum) Anchor(memory Memory) (offset int, ok bool) {
	return GatherLocate{}.Anchor(memory)
}

// validate checks a model, and that a counter can reach the named parameter.
func validate[M, S comparable](model *state.Model[M, S], name string, value int) error {
	if value < 0 || value > maxParameter {
		return fmt.Errorf("%s is %d at n=%d, and the limits are 0 to %d", name, value, model.N, maxParameter)
	}
	return model.Validate()
}
