package packed

import (
	"fmt"
	"slices"

	"bhcheck/state"
)

const (
	// stage is the node on which groups are played. Both its neighbours are safe.
	stage = 2

	// doubleChecks is how many reactions each goroutine works out twice, to
	// catch an algorithm that reads a clock, a random source or a global.
	doubleChecks = 512
)

// edgeOf is the edge on each side of the stage.
var edgeOf = [sides]int{noSide: state.NoEdge, clockwise: stage, counterClockwise: stage - 1}

// A reactor is the oracle of one algorithm.
type reactor[K Key, M, S comparable] struct {
	*Codec[K, M]
	player        *state.Player[M, S]
	anchored      state.Anchored[M] // nil if the algorithm gives no hint
	conditions    []Condition[M]
	before, after state.Config[M]
	reactions     int

	group    K
	size     int
	outcomes []outcome[K] // of the side in hand
}

func newReactor[K Key, M, S comparable](c *Codec[K, M], model *state.Model[M, S], conditions []Condition[M]) *reactor[K, M, S] {
	r := &reactor[K, M, S]{Codec: c, player: state.NewPlayer(model), conditions: conditions}
	r.anchored, _ = model.Algorithm.(state.Anchored[M])
	r.before = state.Config[M]{Agents: make([]state.Agent[M], model.Agents), Marks: make([]state.Mark, model.N)}
	r.after = *r.before.Clone()
	return r
}

func (r *reactor[K, M, S]) react(group K) (result reaction[K], err error) {
	r.group, r.size = group, 0
	for r.size < r.space.agents && group[1+r.size] != 0 {
		r.size++
	}
	r.reactions++
	for s := noSide; s < sides && (s == noSide || r.space.dynamic); s++ {
		if result[s], err = r.settle(edgeOf[s]); err != nil {
			return result, err
		}
		if r.reactions <= doubleChecks {
			if again, err := r.settle(edgeOf[s]); err != nil || !again.sameEffects(&result[s]) {
				return result, fmt.Errorf("%w: an agent with memory %+v decides differently on the same view",
					ErrImpure, r.agent(group[1]).Memory)
			}
		}
		result[s].matters = !r.space.SkipHarmless || !result[s].sameEffects(&result[noSide])
	}
	return result, nil
}

// A cast gives the identifier of each member of the group.
type cast [state.MaxAgents]int

// play runs one round for the group on the plain model, and keeps the outcome if
// it is new. It reports whether other winners or identifiers might change it.
func (r *reactor[K, M, S]) play(ids cast, choice state.Choice) (contested, usedIDs bool, err error) {
	config := &r.after
	for id := range config.Agents {
		config.Agents[id] = state.Agent[M]{Status: state.Dead}
	}
	for m, id := range ids[:r.size] {
		config.Agents[id] = r.agent(r.group[1+m])
		config.Agents[id].Node = stage
	}
	config.Marks[stage] = state.Mark(r.group[0])

	round, fault := r.player.Play(config, choice)
	if fault != nil {
		// The fault is reported from a replay, which knows the round and node.
		r.keep(outcome[K]{next: r.standstill(), anchor: noAnchor, flags: Fault})
		return false, true, nil //nolint:nilerr // see above
	}
	o := outcome[K]{anchor: noAnchor, winners: choice.Winners}
	o.next[0] = uint32(config.Marks[stage])
	if round.Idle {
		o.flags = Idle
	}
	var picked [sides]uint64
	for i := range round.Turns {
		turn := &round.Turns[i]
		if err := r.record(&o, slices.Index(ids[:r.size], turn.ID), turn); err != nil {
			return false, false, err
		}
		r.pick(&picked, turn.Act)
		contested = contested || turn.Lost
	}
	if picked != [sides]uint64{} {
		o.rare = &rarity[K]{picked: picked}
	}
	r.keep(o)
	return contested, round.UsedIDs, nil
}

// standstill returns the words of an outcome in which nothing changes.
func (r *reactor[K, M, S]) standstill() K {
	next := r.group
	for m := range r.size {
		next[1+m] &= localMask
	}
	return next
}

// record adds the turn of one member to an outcome.
func (r *reactor[K, M, S]) record(o *outcome[K], member int, turn *state.Turn[M]) (err error) {
	n, agent := r.space.n, &r.after.Agents[turn.ID]
	if agent.Status == state.Terminated {
		o.next[1+member] = uint32((turn.Target-stage+n)%n)<<localBits | terminated
		return nil
	}
	number := r.group[1+member] & localMask
	if agent.Memory != turn.Before || agent.Pebbles != turn.Pebbles {
		number, err = r.number(agent)
	}
	distance := (agent.Node - stage + n) % n
	o.next[1+member] = uint32(distance)<<localBits | number
	if turn.Moved {
		o.moves++
	}
	if r.anchored != nil {
		if offset, ok := r.anchored.Anchor(agent.Memory); ok {
			o.anchor = min(o.anchor, uint8((distance-offset%n+n)%n))
		}
	}
	return err
}

// pick adds the conditions that an act concerns, for each side on which the black
// hole may lie.
func (r *reactor[K, M, S]) pick(picked *[sides]uint64, act state.Act[M]) {
	survives := r.concerned(act)
	masks := [sides]uint64{survives, survives, survives}
	if act.Died = act.Moved; act.Died {
		towards := clockwise
		if act.Action.Move == state.CounterClockwise {
			towards = counterClockwise
		}
		masks[towards] = r.concerned(act)
	}
	for s, mask := range masks {
		picked[s] |= mask
	}
}

func (r *reactor[K, M, S]) concerned(act state.Act[M]) (mask uint64) {
	for i := range r.conditions {
		if r.conditions[i].When(act) {
			mask |= 1 << i
		}
	}
	return mask
}

func (r *reactor[K, M, S]) judge(before, after K, picked uint64) uint64 {
	r.unpack(&before, &r.before)
	r.unpack(&after, &r.after)
	for i, condition := range r.conditions {
		if picked>>i&1 != 0 && condition.If != nil && !condition.If(&r.before, &r.after) {
			picked &^= 1 << i
		}
	}
	return picked
}
