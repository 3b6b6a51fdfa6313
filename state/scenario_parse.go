package state

import (
	"fmt"
	"strings"

	"bhcheck/internal/input"
)

// ParseScenario reads a scenario file, in UTF-8 or UTF-16 and in any letter case.
// It rejects what is wrong for every algorithm; [Model.Run] checks the rest.
func ParseScenario(data []byte) (*Scenario, error) {
	text, err := input.Decode(data)
	if err != nil {
		return nil, err
	}
	s := new(Scenario)
	r := input.NewJSONReader(text)
	r.Object(
		[]string{"n", "black_hole", "starts"},
		[]string{
			"format", "algorithm", "digest", "params", "ring", "told_n", "missing", "winners", "loop",
			"orientation", "scheduler", "hole", "success", "flipped", "turns", "wake",
			"max_rounds", "max_moves", "property", "repeatable",
		},
		func(field string) { s.readField(r, field) })
	if err := r.Close(); err != nil {
		return nil, err
	}
	if err := checkSize(s.N); err != nil {
		return nil, err
	}
	if err := checkNodes(s.N, s.BlackHole, s.Starts); err != nil {
		return nil, err
	}
	if err := checkFlipped(s.Flipped, len(s.Starts)); err != nil {
		return nil, err
	}
	if _, err := s.compile(s.N, len(s.Starts), false); err != nil {
		return nil, err
	}
	return s, nil
}

// ParseRing reads the name of a kind of ring, in any letter case.
func ParseRing(name string) (Ring, error) {
	return input.Match("ring", name, []Ring{Dynamic, Static})
}

const agentList = "agents by identifier, such as [0, 2]"

func (s *Scenario) readField(r *input.JSONReader, field string) {
	switch field {
	case "format":
		if format := r.Int(); format < 1 || format > scenarioFormat {
			r.Fail(fmt.Errorf("the scenario has format %d, and this version of bhcheck reads formats 1 to %d", format, scenarioFormat))
		}
	case "algorithm":
		s.Algorithm = strings.TrimSpace(r.Text())
	case "digest":
		s.Digest = strings.TrimSpace(r.Text())
	case "params":
		s.Params = make(map[string]string)
		r.Map(func(name string) { s.Params[name] = r.Text() })
	case "ring":
		var err error
		if s.Ring, err = ParseRing(r.Text()); err != nil {
			r.Fail(err)
		}
	case "told_n":
		s.ToldN = r.Int()
		if err := checkSize(s.ToldN); err != nil {
			r.Fail(err)
		}
	case "max_rounds":
		s.MaxRounds = strings.TrimSpace(r.Text())
	case "max_moves":
		s.MaxMoves = strings.TrimSpace(r.Text())
	case "property":
		s.Property = strings.TrimSpace(r.Text())
	case "repeatable":
		s.Repeatable = readLoop(r)
	case "n":
		s.N = r.Int()
	case "black_hole":
		s.BlackHole = r.Int()
	case "starts":
		s.Starts = r.Ints("nodes, one for each agent, such as [1, 3, 5]")
	case "missing":
		r.Array(func() { s.Missing = append(s.Missing, readAbsence(r)) })
	case "winners":
		r.Array(func() { s.Winners = append(s.Winners, readWin(r)) })
	case "loop":
		s.Loop = readLoop(r)
	case "flipped":
		s.Flipped = r.Ints(agentList)
	case "turns":
		s.Turns = r.Ints(agentList)
	case "wake":
		if s.Wake = r.Int(); s.Wake < 1 {
			r.Fail(fmt.Errorf("the hole wakes in round %d, and rounds start at 1", s.Wake))
		}
	default:
		if err := s.Overrides.Set(field, r.Text()); err != nil {
			r.Fail(err)
		}
	}
}

func readAbsence(r *input.JSONReader) Absence {
	a := Absence{To: Forever}
	r.Object([]string{"edge", "from"}, []string{"to"}, func(field string) {
		switch field {
		case "edge":
			a.Edge, a.line = r.Int(), r.Line()
		case "from":
			a.From = r.Int()
		case "to":
			a.To = r.Int()
		}
	})
	return a
}

func readWin(r *input.JSONReader) Win {
	var w Win
	r.Object([]string{"round", "agents"}, nil, func(field string) {
		if field == "round" {
			w.Round = r.Int()
		} else {
			w.Agents = r.Ints(agentList)
		}
	})
	return w
}

func readLoop(r *input.JSONReader) Span {
	var loop Span
	r.Object([]string{"from", "to"}, nil, func(field string) {
		if field == "from" {
			loop.From = r.Int()
		} else {
			loop.To = r.Int()
		}
	})
	if loop.From < 1 {
		r.Fail(fmt.Errorf("the loop starts in round %d, and rounds start at 1", loop.From))
	}
	return loop
}
