package viewer

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"bhcheck/internal/catalog"
	"bhcheck/state"
)

// maxOptionsTime is short, since the page asks at every round at which it rests.
const maxOptionsTime = 8 * time.Second

// routes are the questions that a page can ask.
var routes = map[string]func(*Menu, context.Context, io.Reader) ([]byte, error){
	"offers": inJSON((*Menu).offers), "play": inJSON((*Menu).play), "branch": inJSON((*Menu).branch),
	"options": inJSON((*Menu).options), "worst": inJSON((*Menu).worst), "export": inJSON((*Menu).export),
}

func inJSON[Request, Response any](answer func(*Menu, context.Context, *Request) (Response, error)) func(*Menu, context.Context, io.Reader) ([]byte, error) {
	return func(m *Menu, ctx context.Context, body io.Reader) ([]byte, error) {
		var request Request
		decoder := json.NewDecoder(body)
		decoder.DisallowUnknownFields()
		if err := decoder.Decode(&request); err != nil {
			return nil, err
		}
		response, err := answer(m, ctx, &request)
		if err != nil {
			return nil, err
		}
		return json.Marshal(response)
	}
}

// Answer takes a page's request in JSON, and returns the response in JSON.
func (m *Menu) Answer(ctx context.Context, route string, request io.Reader) ([]byte, error) {
	if routes[route] == nil {
		return nil, fmt.Errorf("unknown route %.40q", route)
	}
	return routes[route](m, ctx, request)
}

// A playRequest may replace the scenario's frames and schedule. They come beside it,
// because a scenario that leaves its starts to be chosen can name no agent.
type playRequest struct {
	Scenario *state.Scenario `json:"scenario"`
	Flipped  []int           `json:"flipped"`

	Schedule  *string `json:"schedule"`
	Turns     []int   `json:"turns"` // with Schedule
	Adversary string  `json:"adversary"`
	Wake      int     `json:"wake"` // with either
}

func (m *Menu) play(ctx context.Context, r *playRequest) (*replay, error) {
	subject, err := m.subject(ctx, r.Scenario)
	if err != nil {
		return nil, err
	}
	if r.Flipped != nil {
		r.Scenario.Flipped = r.Flipped
	}
	var adversary *catalog.Adversary
	switch {
	case r.Schedule != nil && r.Adversary != "":
		return nil, errors.New("the request has both a schedule and an adversary")
	case r.Schedule != nil:
		if r.Scenario.Schedule, err = state.ParseSchedule([]byte(*r.Schedule), r.Scenario.N); err != nil {
			return nil, err
		}
		r.Scenario.Turns, r.Scenario.Wake = r.Turns, r.Wake
	case r.Adversary != "":
		if adversary, err = catalog.ParseAdversary(r.Adversary); err != nil {
			return nil, err
		}
		adversary.Wake = r.Wake
	}
	return record(ctx, subject, r.Scenario, adversary)
}

// A positionRequest names the moment after a round.
type positionRequest struct {
	Scenario *state.Scenario `json:"scenario"`
	Round    int             `json:"round"`
}

func (m *Menu) position(ctx context.Context, r *positionRequest) (*position, error) {
	subject, err := m.subject(ctx, r.Scenario)
	if err != nil {
		return nil, err
	}
	return positionAt(ctx, subject, r.Scenario, r.Round)
}

type branchRequest struct {
	positionRequest
	choice
	Hold hold `json:"hold"` // by default forever
}

// A hold is for how many rounds an edge is missing. In JSON, null means forever.
type hold struct {
	rounds int
	given  bool
}

func (h *hold) UnmarshalJSON(data []byte) error {
	*h = hold{state.Forever, true}
	return json.Unmarshal(data, &h.rounds)
}

func (h *hold) or(usual int) int {
	if h.given {
		return h.rounds
	}
	return usual
}

func (m *Menu) branch(ctx context.Context, r *branchRequest) (*replay, error) {
	p, err := m.position(ctx, &r.positionRequest)
	if err != nil {
		return nil, err
	}
	choice, err := r.decode()
	if err != nil {
		return nil, err
	}
	scenario, err := p.hold(choice, r.Hold.or(state.Forever))
	if err != nil {
		return nil, err
	}
	return record(ctx, p.subject, scenario, nil)
}

// An option has no outcome if its worst case is out of reach.
type option struct {
	choice
	Outcome   state.Outcome `json:"outcome,omitempty"`
	Rounds    int           `json:"rounds"`
	Moves     int           `json:"moves"`
	Unbounded bool          `json:"unbounded,omitempty"` // in place of Moves
}

type optionsRequest struct {
	positionRequest
	Hold hold `json:"hold"` // by default 1
}

func (m *Menu) options(ctx context.Context, r *optionsRequest) ([]option, error) {
	p, err := m.position(ctx, &r.positionRequest)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, maxOptionsTime)
	defer cancel()
	found, err := p.options(ctx, r.Hold.or(1))
	options := make([]option, len(found))
	for i, o := range found {
		if options[i].choice = newChoice(o.Choice); o.Worst != nil {
			options[i] = option{options[i].choice, o.Worst.Outcome, o.Worst.Rounds, o.Worst.Moves, o.Worst.Unbounded != nil}
		}
	}
	return options, err
}

type worstRequest struct {
	positionRequest
	Maximize string `json:"maximize"`
}

func (m *Menu) worst(ctx context.Context, r *worstRequest) (*replay, error) {
	if r.Maximize != "rounds" && r.Maximize != "moves" {
		return nil, fmt.Errorf("cannot maximize %.40q: the costs are rounds and moves", r.Maximize)
	}
	p, err := m.position(ctx, &r.positionRequest)
	if err != nil {
		return nil, err
	}
	worst, err := p.worst(ctx)
	if err != nil {
		return nil, err
	}
	witness := worst.MovesWitness
	if r.Maximize == "rounds" {
		witness = cmp.Or(worst.RoundsWitness, witness) // events have no cost in rounds
	}
	return record(ctx, p.subject, cmp.Or(witness, p.scenario()), nil)
}

type exportRequest struct {
	Scenario *state.Scenario `json:"scenario"`
	Name     string          `json:"name"` // only tells the format
}

func (m *Menu) export(ctx context.Context, r *exportRequest) (string, error) {
	export, err := ParseExport(r.Name, "")
	if err != nil {
		return "", err
	}
	subject, err := m.subject(ctx, r.Scenario)
	if err != nil {
		return "", err
	}
	run, err := Play(ctx, subject, r.Scenario, nil, export)
	if err != nil {
		return "", err
	}
	content, err := export.Encode(run)
	return string(content), err
}

func record(ctx context.Context, subject catalog.Subject, scenario *state.Scenario, adversary *catalog.Adversary) (*replay, error) {
	run, err := Play(ctx, subject, scenario, adversary, nil)
	if err != nil {
		return nil, err
	}
	return newReplay(run), nil
}
