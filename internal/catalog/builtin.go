package catalog

import (
	"bhcheck/algorithms"
	"bhcheck/properties/lemmas"
)

// inGo returns the correct algorithms that are written in Go.
func inGo() []*Algorithm {
	return []*Algorithm{gatherLocate(), gatherLocateOnWhiteboards(), cautiousPendulum(), backwardCP(), cautiousWalk(), doubleOscillation()}
}

func gatherLocate() *Algorithm {
	variant := Param{Name: "variant", Default: string(algorithms.Standard), About: "a change that makes the algorithm wrong"}
	for _, v := range algorithms.Variants() {
		variant.Choices = append(variant.Choices, Choice{string(v), v.About()})
	}
	return &Algorithm{
		Name:  "gather-locate",
		About: "Gather&Locate: gather by cautious steps, then search together",
		Params: []Param{
			{Name: "phase1", Default: "6n", About: "rounds in Phase 1"},
			{Name: "phase2", Default: "4n^2", About: "rounds in Phase 2"},
			threshold,
			variant,
		},
		Text: gatherLocateScript,
		build: func(n int, values Values) (Subject, error) {
			g := gatherLocateWith(values)
			model, err := g.Model(n)
			return newSubject(model, lemmas.GatherLocate(g, n)), err
		},
	}
}

func gatherLocateOnWhiteboards() *Algorithm {
	a := gatherLocate()
	a.Name, a.About = "gather-locate-whiteboard", "Gather&Locate with a count on each node's whiteboard in place of pebbles"
	a.build = func(n int, values Values) (Subject, error) {
		g := gatherLocateWith(values)
		model, err := g.WhiteboardModel(n)
		return newSubject(model, lemmas.GatherLocateOnWhiteboards(g, n)), err
	}
	return a
}

func gatherLocateWith(values Values) algorithms.GatherLocate {
	return algorithms.GatherLocate{
		Phase1:    values.Numbers["phase1"],
		Phase2:    values.Numbers["phase2"],
		Threshold: values.Numbers["threshold"],
		Variant:   algorithms.Variant(values.Names["variant"]),
	}
}

var threshold = Param{Name: "threshold", Default: "2n", About: "counted rounds after which a report has failed"}

func cautiousPendulum() *Algorithm {
	return &Algorithm{
		Name:   "cautious-pendulum",
		About:  "CautiousPendulum: two agents advance cautiously while the third swings the other way",
		Params: []Param{threshold},
		Text:   gatherLocateScript,
		build: func(n int, values Values) (Subject, error) {
			model, err := algorithms.CautiousPendulum{Threshold: values.Numbers["threshold"]}.Model(n)
			return newSubject(model, lemmas.CautiousPendulum(n)), err
		},
	}
}

func backwardCP() *Algorithm {
	return &Algorithm{
		Name:   "backward-cp",
		About:  "BackwardCP: CautiousPendulum for two, from every marked and every waiting start",
		Params: []Param{threshold},
		Text:   gatherLocateScript,
		build: func(n int, values Values) (Subject, error) {
			model, err := algorithms.BackwardCP{Threshold: values.Numbers["threshold"]}.Model(n)
			return newSubject(model, lemmas.BackwardCP(n)), err
		},
	}
}

func cautiousWalk() *Algorithm {
	return &Algorithm{
		Name:  "cautious-walk",
		About: "CautiousWalk: one agent probes and one waits; it fails with --ring dynamic",
		Text:  gatherLocateScript,
		build: func(n int, _ Values) (Subject, error) {
			model, err := algorithms.CautiousWalk{}.Model(n)
			return newSubject(model, lemmas.CautiousWalk(n)), err
		},
	}
}

func doubleOscillation() *Algorithm {
	return &Algorithm{
		Name:   "double-oscillation",
		About:  "our reconstruction of the O(n^1.5) algorithm for co-located agents; messages have O(log n) bits",
		Params: []Param{{Name: "sector", Default: "(n-1)^0.5+1", About: "nodes in a sector; by default the root of n, rounded up"}},
		build: func(n int, values Values) (Subject, error) {
			model, err := algorithms.DoubleOscillation{Sector: values.Numbers["sector"]}.Model(n)
			return newSubject(model, lemmas.DoubleOscillation(n)), err
		},
	}
}
