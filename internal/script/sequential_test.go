package script_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"
	"go.starlark.net/syntax"

	"bhcheck/internal/script"
	"bhcheck/state"
)

// An author writes a random program. A function calls only those before it.
type author struct {
	*rand.Rand
	strings.Builder
	functions int
}

func (a *author) pick(options ...string) string { return options[a.IntN(len(options))] }

func (a *author) fill(form string, depth int) string {
	for strings.Contains(form, "@") {
		form = strings.Replace(form, "@", a.number(a.IntN(depth+1)), 1)
	}
	return strings.ReplaceAll(form, "FN", fmt.Sprint("f", a.IntN(a.functions)))
}

func (a *author) number(depth int) string {
	if depth == 0 {
		return a.pick("x", "y", "x", "me.a", "me.b", "0", "1", "2", "view.others", "view.round", "view.pebbles", "int(view.open(CW))",
			"getattr(view, 'others', 5)",
			"int(move(CW))", "int(move(CCW, 'back'))", "seen(view)", "bump(me)", "note(me, view)", "len([p for p in range(x % 2) if view.others])")
	}
	return a.fill(a.pick("(@ + @)", "(@ - @)", "(@ % 3)", "(-@)", "(@ and @)", "(@ or @)", "int(not @)", "(@ if @ else @)", "int(@ < @)",
		"min(@, @)", "(@, @)[@ % 2]", "int(move((CW, CCW)[@ % 2]))", "view.count(@ % 2)", "int(view.open((CW, CCW)[@ % 2]))",
		"FN(me, view, @)", "FN(me, view, @, y = @)", "FN(view = view, x = @, me = me)", "FN(me, view, *(@, @))", "(FN, f0)[@ % 2](me, view, @)",
		"twice(f0, me, view, y = @, x = @)", "(lambda v: v + x)(y)"), depth-1)
}

func (a *author) line(indent int, form string) {
	fmt.Fprintf(a, "%s%s\n", strings.Repeat("    ", indent), a.fill(form, 2))
}

func (a *author) block(indent int, inLoop bool) {
	for range 1 + a.IntN(3) {
		switch kind := a.IntN(6 + 2*indent); {
		case kind == 0 && indent < 4:
			a.line(indent, "if @:")
			a.block(indent+1, inLoop)
			a.line(indent, a.pick("else:", "elif @ > @:"))
			a.block(indent+1, inLoop)
		case kind == 1 && indent < 4:
			a.line(indent, a.pick("while @ % 3:", "while not move(CW):", "while True:"))
			a.line(indent+1, "stay()")
			a.block(indent+1, true)
			a.line(indent+1, "if view.round % 4 == 0: break")
		case kind == 2 && indent < 4:
			a.line(indent, a.pick("for _ in range(@ % 3):", "for y in range(@ % 2, @ % 4):", "for x in range(3, @ % 2, -2):", "for y in [@, @]:",
				"for x, y in ((1, 2), (0, 1)):", "for _, x in view.peers:", "for y in range(2):"))
			a.block(indent+1, true)
		case kind == 3 && inLoop:
			a.line(indent, a.pick("if @: break", "if @: continue"))
		default:
			a.line(indent, a.pick("x = @", "x, y = @ % 5, @ % 5", "y += @ % 3", "me.a = @ % 7", "me.b += @ % 2", "me.a, x = x % 7, @", "@", "stay()",
				"move(CW)", "if @ > 1: return @", "if view.round > 25 and @: claim(@ % 9)", "if view.carried and view.round % 2: drop(); stay()",
				"if view.pebbles: take(); move(CCW)", "if x: z = @; stay(); me.b = z % 3"))
		}
	}
}

func randomProgram(seed uint64) string {
	a := &author{Rand: rand.New(rand.NewPCG(seed, 2)), functions: 1}
	a.WriteString(`algorithm(2, "pebble", "co-located")
memory(a = 0, b = 0)
def message(me): return me.a % 2
def seen(v): return len([id for id, _ in v.peers])
def bump(m):
    m.b += 1
    return m.b % 2
def note(m, v):
    m.a = (m.a + 1) % 7
    m.b += v.others
    return m.a
def twice(f, *args, **keywords):
    return f(*args, **keywords) + f(*args, **keywords)
def f0(me, view, x, y = 1):
    return int(move(CW)) + y
`)
	for last := 1 + a.IntN(3); a.functions <= last; a.functions++ {
		fmt.Fprintf(a, "def f%d(me, view, x, y = 1):\n", a.functions)
		a.block(1, false)
		a.line(1, "return @")
	}
	a.WriteString("def program(me, view):\n    x, y = view.id, 0\n    " + a.pick("while stay() == None:\n", "for _ in range(3):\n"))
	a.block(2, true)
	return a.String()
}

// A routine is the plain meaning of a program: one goroutine that runs the unchanged text,
// and waits for the next round wherever the rules say.
type routine struct {
	me      fields
	view    *state.View[script.Message]
	round   int
	action  state.Action
	acted   bool
	err     error
	ended   bool
	wake    chan bool
	stopped chan struct{}
}

type fields struct {
	starlark.NoneType
	values starlark.StringDict
}

func (f fields) AttrNames() []string                      { return f.values.Keys() }
func (f fields) Attr(name string) (starlark.Value, error) { return f.values[name], nil }
func (f fields) SetField(name string, value starlark.Value) error {
	f.values[name] = value
	return nil
}

// await begins the next round if the agent has acted.
func (r *routine) await() {
	if r.acted {
		if r.stopped <- struct{}{}; !<-r.wake {
			panic(r)
		}
	}
}

func (r *routine) builtin(name string, do func(args starlark.Tuple) starlark.Value) *starlark.Builtin {
	return starlark.NewBuiltin(name, func(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
		r.await()
		return do(args), nil
	})
}

func number(value starlark.Value) int {
	i, _ := starlark.AsInt32(value)
	return i
}

type routineView struct {
	starlark.NoneType
	*routine
}

func (routineView) AttrNames() []string { return nil }

func (r routineView) Attr(name string) (starlark.Value, error) {
	switch name {
	case "open":
		return r.builtin(name, func(a starlark.Tuple) starlark.Value {
			return starlark.Bool(r.view.Open(state.Direction(number(a[0]))))
		}), nil
	case "count":
		return r.builtin(name, func(a starlark.Tuple) starlark.Value {
			return starlark.MakeInt(r.view.Count(script.Message(a[0].String())))
		}), nil
	}
	r.await()
	var peers starlark.Tuple
	for id, message := range r.view.Peers() {
		peers = append(peers, starlark.Tuple{starlark.MakeInt(id), starlark.MakeInt(int(message[0] - '0'))})
	}
	return starlarkstruct.FromStringDict(starlark.None, starlark.StringDict{
		"peers": peers, "id": starlark.MakeInt(r.view.ID()), "others": starlark.MakeInt(len(peers)), "round": starlark.MakeInt(r.round),
		"pebbles": starlark.MakeInt(r.view.Pebbles()), "carried": starlark.MakeInt(r.view.Carried()),
	}).Attr(name)
}

func (r *routine) run(text string) {
	defer func() {
		if cause := recover(); cause != nil && cause != r {
			panic(cause)
		}
		r.ended = true
		close(r.stopped)
	}()
	ignore := starlark.NewBuiltin("", func(*starlark.Thread, *starlark.Builtin, starlark.Tuple, []starlark.Tuple) (starlark.Value, error) {
		return starlark.None, nil
	})
	names := starlark.StringDict{
		"algorithm": ignore, "memory": ignore, "CW": starlark.MakeInt(1), "CCW": starlark.MakeInt(-1),
		"take": r.builtin("take", func(starlark.Tuple) starlark.Value { r.action.Take = true; return starlark.None }),
		"drop": r.builtin("drop", func(starlark.Tuple) starlark.Value { r.action.Drop = true; return starlark.None }),
		"stay": r.builtin("stay", func(starlark.Tuple) starlark.Value { r.acted = true; return starlark.None }),
		"move": r.builtin("move", func(a starlark.Tuple) starlark.Value {
			r.acted, r.action.Move = true, state.Direction(number(a[0]))
			return starlark.Bool(r.view.Open(r.action.Move))
		}),
		"claim": r.builtin("claim", func(a starlark.Tuple) starlark.Value {
			r.action.Terminate, r.action.Claim = true, number(a[0])
			panic(r)
		}),
	}
	thread := new(starlark.Thread)
	globals, err := starlark.ExecFileOptions(&syntax.FileOptions{While: true}, thread, "plain", text, names)
	if r.err = err; err == nil && <-r.wake {
		_, r.err = starlark.Call(thread, globals["program"], starlark.Tuple{r.me, routineView{routine: r}}, nil)
	}
}

// step plays the next round.
func (r *routine) step(view *state.View[script.Message]) state.Action {
	if r.view, r.action, r.acted, r.round = view, (state.Action{}), false, r.round+1; !r.ended {
		r.wake <- true
		<-r.stopped
	}
	return r.action
}

// A comparison plays a program, and each agent's routine beside it.
type comparison struct {
	state.Algorithm[script.Memory, script.Message]
	routines []*routine
	steps    int
	problem  error
}

func (c *comparison) Step(memory script.Memory, view *state.View[script.Message]) (script.Memory, state.Action) {
	r := c.routines[view.ID()]
	want := r.step(view)
	after, got := c.Algorithm.Step(memory, view)
	prefix := fmt.Sprintf("{a=%v, b=%v", r.me.values["a"], r.me.values["b"])
	shown := after.String()
	if got.Why = ""; r.err != nil || got != want || !strings.HasPrefix(shown, prefix+",") && shown != prefix+"}" || strings.Contains(shown, "$") {
		c.problem = fmt.Errorf("in round %d, from %v: got %+v and %v; want %+v, %s} and error %w", r.round, memory, got, after, want, prefix, r.err)
	}
	c.steps++
	return after, got
}

func TestProgramsAgreeWithRoutines(t *testing.T) {
	t.Parallel()
	steps := 0
	for seed := range uint64(300) {
		text := randomProgram(seed)
		in := mustInstance(t, text)
		dice := rand.New(rand.NewPCG(seed, 9))
		for range 3 {
			c := &comparison{Algorithm: in.Model.Algorithm}
			if err := c.play(*in.Model, text, dice); err != nil {
				t.Fatalf("seed %d: %v\n%s", seed, err, text)
			}
			steps += c.steps
		}
	}
	if steps < 30_000 {
		t.Errorf("only %d steps were compared", steps)
	}
}

func (c *comparison) play(m model, text string, dice *rand.Rand) error {
	for range m.Agents {
		r := &routine{
			me:   fields{values: starlark.StringDict{"a": starlark.MakeInt(0), "b": starlark.MakeInt(0)}},
			wake: make(chan bool), stopped: make(chan struct{}),
		}
		c.routines = append(c.routines, r)
		go r.run(text)
		defer close(r.wake)
	}
	m.Algorithm, m.N = c, 100 // so that none dies
	config, err := m.Place(0, slices.Repeat([]int{50}, m.Agents))
	player := state.NewPlayer(&m)
	for round := 0; round < 40 && err == nil && c.problem == nil && config.Count(state.Active) > 0; round++ {
		missing := state.NoEdge
		if a := config.Agents[dice.IntN(m.Agents)]; a.Status == state.Active && dice.IntN(2) == 0 {
			missing = a.Node - dice.IntN(2)
		}
		_, err = player.Play(config, state.Choice{Missing: missing})
	}
	if err != nil {
		return err
	}
	return c.problem
}
