package checker_test

import (
	"fmt"
	"slices"
	"testing"

	"bhcheck/checker"
	"bhcheck/properties"
	"bhcheck/state"
)

// The truth about a model, by the plain explorer.
type truth struct {
	shortest      map[string]int // the first round that violates safety or an invariant
	terminates    bool
	rounds, moves int
	unbounded     bool
	reached       map[string]bool
	applied       map[string]bool // the invariants that some round concerns
}

// plainExplorer shares only the rules of a round with the checker. It keeps whole
// configurations in a map, and tries every position of the black hole, every frame, every
// edge, every set of winners, every turn and every moment of waking.
type plainExplorer[M, S comparable] struct {
	truth
	model   *state.Model[M, S]
	spec    *properties.Spec[M]
	agents  map[state.Agent[M]]int32
	numbers map[plainKey]int
	nodes   []plainNode[M]
	stack   []int
	visits  int
}

type plainKey struct {
	blackHole                int
	agents                   [state.AgentLimit]int32
	marks                    [8]state.Mark
	flippedMarks             [8]bool
	solved, located, dormant bool
}

type plainNode[M comparable] struct {
	config        *state.Config[M]
	depth         int
	next          []plainEdge
	origin        bool // costs count from here
	rounds, moves int
	number, low   int // as in Tarjan's algorithm
	closed        bool
}

type plainEdge struct{ target, moves, actor int }

func explorePlainly[M, S comparable](t *testing.T, model *state.Model[M, S], spec *properties.Spec[M]) truth {
	t.Helper()
	e := &plainExplorer[M, S]{model: model, spec: spec, agents: make(map[state.Agent[M]]int32), numbers: make(map[plainKey]int)}
	e.truth = truth{shortest: make(map[string]int), reached: make(map[string]bool), applied: make(map[string]bool), terminates: true}
	for blackHole := range model.N {
		e.place(blackHole, nil)
	}
	player := state.NewPlayer(model)
	for i := 0; i < len(e.nodes); i++ { //nolint:intrange // the loop adds nodes
		for _, choice := range e.choices(e.nodes[i].config) {
			if err := e.expand(player, i, choice); err != nil {
				t.Fatal(err)
			}
		}
	}
	for i := range e.nodes {
		if node := &e.nodes[i]; node.origin {
			e.value(i)
			e.rounds, e.moves = max(e.rounds, node.rounds), max(e.moves, node.moves)
		}
	}
	if e.unbounded {
		e.moves = 0
	}
	return e.truth
}

// choices returns all but the winners.
func (e *plainExplorer[M, S]) choices(c *state.Config[M]) (choices []state.Choice) {
	for id := 0; id < e.model.Agents && e.model.Events(); id++ {
		choices = append(choices, state.TurnOf(id))
	}
	if choices == nil {
		choices = append(choices, state.Choice{Missing: state.NoEdge})
	}
	for edge := 0; edge < e.model.N && e.model.Ring == state.Dynamic; edge++ {
		choices = append(choices, state.Choice{Missing: edge})
	}
	for _, choice := range choices {
		if choice.Wake = true; c.Dormant {
			choices = append(choices, choice)
		}
	}
	return choices
}

func (e *plainExplorer[M, S]) expand(player *state.Player[M, S], i int, choice state.Choice) error {
	for winners, contested := 0, true; contested && winners < 1<<e.model.Agents; winners++ {
		after := e.nodes[i].config.Clone()
		choice.Winners, choice.MoreWinners = state.AgentSet(winners), state.AgentSet(winners>>8)
		round, err := player.Play(after, choice)
		if err != nil {
			return err
		}
		contested = slices.ContainsFunc(round.Turns, func(t state.Turn[M]) bool { return t.Lost })
		e.judge(round, after, e.nodes[i].depth+1)
		actor, _ := round.Choice.Actor()
		edge := plainEdge{e.add(after, e.nodes[i].depth+1, choice.Wake), round.Moves(), actor}
		if !slices.Contains(e.nodes[i].next, edge) {
			e.nodes[i].next = append(e.nodes[i].next, edge)
		}
	}
	return nil
}

func (e *plainExplorer[M, S]) place(blackHole int, starts []int) {
	if len(starts) < e.model.Agents {
		for node := range e.model.N {
			// Many agents start on one node, but for those that are dead already.
			if e.model.Agents <= state.MaxAgents || len(starts) == 0 || node == starts[0] || node == blackHole {
				e.place(blackHole, append(starts, node))
			}
		}
		return
	}
	for frames := 0; frames == 0 || e.model.Orientation == state.Unoriented && frames < 1<<len(starts); frames++ {
		scenario := &state.Scenario{BlackHole: blackHole, Starts: starts}
		for id := range starts {
			if frames>>id&1 != 0 {
				scenario.Flipped = append(scenario.Flipped, id)
			}
		}
		config, err := e.model.Begin(scenario)
		if err != nil {
			return
		}
		if len(flippedIn(config)) == len(scenario.Flipped) {
			e.add(config, 0, !config.Dormant)
		}
	}
}

func flippedIn[M comparable](c *state.Config[M]) (ids []int) {
	for id, agent := range c.Agents {
		if agent.Flipped {
			ids = append(ids, id)
		}
	}
	return ids
}

func (e *plainExplorer[M, S]) add(c *state.Config[M], depth int, origin bool) int {
	key := plainKey{blackHole: c.BlackHole, solved: c.Solved, located: c.Located, dormant: c.Dormant}
	for id, agent := range c.Agents {
		if _, known := e.agents[agent]; !known {
			e.agents[agent] = int32(len(e.agents))
		}
		key.agents[id] = e.agents[agent]
	}
	copy(key.marks[:len(c.Marks)], c.Marks)
	copy(key.flippedMarks[:], c.FlippedMarks)
	number, known := e.numbers[key]
	if !known {
		number, e.numbers[key] = len(e.nodes), len(e.nodes)
		e.nodes = append(e.nodes, plainNode[M]{config: c, depth: depth})
	}
	e.nodes[number].origin = e.nodes[number].origin || origin
	return number
}

func (e *plainExplorer[M, S]) judge(round *state.Round[M], after *state.Config[M], number int) {
	violate := func(name string) {
		if e.shortest[name] == 0 {
			e.shortest[name] = number
		}
	}
	for _, turn := range round.Turns {
		if turn.Action.Terminate && turn.Target != after.BlackHole {
			violate(properties.Safety)
		}
	}
	for _, invariant := range e.spec.Invariants {
		if slices.ContainsFunc(round.Turns, func(t state.Turn[M]) bool { return invariant.When(t.Act) }) {
			e.applied[invariant.Name] = true
		}
		if invariant.Broken(round, after) != nil {
			violate(invariant.Name)
		}
	}
	for _, goal := range e.spec.Goals {
		e.reached[goal.Name] = e.reached[goal.Name] || goal.Reached(round, after)
	}
}

// value finds the strongly connected components, and the longest paths from each.
func (e *plainExplorer[M, S]) value(i int) {
	node := &e.nodes[i]
	if node.closed = node.closed || node.config.Solved; node.closed || node.number != 0 {
		return
	}
	e.visits++
	first := len(e.stack)
	node.number, node.low, e.stack = e.visits, e.visits, append(e.stack, i)
	for _, edge := range node.next {
		if e.value(edge.target); !e.nodes[edge.target].closed {
			node.low = min(node.low, e.nodes[edge.target].low)
		}
	}
	if node.low == node.number {
		e.close(e.stack[first:])
		e.stack = e.stack[:first]
	}
}

// close values a component. A dead end is a state that leads to itself.
func (e *plainExplorer[M, S]) close(component []int) {
	rounds, moves, acts := 0, 0, make(map[int]bool)
	for _, i := range component {
		for _, edge := range e.nodes[i].next {
			if target := &e.nodes[edge.target]; target.closed {
				rounds, moves = max(rounds, 1+target.rounds), max(moves, edge.moves+target.moves)
			} else {
				acts[edge.actor], e.unbounded = true, e.unbounded || edge.moves > 0
			}
		}
	}
	fair := len(acts) > 0
	if e.model.Events() {
		rounds, fair = 0, fair && len(acts) >= e.nodes[component[0]].config.Count(state.Active)
	}
	e.terminates = e.terminates && !fair
	for _, i := range component {
		e.nodes[i].rounds, e.nodes[i].moves, e.nodes[i].closed = rounds, moves, true
	}
}

// agree checks each property by itself, with and without reductions, against the
// plain explorer, and returns what that found.
func agree[M, S comparable](t *testing.T, model *state.Model[M, S], spec *properties.Spec[M]) truth {
	t.Helper()
	want := explorePlainly(t, model, spec)
	for _, name := range spec.Names() {
		if name == properties.RoundBound && model.Events() {
			continue
		}
		for _, noReduce := range []bool{false, true} {
			result := check(t, model, spec, checker.Options{Properties: []string{name}, NoReduce: noReduce})
			if complaint := want.dispute(name, spec.MaxRounds, spec.MaxMoves, result); complaint != "" {
				t.Errorf("%s, NoReduce=%v: %s", name, noReduce, complaint)
			}
		}
	}
	reduced := check(t, model, spec, checker.Options{})
	unreduced := check(t, model, spec, checker.Options{NoReduce: true})
	if !slices.EqualFunc(reduced.Properties, unreduced.Properties, func(a, b checker.PropertyResult) bool { return a.Verdict == b.Verdict }) {
		t.Errorf("verdicts are %v, and %v with NoReduce", reduced.Properties, unreduced.Properties)
	}
	return want
}

// dispute says how the check of one property differs from the truth.
func (want *truth) dispute(name string, maxRounds, maxMoves properties.Bound, got *checker.Result) string {
	holds, costly := map[string]bool{
		properties.Termination: want.terminates,
		properties.RoundBound:  want.terminates && maxRounds.Allows(want.rounds),
		properties.MoveBound:   want.terminates && maxMoves.Allows(want.moves) && (!want.unbounded || maxMoves == properties.Bound{}),
	}[name]
	if !costly {
		holds = want.shortest[name] == 0
	}
	switch {
	case got.Verdict != map[bool]checker.Verdict{true: checker.Holds, false: checker.Violated}[holds]:
		return fmt.Sprintf("verdict %s, but holds=%v", got.Verdict, holds)
	case !holds && !costly && got.Counterexample().Round != want.shortest[name]:
		return fmt.Sprintf("a counterexample of %d rounds, want %d", got.Counterexample().Round, want.shortest[name])
	case got.Properties[0].NeverApplied != (holds && !costly && name != properties.Safety && !want.applied[name]):
		return fmt.Sprintf("NeverApplied is %v", got.Properties[0].NeverApplied)
	case holds && (got.Worst != nil) != want.terminates:
		return fmt.Sprintf("worst case %v, but terminates=%v", got.Worst, want.terminates)
	case got.Worst != nil && (got.Worst.Rounds != want.rounds || got.Worst.Moves != want.moves):
		return fmt.Sprintf("worst case %d and %d, want %d and %d", got.Worst.Rounds, got.Worst.Moves, want.rounds, want.moves)
	case got.Worst != nil && (got.Worst.Unbounded != nil) != want.unbounded:
		return fmt.Sprintf("worst case %v, but unbounded=%v", got.Worst, want.unbounded)
	case holds && len(got.Coverage) != len(want.reached):
		return fmt.Sprintf("coverage %v, want %v", got.Coverage, want.reached)
	}
	for _, goal := range got.Coverage {
		if goal.Reached != want.reached[goal.Name] {
			return fmt.Sprintf("coverage %v, want the opposite", goal)
		}
	}
	return ""
}

func check[M, S comparable](t *testing.T, model *state.Model[M, S], spec *properties.Spec[M], options checker.Options) *checker.Result {
	t.Helper()
	result, err := checker.Check(t.Context(), model, spec, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}
