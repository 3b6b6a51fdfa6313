package algorithms_test

import (
	"context"
	"fmt"
	"log"

	"bhcheck/algorithms"
	"bhcheck/checker"
	"bhcheck/properties/lemmas"
)

// Check Gather&Locate and its lemmas, with a shorter Phase 1 than the paper's.
func ExampleGatherLocate() {
	const n = 6
	g := algorithms.NewGatherLocate(n)
	g.Phase1 = 6*n - 12
	model, err := g.Model(n)
	if err != nil {
		log.Fatal(err)
	}
	result, err := checker.Check(context.Background(), model, lemmas.GatherLocate(g, n), checker.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict, "with at most", result.Worst.Rounds, "rounds")
	// Output: holds with at most 203 rounds
}
