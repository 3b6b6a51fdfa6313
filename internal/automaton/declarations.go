package automaton

import (
	"cmp"
	"errors"
	"math"

	"go.starlark.net/starlark"

	"bhcheck/internal/formula"
	"bhcheck/internal/input"
	"bhcheck/state"
)

// maxFields is how many a [FieldSet] holds.
const maxFields = 64

var declarations = map[string]builtin{
	"algorithm": declareAlgorithm, "memory": declareMemory, "param": declareParam, "invariant": ignore, "goal": ignore,
}

func ignore(*run, starlark.Tuple, []starlark.Tuple) (starlark.Value, error) {
	return starlark.None, nil
}

func declareAlgorithm(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (_ starlark.Value, err error) {
	var (
		a                       = r.a
		agents, starts, ignored starlark.Value
		communication, ring                    = "", string(state.Dynamic)
		pebbles                 starlark.Value = starlark.MakeInt(1)
		identifiers                            = true
	)
	// No unknown is a string or a bool, so these two are the same for every n.
	var (
		someText string
		someBool bool
	)
	if err := starlark.UnpackArgs("algorithm", args, kwargs, "agents", &agents, "communication", &communication, "starts", &starts,
		"ring?", &ring, "max_rounds?", &ignored, "max_moves?", &ignored, "about?", &ignored,
		"orientation?", &someText, "identifiers?", &identifiers, "knows_n?", &someBool, "pebbles?", &pebbles,
		"scheduler?", &someText, "hole?", &someText, "success?", &someText); err != nil {
		return nil, err
	}
	a.anonymous = !identifiers
	if a.Agents, err = r.numberOf("agents", agents, state.AgentLimit); err != nil {
		return nil, err
	}
	if a.pebbles, err = r.numberOf("pebbles", pebbles, math.MaxInt32/state.AgentLimit); err != nil {
		return nil, err
	}
	models := []state.Communication{state.Pebble, state.Whiteboard, state.FaceToFace, state.Vision}
	if a.Communication, err = input.Match("communication model", communication, models); err != nil {
		return nil, err
	}
	if a.Ring, err = state.ParseRing(ring); err != nil {
		return nil, err
	}
	a.Placement = state.Given
	a.listing, _ = starts.(*starlark.Function)
	if name, ok := starts.(starlark.String); ok {
		a.Placement, err = input.Match("kind of starts", string(name), []state.Placement{state.Scattered, state.CoLocated})
	}
	return starlark.None, err
}

// numberOf reads a count that must be the same for every n.
func (r *run) numberOf(things string, value starlark.Value, limit int) (count int, err error) {
	if value, err = r.plain(value, "as the number of "+things); err != nil {
		return 0, err
	}
	if starlark.AsInt(value, &count) != nil || count < 1 || count > limit {
		return 0, errors.New("the number of " + things + " is out of range")
	}
	return count, nil
}

func declareMemory(r *run, _ starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
	if len(kwargs) > maxFields {
		return nil, r.refuse(Linear{}, "more than %d fields", maxFields)
	}
	for _, pair := range kwargs {
		value, err := r.storable(pair[1])
		if err != nil {
			return nil, err
		}
		r.a.Fields, r.a.blank = append(r.a.Fields, string(pair[0].(starlark.String))), append(r.a.blank, value)
	}
	return starlark.None, nil
}

func declareParam(r *run, args starlark.Tuple, kwargs []starlark.Tuple) (_ starlark.Value, err error) {
	var (
		options       = r.a.options
		name          string
		preset, about starlark.Value
	)
	if err := starlark.UnpackArgs("param", args, kwargs, "name", &name, "default", &preset, "about?", &about); err != nil {
		return nil, err
	}
	if preset, err = r.plain(preset, "as a default"); err != nil {
		return nil, err
	}
	text, isText := starlark.AsString(preset)
	if choices, ok := preset.(starlark.Indexable); ok && !isText && choices.Len() > 0 {
		first, _ := starlark.AsString(choices.Index(0))
		return starlark.String(cmp.Or(options.Names[name], first)), nil
	} else if !isText {
		text = preset.String()
	}
	if number, ok := options.Numbers[name]; ok {
		return starlark.MakeInt(number), nil
	}
	if text = cmp.Or(options.Expressions[name], text); options.Told != 0 {
		number, err := formula.Eval(text, options.Told)
		return starlark.MakeInt(number), err
	}
	form, err := r.expression(text)
	if err != nil {
		return nil, r.refuseWith(adviceParameter, Linear{}, "the parameter %s: %v", name, err)
	}
	return r.number(form), nil
}
