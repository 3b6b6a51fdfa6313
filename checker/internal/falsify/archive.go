package falsify

import (
	"math/rand/v2"

	"bhcheck/internal/scenarios"
	"bhcheck/state"
)

// maxEntries bounds the archive where situations abound, as when messages show a counter.
const maxEntries = 1 << 15

// A run is a start and the choices that were made from it. It shares the first of them
// with the run that it left, and does not change once its branch is over.
type run[M comparable] struct {
	start   *state.Scenario // with no schedule
	initial *state.Config[M]
	left    point[M]
	spells  scenarios.Spells // from there on
}

// between returns the choices after round from, through round to.
func (r *run[M]) between(from, to int) (part scenarios.Spells) {
	if from = max(from, 0); from < r.left.round {
		part = r.left.run.between(from, min(to, r.left.round))
	}
	part.Add(r.spells.Between(from-r.left.round, to-r.left.round)...)
	return part
}

// A point is the end of one round of a run.
type point[M comparable] struct {
	run   *run[M]
	round int
}

// branch returns the same point on a new run, which ends there.
func (p point[M]) branch() point[M] {
	for p.run.left.run != nil && p.round <= p.run.left.round {
		p.run = p.run.left.run
	}
	return point[M]{&run[M]{start: p.run.start, initial: p.run.initial, left: p}, p.round}
}

// A sighting is the first and the last round in which a trial met a situation.
type sighting[M comparable] struct {
	situation        situation
	earliest, latest point[M]
}

// An origin is a point that trials start from.
type origin[M comparable] struct {
	point[M]
	spent int // rounds that they have played
	met   int // trials that have met its situation in the same round
}

// renew moves the origin to a point that is at least as good. Even an equal one is worth
// having, as it may differ in memories.
func (o *origin[M]) renew(p point[M]) {
	if p.round != o.round {
		o.spent, o.met = 0, 0
	}
	o.point = p
	o.met++
}

// An entry has two ways into a situation. The earliest is cheap to go on from, and the
// latest is the likeliest to miss a deadline.
type entry[M comparable] struct {
	earliest, latest origin[M]
}

// An archive holds the situations met so far, in the order in which they were met.
type archive[M comparable] struct {
	entries []*entry[M]
	index   map[situation]*entry[M]
}

func newArchive[M comparable]() archive[M] { return archive[M]{index: make(map[situation]*entry[M])} }

// learn takes in what a trial saw.
func (a *archive[M]) learn(sightings []sighting[M]) {
	for _, s := range sightings {
		e := a.index[s.situation]
		if e == nil {
			if len(a.entries) == maxEntries {
				continue
			}
			e = &entry[M]{earliest: origin[M]{point: s.earliest}}
			a.entries, a.index[s.situation] = append(a.entries, e), e
		}
		if s.earliest.round <= e.earliest.round {
			e.earliest.renew(s.earliest)
		}
		if s.latest.round >= e.latest.round {
			e.latest.renew(s.latest)
		}
	}
}

// pick draws an origin, most often one that is rare, little tried and quick to replay.
// The weights were chosen by experiment. The archive must not be empty.
func (a *archive[M]) pick(rng *rand.Rand) *origin[M] {
	var best *origin[M]
	least, early := 0, rng.IntN(12) == 0
	for range scenarios.LogUniform(rng, 64) {
		e := a.entries[rng.IntN(len(a.entries))]
		o := &e.latest
		if early {
			o = &e.earliest
		}
		if cost := 400*o.met + o.spent + 12*o.round; best == nil || cost < least {
			best, least = o, cost
		}
	}
	return best
}
