package catalog

import (
	"cmp"
	"context"
	"errors"

	"bhcheck/internal/script"
	"bhcheck/internal/trace"
	"bhcheck/state"
)

func (s *subject[M, S]) Play(ctx context.Context, scenario *state.Scenario, a *Adversary, options trace.Options) (*trace.Run, error) {
	run, err := script.Supervise(ctx, s.script, func() (*trace.Run, error) { return s.play(ctx, scenario, a, options) })
	if isStopped(err) && run != nil {
		run.Fault, run.Broken, run.Violations, err = nil, nil, nil, nil
		if !run.Stopped { // a lemma has been left unjudged
			return nil, &StoppedError{Cause: context.Cause(ctx)}
		}
	}
	return run, err
}

func (s *subject[M, S]) play(ctx context.Context, scenario *state.Scenario, a *Adversary, options trace.Options) (run *trace.Run, err error) {
	var opponent state.Adversary[M]
	if a != nil {
		opponent, err = s.oppose(ctx, a, scenario)
	} else if scenario.Starts == nil {
		scenario.Starts, err = s.firstStarts(scenario.BlackHole)
	}
	if err != nil {
		return nil, err
	}
	if s.script != nil {
		options.Last = cmp.Or(options.Last, s.script.LastRound(scenario))
	}
	if run, err = trace.Play(ctx, s.model, s.spec, scenario, opponent, options); err != nil {
		return nil, err
	}
	if options.CutAfterWrong && run.Outcome == state.WrongClaim && run.Stopped && run.Played != options.Last && ctx.Err() == nil {
		// Nothing that came after the claims is worth keeping.
		options.Last, options.CutAfterWrong = run.Claims[len(run.Claims)-1].Round, false
		if run, err = s.play(ctx, scenario, a, options); err == nil && run.Played == options.Last {
			run.Stopped = false
		}
		return run, err
	}
	if run.Fault != nil && !isStopped(run.Fault) && a != nil && options.Keep == trace.KeepResult {
		options.Keep = trace.KeepSchedule // so that the scenario leads up to it
		return s.play(ctx, scenario, a, options)
	}
	info := s.Info()
	if info.Algorithm.Scripted {
		run.Script = info.Algorithm.Text
	}
	if run.Title, run.Warnings = info.caption(), info.Warnings; options.Judge && run.Fault == nil {
		err = s.scriptErr()
	}
	return run, err
}

func (s *subject[M, S]) Admits(blackHole int, starts []int) error {
	_, err := s.model.Place(blackHole, starts)
	return err
}

func (s *subject[M, S]) firstStarts(blackHole int) ([]int, error) {
	for config, err := range s.model.Placements() {
		if err != nil {
			return nil, err
		}
		starts := make([]int, len(config.Agents))
		for id, agent := range config.Agents {
			starts[id] = (agent.Node + blackHole) % s.model.N
		}
		return starts, nil
	}
	return nil, errors.New("the algorithm has no placement")
}
