package state

import "slices"

// A cycleFinder detects that an execution repeats, in constant memory, by
// Brent's method: it compares with a snapshot that it renews at doubling
// intervals.
type cycleFinder[M, S comparable] struct {
	origin       *execution[M, S] // as it was when its choices settled
	exact, loose snapshot[M, S]   // the second ignores what is forgotten
}

type snapshot[M, S comparable] struct {
	*execution[M, S]
	forget func(M) M    // or nil
	since  int          // the round of the first
	period int          // once it has recurred
	trial  *trial[M, S] // once it seems to have, by a guess
}

// Only a run that goes on for looseAfter rounds is worth the cost of forgetting. One
// that then recurs gets loosePatience times as long to do so in full.
const looseAfter, loosePatience = 1024, 4

// recurs must see x before each round. It reports whether x has been there before.
func (f *cycleFinder[M, S]) recurs(x *execution[M, S]) bool {
	switch forget := x.player.model.forget; {
	case x.round+1 < x.settled:
	case f.origin == nil || f.origin.settled != x.settled:
		*f = cycleFinder[M, S]{origin: x.clone(), exact: snapshot[M, S]{execution: x.clone(), since: x.round}}
	case f.exact.recurs(x):
		return true
	case forget == nil || x.round < f.origin.round+looseAfter:
	case f.loose.execution == nil:
		f.loose = snapshot[M, S]{execution: x.clone(), forget: forget, since: x.round}
	case f.loose.period > 0 || f.loose.recurs(x):
		return x.round-f.origin.round >= loosePatience*(f.loose.round+f.loose.period-f.origin.round)
	}
	return false
}

func (s *snapshot[M, S]) recurs(x *execution[M, S]) bool {
	switch {
	case s.trial != nil:
		if s.trial.play(x.choice); s.trial.left == 0 && s.trial.isBack() {
			s.period = s.trial.rounds
		} else if s.trial.left == 0 {
			s.execution, s.trial = x.clone(), nil
		}
	case !x.sameFuture(s.execution, s.forget):
		if x.round-s.round > s.round-s.since {
			s.execution = x.clone()
		}
	case s.forget != nil && x.player.model.guesses:
		s.trial = x.newTrial(x.round - s.round)
	default:
		s.period = x.round - s.round
	}
	return s.period > 0
}

// A trial confirms a guess that an execution comes round but for what is forgotten, by
// playing one lap without that.
type trial[M, S comparable] struct {
	player        *Player[M, S]
	first, config *Config[M]
	rounds, left  int
	failed        bool
}

func (x *execution[M, S]) newTrial(rounds int) *trial[M, S] {
	t := &trial[M, S]{player: NewPlayer(x.player.model), config: x.config.Clone(), rounds: rounds, left: rounds}
	t.forget()
	t.first = t.config.Clone()
	return t
}

func (t *trial[M, S]) forget() {
	for id := range t.config.Agents {
		if a := &t.config.Agents[id]; a.Status == Active {
			a.Memory = t.player.model.forget(a.Memory)
		}
	}
}

func (t *trial[M, S]) play(choice Choice) {
	if t.left--; !t.failed {
		_, err := t.player.Play(t.config, choice)
		t.failed = err != nil
	}
}

func (t *trial[M, S]) isBack() bool {
	t.forget()
	return !t.failed && t.config.Equal(t.first)
}

// repeats makes such a trial of the rounds that follow.
func (x *execution[M, S]) repeats(rounds int) bool {
	t := x.newTrial(rounds)
	for y := x.clone(); t.left > 0 && !t.failed; t.play(y.choice) {
		if _, err := y.advance(); err != nil {
			return false
		}
	}
	return t.isBack()
}

// first returns the earliest rounds that repeat forever, once x has recurred.
func (f *cycleFinder[M, S]) first(x *execution[M, S]) (Span, error) {
	found := &f.exact
	if found.period == 0 {
		found = &f.loose
	}
	behind, ahead := f.origin, f.origin.clone()
	for ahead.round < x.round {
		if ahead.round-behind.round == found.period {
			if ahead.sameFuture(behind, found.forget) && (found.trial == nil || behind.repeats(found.period)) {
				break
			}
			if _, err := behind.advance(); err != nil {
				return Span{}, err
			}
		}
		if _, err := ahead.advance(); err != nil {
			return Span{}, err
		}
	}
	return Span{behind.round + 1, ahead.round}, nil
}

// starved returns the active agents that have no turn in the next so many events.
func (x *execution[M, S]) starved(events int) (ids []int, err error) {
	var acted team
	for y := x.clone(); y.round < x.round+events; {
		round, err := y.advance()
		if err != nil {
			return nil, err
		}
		id, _ := round.Choice.Actor()
		acted |= 1 << id
	}
	for id := range x.config.Agents {
		if x.config.Agents[id].Status == Active && acted>>id&1 == 0 {
			ids = append(ids, id)
		}
	}
	return ids, nil
}

// sameFuture reports whether two executions go on alike forever.
func (x *execution[M, S]) sameFuture(y *execution[M, S], forget func(M) M) bool {
	a, b := x.config, y.config
	alike := a.Equal(b) || forget != nil && a.sameRing(b) &&
		slices.EqualFunc(a.Agents, b.Agents, func(p, q Agent[M]) bool {
			mine, theirs := p.Memory, q.Memory
			p.Memory = theirs
			return p == q && (mine == theirs || forget(mine) == forget(theirs))
		})
	return alike && (x.table == nil || x.table.fold(x.round+1) == y.table.fold(y.round+1))
}
