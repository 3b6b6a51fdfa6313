package impossibility

import (
	"slices"

	"bhcheck/checker"
	"bhcheck/state"
)

// A Gap is why a [Plan] may not defeat every algorithm that it is for.
type Gap string

// The gaps.
const (
	NoRoom      Gap = "no-room"      // the starts are not legal
	Survives    Gap = "survives"     // an agent that is not confined lives through its first move
	SeesAgent   Gap = "sees-agent"   // an agent finds another, or a node on which another has been
	SeesMissing Gap = "sees-missing" // an agent that is not confined finds an edge missing
	TellsApart  Gap = "tells-apart"  // an agent does not see the same in both runs
	RightTwice  Gap = "right-twice"  // a claim is correct in both runs
)

// dictated stands for every algorithm: its agents do as they are told, and note what they
// see. Each also signs the whiteboard of every node that it is on, which shows to whom any
// pebble or writing of its own could be visible.
type dictated struct {
	actions [state.MaxAgents]state.Action
	sights  [state.MaxAgents]sight
}

// A sight is the part of a view that does not follow from the agent's own past.
type sight struct {
	active, cw, ccw bool
	others          int
	signature       state.Mark
}

func signature(id int) state.Mark { return state.Mark(id + 1) }

func (*dictated) Init(int) struct{}          { return struct{}{} }
func (*dictated) Announce(struct{}) struct{} { return struct{}{} }

func (d *dictated) Step(_ struct{}, view *state.View[struct{}]) (struct{}, state.Action) {
	id := view.ID()
	d.sights[id] = sight{true, view.Open(state.Clockwise), view.Open(state.CounterClockwise), view.Others(), view.Whiteboard()}
	action := d.actions[id]
	action.Write, action.Value = true, signature(id)
	return struct{}{}, action
}

func (t Team) model(n int, d *dictated) *state.Model[struct{}, struct{}] {
	return &state.Model[struct{}, struct{}]{
		Algorithm: d, N: n, Agents: t.Agents, Communication: state.Whiteboard, Ring: state.Dynamic, Placement: state.Scattered,
		Assumptions: state.Assumptions{Orientation: t.Orientation},
	}
}

// A lockstep plays the two runs of a plan by the rules of the model, with the same
// actions in both. It assumes nothing about the plan.
type lockstep struct {
	*Profile
	n      int
	agents dictated
	player *state.Player[struct{}, struct{}]
	seen   []configs
}

// configs has a configuration of each run.
type configs [2]*state.Config[struct{}]

// explore fills in the profile from its plan.
func (p *Profile) explore(n int, team Team) error {
	l := &lockstep{Profile: p, n: n}
	model := team.model(n, &l.agents)
	l.player, p.Verdict = state.NewPlayer(model), checker.Incomplete
	var start configs
	for run := range start {
		if start[run], _ = model.Begin(p.scenario(n, run)); start[run] == nil {
			p.Gap = NoRoom
			return nil
		}
	}
	for l.seen = []configs{start}; p.States < len(l.seen) && p.Gap == ""; p.States++ {
		if err := l.expand(l.seen[p.States]); err != nil {
			return err
		}
	}
	if p.Gap == "" {
		p.Verdict = checker.Holds
	}
	return nil
}

// expand tries all that the agents may do in one round.
func (l *lockstep) expand(from configs) error {
	options := make([][]state.Direction, len(l.FirstMoves))
	for id, first := range l.FirstMoves {
		switch options[id] = []state.Direction{state.Stay}; {
		case from[0].Agents[id].Status != state.Active:
			continue
		case id == l.Confined:
			options[id] = directions[:]
		case first != state.Stay:
			options[id] = append(options[id], first)
			continue // it makes no claim before that move
		}
		for distance := range l.n {
			if err := l.claim(from, id, distance); err != nil {
				return err
			}
		}
	}
	for _, moves := range product(options) {
		if err := l.move(from, moves); err != nil {
			return err
		}
	}
	return nil
}

// claim tries one claim. What the others do in that round cannot make it correct.
func (l *lockstep) claim(from configs, id, distance int) error {
	clear(l.agents.actions[:])
	l.agents.actions[id] = state.Action{Terminate: true, Claim: distance}
	correct := true
	for run, c := range from {
		round, err := l.play(c, run)
		if err != nil {
			return err
		}
		correct = correct && c.Solved
		round.Undo(c)
	}
	if correct {
		l.found(RightTwice)
	} else {
		l.Losses.BlindClaim++
	}
	return nil
}

// move tries a round in which nobody claims.
func (l *lockstep) move(from configs, moves []state.Direction) error {
	for id, move := range moves {
		l.agents.actions[id] = state.Action{Move: move}
	}
	to := configs{from[0].Clone(), from[1].Clone()}
	var sights [2][state.MaxAgents]sight
	for run, c := range to {
		if _, err := l.play(c, run); err != nil {
			return err
		}
		sights[run] = l.agents.sights
		for id, move := range moves {
			switch s, free := sights[run][id], id != l.Confined; {
			case s.others > 0 || s.signature != 0 && s.signature != signature(id):
				l.found(SeesAgent)
			case free && s.active && (!s.cw || !s.ccw):
				l.found(SeesMissing)
			case free && move != state.Stay && c.Agents[id].Status == state.Active:
				l.found(Survives)
			}
		}
	}
	switch {
	case sights[0] != sights[1]:
		l.found(TellsApart)
	case to[0].Count(state.Active) == 0:
		l.Losses.AllDead++
	default:
		l.Losses.Endless++
		if !slices.ContainsFunc(l.seen, func(old configs) bool { return old[0].Equal(to[0]) && old[1].Equal(to[1]) }) {
			l.seen = append(l.seen, to)
		}
	}
	return nil
}

func (l *lockstep) play(c *state.Config[struct{}], run int) (*state.Round[struct{}], error) {
	clear(l.agents.sights[:])
	choice, _ := confine[struct{}](&l.Plan, run)(c)
	return l.player.Play(c, choice)
}

// found notes a gap, if it is the first.
func (l *lockstep) found(gap Gap) {
	if l.Gap == "" {
		l.Gap = gap
	}
}
