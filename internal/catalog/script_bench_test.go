package catalog_test

import (
	"path/filepath"
	"testing"

	"bhcheck/checker"
	"bhcheck/internal/catalog"
)

// BenchmarkScriptAndBuiltIn checks Gather&Locate at n=24 in both its forms.
func BenchmarkScriptAndBuiltIn(b *testing.B) {
	for _, name := range []string{"gather-locate", "../../examples/gather_locate.star"} {
		b.Run(filepath.Base(name), func(b *testing.B) {
			for b.Loop() {
				if result := checkAt(b, name, 24, catalog.Settings{}); result.Verdict != checker.Holds {
					b.Fatalf("the verdict is %s", result.Verdict)
				}
			}
		})
	}
}
