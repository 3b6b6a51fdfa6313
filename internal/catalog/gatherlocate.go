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
			g := algorithms.GatherLocate{
				Phase1:    values.Numbers["phase1"],
				Phase2:    values.Numbers["phase2"],
				Threshold: values.Numbers["threshold"],
				Variant:   algorithms.Variant(values.Names["variant"]),
			}
			model, err := g.Model(n)
			return newSubject(model, lemmas.GatherLocate(g, n)), err
		},
	}
}
