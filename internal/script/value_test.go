package script

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"go.starlark.net/starlark"
	"pgregory.net/rapid"

	"bhcheck/internal/script/literal"
)

func drawValue(t *rapid.T, depth int) starlark.Value {
	switch rapid.IntRange(0, min(5, 4+depth)).Draw(t, "kind") {
	case 0:
		return starlark.None
	case 1:
		return starlark.Bool(rapid.Bool().Draw(t, "bool"))
	case 2:
		small := big.NewInt(rapid.Int64().Draw(t, "int"))
		return starlark.MakeBigInt(small.Lsh(small, rapid.UintRange(0, 80).Draw(t, "shift")))
	case 3:
		return starlark.String(rapid.StringOfN(rapid.RuneFrom([]rune("a1 ,()=\n\"\\é")), 0, 6, -1).Draw(t, "text"))
	case 4:
		return starlark.String(rapid.SliceOfN(rapid.Byte(), 0, 4).Draw(t, "bytes"))
	default:
		tuple := make(starlark.Tuple, rapid.IntRange(0, 3).Draw(t, "length"))
		for i := range tuple {
			tuple[i] = drawValue(t, depth-1)
		}
		return tuple
	}
}

func drawText(t *rapid.T) (starlark.Value, string) {
	value := drawValue(t, 2)
	text, err := literal.Encode(value)
	if err != nil {
		t.Fatal(err)
	}
	return value, text
}

func TestValuesSurviveTheirText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		value, text := drawText(t)
		if equal, err := starlark.Equal(literal.Decode(text), value); !equal || err != nil || strings.Contains(text, "\n") {
			t.Fatalf("%s is written %q, and read as %s", value, text, literal.Decode(text))
		}
	})
}

func TestPatchChangesOnlyItsFields(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var (
			before, want Memory
			changes      patch
			texts        []string
		)
		for i := range rapid.IntRange(0, 5).Draw(t, "fields") {
			_, text := drawText(t)
			before += Memory(fmt.Sprintf("f%d=%s\n", i, text))
			if rapid.Bool().Draw(t, "changed") {
				_, text = drawText(t)
				changes = append(changes, change{field: i, text: text})
			}
			want, texts = want+Memory(fmt.Sprintf("f%d=%s\n", i, text)), append(texts, text)
		}
		if got := before.with(changes); got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
		for i, text := range texts {
			if got := want.field(i); got != text {
				t.Fatalf("field %d of %q is %q, want %q", i, want, got, text)
			}
		}
	})
}
