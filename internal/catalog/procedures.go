package catalog

import (
	"bhcheck/algorithms"
	"bhcheck/properties/lemmas"
)

var threshold = Param{Name: "threshold", Default: "2n", About: "counted rounds after which a report has failed"}

func cautiousPendulum() *Algorithm {
	return &Algorithm{
		Name:   "cautious-pendulum",
		About:  "CautiousPendulum: two agents advance cautiously while the third swings the other way",
		Params: []Param{threshold},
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
