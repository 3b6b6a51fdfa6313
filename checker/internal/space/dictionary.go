package space

import (
	"encoding/binary"
	"errors"
	"iter"
	"reflect"
	"sync/atomic"

	"bhcheck/checker/internal/engine"
	"bhcheck/state"
)

// A local state is an active agent that is on node 0. It is all that the agent takes with it
// from node to node.
type local[M comparable] = state.Agent[split[M]]

// A dictionary numbers the local states and the markings that keys refer to.
type dictionary[M comparable] struct {
	locals *interner[local[M]]
	marks  *markings

	// textBytes estimates the strings in memories, from one in textSample.
	textBytes atomic.Int64

	// oldRanks, by local state, are those by which a migrated checkpoint has ordered agents.
	oldRanks map[uint32]uint64
}

const textSample = 64

func newDictionary[M comparable](marks *markings) *dictionary[M] {
	return &dictionary[M]{locals: newInterner[local[M]](), marks: marks, oldRanks: make(map[uint32]uint64)}
}

// number returns that of a local state, as a word has it.
func (d *dictionary[M]) number(l local[M]) (uint32, error) {
	number, added := d.locals.number(l)
	if added && number%textSample == 0 {
		d.textBytes.Add(textSample * int64(len(encode(nil, &l.Memory.Rest))))
	}
	if number += firstLocal; number > localMask {
		return firstLocal, ErrFull
	}
	return number, nil
}

// local returns that of an agent's word, or an agent that is not active.
func (d *dictionary[M]) local(word uint32) local[M] {
	switch word & localMask {
	case dead:
		return local[M]{Status: state.Dead}
	case terminated:
		return local[M]{Status: state.Terminated}
	}
	return d.locals.value(word&localMask - firstLocal)
}

// Locals implements [engine.Space].
func (d *dictionary[M]) Locals() int { return d.locals.len() }

// Counts implements [engine.Space].
func (d *dictionary[M]) Counts(local uint32) bool { return d.locals.value(local).Memory.Relative }

// Bytes estimates the memory that the local states take.
func (d *dictionary[M]) Bytes() int64 { return d.locals.bytes() + d.textBytes.Load() }

// Memories yields the memory of each local state, the newest first, with any counter at 0.
func (d *dictionary[M]) Memories() iter.Seq[M] {
	return func(yield func(M) bool) {
		for number := d.locals.len() - 1; number >= 0; number-- {
			if !yield(d.locals.value(uint32(number)).Memory.Rest) {
				return
			}
		}
	}
}

// The first byte of a record.
const (
	localRecord   = 'L'
	markingRecord = 'G'
	rankRecord    = 'R' // of the local state before it
)

var errForeignRecord = errors.New("a record does not fit the algorithm's memory")

// A storedLocal is a file format, which a new field of an agent must not change by the way.
type storedLocal[M comparable] struct {
	Memory        split[M]
	Pebbles       int
	Flipped, Lost bool
	Transit       state.Direction
	Ahead         int
}

// Savable reports whether memories of type M can be saved.
func Savable[M comparable]() bool { return plain(reflect.TypeFor[M]()) }

// Save implements [engine.Space]. Reactions are left out: they can be worked out again.
func (d *dictionary[M]) Save(saved engine.Saved, put func(record []byte)) engine.Saved {
	var record []byte
	for ; saved.Locals < d.locals.len(); saved.Locals++ {
		l := d.locals.value(uint32(saved.Locals))
		record = encode(append(record[:0], localRecord), &storedLocal[M]{l.Memory, l.Pebbles, l.Flipped, l.Lost, l.Transit, l.Ahead})
		put(record)
		if rank, ok := d.oldRanks[firstLocal+uint32(saved.Locals)]; ok {
			put(binary.LittleEndian.AppendUint64([]byte{rankRecord}, rank))
		}
	}
	for texts := d.marks.texts; saved.Markings < texts.len(); saved.Markings++ {
		put(append(append(record[:0], markingRecord), texts.value(uint32(saved.Markings))...))
	}
	return saved
}

// Load implements [engine.Space]. It gives each record its old number.
func (d *dictionary[M]) Load(record []byte) error {
	next := firstLocal + uint32(d.locals.len())
	switch l := new(storedLocal[M]); {
	case len(record) > 0 && record[0] == markingRecord:
		d.marks.list(string(record[1:]))
	case len(record) == 1+8 && record[0] == rankRecord:
		d.oldRanks[next-1] = binary.LittleEndian.Uint64(record[1:])
	case len(record) == 0 || !decode(record[1:], l):
		return errForeignRecord
	default:
		agent := local[M]{Memory: l.Memory, Pebbles: l.Pebbles, Flipped: l.Flipped, Lost: l.Lost, Transit: l.Transit, Ahead: l.Ahead}
		if number, err := d.number(agent); err != nil || number != next {
			return errForeignRecord
		}
	}
	return nil
}
