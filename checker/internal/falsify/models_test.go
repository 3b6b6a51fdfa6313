package falsify_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"testing"

	"bhcheck/checker"
	"bhcheck/checker/internal/falsify"
	"bhcheck/internal/script"
	"bhcheck/properties"
	"bhcheck/state"
)

type testModel = state.Model[int, int]

var departures = map[string]func(*testModel){
	"unoriented":   func(m *testModel) { m.Orientation = state.Unoriented },
	"anonymous":    func(m *testModel) { m.Anonymous = true },
	"asynchronous": func(m *testModel) { m.Scheduler, m.Ring = state.Asynchronous, state.Static },
	"fifo":         func(m *testModel) { m.Scheduler, m.Ring = state.FIFO, state.Static },
	"emerging":     func(m *testModel) { m.Hole = state.Emerging },
	"all":          func(m *testModel) { m.Success = state.SuccessOfAll },
	"lost":         func(m *testModel) { m.TellsLosers = true },
}

// randomModel has two agents that start opposite the black hole, where its distance is the
// same in both frames. Each goes through some stages, in which it may stay, write or step out
// and back, and then claims. It decides by a hash of what it sees, and now and then errs.
func randomModel(seed uint64, changes ...func(*testModel)) *testModel {
	const n, stages, out = 6, 3, 8 // out is added to a stage for each edge from the start
	m := &testModel{N: n, Agents: 2, Communication: state.Whiteboard, Ring: state.Dynamic, Placement: state.Given}
	for _, change := range changes {
		change(m)
	}
	m.Algorithm = rule(func(memory int, view *state.View[int]) (int, state.Action) {
		hash := uint64(memory)<<8 | uint64(view.Whiteboard())<<4 | uint64(view.Others())
		for _, seen := range []bool{view.Open(state.Clockwise), view.BoardAligned(), m.TellsLosers && view.Lost()} {
			if hash <<= 1; seen {
				hash++
			}
		}
		switch dice := rand.New(rand.NewPCG(seed, hash)); {
		case memory >= out && view.Open(state.CounterClockwise):
			return memory - out, state.Action{Move: state.CounterClockwise}
		case dice.IntN(16) == 0:
			return memory, state.Action{}
		case memory >= stages && dice.IntN(12) == 0:
			return 0, state.Action{Terminate: true}
		case memory >= stages:
			return 0, state.Action{Terminate: true, Claim: n/2 - memory/out}
		case view.Open(state.Clockwise) && dice.IntN(3) == 0:
			return memory + out + min(dice.IntN(6), 1), state.Action{Move: state.Clockwise}
		default:
			return memory + 1, state.Action{Write: dice.IntN(2) == 0, Value: state.Mark(dice.IntN(3))}
		}
	})
	m.Starts = func(yield func(state.Start[int]) bool) {
		yield(state.Start[int]{Agents: []state.Agent[int]{{Node: n / 2}, {Node: n / 2, Memory: 1}}})
	}
	return m
}

func TestAgreesWithTheCheckerInEveryModel(t *testing.T) {
	spec := new(properties.Spec[int])
	for name, change := range departures {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			kinds := make(map[string]int)
			for seed := range uint64(40) {
				other := departures[[]string{name, "unoriented", "emerging", "all"}[seed%4]]
				model := randomModel(seed, change, other)
				for _, property := range []string{safety, termination} {
					options := checker.Options{Properties: []string{property}, Workers: 1}
					want := must(checker.Check(t.Context(), model, spec, options)).Verdict
					kinds[fmt.Sprint(property, " ", want)]++
					if want == checker.Violated {
						find(t, model, spec, property, 200_000)
					} else if f := must(falsify.New(model, spec, asking(property))).Run(t.Context(), 2000); f != nil {
						t.Errorf("seed %d: %s holds, and it finds %+v", seed, property, f.Violation)
					}
				}
			}
			if len(kinds) < 4 {
				t.Errorf("the models are too alike: %v", kinds)
			}
		})
	}
}

func bundled(name string, n int, numbers map[string]int) *script.Instance {
	path := "../../../internal/catalog/scripts/" + name + ".star"
	return must(must(script.Compile(path, must(os.ReadFile(path)))).At(n, script.Values{Told: n, Numbers: numbers}))
}

func TestFindsNothingInCorrectScripts(t *testing.T) {
	const n = 8
	for name, numbers := range map[string]map[string]int{
		"divide": nil, "ping_pong": nil, "token_walk": nil, "emerging_pairs": nil, "one_each": nil,
		"bounce": {"agents": 4, "turn": 6 * n, "dare": 12 * n, "swap": 15 * n},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			in := bundled(name, n, numbers)
			findsNothing(t, in.Model, in.Spec)
		})
	}
}

func TestFindsFailuresOfScriptsInOtherModels(t *testing.T) {
	const n, effort = 12, 1_000_000
	three := bundled("bounce", n, map[string]int{"agents": 3, "turn": 6 * n, "dare": 12 * n, "swap": 15 * n})
	if f := find(t, three.Model, three.Spec, termination, effort); len(f.Scenario.Missing) > 6 {
		t.Errorf("the scenario is not simple:\n%s", f.Scenario.Encode())
	}

	overtaking := bundled("ping_pong", n, nil)
	overtaking.Model.Scheduler = state.Asynchronous
	want := find(t, overtaking.Model, overtaking.Spec, termination, effort)
	options := falsify.Options{Properties: []string{termination}, Workers: 3}
	got := must(falsify.New(overtaking.Model, overtaking.Spec, options)).Run(t.Context(), effort)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("three workers find %+v, and not %+v", got, want)
	}
}

// opposite starts the agents of a rule opposite the black hole, with their identifiers.
func (r rule) opposite(agents int, assumptions state.Assumptions) *testModel {
	model, start := r.on(state.Static, agents), state.Start[int]{}
	for id := range agents {
		start.Agents = append(start.Agents, state.Agent[int]{Node: model.N / 2, Memory: id})
	}
	model.Placement, model.Assumptions = state.Given, assumptions
	model.Starts = func(yield func(state.Start[int]) bool) { yield(start) }
	return model
}

func TestALoopOfEventsMustBeFair(t *testing.T) {
	const agents = state.AgentLimit
	// All pace between two nodes for ever, but for the last, if that one claims.
	pacers := func(claims bool) rule {
		return func(memory int, _ *state.View[int]) (int, state.Action) {
			if memory == agents-1 && claims {
				return memory, state.Action{Terminate: true, Claim: 4}
			}
			return memory ^ 16, state.Action{Move: state.Direction(1 - memory/16*2)}
		}
	}
	for _, scheduler := range []state.Scheduler{state.Asynchronous, state.FIFO} {
		events := state.Assumptions{Scheduler: scheduler}
		findsNothing(t, pacers(true).opposite(agents, events), new(properties.Spec[int]))

		model := pacers(false).opposite(agents, events)
		failure := find(t, model, new(properties.Spec[int]), termination, 200_000)
		if result := must(model.Run(t.Context(), failure.Scenario, nil)); result.Outcome != state.NeverSolved {
			t.Errorf("%s: the run is %s", scheduler, result.Outcome)
		}
	}
}

func TestNoClaimIsOwedWhileTheHoleSleeps(t *testing.T) {
	idle := rule(func(memory int, _ *state.View[int]) (int, state.Action) { return memory, state.Action{} })
	model := idle.opposite(2, state.Assumptions{Hole: state.Emerging})
	if failure := find(t, model, new(properties.Spec[int]), termination, 10_000); failure.Scenario.Wake != 1 {
		t.Errorf("the hole does not wake at once in\n%s", failure.Scenario.Encode())
	}
}

func TestFindsAWinnerAmongTwelve(t *testing.T) {
	// All write, and claim their own node if the last one won.
	model := rule(func(memory int, view *state.View[int]) (int, state.Action) {
		board := view.Whiteboard()
		return memory, state.Action{Write: board == 0, Value: state.Mark(memory + 1), Terminate: board == 12}
	}).on(state.Static, state.AgentLimit)
	failure := find(t, model, new(properties.Spec[int]), safety, 100_000)
	if winners := failure.Scenario.Winners; len(winners) != 1 || winners[0].Agents[0] != 11 {
		t.Errorf("%s in\n%s", failure.Reason, failure.Scenario.Encode())
	}
}
