package space

import (
	"math/bits"
	"slices"
	"sync"

	"bhcheck/checker/internal/engine"
	"bhcheck/internal/hooks"
	"bhcheck/state"
)

// A split memory has the value of its counter taken out.
type split[M comparable] struct {
	Rest    M
	Counter int32 // 0 if there is none

	// Update gives that value from the state's. In a key a relative one is not negative.
	engine.Update
}

// A splitter is an algorithm on split memories, for one goroutine. It takes the state's
// counter to be lo, and lowers hi until each step is the same from lo through hi. It tries
// no value beyond limit.
type splitter[M, S comparable] struct {
	hooks.Hooks[M, S]
	algorithm  state.Algorithm[M, S]
	mute       bool // the model has no messages
	emerging   bool // so that an agent can die where it stands
	conditions []Condition[M]
	watch      uint64
	withIf     uint64

	lo, hi, limit int32
	judged        []int32
	varies        uint64 // the conditions whose If may have depended on the value
	verified      *verified[M]

	// Buffers.
	joined, parted []member[M, S]
	acts           [16]state.Act[M]
	before, after  state.Config[M]
}

func (s *Space[K, M, S]) newSplitter() *splitter[M, S] {
	m := s.model
	p := &splitter[M, S]{
		Hooks: s.hooks, algorithm: m.Algorithm, mute: m.Communication == state.Vision, emerging: m.Hole == state.Emerging,
		conditions: s.conditions, watch: s.watch, verified: s.verified,
	}
	for i, c := range s.conditions {
		if c.If != nil {
			p.withIf |= 1 << i
		}
	}
	return p
}

// verified holds, for all goroutines, through which value the conditions pick an act alike.
type verified[M comparable] struct {
	mu      sync.Mutex
	through map[verifiedAct[M]]int32
}

func newVerified[M comparable]() *verified[M] {
	return &verified[M]{through: make(map[verifiedAct[M]]int32)}
}

// raise adds what one goroutine knows, and returns what all do.
func (v *verified[M]) raise(key *verifiedAct[M], value int32) int32 {
	v.mu.Lock()
	defer v.mu.Unlock()
	known := v.through[*key]
	if value > max(known, key.lo) {
		v.through[*key] = value
	}
	return max(known, value)
}

type verifiedAct[M comparable] struct {
	act state.Act[split[M]]
	lo  int32
}

// split takes the counter out only if putting it back gives the same memory, so that
// a wrong hint does no harm.
func (s *splitter[M, S]) split(memory M) (result split[M]) {
	if result.Rest = memory; s.Counter == nil {
		return result
	}
	defer func() { _ = recover() }()
	counter, value := s.Counter(memory)
	if counter < 1 || counter > 63 || value < 0 || value > engine.MaxValue {
		return result
	}
	if rest := s.WithCounter(memory, counter, 0); s.WithCounter(rest, counter, value) == memory {
		result = split[M]{rest, int32(counter), engine.Update{Value: int32(value)}}
	}
	return result
}

// join returns the memory in a state whose counter has the given value.
func (s *splitter[M, S]) join(m *split[M], value int32) M {
	if m.Counter == 0 {
		return m.Rest
	}
	return s.WithCounter(m.Rest, int(m.Counter), int(m.Apply(value)))
}

func (s *splitter[M, S]) joinAct(a *state.Act[split[M]], value int32) state.Act[M] {
	return state.Act[M]{Before: s.join(&a.Before, value), After: s.join(&a.After, value), Action: a.Action, Moved: a.Moved, Died: a.Died}
}

func (s *splitter[M, S]) Init(id int) split[M] { return s.split(s.algorithm.Init(id)) }

// A member is a memory in both forms, and its message once that is known.
type member[M, S comparable] struct {
	split     split[M]
	whole     M
	message   S
	announced bool
}

// begin starts on the plays of one group, which meet the same few memories again and again.
func (s *splitter[M, S]) begin(lo, length int32) {
	s.lo, s.hi, s.limit = lo, engine.MaxValue, min(lo+length-1, engine.MaxValue)
	s.joined, s.parted = s.joined[:0], s.parted[:0]
}

const maxMembers = 32

// recall is join at lo.
func (s *splitter[M, S]) recall(m *split[M]) *member[M, S] {
	for i := range s.joined {
		if s.joined[i].split == *m {
			return &s.joined[i]
		}
	}
	s.joined = append(s.joined[:len(s.joined)%maxMembers], member[M, S]{split: *m, whole: s.join(m, s.lo)})
	return &s.joined[len(s.joined)-1]
}

// part is split, for a result of a step.
func (s *splitter[M, S]) part(memory M) split[M] {
	for i := range s.parted {
		if s.parted[i].whole == memory {
			return s.parted[i].split
		}
	}
	s.parted = append(s.parted[:len(s.parted)%maxMembers], member[M, S]{split: s.split(memory), whole: memory})
	return s.parted[len(s.parted)-1].split
}

func (s *splitter[M, S]) Announce(m split[M]) S {
	known := s.recall(&m)
	if !known.announced {
		known.message, known.announced = s.algorithm.Announce(known.whole), true
	}
	return known.message
}

func (s *splitter[M, S]) Step(m split[M], view *state.View[S]) (split[M], state.Action) {
	before, act := s.recall(&m).whole, state.Act[split[M]]{Before: m}
	if m.Relative && s.StepThrough != nil {
		stretch := s.StepThrough(before, view, int(m.Counter))
		act.After, act.Action = s.part(stretch.After), stretch.Action
		s.vouch(stretch.Through - int(m.Value))
		if stretch.Follows && act.After.Counter != m.Counter {
			s.hi = s.lo
		} else if stretch.Follows {
			s.follow(&act.After)
		}
	} else {
		after, action := s.algorithm.Step(before, view)
		if act.After, act.Action = s.part(after), action; m.Relative {
			s.extendStep(&act, before, view)
		}
	}
	if m.Relative {
		act.Moved = view.Open(act.Action.Move)
		s.extendConditions(&act)
	}
	return act.After, act.Action
}

// vouch takes in a value through which a step is known to stay the same. One that is near
// is worth trying all values up to.
func (s *splitter[M, S]) vouch(through int) {
	if s.hi = int32(min(int(s.hi), through)); through < farValue {
		s.limit = max(s.limit, int32(through))
	}
}

// follow makes the counter of a step's result relative to the state's.
func (s *splitter[M, S]) follow(after *split[M]) {
	after.Update = engine.Update{Value: after.Value - s.lo, Relative: true}
	s.hi = min(s.hi, engine.MaxValue-max(after.Value, 0))
}

// extendStep lowers hi to the last value at which an act is the same, after making
// its counter relative if that follows the state's.
func (s *splitter[M, S]) extendStep(act *state.Act[split[M]], before M, view *state.View[S]) {
	// One more value is always tried, so that the act does not depend on hi.
	same, last := s.lo, min(max(min(s.hi, s.limit), s.lo+1), engine.MaxValue-act.Before.Value)
	defer func() {
		_ = recover() // perhaps no run has that value, and if one has, its own piece will tell
		s.hi = min(s.hi, same)
	}()
	if s.UniformThrough != nil {
		through := s.UniformThrough(before, int(act.Before.Counter)) - int(act.Before.Value)
		s.vouch(through)
		last = int32(min(through, engine.MaxValue-int(act.Before.Value)))
	}
	message, next := s.announce(before), &act.After
	for value := s.lo + 1; value <= last; value++ {
		memory := s.join(&act.Before, value)
		after, action := s.algorithm.Step(memory, view)
		if value == s.lo+1 && next.Counter != 0 && after != s.join(next, value) {
			s.follow(next)
		}
		if action != act.Action || after != s.join(next, value) || s.announce(memory) != message {
			return
		}
		if same = value; s.UniformThrough != nil {
			same = last // linear results that agree at two values agree at all
			return
		}
	}
}

func (s *splitter[M, S]) announce(memory M) (message S) {
	if s.mute {
		return message
	}
	return s.algorithm.Announce(memory)
}

// unread stands for all values, if no condition reads the counter.
const unread = engine.MaxValue + 1

// extendConditions lowers hi to the last value at which the same conditions pick an
// act, whether it is fatal or not. Many groups share an act, so it remembers.
func (s *splitter[M, S]) extendConditions(act *state.Act[split[M]]) {
	if s.hi == s.lo || s.watch == 0 {
		return
	}
	key := verifiedAct[M]{*act, s.lo}
	same := s.verified.raise(&key, s.lo)
	if same < min(s.hi, s.limit) {
		watch := s.readingCounter(act)
		if watch == 0 {
			same = unread
		} else {
			same = s.pickedAlike(act, same, watch)
		}
		s.verified.raise(&key, same)
	}
	if same != unread {
		s.hi = min(s.hi, s.limit, same) // whatever another group has had tried
	}
}

// readingCounter returns the watched conditions whose When may depend on the value.
func (s *splitter[M, S]) readingCounter(a *state.Act[split[M]]) uint64 {
	act, reading := s.joinAct(a, s.lo), s.watch
	fatal := act
	fatal.Died = true
	for i, c := range s.conditions {
		if s.watch>>i&1 != 0 && s.WhenReadsCounter != nil && !s.WhenReadsCounter(c.Name, act) &&
			(!s.mayDie(&act) || !s.WhenReadsCounter(c.Name, fatal)) {
			reading &^= 1 << i
		}
	}
	return reading
}

// pickedAlike extends a range of values from lo, at all of which the same conditions pick
// an act, as far as it can towards hi. It returns the new end.
func (s *splitter[M, S]) pickedAlike(a *state.Act[split[M]], end int32, watch uint64) (same int32) {
	same = end
	defer func() { _ = recover() }() // as in extendStep

	// Many are joined before any is read, since reading what was just written stalls.
	acts := &s.acts
	acts[0] = s.joinAct(a, s.lo)
	first := s.picks(&acts[0], watch)
	for i := range acts {
		acts[i] = acts[0]
	}
	for last := min(s.hi, s.limit); same < last; {
		some := acts[:min(len(acts), int(last-same))]
		for i := range some {
			s.joinInto(&some[i].Before, &a.Before, same+1+int32(i))
			s.joinInto(&some[i].After, &a.After, same+1+int32(i))
		}
		for i := range some {
			if s.picks(&some[i], watch) != first {
				return same
			}
			same++
		}
	}
	return same
}

// joinInto is join for a memory that is right already if it has no counter.
func (s *splitter[M, S]) joinInto(to *M, m *split[M], value int32) {
	if m.Counter != 0 {
		*to = m.Rest
		s.SetCounter(to, int(m.Counter), int(m.Apply(value)))
	}
}

func (s *splitter[M, S]) mayDie(act *state.Act[M]) bool {
	return act.Moved || s.emerging && !act.Action.Terminate
}

// picks returns the conditions that pick an act, and those that do if it is fatal.
func (s *splitter[M, S]) picks(act *state.Act[M], watch uint64) (picked [2]uint64) {
	if picked[0] = concerned(s.conditions, watch, act); s.mayDie(act) {
		act.Died = true
		picked[1] = concerned(s.conditions, watch, act)
		act.Died = false
	}
	return picked
}

// pick returns the watched conditions that pick an act at lo.
func (s *splitter[M, S]) pick(act *state.Act[split[M]]) uint64 {
	if s.watch == 0 {
		return 0
	}
	s.acts[0] = s.joinAct(act, s.lo)
	return concerned(s.conditions, s.watch, &s.acts[0])
}

// met returns those of the picked conditions that a round meets: at the value of the state,
// or else at one of those that are being judged.
func (s *splitter[M, S]) met(picked uint64, b, a *state.Config[split[M]], value int32) uint64 {
	at := func(value int32) (before, after *state.Config[M]) {
		for id := range b.Agents {
			s.joinInto(&s.before.Agents[id].Memory, &b.Agents[id].Memory, value)
			s.joinInto(&s.after.Agents[id].Memory, &a.Agents[id].Memory, value)
		}
		return &s.before, &s.after
	}
	rest := func(m split[M]) M { return m.Rest }
	convert(&s.before, b, rest)
	convert(&s.after, a, rest)
	for some := picked & s.withIf; some != 0; some &= some - 1 {
		i := bits.TrailingZeros64(some)
		c, values := &s.conditions[i], []int32{value}
		if before, after := at(value); s.Counter != nil && (s.CheckReadsCounter == nil || s.CheckReadsCounter(c.Name, before, after)) {
			if s.varies |= 1 << i; s.judged != nil {
				values = s.judged
			}
		}
		if !slices.ContainsFunc(values, func(value int32) bool { return c.If(at(value)) }) {
			picked &^= 1 << i
		}
	}
	return picked
}
