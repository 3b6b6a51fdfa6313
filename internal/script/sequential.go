package script

import (
	"errors"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"bhcheck/internal/script/program"
)

// entry returns the name of the function that says what agents do.
func (s *Script) entry() string {
	if s.program.IsSequential() {
		return "program"
	}
	return "step"
}

// IsSequential reports whether the script is a program, whose traces name lines.
func (a algorithm) IsSequential() bool { return a.script.program.IsSequential() }

// addHiddenFields gives the memory the place and variables of a program, and the clock.
func (in *Instance) addHiddenFields() error {
	for name, value := range in.script.program.Fields() {
		if in.script.program.IsReason(name) {
			in.reasons |= 1 << len(in.fields)
		}
		if err := in.addField(name, value); err != nil {
			return err
		}
	}
	if len(in.fields) > maxFields {
		return in.script.errorAt(in.step.Position(), "%d memory fields and variables last from round to round: the limit is %d", len(in.fields), maxFields)
	}
	return nil
}

// declaredFields returns those that a script can name.
func (in *Instance) declaredFields() []string {
	return slices.DeleteFunc(slices.Clone(in.fields), program.IsHidden)
}

// requireRounds fails if the script reads a clock that its model lacks. A flag may have
// changed that model, so each step asks.
func (in *Instance) requireRounds() error {
	if p := in.script.program; p != nil && p.Clock.IsValid() && in.Model.Events() {
		return in.script.errorAt(p.Clock, "reads view.round, and the %s scheduler has no rounds; count the agent's own steps in a variable", in.Model.Scheduler)
	}
	return nil
}

// roundabout is view.round in a script that has been given no clock.
func roundabout(*record) (starlark.Value, error) {
	return nil, errors.New("reads round from the view in a roundabout way; write view.round")
}

// watchedLaps is for how many laps, before its last, a call notes the loops that it is in.
const watchedLaps = 2000

// watchLoops narrows down the loops that the call has not left since it was first asked.
func (c *call) watchLoops() {
	var loops []syntax.Position
	for _, frame := range ownFrames(c.thread.CallStack()) {
		loops = append(loops, c.instance.script.source.loopsAround(frame.Pos)...)
	}
	if c.watched {
		loops = slices.DeleteFunc(loops, func(at syntax.Position) bool { return !slices.Contains(c.loops, at) })
	}
	c.watched, c.loops = true, loops
}

// endlessLoop returns the error of a program that has used all its laps, or nil.
func (c *call) endlessLoop() error {
	if len(c.loops) == 0 {
		return nil
	}
	return c.instance.script.errorAt(c.loops[len(c.loops)-1],
		"this loop has run for %d laps within one round; to wait for the next round, call stay() in it", c.limit.laps)
}
