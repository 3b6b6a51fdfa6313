package impossibility

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"bhcheck/checker"
	"bhcheck/checker/adversary"
	"bhcheck/state"
)

// A Solo is the first thing but waiting that an agent does, alone on a whole ring. If it
// has no move or claim and is not Forever, the agent was still waiting at the limit.
type Solo struct {
	Round   int             `json:"round"` // of the move or claim, or else the last one played
	Move    state.Direction `json:"move"`
	Claim   *int            `json:"claim,omitempty"`
	Forever bool            `json:"forever,omitempty"` // it waits, and repeats itself
}

// DefeatDynamic plays the adversary of [CheckDynamic] against one algorithm: it finds each
// agent's first move, plays the two runs of the plan for those, and replays them from their
// schedules. They are played even if the plan has a gap, and are all that is counted.
// Errors are as in [Defeat].
func DefeatDynamic[M, S comparable](ctx context.Context, model *state.Model[M, S], options DefeatOptions) (*Attack, error) {
	if err := cmp.Or(coveredDynamic(model), model.Validate(), checkSize(model.N), options.validate()); err != nil {
		return nil, err
	}
	r := replayer[M, S]{model, cmp.Or(options.MaxRounds, 50*model.N*model.N+100_000)}
	attack := &Attack{MaxRounds: r.maxRounds}
	solos, firstMoves := make([]Solo, model.Agents), make([]state.Direction, model.Agents)
	for id := range solos {
		solo, err := r.solo(ctx, id)
		if err != nil {
			return nil, err
		} else if attack.stops(ctx) {
			return attack, nil
		}
		solos[id], firstMoves[id] = solo, solo.Move
	}
	attack.Solos, attack.Profile = solos, &Profile{Plan: newPlan(model.N, model.Orientation, firstMoves)}
	if err := attack.Profile.explore(model.N, Team{model.Agents, model.Orientation}); err != nil {
		return nil, err
	}
	if attack.Fits = attack.Profile.Gap != NoRoom; !attack.Fits {
		return attack, nil
	}
	count := &Count{Placements: len(attack.Profile.Starts), Fates: make(map[Fate]int)}
	for i := range attack.Profile.Starts {
		run, err := r.oppose(ctx, &attack.Profile.Plan, i)
		if err != nil {
			return nil, err
		}
		if count.Fates[run.Fate]++; run.Fate.Fails() {
			count.Failing++
			attack.Failure, attack.ByProof = cmp.Or(attack.Failure, &run), true
		}
		if attack.stops(ctx) || attack.ByProof && options.NoCount {
			return attack, nil
		}
	}
	attack.Count = count
	return attack, nil
}

// stops reports whether ctx has ended, and notes why.
func (a *Attack) stops(ctx context.Context) bool {
	a.Stopped = context.Cause(ctx)
	return a.Stopped != nil
}

// coveredDynamic says why the adversary cannot play in a model, or returns nil.
func coveredDynamic[M, S comparable](model *state.Model[M, S]) error {
	switch {
	case model.Ring != state.Dynamic:
		return errors.New("the adversary removes edges, and the ring is not dynamic")
	case model.Hole == state.Emerging:
		return errors.New("the impossibility does not handle this model (emerging hole)")
	}
	return cmp.Or(checkScattered(model.Placement), checkTeam(model.Agents))
}

// solo plays one agent with no other on the ring.
func (r replayer[M, S]) solo(ctx context.Context, id int) (solo Solo, _ error) {
	start := r.model.NewConfig()
	for other := range start.Agents {
		start.Agents[other].Status = state.Dead
	}
	start.Agents[id] = r.model.NewAgent(id, 1)
	result, err := r.model.Forgetting().RunAgainst(ctx, start, adversary.Fixed[M](state.NoEdge), func(round *state.Round[M], _ *state.Config[M]) bool {
		action := round.Turns[0].Action
		if solo.Move = action.Move; action.Terminate {
			solo.Claim = new(state.Wrap(action.Claim, r.model.N))
		}
		return solo.Move == state.Stay && round.Last < r.maxRounds
	})
	solo.Round, solo.Forever = result.Played, result.Repeats != state.Span{}
	return solo, aloneError(result.Played+1, err)
}

// replayPatience is how many times as long as a run its replay may take, which has to find
// the repetition anew.
const replayPatience = 8

// oppose plays one run of a plan. If that fails, it returns the replay of its schedule.
func (r replayer[M, S]) oppose(ctx context.Context, plan *Plan, index int) (Run, error) {
	scenario := plan.scenario(r.model.N, index)
	start, err := r.model.Begin(scenario)
	if err != nil {
		return Run{}, fmt.Errorf("the adversary's placement: %w", err)
	}
	result, err := r.model.Forgetting().RunAgainst(ctx, start, confine[M](plan, index).Recording(&scenario.Schedule), r.goesOn)
	if err != nil {
		return Run{}, &checker.FaultError{Scenario: scenario, Err: err}
	}
	scenario.Repeat(result.Repeats)
	if fate := fateOf(&result); !fate.Fails() {
		return Run{fate, scenario, result}, nil
	}
	patient := replayer[M, S]{r.model.Forgetting(), replayPatience * min(r.maxRounds, state.Forever/replayPatience)}
	return patient.play(ctx, scenario)
}
