package space

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/cespare/xxhash/v2"

	"bhcheck/checker/internal/engine"
	"bhcheck/state"
)

// Checkpoints of formats 1 and 2 have one layout for basic models and one for all others.
//
// In the first, word 0 of a key has the marking above the solved bit, a spot has five bytes,
// and a choice has the winners above the missing edge plus one.
//
// In the second, word 0 is as it is now, and all markings are listed. An agent's word has
// the node that it is on or has left, these bits, and its local state. A choice is the place
// of a step among the different ones from the least of the configurations that are alike.
const (
	oldGoesClockwise = 1 << (oldLocalBits + iota)
	oldGoesCounterClockwise
	oldHasLost
	oldIsFlipped

	oldLocalBits = 20
)

// A migration is an [engine.Migration].
type migration[K Key, M, S comparable] struct {
	*evaluator[K, M, S]
	basic bool
	known []uint32 // the new number of each local state
	texts []string
}

// Migration returns one into a space that is still empty.
func (s *Space[K, M, S]) Migration() engine.Migration[K] {
	return &migration[K, M, S]{evaluator: s.newEvaluator(), basic: s.model.Basic()}
}

type oldLocal[M comparable] struct {
	Memory  M
	Pebbles int
}

func (m *migration[K, M, S]) Load(record []byte) error {
	var (
		whole   oldLocal[M]
		counted oldLocal[split[M]]
		agent   local[M]
	)
	switch {
	case len(record) > 0 && record[0] == markingRecord:
		m.texts = append(m.texts, string(record[1:]))
		return nil
	case len(record) > 0 && !m.Counted && decode(record[1:], &whole):
		agent.Memory.Rest, agent.Pebbles = whole.Memory, whole.Pebbles
		m.reduce(&agent)
	case len(record) > 0 && m.Counted && decode(record[1:], &counted):
		agent.Memory.Rest, agent.Pebbles = counted.Memory.Rest, counted.Pebbles
		m.reduce(&agent)
		agent.Memory.Counter, agent.Memory.Update = counted.Memory.Counter, counted.Memory.Update
	default:
		return errForeignRecord
	}
	number, err := m.number(agent)
	if m.known = append(m.known, number); !m.basic {
		m.oldRanks[number] = xxhash.Sum64(record[1:])
	}
	return err
}

func (m *migration[K, M, S]) Local(old uint32) uint32 {
	return m.known[min(int(old), len(m.known)-1)] - firstLocal
}

func (m *migration[K, M, S]) Translate(old K) (key K, err error) {
	marking, spotBytes, mask := old[0]>>statusBits, spotLen, uint32(1<<oldLocalBits-1)
	key[0] = old[0] & statusMask
	if m.basic {
		marking, spotBytes, mask, key[0] = old[0]>>1, spotLen-1, localMask, old[0]&isSolved
	}
	c := m.unpack(&key, &m.after)
	switch {
	case marking < firstListed:
		m.spots = m.markings.unpack(m.spots[:0], marking)
	case int(marking-firstListed) >= len(m.texts):
		return key, errForeignRecord
	default:
		for text := m.texts[marking-firstListed]; len(text) >= spotBytes; text = text[spotBytes:] {
			m.spots = append(m.spots, spotAt(text[:spotBytes]+"\x00"))
		}
	}
	for _, s := range m.spots {
		setMark(c, s)
	}
	for id := range c.Agents {
		word, agent := old[1+id], &c.Agents[id]
		if word < firstLocal {
			*agent = m.local(word)
			continue
		} else if int(word&mask-firstLocal) >= len(m.known) {
			return key, errForeignRecord
		}
		*agent = m.local(m.known[word&mask-firstLocal])
		has := func(flag uint32) bool { return word&^mask&flag != 0 }
		agent.Node, agent.Flipped, agent.Lost = int(word>>localBits), has(oldIsFlipped), has(oldHasLost)
		agent.Transit = state.Direction(bit(has(oldGoesClockwise), 1)) - state.Direction(bit(has(oldGoesCounterClockwise), 1))
	}
	return m.pack(c)
}

// migratedEdge reads a choice of the first layout.
func (s *Space[K, M, S]) migratedEdge(c engine.Choice) (_ state.Choice, ok bool) {
	choice := state.Choice{Missing: int(c&0xFF) - 1, Winners: state.AgentSet(c &^ engine.Migrated >> 8)}
	return choice, c&engine.Migrated != 0 && s.model.Basic()
}

// migratedMove reads a choice of the second.
func (f *follower[K, M, S]) migratedMove(place int) (move[K], error) {
	type step struct {
		move[K]
		actor local[M]
	}
	var steps []step
	least := f.oldForm(f.config.Clone())
	if f.Mirrored {
		image := f.oldForm(mirrorImage(f.config))
		order := slices.CompareFunc(image.Agents, least.Agents, f.oldOrder)
		if cmp.Or(order, bytes.Compare(oldSpots(image), oldSpots(least))) < 0 {
			least = image
		}
	}
	agents := slices.Clone(least.Agents)
	for round, fault := range f.player.Branches(least) {
		m, _, err := f.moveOf(round, fault, least)
		s := step{move: m}
		if actor, ok := round.Choice.Actor(); ok && f.Anonymous {
			s.actor = agents[actor]
		} else if ok {
			s.actor.Node = actor
		}
		if err != nil {
			return m, err
		} else if !slices.Contains(steps, s) {
			steps = append(steps, s)
		}
	}
	if place >= len(steps) {
		return move[K]{}, ErrNoReplay
	}
	return steps[place].move, nil
}

func (f *follower[K, M, S]) oldForm(c *state.Config[split[M]]) *state.Config[split[M]] {
	if f.Anonymous {
		slices.SortFunc(c.Agents, f.oldOrder)
	}
	return c
}

func (f *follower[K, M, S]) oldOrder(a, b local[M]) int {
	head := func(l local[M]) int {
		if l.Status != state.Active {
			return -int(l.Status)
		}
		return l.Node<<localBits | int(bit(l.Flipped, oldIsFlipped)|bit(l.Lost, oldHasLost)|
			bit(l.Transit == state.Clockwise, oldGoesClockwise)|bit(l.Transit == state.CounterClockwise, oldGoesCounterClockwise))
	}
	rank := func(l local[M]) uint64 {
		number, _ := f.number(local[M]{Memory: l.Memory, Pebbles: l.Pebbles}) // a wrong one fails the replay
		return f.oldRanks[number]
	}
	if head(a) != head(b) || a.Status != state.Active {
		return cmp.Compare(head(a), head(b))
	}
	return cmp.Compare(rank(a), rank(b))
}

func oldSpots[M comparable](c *state.Config[M]) (text []byte) {
	for node := range c.Marks {
		if m := markOn(c, node); m != 0 {
			text = appendSpot(text, spot{uint32(node), m})
		}
	}
	return text
}

func mirrorImage[M comparable](c *state.Config[M]) *state.Config[M] {
	image, n := c.Clone(), len(c.Marks)
	for id := range image.Agents {
		if a := &image.Agents[id]; a.Status == state.Active {
			a.Node, a.Flipped, a.Transit = (n-a.Node)%n, !a.Flipped, -a.Transit
		}
	}
	for node := range c.Marks {
		m := markOn(c, node)
		if m != 0 && c.FlippedMarks != nil {
			m ^= flippedMark
		}
		setMark(image, spot{uint32((n - node) % n), m})
	}
	return image
}
