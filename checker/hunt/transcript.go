package hunt

import (
	"context"
	"slices"

	"bhcheck/state"
)

// A transcript is a run on a small ring, with every way in which a program could
// express each of its spells. Which ways carry over, a larger ring will tell.
type transcript struct {
	start  *state.Scenario
	spells []reading
}

// A reading lists the holds and cues that fit one spell. Their measures are plain
// numbers, with no guess yet at how they grow.
type reading struct {
	holds  []step
	cues   []cue
	sleeps bool
}

// transcribe reads a scenario whose black hole is node 0. It returns nil if that has more
// spells than a program has steps, since the first ones alone mislead the search.
func transcribe[M, S comparable](ctx context.Context, model *state.Model[M, S], scenario *state.Scenario) *transcript {
	t := &transcript{start: scenario}
	var (
		missing int
		cues    []cue // with the changes so far as their times
		sensors []sensor[M, S]
	)
	_, err := model.Run(ctx, scenario, func(round *state.Round[M], after *state.Config[M]) bool {
		if len(t.spells) == 0 || round.Choice.Missing != missing || round.Choice.Wake {
			before := round.Before(after)
			missing, cues, sensors = round.Choice.Missing, allCues(model.N, model.Agents), nil
			for _, c := range cues {
				sensors = append(sensors, newSensor(model, c, before))
			}
			t.spells = append(t.spells, reading{holds: holdsOf(missing, before), sleeps: after.Dormant})
		}
		r := &t.spells[len(t.spells)-1]
		r.cues = r.cues[:0]
		for i := range cues {
			if sensors[i].changed(after) {
				cues[i].times.offset++
				r.cues = append(r.cues, cues[i])
			}
		}
		return !after.Solved && len(t.spells) <= maxSteps
	})
	if err != nil || len(t.spells) == 0 || len(t.spells) > maxSteps {
		return nil
	}
	return t
}

func allCues(n, agents int) []cue {
	var cues []cue
	for s := range signalMove {
		cues = append(cues, cue{signal: s})
	}
	for agent := range agents {
		for _, s := range []signal{signalMove, signalMark, signalMessage} {
			cues = append(cues, cue{signal: s, agent: agent})
		}
		for node := range n {
			cues = append(cues, cue{signal: signalArrival, agent: agent, node: measure{offset: node}})
		}
	}
	return cues
}

func holdsOf[M comparable](missing int, c *state.Config[M]) []step {
	if missing == state.NoEdge {
		return []step{{hold: holdNothing}}
	}
	steps := []step{{hold: holdEdge, edge: measure{offset: missing}}}
	for id, a := range c.Agents {
		switch {
		case a.Status != state.Active:
		case a.Node == missing:
			steps = append(steps, step{hold: holdAhead, agent: id})
		case a.Node == (missing+1)%len(c.Marks):
			steps = append(steps, step{hold: holdBehind, agent: id})
		}
	}
	return steps
}

// program returns one of the programs that play the transcript on its own ring.
func (t *transcript) program(b mutator) program {
	b.n = t.start.N
	p := b.startingAs(t.start)
	p.length = len(t.spells)
	for i, r := range t.spells {
		s := r.holds[b.IntN(len(r.holds))]
		s.edge, s.sleeps = b.measure(s.edge.offset), r.sleeps
		// A cue that takes few changes is more likely to be the reason for the switch.
		drawn := []cue{r.cues[b.IntN(len(r.cues))], r.cues[b.IntN(len(r.cues))]}
		s.until = slices.MinFunc(drawn, func(a, b cue) int { return a.times.offset - b.times.offset })
		s.until.node, s.until.times = b.measure(s.until.node.offset), b.measure(s.until.times.offset)
		p.steps[i] = s
	}
	return p
}
