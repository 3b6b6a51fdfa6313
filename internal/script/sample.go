package script

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"bhcheck/internal/scenarios"
	"bhcheck/properties"
	"bhcheck/state"
)

// A sampler plays seeded random runs, to see how a script uses its memory. Where only
// counters change, it skips ahead to about the next threshold, so a long wait costs little.
//
// Runs seldom get to some control states, and see few views there. So it goes on to stage
// meetings of agents in all the control states that it knows.
type sampler struct {
	*reduced // which leaves out nothing
	model    *state.Model[Memory, Message]
	spec     *properties.Spec[Memory]
	player   *state.Player[Memory, Message]
	dice     *rand.Rand
	listed   []*state.Config[Memory]

	cast

	// Of the round in hand: how each turn steps its counters, and how often it would do so again.
	steps   []patch
	repeats int64
}

const (
	// A sample has so many rounds, and each of its runs a part of that.
	leastSampled, sampledPerNode, runsSampled = 1000, 100, 20

	// It then has so many meetings for each control state, up to a limit.
	meetingsEach, maxMeetings = 32, 4000

	// maxDrawn is how many starts, marks or awaited messages are drawn from.
	maxDrawn = 512
)

func (r *reducer) sample(ctx context.Context) {
	model := r.model
	s := &sampler{model: new(*model), dice: rand.New(rand.NewPCG(0, 0)), cast: newCast()}
	s.reduced = newReduced(r.Instance, &guess{Otherwise: rule{Live: math.MaxUint64, Anchor: -1, Counter: -1}}, r.usage)
	s.spec, s.model.Algorithm = s.rewrite(r.spec), s
	s.player = state.NewPlayer(s.model)
	if model.Placement == state.Given {
		for start, err := range model.Placements() {
			if err != nil || len(s.listed) == maxDrawn {
				break
			}
			s.listed = append(s.listed, start)
		}
	}
	rounds := leastSampled + sampledPerNode*model.N
	for left := rounds; left > 0 && ctx.Err() == nil; {
		left -= 1 + s.run(ctx, rounds/runsSampled)
	}
	if model.Orientation == state.Unoriented {
		r.usage.makeSignedData()
	}
	r.usage.plausible = int64(plausibleValues(r.Instance))
	for i := 0; i < min(meetingsEach*len(s.agents), maxMeetings) && ctx.Err() == nil; i++ {
		s.meet()
	}
	r.usage.plausible = 0
}

// place draws a start, more often near the black hole, where agents die and claim.
func (s *sampler) place() (*state.Config[Memory], error) {
	m := s.model
	if s.listed != nil {
		return pick(s, s.listed).Clone(), nil
	}
	scenario := &state.Scenario{N: m.N}
	for id := 0; id < m.Agents; {
		node := state.Wrap(scenarios.LogUniform(s.dice, m.N-1)*(2*s.dice.IntN(2)-1), m.N)
		switch taken := slices.Contains(scenario.Starts, node); {
		case m.Placement == state.CoLocated && id > 0:
			node = scenario.Starts[0]
		case taken && id < m.N-1:
			continue
		case taken:
			node = 0 // of an emerging hole, and the last that is free
		}
		if scenario.Starts = append(scenario.Starts, node); m.Orientation == state.Unoriented && s.dice.IntN(2) == 0 {
			scenario.Flipped = append(scenario.Flipped, id)
		}
		id++
	}
	return m.Begin(scenario)
}

// run plays one of at most so many rounds, and returns how many it had.
func (s *sampler) run(ctx context.Context, rounds int) (played int) {
	c, err := s.place()
	for err == nil && played < rounds && c.Count(state.Active) > 0 && ctx.Err() == nil {
		choice := s.choose(c)
		for hold := scenarios.LogUniform(s.dice, 2*s.model.N); hold > 0 && err == nil; hold-- {
			var round *state.Round[Memory]
			s.steps, s.repeats = s.steps[:0], math.MaxInt32
			if round, err = s.player.Play(c, choice); err == nil {
				s.judge(round, c)
				s.recruit(c)
				if s.skip(round, c) {
					hold = min(hold, 1+s.dice.IntN(3))
				}
			}
			played++
		}
	}
	return played
}

// choose draws an edge or a turn, and leaves contests and the hole to chance.
func (s *sampler) choose(c *state.Config[Memory]) state.Choice {
	choice := pick(s, s.player.Openings(nil, c))
	choice.Wake = c.Dormant && s.dice.IntN(4) == 0
	return choice.WithWinner(s.dice.IntN(len(c.Agents)))
}

// judge calls the conditions, only for what they read.
func (s *sampler) judge(round *state.Round[Memory], after *state.Config[Memory]) {
	for i := range s.spec.Invariants {
		_ = s.spec.Invariants[i].Broken(round, after)
	}
	for i := range s.spec.Goals {
		s.spec.Goals[i].Reached(round, after)
	}
}

// Step notes in steps and repeats whether the step would come again.
func (s *sampler) Step(memory Memory, view *state.View[Message]) (Memory, state.Action) {
	i := inquiry{reduced: s.reduced, stepInput: stepInput{memory: memory, view: view}, counted: -1}
	d, after := i.decide()
	steps := slices.DeleteFunc(slices.Clone(d.changes), func(c change) bool { return !c.isStep() })
	if s.steps = append(s.steps, steps); after != memory.with(steps) || d.action.Take || d.action.Drop || d.action.Write {
		s.repeats = 0
	}
	s.step.find(func(q question) string {
		if q.topic == askCount {
			s.await(memory.without(s.usage.data), q.message)
		}
		if q.topic.isOfField() {
			step := steps.of(int(q.field)).step
			if q.less != 0 {
				step -= steps.of(q.less.field()).step
			}
			if value, _ := smallInt(memory.answer(q.about(askField, 0))); step != 0 {
				s.repeats = min(s.repeats, stepsUntilChange(q, value, step))
			}
		}
		return i.stepInput.answer(q)
	})
	return after, d.action
}

// stepsUntilChange returns about how often a value can be stepped and give the same answer.
func stepsUntilChange(q question, value, step int64) int64 {
	switch distance := q.bound - value; {
	case q.topic == askField, q.topic == askResidue:
		return 0
	case (q.topic == askAtLeast || q.topic == askEquals) && (distance == 0 || distance > 0 == (step > 0)):
		return max(0, distance/step-1)
	default:
		return math.MaxInt32
	}
}

// skip repeats a round that has changed only counters, and reports whether it has.
func (s *sampler) skip(round *state.Round[Memory], c *state.Config[Memory]) bool {
	busy := func(t state.Turn[Memory]) bool { return t.Moved || t.Fate != state.Survives || t.Transit != state.Stay }
	if s.repeats == 0 || len(s.steps) != len(round.Turns) || slices.ContainsFunc(round.Turns, busy) {
		return false
	} else if s.repeats == math.MaxInt32 {
		return true // nothing will come of it
	}
	times := s.repeats - min(s.repeats, int64(scenarios.LogUniform(s.dice, 2*s.model.N)-1)*s.dice.Int64N(2))
	for i, t := range round.Turns {
		for j := range s.steps[i] {
			s.steps[i][j].step *= times
		}
		c.Agents[t.ID].Memory = c.Agents[t.ID].Memory.with(s.steps[i])
	}
	return true
}
