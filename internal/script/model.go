package script

import (
	"errors"
	"fmt"

	"go.starlark.net/starlark"

	"bhcheck/internal/formula"
	"bhcheck/internal/input"
	"bhcheck/properties"
	"bhcheck/state"
)

func declareAlgorithm(c *call, a arguments) (_ starlark.Value, err error) {
	var (
		in, model           = c.instance, c.instance.Model
		communication, ring = "", string(state.Dynamic)
		starts              starlark.Value
		maxRounds, maxMoves = bound{n: model.N}, bound{n: model.N}
		identifiers, knowsN = true, true
		pebbles             = 1
	)
	if model.Agents != 0 {
		return nil, errors.New("algorithm is called twice")
	}
	if err := a.unpack("agents", &model.Agents, "communication", &communication, "starts", &starts,
		"ring?", &ring, "max_rounds??", &maxRounds, "max_moves??", &maxMoves, "about?", &in.about,
		"orientation?", assumption{model, "orientation"}, "identifiers?", &identifiers, "knows_n?", &knowsN, "pebbles?", &pebbles,
		"scheduler?", assumption{model, "scheduler"}, "hole?", assumption{model, "hole"}, "success?", assumption{model, "success"}); err != nil {
		return nil, err
	}
	in.declaredAt[a.name] = callSite(c.thread.CallStack())
	in.Spec.MaxRounds, in.Spec.MaxMoves = maxRounds.Bound, maxMoves.Bound
	model.Anonymous, model.UnknownN = !identifiers, !knowsN
	if pebbles < 1 {
		return nil, fmt.Errorf("pebbles = %d: each agent has at least 1; for none, choose another communication model", pebbles)
	} else if pebbles > 1 {
		model.Pebbles = pebbles
	}
	models := []state.Communication{state.Pebble, state.Whiteboard, state.FaceToFace, state.Vision}
	if model.Communication, err = input.Match("communication model", communication, models); err != nil {
		return nil, err
	}
	if model.Ring, err = state.ParseRing(ring); err != nil {
		return nil, err
	}
	if err := contradiction(*model, maxRounds); err != nil {
		return nil, err
	}
	if name, ok := starts.(starlark.String); ok {
		model.Placement, err = input.Match("kind of starts", string(name), []state.Placement{state.Scattered, state.CoLocated})
	} else {
		model.Placement = state.Given
		in.starts, err = in.callback("starts", starts, "n")
	}
	return starlark.None, err
}

// contradiction finds what is wrong with a model on any ring, while the line is known.
func contradiction(model state.Model[Memory, Message], maxRounds bound) error {
	switch {
	case model.Events() && model.Ring == state.Dynamic:
		return fmt.Errorf(`the %s scheduler needs a static ring, and the ring is dynamic; add ring = "static"`,
			model.Scheduler)
	case model.Events() && maxRounds.declared:
		return fmt.Errorf("max_rounds bounds the rounds, and the %s scheduler has none; use max_moves", model.Scheduler)
	}
	model.N, model.ToldN, model.Placement = state.MinNodes, 0, state.CoLocated
	return model.Validate()
}

// An assumption is an argument that a flag can also set. See [state.Overrides].
type assumption struct {
	model *state.Model[Memory, Message]
	name  string
}

func (a assumption) Unpack(value starlark.Value) error {
	text, ok := value.(starlark.String)
	if !ok {
		return fmt.Errorf("got %s, want string", value.Type())
	}
	var overrides state.Overrides
	err := overrides.Set(a.name, string(text))
	a.model.Override(overrides)
	return err
}

// A bound is an argument that is an int, or an expression in n.
type bound struct {
	properties.Bound
	n        int
	declared bool
}

func (b *bound) Unpack(value starlark.Value) (err error) {
	var limit int
	if text, ok := value.(starlark.String); ok {
		limit, err = formula.Eval(string(text), b.n)
	} else if starlark.AsInt(value, &limit) != nil {
		err = fmt.Errorf(`got %s, want an int or an expression such as "4n^2"`, value.Type())
	}
	b.Bound, b.declared = properties.AtMost(limit), true
	return err
}
