package packed

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"bhcheck/state"
)

// maxTies is the most outcomes that identifiers may give one group before it is
// cheaper to keep track of them.
const maxTies = 24

// settle returns all the outcomes of the group when an edge is missing, as a chain.
func (r *reactor[K, M, S]) settle(missing int) (outcome[K], error) {
	r.outcomes = r.outcomes[:0]
	settle := r.settleContests
	if r.space.Anonymous {
		settle = r.settleTies
	}
	if err := settle(state.Choice{Missing: missing}); err != nil {
		return outcome[K]{}, err
	}
	chain := r.outcomes[len(r.outcomes)-1]
	for _, o := range slices.Backward(r.outcomes[:len(r.outcomes)-1]) {
		rest := chain
		o.setRare(o.picked(), &rest)
		chain = o
	}
	return chain, nil
}

// settleContests tries every set of winners.
func (r *reactor[K, M, S]) settleContests(choice state.Choice) error {
	var (
		ids     cast
		members state.AgentSet
	)
	for m := range r.size {
		ids[m] = int(r.group[1+m] >> localBits)
		members |= 1 << ids[m]
	}
	contested, _, err := r.play(ids, choice)
	for choice.Winners = 1; contested && err == nil && choice.Winners < members; choice.Winners++ {
		if choice.Winners&^members == 0 {
			_, _, err = r.play(ids, choice)
		}
	}
	return err
}

// settleTies tries every way to give the members identifiers. It gives up where a
// replay would have to know who won, or where a lone agent acts on its identifier.
func (r *reactor[K, M, S]) settleTies(choice state.Choice) error {
	if _, err := r.assign(cast{}, 0, choice); err != nil {
		return err
	}
	if len(r.outcomes) > maxTies || r.size == 1 && len(r.outcomes) > 1 {
		return ErrNeedsIDs
	}
	if len(r.outcomes) > 1 {
		slices.SortFunc(r.outcomes, func(a, b outcome[K]) int { return cmp.Compare(r.describe(&a), r.describe(&b)) })
	}
	return nil
}

// assign plays every cast that keeps the identifiers of the first members. It
// stops after a round that read none, for then all casts play alike.
func (r *reactor[K, M, S]) assign(ids cast, first int, choice state.Choice) (usedIDs bool, err error) {
	if first == r.size {
		contested, usedIDs, err := r.play(ids, choice)
		if contested {
			return false, ErrNeedsIDs
		}
		return usedIDs, err
	}
	for id := range r.space.agents {
		if !slices.Contains(ids[:first], id) {
			ids[first] = id
			if usedIDs, err = r.assign(ids, first+1, choice); !usedIDs || err != nil {
				return false, err
			}
		}
	}
	return true, nil
}

// keep adds an outcome, unless it only swaps the fates of equal members.
func (r *reactor[K, M, S]) keep(o outcome[K]) {
	for last := 2; last <= r.size; last++ {
		for i := last; i > 1 && r.group[i-1] == r.group[i] && o.next[i-1] > o.next[i]; i-- {
			o.next[i-1], o.next[i] = o.next[i], o.next[i-1]
		}
	}
	for i := range r.outcomes {
		if r.outcomes[i].sameEffect(&o) {
			return
		}
	}
	r.outcomes = append(r.outcomes, o)
}

// describe returns a text to sort outcomes by. Unlike the numbers of local states,
// it is the same in every run.
func (r *reactor[K, M, S]) describe(o *outcome[K]) string {
	fates := make([]string, r.size)
	for m := range fates {
		fates[m] = fmt.Sprintf("%#v %#v %d", r.agent(r.group[1+m]), r.agent(o.next[1+m]), o.next[1+m]>>localBits)
	}
	slices.Sort(fates)
	return fmt.Sprint(strings.Join(fates, ";"), o.next[0], o.tally, o.picked())
}
