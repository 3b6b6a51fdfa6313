package script

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"bhcheck/internal/input"
	"bhcheck/internal/script/literal"
	"bhcheck/state"
)

// A record is a view, an act, a ring, or an agent in a ring. It reads nothing until
// it is asked, and then through [call.ask], so that memos know what was read.
type record struct {
	opaque
	*kind
	call  *call
	whose question
}

// A kind is the type of a record.
type kind struct {
	name  string
	attrs map[string]attr
}

type attr func(*record) (starlark.Value, error)

func (r *record) Type() string        { return r.name }
func (r *record) String() string      { return "<" + r.name + ">" }
func (r *record) AttrNames() []string { return slices.Sorted(maps.Keys(r.attrs)) }

func (r *record) Attr(name string) (starlark.Value, error) {
	if get := r.attrs[name]; get != nil {
		return get(r)
	}
	return nil, input.Unknown("field of the "+r.name, name, r.AttrNames())
}

// asks returns the attribute that is the answer to a question.
func asks(t topic) attr {
	return func(r *record) (starlark.Value, error) {
		return literal.Decode(r.call.ask(question{topic: t, later: r.whose.later, agent: r.whose.agent})), nil
	}
}

// ownID and lost refuse before the view would panic, because they know the line.
func ownID(r *record) (starlark.Value, error) {
	if r.call.instance.Model.Anonymous {
		return nil, errors.New("reads view.id, and the script declares identifiers = False")
	}
	return asks(askID)(r)
}

func lost(r *record) (starlark.Value, error) {
	if !r.call.instance.Model.TellsLosers {
		return nil, errors.New("reads lost from the view in a roundabout way; write view.lost in step")
	}
	return asks(askLost)(r)
}

// only returns an attribute that exists in one communication model.
func (get attr) only(model state.Communication) attr {
	return func(r *record) (starlark.Value, error) {
		if err := r.call.require(model); err != nil {
			return nil, err
		}
		return get(r)
	}
}

var viewKind = &kind{"view", map[string]attr{
	"id":            ownID,
	"open":          func(*record) (starlark.Value, error) { return openMethod, nil },
	"others":        asks(askOthers),
	"count":         func(*record) (starlark.Value, error) { return countMethod, nil },
	"peers":         asks(askPeers),
	"aligned":       asks(askAligned),
	lostField:       lost,
	"round":         roundabout,
	"pebbles":       asks(askPebbles).only(state.Pebble),
	"carried":       asks(askCarried).only(state.Pebble),
	"whiteboard":    asks(askWhiteboard).only(state.Whiteboard),
	"board_aligned": asks(askBoardAligned).only(state.Whiteboard),
}}

var openMethod = builtin(func(c *call, a arguments) (starlark.Value, error) {
	var d direction
	if err := a.unpack("direction", &d); err != nil {
		return nil, err
	}
	return c.open(d), nil
}).named("open")

var countMethod = builtin(func(c *call, a arguments) (starlark.Value, error) {
	if len(a.args) == 0 || len(a.kwargs) > 0 {
		return nil, errors.New("count takes one or more messages; view.others counts all the others")
	}
	if c.instance.message.Function == nil {
		return nil, errors.New("there is no message to count: the script does not define message(me), or its model is vision")
	}
	total, counted := 0, make([]Message, 0, 8)
	for _, arg := range a.args {
		message, err := encodeMessage(arg)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(counted, message) {
			counted = append(counted, message)
			total += c.askNumber(question{topic: askCount, message: message})
		}
	}
	return starlark.MakeInt(total), nil
}).named("count")

var actKind = &kind{"act", map[string]attr{
	"before": func(r *record) (starlark.Value, error) { return &memoryObject{call: r.call}, nil },
	"after": func(r *record) (starlark.Value, error) {
		return &memoryObject{call: r.call, whose: question{later: true}}, nil
	},
	"moved":   asks(askMoved),
	"died":    asks(askDied),
	"claimed": asks(askClaimed),
}}

var ringKind = &kind{"ring", map[string]attr{
	"agents": func(r *record) (starlark.Value, error) {
		agents := make(starlark.Tuple, r.call.askNumber(question{topic: askActive, later: r.whose.later}))
		for i := range agents {
			agents[i] = &record{kind: agentKind, call: r.call, whose: question{later: r.whose.later, agent: uint8(i)}}
		}
		return agents, nil
	},
	"dead":       asks(askDead),
	"terminated": asks(askTerminated),
	"marks":      asks(askMarks),
	"dormant":    asks(askDormant),
}}

var agentKind = &kind{"agent", map[string]attr{
	"node":    asks(askNode),
	"flipped": asks(askFlipped),
	"transit": asks(askTransit),
	"carried": asks(askCarried),
	"memory":  func(r *record) (starlark.Value, error) { return &memoryObject{call: r.call, whose: r.whose}, nil },
}}

// CompareSameType makes two records equal if they stand for the same thing.
func (r *record) CompareSameType(op syntax.Token, other starlark.Value, _ int) (bool, error) {
	o, ok := other.(*record)
	if !ok || op != syntax.EQL && op != syntax.NEQ || o.whose.later != r.whose.later {
		return false, fmt.Errorf("compare the fields of the two %ss instead", r.name)
	}
	return (*r == *o) == (op == syntax.EQL), nil
}
