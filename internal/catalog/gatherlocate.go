package catalog

import (
	"bhcheck/algorithms"
	"bhcheck/properties/lemmas"
)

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
