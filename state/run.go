package state

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// An Outcome is how a run went.
type Outcome string

// The outcomes.
const (
	Solved      Outcome = "solved"       // see [Success]; and all claims are correct
	WrongClaim  Outcome = "wrong-claim"  // some claim is wrong
	NeverSolved Outcome = "never-solved" // it is never solved, and no claim is wrong
	Incomplete  Outcome = "incomplete"   // stopped early, with no wrong claim so far

	// These runs are not solved either, and nothing is owed in them.
	NeverWakes Outcome = "never-wakes" // the hole stays dormant
	Unfair     Outcome = "unfair"      // see Result.Starved
)

// A Claim is an agent's answer.
type Claim struct {
	Round   int  `json:"round"`
	Agent   int  `json:"agent"`
	Node    int  `json:"node"`
	Correct bool `json:"correct"`
}

// A Result describes a run.
type Result struct {
	Outcome Outcome
	Claims  []Claim

	// Rounds and Moves are the costs through the round that solves the run, or 0 if none
	// does. They count from the round after Woke. Events have no cost in rounds.
	Rounds, Moves int

	// Played is the last round that matters. If agents are active after it,
	// either the run was stopped, or the rounds in Repeats recur forever.
	Played  int
	Repeats Span
	Stopped bool

	Woke    int   // the round in which an emerging hole woke, or 0
	Dormant bool  // it has not
	Starved []int // the active agents that have no turn in Repeats

	SolvingRound int // where that is not Rounds; see [Result.SolvedIn]
}

// SolvedIn returns the number of the round that solves the run, or 0.
func (r *Result) SolvedIn() int { return cmp.Or(r.SolvingRound, r.Rounds) }

// An Observer is shown each round and the configuration after it. It must keep
// neither. It returns false to stop the run.
type Observer[M comparable] func(round *Round[M], after *Config[M]) bool

// Run plays the placement and schedule of a scenario until no agent is active,
// or the configuration and the schedule both repeat, or ctx or the observer
// stops it. The observer may be nil, and may be shown repeated rounds past
// [Result.Played]. Memory does not grow with the length of the run.
//
// With a [*RuleError], the result is that of a run stopped before that round.
func (m *Model[M, S]) Run(ctx context.Context, scenario *Scenario, observe Observer[M]) (Result, error) {
	x, err := m.begin(scenario)
	if err != nil {
		return Result{}, err
	}
	return x.run(ctx, observe)
}

// An Adversary chooses for the next round, given a configuration that it must leave
// as it finds it. It may have a memory of its own: steady promises that this call
// has not changed it, which is how a run is known to repeat.
type Adversary[M comparable] func(c *Config[M]) (choice Choice, steady bool)

// Recording returns an adversary for one run that plays as a does, and writes its
// choices into an empty schedule. [Schedule.Repeat] then adds the run's loop.
func (a Adversary[M]) Recording(s *Schedule) Adversary[M] {
	round := 0
	return func(c *Config[M]) (Choice, bool) {
		choice, steady := a(c)
		round++
		s.add(round, choice)
		return choice, steady
	}
}

// RunAgainst is [Model.Run] with an adversary in place of a schedule, from a
// configuration that [Model.Place] or [Model.Begin] returned. The adversary, too, may be asked
// about repeated rounds past [Result.Played].
func (m *Model[M, S]) RunAgainst(ctx context.Context, start *Config[M], adversary Adversary[M], observe Observer[M]) (Result, error) {
	x := &execution[M, S]{player: NewPlayer(m), adversary: adversary, config: start.Clone()}
	return x.run(ctx, observe)
}

// After returns the configuration that some choices lead to from a placement, and
// the moves on the way.
func (m *Model[M, S]) After(blackHole int, starts []int, choices []Choice) (c *Config[M], moves int, err error) {
	if c, err = m.Place(blackHole, starts); err != nil {
		return nil, 0, err
	}
	if _, moves, err = m.Advance(c, choices); err != nil {
		return nil, 0, err
	}
	return c, moves, nil
}

// Advance plays some choices on c, and returns how many of their rounds and moves came
// after the hole had woken.
func (m *Model[M, S]) Advance(c *Config[M], choices []Choice) (rounds, moves int, err error) {
	player := NewPlayer(m)
	for i, choice := range choices {
		round, err := player.Play(c, choice)
		if err != nil {
			return 0, 0, fmt.Errorf("%s %d: %w", m.Unit(), i+1, err)
		} else if !round.Dormant {
			rounds, moves = rounds+1, moves+round.Moves()
		}
	}
	return rounds, moves, nil
}

func (x *execution[M, S]) run(ctx context.Context, observe Observer[M]) (Result, error) {
	var (
		err    error
		result Result
		moves  int
		cycle  cycleFinder[M, S]
		events = x.player.model.Events()
	)
	for played := 0; x.config.Count(Active) > 0; played++ {
		if cycle.recurs(x) {
			if result.Repeats, err = cycle.first(x); err == nil && events {
				result.Starved, err = x.starved(result.Repeats.To - result.Repeats.From + 1)
			}
			if err != nil {
				return Result{}, err
			}
			x.round = result.Repeats.To
			break
		}
		if result.Stopped = result.Stopped || played%16 == 0 && ctx.Err() != nil; result.Stopped {
			break
		}
		var round *Round[M]
		if round, err = x.advance(); err != nil {
			result.Stopped = true
			break
		}
		if !round.Dormant {
			moves += round.Moves()
		} else if !x.config.Dormant {
			result.Woke = round.Number
		}
		for i := range round.Turns {
			if t := &round.Turns[i]; t.Action.Terminate {
				result.Claims = append(result.Claims, Claim{round.Number, t.ID, t.Target, t.Fate == ClaimsRightly})
			}
		}
		if round.Solves(x.config) {
			result.solve(round.Number, moves, !events && !round.Dormant)
		}
		result.Stopped = observe != nil && !observe(round, x.config)
		if round.Idle && !events && round.Number >= x.settled && (x.table == nil || x.table.loop.From == x.table.loop.To) {
			// The commonest repetition needs no search for where it began.
			result.Repeats = Span{round.Number, round.Number}
			break
		}
	}
	result.Played, result.Dormant = x.round, x.config.Dormant
	result.Stopped = result.Stopped && x.config.Count(Active) > 0 && result.Repeats == Span{}
	result.Outcome = result.outcome()
	return result, err
}

func (r *Result) solve(round, moves int, timed bool) {
	if r.Moves = moves; timed {
		r.Rounds = round - r.Woke
	}
	if r.Rounds != round {
		r.SolvingRound = round
	}
}

func (r *Result) outcome() Outcome {
	switch {
	case slices.ContainsFunc(r.Claims, func(c Claim) bool { return !c.Correct }):
		return WrongClaim
	case r.Stopped:
		return Incomplete
	case r.SolvedIn() > 0:
		return Solved
	case r.Starved != nil:
		return Unfair
	case r.Dormant:
		return NeverWakes
	default:
		return NeverSolved
	}
}
