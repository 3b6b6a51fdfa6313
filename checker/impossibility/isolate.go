package impossibility

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"bhcheck/state"
)

// A Derivation is what the proof makes of one algorithm.
type Derivation struct {
	// Walks are the agents' isolated walks by identifier, as far as the proof
	// follows them: the first mover's through the opening, and the others' through
	// round Rounds.
	Walks  [agents]Walk
	Rounds int

	// Case is empty if the walks have not settled it at the limit on rounds.
	Case Case

	// Agent is the one that claims or runs, in the cases that have one.
	Agent int

	// Slice is 0 if there is no opening. Otherwise FirstMover moves in OpeningRound.
	Slice, FirstMover, OpeningRound int
}

// A follower plays the three agents of an algorithm on rings of their own, which
// have no black hole.
type follower[M, S comparable] struct {
	Derivation
	player *state.Player[M, S]
	config *state.Config[M]

	board     board
	others    [2]int // the identifiers of the second and the third agent
	footprint footprint
}

// A moment determines all that a follower will see from then on.
type moment[M comparable] struct {
	agents [agents]state.Agent[M]
	at     [2]int
}

// follow derives the isolated walks until they settle the proof's case.
func follow[M, S comparable](ctx context.Context, model *state.Model[M, S], maxRounds int) (*follower[M, S], error) {
	config, err := model.Place(0, unmoved()[0][:])
	if err != nil {
		return nil, err
	}
	config.BlackHole = -1
	f := &follower[M, S]{player: state.NewPlayer(model), config: config, board: board{n: model.N}, footprint: origin()}

	// Brent's method finds a repetition in constant memory.
	snapshot := f.moment()
	for f.Case == "" && f.Rounds < maxRounds && ctx.Err() == nil {
		if err := f.advance(); err != nil {
			return nil, err
		}
		switch now := f.moment(); {
		case f.Case != "":
		case now == snapshot && f.Slice == 0:
			f.Case = NobodyMoves
		case now == snapshot:
			f.Case = Confined
		case f.Rounds&(f.Rounds-1) == 0:
			snapshot = now
		}
	}
	return f, nil
}

func (f *follower[M, S]) moment() moment[M] {
	return moment[M]{[agents]state.Agent[M](f.config.Agents), f.footprint.at}
}

// advance plays one round, and sets Case if that settles it.
func (f *follower[M, S]) advance() error {
	round, err := f.player.Play(f.config, state.Choice{Missing: state.NoEdge})
	if f.Rounds++; err != nil {
		return aloneError(f.Rounds, err)
	}
	var moves [agents]state.Direction
	claimant := -1
	for _, t := range slices.Backward(round.Turns) {
		if t.Action.Terminate {
			claimant, f.Walks[t.ID].Claim = t.ID, new(state.Wrap(t.Action.Claim, f.board.n))
			continue
		}
		moves[t.ID] = t.Action.Move
		f.Walks[t.ID].add(t.Action.Move)
		f.config.Agents[t.ID].Node = t.Node // so that it never meets another
	}
	switch {
	case claimant >= 0 && f.Slice == 0:
		f.Case, f.Agent = EarlyClaim, claimant
	case claimant >= 0:
		f.Case, f.Agent = NearbyClaim, claimant
	case f.Slice != 0:
		f.track(moves)
	case moves != [agents]state.Direction{}:
		f.open(moves)
	}
	return nil
}

// aloneError rewords a broken rule for a run whose nodes mean nothing.
func aloneError(round int, err error) error {
	if broken, ok := errors.AsType[*state.RuleError](err); ok {
		return fmt.Errorf("round %d: agent %d, alone so far and with memory %s, %w", round, broken.Agent, broken.Memory, broken.Err)
	}
	return err
}

// open takes the moves of the opening, and kills the first mover.
func (f *follower[M, S]) open(moves [agents]state.Direction) {
	first := slices.IndexFunc(moves[:], func(move state.Direction) bool { return move != state.Stay })
	f.others = [2]int(slices.Delete([]int{0, 1, 2}, first, first+1))
	f.board.Opening = Opening{moves[first], [2]state.Direction{moves[f.others[0]], moves[f.others[1]]}}
	f.Slice, f.FirstMover, f.OpeningRound = slices.Index(openings(), f.board.Opening)+1, first, f.Rounds
	f.config.Agents[first] = state.Agent[M]{Status: state.Dead}
}

// track takes the moves of a later round. The paper looks one round further, to give
// a claim precedence over a runner; either construction works there.
func (f *follower[M, S]) track(moves [agents]state.Direction) {
	f.footprint = f.footprint.after([2]state.Direction{moves[f.others[0]], moves[f.others[1]]})
	for x, id := range f.others {
		if f.footprint.far(x) {
			f.Case, f.Agent = Runner, id
			return
		}
	}
}

// placements returns those that the proof builds, by identifier. It promises that
// one of them fails. There are none if the case is open or the ring is too small.
func (f *follower[M, S]) placements() []placement {
	var built []placement
	switch x := slices.Index(f.others[:], f.Agent); f.Case {
	case NobodyMoves, EarlyClaim:
		return unmoved()
	case Confined:
		built = f.board.confined(f.footprint)
	case NearbyClaim:
		built = f.board.nearbyClaim(f.footprint, x)
	case Runner:
		built = f.board.runner(f.footprint, x)
	}
	for i, p := range built {
		built[i][f.FirstMover], built[i][f.others[0]], built[i][f.others[1]] = p[0], p[1], p[2]
	}
	return built
}
