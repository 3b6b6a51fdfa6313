package script

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"bhcheck/internal/input"
	"bhcheck/state"
)

// An allowance is what one call may use. It counts work and not time or heap, so a
// call that exceeds it does so again when its run is replayed.
type allowance struct {
	laps  uint64 // of loops, and calls of functions
	items int    // of collections, and bytes of strings
}

var (
	roundAllowance = allowance{laps: 100_000, items: 1 << 18}
	setupAllowance = allowance{laps: 1_000_000, items: 1 << 21}
)

// stepsPerLap is what the interpreter counts for a lap of an empty loop. It promises
// no particular cost, so we measure it.
var stepsPerLap = func() uint64 {
	steps := func(laps int) uint64 {
		var thread starlark.Thread
		_, _ = starlark.ExecFileOptions(dialect, &thread, "", fmt.Sprintf("for _ in range(%d): pass", laps), nil) // it is valid
		return thread.ExecutionSteps()
	}
	return steps(2) - steps(1)
}()

// A call is one run of a script's top level, or of one of its functions.
type call struct {
	thread  starlark.Thread
	limit   allowance
	pending []starlark.Value // a buffer
	activity
}

// An activity is the part of a call that starts afresh each time.
type activity struct {
	instance *Instance
	items    int // used so far

	supervised bool          // it counts as running
	stopped    *StoppedError // why it was cancelled, if not for want of laps

	source   func(question) string
	readings []reading
	vague    bool // the last of them has no answer

	declaring bool // it runs the top level
	acting    bool // it runs step
	decided   bool
	action    state.Action
	place     starlark.CallFrame

	watched bool              // loops has been set
	loops   []syntax.Position // that a program is stuck in, outermost first
}

const callKey = "call"

var calls = sync.Pool{New: func() any {
	c := new(call)
	c.thread.SetLocal(callKey, c)
	c.thread.OnMaxSteps = func(*starlark.Thread) { c.poll() }
	c.thread.Print = func(thread *starlark.Thread, text string) {
		if !c.instance.silent {
			fmt.Fprintf(os.Stderr, "%s: %s\n", callSite(thread.CallStack()), text)
		}
	}
	return c
}}

// endless is the reason with which a call that has used all its laps is cancelled.
const endless = "out of laps"

// begin returns a call whose questions source answers. It must be ended.
func (in *Instance) begin(limit allowance, source func(question) string) *call {
	c := calls.Get().(*call)
	c.limit, c.instance, c.source = limit, in, source
	c.thread.Steps = 0
	c.thread.SetMaxExecutionSteps(1)
	c.thread.Uncancel()
	if c.supervised = in.supervisor.overdue.Load() == nil; c.supervised {
		in.supervisor.running.Add(1)
	}
	return c
}

// poll cancels a call that is overdue or out of laps, or else lets it take a few more steps.
func (c *call) poll() {
	steps, last := uint64(32), c.limit.laps*stepsPerLap
	if stopped := c.instance.supervisor.overdue.Load(); stopped != nil {
		c.stopped = stopped
		c.instance.void(stopped)
		c.thread.Cancel(stopped.Error())
	} else if c.thread.Steps >= last {
		c.thread.Cancel(endless)
	} else if c.thread.Steps >= last-watchedLaps*stepsPerLap && c.acting && c.instance.script.program.IsSequential() {
		c.watchLoops()
		steps = 1
	}
	c.thread.SetMaxExecutionSteps(min(c.thread.Steps+steps, last))
}

func (c *call) end() {
	if c.supervised {
		c.instance.supervisor.running.Add(-1)
	}
	c.activity = activity{readings: c.readings[:0]}
	calls.Put(c)
}

func callOf(thread *starlark.Thread) *call { return thread.Local(callKey).(*call) }

// invoke calls one of the script's functions. Its error names the place.
func (c *call) invoke(fn *starlark.Function, args ...starlark.Value) (starlark.Value, error) {
	value, err := starlark.Call(&c.thread, fn, args, nil)
	if err != nil {
		return nil, c.explain(err)
	}
	return settled(value), nil
}

// ask returns the answer to a question, and notes that the result depends on it.
func (c *call) ask(q question) string {
	answer, ok := c.known(q)
	if !ok && !c.vague {
		answer = c.source(q)
		c.readings, c.vague = append(c.readings, reading{q, answer}), answer == anyValue && q.topic != askShown
	}
	if c.vague {
		c.thread.Cancel(errVague.Error())
		return "0" // whatever comes of it is void
	}
	return answer
}

// known returns the answer to a question that has been asked.
func (c *call) known(q question) (answer string, ok bool) {
	for i := range c.readings {
		if c.readings[i].question == q {
			return c.readings[i].answer, true
		}
	}
	return "", false
}

// errVague ends a call that needs more than a reduced memory holds.
var errVague = errors.New("it reads what a reduction has left out")

func (c *call) askNumber(q question) int {
	number, _ := strconv.Atoi(c.ask(q)) // the caller knows its question
	return number
}

// An outcome is what a function came to. Failures are cached like values.
type outcome[T any] struct {
	value T
	err   error
}

// A function is one of the script's, with its memo.
type function[T any] struct {
	*starlark.Function
	memo[outcome[T]]
	limit atomic.Int64 // on the memo's bytes
}

// run makes a call that the memo does not have yet, and adds it unless it is stopped.
func (f *function[T]) run(in *Instance, source func(question) string, body func(*call) (T, error)) *outcome[T] {
	c := in.begin(roundAllowance, source)
	defer c.end()
	result := new(outcome[T])
	if result.value, result.err = body(c); c.vague {
		result.err = errVague
	}
	if c.stopped == nil {
		f.add(c.readings, result, f.limit.Load())
	}
	return result
}

// reset empties the memo, and gives it a new limit.
func (f *function[T]) reset(limit int64) {
	f.limit.Store(limit)
	f.clear()
}

// A builtin is a function that scripts can call.
type builtin func(c *call, args arguments) (starlark.Value, error)

// arguments are those of a call of a builtin.
type arguments struct {
	name   string
	args   starlark.Tuple
	kwargs []starlark.Tuple
}

// unpack is [starlark.UnpackArgs], with better advice on a misspelt keyword.
func (a arguments) unpack(pairs ...any) error {
	err := starlark.UnpackArgs(a.name, a.args, a.kwargs, pairs...)
	if err == nil || len(pairs) == 0 {
		return err
	}
	var names []string
	for pair := range slices.Chunk(pairs, 2) {
		names = append(names, strings.TrimRight(pair[0].(string), "?"))
	}
	for _, pair := range a.kwargs {
		if name := string(pair[0].(starlark.String)); !slices.Contains(names, name) {
			return input.Unknown("argument of "+a.name, name, names)
		}
	}
	return err
}

func (fn builtin) named(name string) *starlark.Builtin {
	return starlark.NewBuiltin(name, func(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, kwargs []starlark.Tuple) (starlark.Value, error) {
		return fn(callOf(thread), arguments{name, args, kwargs})
	})
}

// opaque gives an object of ours the methods of a value that it has no use for.
type opaque struct{}

func (opaque) Freeze()               {}
func (opaque) Truth() starlark.Bool  { return starlark.True }
func (opaque) Hash() (uint32, error) { return 0, errors.New("this value cannot be a key") }
