package catalog

import (
	"cmp"
	"errors"
	"fmt"

	"bhcheck/internal/formula"
	"bhcheck/properties"
	"bhcheck/state"
)

// adopt puts a user's settings in force, unless they contradict the model or each other.
func (s *subject[M, S]) adopt(o origin, told int, maxRounds, maxMoves properties.Bound) error {
	m := s.model
	o.settings.Overrides = m.Override(o.settings.Overrides)
	s.origin, m.ToldN, m.Ring = o, told, cmp.Or(o.settings.Ring, m.Ring)
	if m.Events() {
		s.spec.MaxRounds = properties.Bound{} // it was declared for the other scheduler
	}
	s.spec.MaxRounds = cmp.Or(maxRounds, s.spec.MaxRounds)
	s.spec.MaxMoves = cmp.Or(maxMoves, s.spec.MaxMoves)
	return cmp.Or(s.fitsScheduler(), s.keepsNUnknown(), m.Validate())
}

// NoRounds returns the error for something that is asked of rounds under a scheduler of
// events, and names what serves for moves.
func NoRounds(scheduler state.Scheduler, asked, instead string) error {
	return fmt.Errorf("%s needs the %s scheduler, and the scheduler is %s, which has no rounds; use %s",
		asked, state.Synchronous, scheduler, instead)
}

func (s *subject[M, S]) fitsScheduler() error {
	clash := fmt.Sprintf("the %s scheduler needs a static ring, and the ring is dynamic; ", s.model.Scheduler)
	switch {
	case !s.model.Events():
		return nil
	case s.settings.Ring == state.Dynamic:
		return errors.New(clash + "use --ring static or --scheduler synchronous")
	case s.model.Ring == state.Dynamic:
		return errors.New(clash + "add --ring static")
	case s.settings.MaxRounds != "":
		return NoRounds(s.model.Scheduler, "--max-rounds", "--max-moves")
	default:
		return nil
	}
}

// keepsNUnknown refuses the settings through which agents would learn of n.
func (s *subject[M, S]) keepsNUnknown() error {
	if !s.model.UnknownN {
		return nil
	} else if s.settings.ToldN != "" {
		return fmt.Errorf("--told-n tells the agents a size, and %s declares knows_n = False", s.algorithm.Name)
	}
	for _, p := range s.algorithm.Params {
		if text := s.settings.Params[p.Name]; p.Choices == nil && formula.MentionsN(text, s.model.N) {
			return fmt.Errorf("--set %s=%.60s depends on n, and %s declares knows_n = False", p.Name, text, s.algorithm.Name)
		}
	}
	return nil
}
