package state

// Openings appends the choices that the adversary has in c before the agents decide, in
// the order of [Player.Branches], and plays none. Winners, and the waking of a dormant
// hole, may be added to each.
func (p *Player[M, S]) Openings(choices []Choice, c *Config[M]) []Choice {
	return append(choices, p.openings(choices[len(choices):], c)...)
}

// Hold makes one choice in a range of rounds, which must be later than all that the
// schedule names. An edge takes the same time and room however long it is held.
func (s *Schedule) Hold(choice Choice, rounds Span) {
	if choice == (Choice{Missing: choice.Missing}) {
		if s.add(rounds.From, choice); choice.Missing != NoEdge {
			s.Missing[len(s.Missing)-1].To = rounds.To
		}
		return
	}
	for round := rounds.From; round <= rounds.To; round++ {
		s.add(round, choice)
	}
}
