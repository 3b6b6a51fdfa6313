package viewer

import (
	"context"
	"errors"
	"fmt"
	"time"

	"bhcheck/internal/catalog"
	"bhcheck/internal/game"
	"bhcheck/internal/recording"
	"bhcheck/state"
)

// maxOptionsTime is short, since the page asks at every round at which it rests.
const maxOptionsTime = 8 * time.Second

// A playRequest may replace the scenario's schedule.
type playRequest struct {
	Scenario  *state.Scenario `json:"scenario"`
	Schedule  *string         `json:"schedule"`
	Adversary string          `json:"adversary"`
}

func (m *menu) play(ctx context.Context, r *playRequest) (*replay, error) {
	subject, err := m.subject(r.Scenario)
	if err != nil {
		return nil, err
	}
	var adversary *catalog.Adversary
	switch {
	case r.Schedule != nil && r.Adversary != "":
		err = errors.New("the request has both a schedule and an adversary")
	case r.Schedule != nil:
		r.Scenario.Schedule, err = state.ParseSchedule([]byte(*r.Schedule), r.Scenario.N)
	case r.Adversary != "":
		adversary, err = catalog.ParseAdversary(r.Adversary)
	}
	if err != nil {
		return nil, err
	}
	if err := game.Complete(ctx, subject, r.Scenario, adversary); err != nil {
		return nil, err
	}
	return record(ctx, subject, r.Scenario)
}

// A positionRequest names the moment after a round.
type positionRequest struct {
	Scenario *state.Scenario `json:"scenario"`
	Round    int             `json:"round"`
}

func (m *menu) position(ctx context.Context, r *positionRequest) (catalog.Subject, *game.Position, error) {
	subject, err := m.subject(r.Scenario)
	if err != nil {
		return nil, nil, err
	}
	position, err := game.At(ctx, subject, r.Scenario, r.Round)
	return subject, position, err
}

// A choice is a [state.Choice].
type choice struct {
	Missing int            `json:"missing"`
	Winners state.AgentSet `json:"winners,omitempty"`
}

type branchRequest struct {
	positionRequest
	choice
	Hold *int `json:"hold"` // in rounds; nil means forever
}

func (m *menu) branch(ctx context.Context, r *branchRequest) (*replay, error) {
	subject, position, err := m.position(ctx, &r.positionRequest)
	if err != nil {
		return nil, err
	}
	hold := state.Forever
	if r.Hold != nil {
		hold = *r.Hold
	}
	scenario, err := position.Hold(state.Choice(r.choice), hold)
	if err != nil {
		return nil, err
	}
	return record(ctx, subject, scenario)
}

// An option has no outcome if its worst case is out of reach.
type option struct {
	choice
	Outcome state.Outcome `json:"outcome,omitempty"`
	Rounds  int           `json:"rounds"`
	Moves   int           `json:"moves"`
}

func (m *menu) options(ctx context.Context, r *positionRequest) ([]option, error) {
	_, position, err := m.position(ctx, r)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, maxOptionsTime)
	defer cancel()
	found, err := position.Options(ctx)
	options := make([]option, len(found))
	for i, o := range found {
		if options[i].choice = choice(o.Choice); o.Worst != nil {
			options[i].Outcome, options[i].Rounds, options[i].Moves = o.Worst.Outcome, o.Worst.Rounds, o.Worst.Moves
		}
	}
	return options, err
}

type worstRequest struct {
	positionRequest
	Maximize string `json:"maximize"`
}

func (m *menu) worst(ctx context.Context, r *worstRequest) (*replay, error) {
	if r.Maximize != "rounds" && r.Maximize != "moves" {
		return nil, fmt.Errorf("cannot maximize %.40q: the costs are rounds and moves", r.Maximize)
	}
	subject, position, err := m.position(ctx, &r.positionRequest)
	if err != nil {
		return nil, err
	}
	worst, err := position.Worst(ctx)
	if err != nil {
		return nil, err
	}
	if r.Maximize == "moves" {
		return record(ctx, subject, worst.MovesWitness)
	}
	return record(ctx, subject, worst.RoundsWitness)
}

type exportRequest struct {
	Scenario *state.Scenario `json:"scenario"`
	Name     string          `json:"name"` // only tells the format
}

func (m *menu) export(ctx context.Context, r *exportRequest) (string, error) {
	export, err := ParseExport(r.Name, "")
	if err != nil {
		return "", err
	}
	subject, err := m.subject(r.Scenario)
	if err != nil {
		return "", err
	}
	run, err := recording.Record(ctx, subject, r.Scenario)
	if err != nil {
		return "", err
	}
	content, err := export.Encode(ctx, subject, run)
	return string(content), err
}

func record(ctx context.Context, subject catalog.Subject, scenario *state.Scenario) (*replay, error) {
	run, err := recording.Record(ctx, subject, scenario)
	if err != nil {
		return nil, err
	}
	return newReplay(run), nil
}
