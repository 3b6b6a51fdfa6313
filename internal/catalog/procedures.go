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
