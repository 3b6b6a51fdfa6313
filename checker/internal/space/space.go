package space

import (
	"errors"
	"iter"
	"sync/atomic"
	"unsafe"

	"bhcheck/checker/internal/engine"
	"bhcheck/internal/hooks"
	"bhcheck/state"
)

// Why a space cannot go on. The first three each rule out one of the [Reductions].
var (
	ErrNeedsIDs    = errors.New("the algorithm depends on identifiers")
	ErrNeedsFrames = errors.New("an agent acts otherwise in the other frame")
	ErrSeesPeers   = errors.New("a step sees who is on its node")
	ErrFull        = engine.Stop(errors.New("the agents have too many different memories, or the ring too many different marks"))
	ErrImpure      = errors.New("the algorithm is not deterministic")
	ErrNoReplay    = errors.New("a run that the search found does not replay: is the algorithm, or one of its properties, not a pure function?")
)

// Reductions say what a space may leave out. Their names are a file format.
type Reductions struct {
	// Anonymous forgets which agent has which identifier. It gives up as soon as they could
	// change the next state, unless it is Loose, as checkpoints of format 1 are: it then lets
	// the adversary break every tie, which may add runs.
	Anonymous bool
	Loose     bool `json:",omitempty"`

	// NoTies makes it give up as soon as a step reads one, rather than try them all.
	NoTies bool `json:",omitempty"`

	// SkipHarmless leaves out a missing edge that makes no difference.
	SkipHarmless bool

	// Mirrored makes one state of a configuration and its mirror image.
	Mirrored bool `json:",omitempty"`

	// Reflected takes a flipped agent for one that is not, by [hooks.Hooks.Reflect].
	Reflected bool `json:",omitempty"`

	// Joined makes one step of an asynchronous agent's turn and the arrival that follows.
	Joined bool `json:",omitempty"`

	// Counted takes the value of a counter out of the key, by [hooks.Hooks.Counter].
	Counted bool `json:",omitempty"`
}

// A graph is the part of a [Space] that does not depend on the algorithm's types, so that
// the hot loop is compiled once for all algorithms.
type graph[K Key] struct {
	Reductions
	n         uint32
	agents    int
	events    bool
	queues    bool
	untilLast bool   // success is that of all
	idUnit    uint32 // what identifier 1 adds to a word of a group

	markings   *markings
	pieces     *cache[K, piece[K]] // the first of each group
	morePieces atomic.Int64
	edits      *cache[Narrow, uint32] // (local state, edit) to local state
	applied    atomic.Uint64
}

// A Space is the state graph of a model, as an [engine.Space].
//
// A state has one counter. An agent that has the same one, and not at 0, keeps in the key
// only by how much its value is greater. The values of any others stay in the key.
type Space[K Key, M, S comparable] struct {
	graph[K]
	*dictionary[M]
	model      *state.Model[M, S]
	hooks      hooks.Hooks[M, S]
	roots      iter.Seq2[*state.Config[M], error]
	conditions []Condition[M]
	watch      uint64
	verified   *verified[M] // for that watch
}

// New returns the space of a valid model that fits in K and MaxNodes, and has the hooks
// that the reductions need. The roots have the black hole at node 0. Condition i is bit i of
// [engine.Step.Met].
func New[K Key, M, S comparable](
	model *state.Model[M, S], roots iter.Seq2[*state.Config[M], error], conditions []Condition[M], reductions Reductions,
) *Space[K, M, S] {
	s := &Space[K, M, S]{model: model, hooks: hooks.Of(model.Algorithm), roots: roots, conditions: conditions}
	s.Reductions, s.n, s.agents = reductions, uint32(model.N), model.Agents
	s.events, s.queues, s.untilLast = model.Events(), model.Scheduler == state.FIFO, model.Success == state.SuccessOfAll
	s.idUnit = bit(!s.Anonymous, 1<<localBits)
	s.markings = newMarkings(s.n, model.NewConfig().FlippedMarks != nil)
	s.dictionary, s.pieces, s.edits = newDictionary[M](s.markings), newCache[K, piece[K]](), newCache[Narrow, uint32]()
	if !s.Counted {
		s.hooks.Counter = nil
	}
	s.Narrow(1<<len(conditions) - 1)
	return s
}

// Starts implements [engine.Space].
func (s *Space[K, M, S]) Starts() iter.Seq2[engine.State[K], error] {
	return func(yield func(engine.State[K], error) bool) {
		e := s.newEvaluator()
		for root, err := range s.roots {
			var start engine.State[K]
			if err == nil {
				start, err = e.stateOf(e.enter(&e.after, root))
			}
			if !yield(start, err) {
				return
			}
		}
	}
}

// NewExpander implements [engine.Space].
func (s *Space[K, M, S]) NewExpander() engine.Expander[K] { return s.newEvaluator().expander }

// Narrow implements [engine.Space].
func (s *Space[K, M, S]) Narrow(watch uint64) { s.watch, s.verified = watch, newVerified[M]() }

// Applied returns the watched conditions whose When has picked some step.
func (g *graph[K]) Applied() uint64 { return g.applied.Load() }

// LocalsOf implements [engine.Space].
func (g *graph[K]) LocalsOf(numbers []uint32, key *K) []uint32 {
	for i := 1; i <= g.agents; i++ {
		if number := (*key)[i] & localMask; number >= firstLocal {
			numbers = append(numbers, number-firstLocal)
		}
	}
	return numbers
}

// Trim implements [engine.Space]. Pieces that were found again might end elsewhere, so a
// space with counters keeps them.
func (s *Space[K, M, S]) Trim(limit int64) (bytes int64) {
	cached := func() int64 { return s.pieces.bytes() + s.morePieces.Load()*int64(unsafe.Sizeof(piece[K]{})) }
	if !s.Counted && cached() > limit {
		s.pieces.clear()
		s.morePieces.Store(0)
	}
	return s.Bytes() + s.markings.bytes() + s.edits.bytes() + cached()
}
