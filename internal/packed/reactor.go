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
	fates    [state.MaxAgents]fate[M]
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
		o := &result.outcomes[s]
		if *o, err = r.settle(edgeOf[s]); err != nil {
			return result, err
		}
		if r.reactions <= doubleChecks {
			if again, err := r.settle(edgeOf[s]); err != nil || !again.sameEffects(o) {
				return result, fmt.Errorf("%w: an agent with memory %+v decides differently on the same view",
					ErrImpure, r.agent(group[1]).Memory)
			}
		}
		result.matters[s] = !r.space.SkipHarmless || !o.sameEffects(&result.outcomes[noSide])
	}
	result.anchor = r.anchor()
	return result, nil
}

func (r *reactor[K, M, S]) anchor() uint8 {
	n, distance := r.space.n, noAnchor
	for m := 0; m < r.size && r.anchored != nil; m++ {
		if offset, ok := r.anchored.Anchor(r.agent(r.group[1+m]).Memory); ok {
			distance = min(distance, (n-offset%n)%n)
		}
	}
	return uint8(distance)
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
		r.keep(outcome[K]{next: r.standstill(), tally: aFault})
		return false, true, nil //nolint:nilerr // see above
	}
	o := outcome[K]{tally: tally(choice.Winners) * aWinner}
	o.next[0] = uint32(config.Marks[stage])
	if !round.Idle {
		o.tally += aChange
	}
	var picked [sides]uint64
	for i := range round.Turns {
		turn := &round.Turns[i]
		member := slices.Index(ids[:r.size], turn.ID)
		f, err := r.fate(member, turn)
		if err != nil {
			return false, false, err
		}
		o.next[1+member], o.tally = f.word, o.tally+f.tally
		if turn.Action.Terminate {
			o.tally |= claims
		}
		for s := range picked {
			picked[s] |= f.picked[s]
		}
		contested = contested || turn.Lost
	}
	o.setRare(picked, nil)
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

// A fate is what one act adds to an outcome.
type fate[M comparable] struct {
	act     state.Act[M]
	pebbles int // carried afterwards

	word   uint32
	tally  tally
	picked [sides]uint64
}

// fate keeps each member's last, since most missing edges change nothing for it.
func (r *reactor[K, M, S]) fate(member int, turn *state.Turn[M]) (f *fate[M], err error) {
	f, agent := &r.fates[member], &r.after.Agents[turn.ID]
	if f.word != 0 && f.act == turn.Act && f.pebbles == agent.Pebbles {
		return f, nil
	}
	survives := r.concerned(turn.Act)
	*f = fate[M]{act: turn.Act, pebbles: agent.Pebbles, picked: [sides]uint64{survives, survives, survives}}
	if turn.Action.Terminate {
		f.word = uint32((turn.Target-stage+r.space.n)%r.space.n)<<localBits | terminated
		return f, nil
	}
	f.word, f.tally = r.group[1+member]&localMask, anActive
	if agent.Memory != turn.Before || agent.Pebbles != turn.Pebbles {
		f.word, err = r.number(agent)
	}
	if turn.Moved {
		towards, fatal := clockwise, turn.Act
		if turn.Action.Move == state.CounterClockwise {
			towards = counterClockwise
		}
		fatal.Died = true
		f.word |= uint32(turn.Action.Move) << localBits
		f.tally, f.picked[towards] = f.tally+aMove, r.concerned(fatal)
	}
	if err != nil {
		f.word = 0
	}
	return f, err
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
