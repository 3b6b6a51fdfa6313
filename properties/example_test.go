package properties_test

import (
	"context"
	"fmt"
	"log"

	"bhcheck/algorithms"
	"bhcheck/properties"
	"bhcheck/state"
)

// Judge one run against a bound of your own.
func ExampleAudit() {
	model, err := algorithms.CautiousWalk{}.Model(8)
	if err != nil {
		log.Fatal(err)
	}
	spec := &properties.Spec[algorithms.Memory]{MaxRounds: properties.AtMost(20)}
	scenario := &state.Scenario{N: 8, Starts: []int{1, 1}}
	violation, err := properties.Audit(context.Background(), model, spec, properties.RoundBound, scenario, state.Forever)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(violation.Reason)
	// Output: the first correct claim takes 21 rounds, and the bound is 20
}
