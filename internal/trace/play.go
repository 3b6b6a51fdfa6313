package trace

import (
	"context"
	"errors"
	"slices"

	"bhcheck/properties"
	"bhcheck/state"
)

// Options say how far to play a run, and what to keep of it.
type Options struct {
	Keep        Keep
	Last        int  // the last round to play; 0 means no limit
	UntilSolved bool // stop once the run is solved
	Judge       bool // fill in Run.Broken, Run.Violations and Run.Repeatable

	// CutAfterWrong stops a run that neither ends nor repeats soon after a wrong claim,
	// which has settled its outcome.
	CutAfterWrong bool

	// Patience, unless it is 0, is how many rounds to play after the first correct claim or
	// broken lemma, in case the run neither ends nor repeats.
	Patience int

	// GiveUp, unless it is nil, can stop the run after a round. It is told how many have been
	// played one by one: of a stretch in which nothing changes, only the first is.
	GiveUp func(played, round int, dormant bool) bool
}

// afterWrong is how many rounds CutAfterWrong waits for that.
const afterWrong = 10_000

// Keep says which parts of a [Run] are filled in beside its result.
type Keep int

// Each of these but the first also keeps the schedule that an adversary plays.
const (
	KeepResult   Keep = iota // in constant memory
	KeepSchedule             // and nothing else
	KeepCosts                // the Costs
	KeepText                 // what [Run.Tell] needs

	// KeepPicture keeps Steps and Events, and stops a run that outgrows a browser.
	// KeepStates is the same, with no memory left out of the first MaxStates rounds.
	KeepPicture
	KeepStates
)

// Play plays a scenario. An adversary, unless it is nil, replaces the schedule by its
// own. An agent that breaks the rules is no error here, but the run's Fault: the
// rounds that lead up to it are worth seeing.
func Play[M, S comparable](ctx context.Context, model *state.Model[M, S], spec *properties.Spec[M], scenario *state.Scenario, adversary state.Adversary[M], o Options) (*Run, error) {
	start, err := model.Begin(scenario)
	if err != nil {
		return nil, err
	}
	if o.Last == 0 || o.Last == state.Forever {
		model = model.Forgetting()
	}
	run := &Run{Scenario: scenario, Communication: model.Communication, Ring: model.Ring, Assumptions: model.Assumptions}
	d, steps, watch, played := newDescriber(model), &recorder{keep: o.Keep}, spec.Watch(), model
	if o.Keep >= KeepText {
		steps.add(d.start(start))
		played = d.model
	}
	count, sinceWrong, sinceShown := 0, 0, 0
	observe := func(round *state.Round[M], after *state.Config[M]) bool {
		if o.CutAfterWrong && (sinceWrong > 0 || slices.ContainsFunc(round.Turns, claimsWrongly)) {
			sinceWrong++
		}
		if o.Judge {
			watch.Observe(round, after)
		}
		if o.Patience > 0 && (after.Solved || after.Located || len(watch.Violations) > 0) {
			sinceShown++
		}
		if o.Keep == KeepCosts {
			addCosts(&run.Costs, round, d.phase(round))
		} else if o.Keep >= KeepText && !steps.full() {
			steps.add(d.step(round, after))
		}
		count++
		return sinceWrong <= afterWrong && sinceShown <= o.Patience && !o.givesUp(count, round.Last, round.Dormant) &&
			(o.Last == 0 || round.Last < o.Last) && (!o.UntilSolved || !after.Solved) && (o.Keep < KeepPicture || !steps.full())
	}
	if adversary == nil {
		run.Result, err = played.Run(ctx, scenario, observe)
	} else {
		if scenario.Schedule = (state.Schedule{}); o.Keep != KeepResult {
			adversary = adversary.Recording(&scenario.Schedule)
		}
		run.Result, err = played.RunAgainst(ctx, start, adversary, observe)
		scenario.Repeat(run.Repeats)
	}
	if _, broke := errors.AsType[*state.RuleError](err); broke {
		run.Fault = err
	} else if err != nil {
		return nil, err
	}
	if run.Broken = watch.Violations; o.Judge {
		run.Violations, run.Repeatable = violations(run, spec), repeatable(ctx, model, scenario)
	}
	switch {
	case o.Keep == KeepText && steps.full():
		run.again = func(yield func(Step) bool) { d.replay(ctx, scenario, start, yield) }
	case o.Keep >= KeepText:
		run.Steps = steps.through(run.Played)
	}
	if o.Keep >= KeepPicture {
		run.Events = run.events()
	}
	return run, nil
}

func (o *Options) givesUp(played, round int, dormant bool) bool {
	return o.GiveUp != nil && o.GiveUp(played, round, dormant)
}

func claimsWrongly[M comparable](t state.Turn[M]) bool { return t.Fate == state.ClaimsWrongly }
