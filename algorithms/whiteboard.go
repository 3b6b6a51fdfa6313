package algorithms

import "bhcheck/state"

// WhiteboardModel is [GatherLocate.Model] with whiteboards in place of pebbles: a
// node's board counts the pebbles that would lie there.
func (g GatherLocate) WhiteboardModel(n int) (*state.Model[Memory, Role], error) {
	model, err := g.Model(n)
	if err != nil {
		return nil, err
	}
	model.Algorithm, model.Communication = onWhiteboards{g}, state.Whiteboard
	return model, nil
}

type onWhiteboards struct{ GatherLocate }

func (w onWhiteboards) Step(memory Memory, view *state.View[Role]) (Memory, state.Action) {
	memory, action := w.GatherLocate.Step(memory, view)
	switch {
	case action.Drop && !action.Take:
		action.Write, action.Value = true, view.Whiteboard()+1
	case action.Take && !action.Drop:
		action.Write, action.Value = true, max(view.Whiteboard(), 1)-1
	}
	action.Take, action.Drop = false, false
	return memory, action
}
