package space

import "slices"

// A reduction that leaves out identifiers or frames is checked on every group that the
// search meets: all the groups that a key stands for must have the same results.

const (
	// maxCasts is the most ways to play one group before it is cheaper to tell them apart.
	maxCasts = 720

	// maxTies is the most results that identifiers may give it.
	maxTies = 24
)

// playAll fills e.found, and reports whether the group has a contest.
func (e *evaluator[K, M, S]) playAll() (contested bool, err error) {
	var c cast
	for m := range c.ids {
		if c.ids[m] = m; !e.Anonymous && m < len(e.members) {
			c.ids[m] = int(e.group[1+m] >> localBits & idMask)
		}
	}
	usedIDs, contested, err := e.play(&c, &e.found)
	if e.reactions++; err == nil && e.reactions <= doubleChecks {
		e.splitter.joined = e.splitter.joined[:0]
		if _, _, err = e.play(&c, &e.other); err == nil && !slices.EqualFunc(e.other[:], e.found[:], slices.Equal) {
			err = e.impure()
		}
	}
	casts := 1
	if e.Reflected {
		casts <<= len(e.members)
	}
	if err == nil && casts > maxCasts {
		err = ErrNeedsFrames
	}
	for c.reflected = 1; err == nil && int(c.reflected) < casts; c.reflected++ {
		var used bool
		if used, _, err = e.play(&c, &e.other); err == nil && !e.agrees() {
			err = ErrNeedsFrames
		}
		usedIDs = usedIDs || used
	}
	if err != nil || !usedIDs || !e.Anonymous {
		return contested, err
	}
	assignments := 1
	for m := range e.members {
		assignments *= e.agents - m
	}
	if e.NoTies || contested || casts*assignments > maxCasts {
		return false, ErrNeedsIDs
	}
	for c.reflected = 0; err == nil && int(c.reflected) < casts; c.reflected++ {
		err = e.assign(&c, 0)
	}
	return false, err
}

// assign plays every cast that keeps the identifiers of the first members.
func (e *evaluator[K, M, S]) assign(c *cast, first int) (err error) {
	if first == len(e.members) {
		return e.breakTies(c)
	}
	for id := 0; id < e.agents && err == nil; id++ {
		if !slices.Contains(c.ids[:first], id) {
			c.ids[first] = id
			err = e.assign(c, first+1)
		}
	}
	return err
}

func (e *evaluator[K, M, S]) breakTies(c *cast) error {
	if _, contested, err := e.play(c, &e.other); err != nil {
		return err
	} else if contested || !e.agrees() && (!e.Loose || len(e.members) == 1) {
		return ErrNeedsIDs
	}
	for side, results := range e.other {
		for _, r := range results {
			if e.keep(&e.found[side], r); len(e.found[side]) > maxTies {
				return ErrNeedsIDs
			}
		}
	}
	return nil
}

// agrees reports whether the other results lead to the same states as those found.
func (e *evaluator[K, M, S]) agrees() bool {
	same := func(a, b result[K]) bool {
		if e.Anonymous && !e.events && a != b {
			sortAgents(&a.next, len(e.members))
			sortAgents(&b.next, len(e.members))
		}
		return a == b
	}
	within := func(some, all []result[K]) bool {
		for i, r := range some {
			if (i >= len(all) || all[i] != r) && !slices.ContainsFunc(all, func(other result[K]) bool { return same(r, other) }) {
				return false
			}
		}
		return true
	}
	return slices.EqualFunc(e.other[:], e.found[:], func(a, b []result[K]) bool { return within(a, b) && within(b, a) })
}
