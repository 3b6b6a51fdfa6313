package script

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"

	"bhcheck/state"
)

// randomExpr draws on every way in which a script can use an int, or misuse it.
func randomExpr(dice *rand.Rand, depth int) string {
	pick := func(options ...string) string { return options[dice.IntN(len(options))] }
	if depth == 0 {
		return pick("me.a", "me.a", "me.a", "me.b", "x", "0", "1", "3", "-2", "getattr(me, 'a')")
	}
	form := pick("(@ + @)", "(@ + @)", "(@ - @)", "(@ * 2)", "(-3 * @)", "(@ * @)", "(@ // 2)", "(@ // 3)", "(@ % 3)", "(@ % 4)", "(@ % -2)", "(@ // -2)",
		"len('<' + str(@))", "len('-'.join([str(@), 'x']))", "len('{a}{}'.format(@, a = @))", "len('%x' % @)", "len('%c' % @)", "len(str(@) + @)",
		"(-@)", "(~@)", "(@ >> 1)", "(@ & 5)",
		"int(@ < @)", "int(@ <= @)", "int(@ > @)", "int(@ >= @)", "int(@ == @)", "int(@ != @)", "int(not @)", "int(@ == None)", "int(@ == 1.0)",
		"(@ and @)", "(@ or @)", "(@ if @ else @)", "min(@, @)", "max(@, @, @)", "max([@, @])", "abs(@)", "int(@)", "int(bool(@))",
		"int(@ in (1, @))", "int(@ not in [0, 2])", "int(@ in range(3))", "int(@ in {1: 2})", "int((@, 1) == (1, 1))", "[4, 5, 6][@ % 3]",
		"len('%d' % @)", "len('%s-%d' % (@, @) + 'x')", "len(str(@))", "len('{}'.format(@))", "int('%d' % @ == '1')", "len('ab' * (@ % 3))",
		"same(@)", "same(v = @)", "first(@, @)", "(lambda v: v + 1)(@)", "(lambda: @)()", "TABLE['same'](@)", "[v for v in [@] if @ or 1][0]",
		"sorted([1, 2], key = lambda v: v * @)[0]", "min([1, 2], key = lambda v: v * @)", "len(type(@))", "(@ + 'x')", "int(@ < 'x')")
	for strings.Contains(form, "@") {
		form = strings.Replace(form, "@", randomExpr(dice, dice.IntN(depth)), 1)
	}
	return form
}

// One instance serves many memories, so a call that stood for too many would show.
func TestDeferredValuesKeepTheMeaning(t *testing.T) {
	const helpers = "def same(v): return v\ndef first(*all): return all[0]\nTABLE = {'same': same}\n"
	failures := 0
	for seed := range uint64(1500) {
		dice := rand.New(rand.NewPCG(seed, 5))
		body := fmt.Sprintf("def f(me):\n    x = me.a + 1\n    x, y = %s, %s\n    x %s %s\n    return %s\n",
			randomExpr(dice, 2), randomExpr(dice, 3), []string{"+=", "-=", "*=", "%=", "//=", "="}[dice.IntN(6)], randomExpr(dice, 2),
			[]string{"x + y", "x"}[dice.IntN(2)])
		plain, err := starlark.ExecFileOptions(dialect, new(starlark.Thread), "plain", helpers+body, nil)
		if err != nil {
			t.Fatalf("%v\n%s", err, body)
		}
		s, err := Compile("a.star", []byte(helpers+body+
			"algorithm(1, 'f2f', 'scattered')\nmemory(a = 0, b = 0)\ndef step(me, view):\n    me.a = f(me)\n    me.b += 1\n"))
		if err != nil {
			t.Fatalf("%v\n%s", err, body)
		}
		in, err := s.At(4, Values{Told: 4})
		if err != nil {
			t.Fatal(err)
		}
		player := state.NewPlayer(in.Model)
		for range 30 {
			a, b := dice.IntN(13)-6, dice.IntN(4)
			me := starlarkstruct.FromStringDict(starlark.None, starlark.StringDict{"a": starlark.MakeInt(a), "b": starlark.MakeInt(b)})
			want, wantErr := starlark.Call(new(starlark.Thread), plain["f"], starlark.Tuple{me}, nil)
			c, _ := in.Model.Place(0, []int{1})
			c.Agents[0].Memory = Memory(fmt.Sprintf("a=%d\nb=%d\n", a, b))
			if _, err := player.Play(c, state.Choice{Missing: state.NoEdge}); wantErr != nil && err != nil {
				failures++
			} else if got := c.Agents[0].Memory; err != nil || wantErr != nil || got != Memory(fmt.Sprintf("a=%v\nb=%d\n", want, b+1)) {
				t.Fatalf("with a=%d and b=%d: got %v, %v; want %v, %v\n%s", a, b, got, err, want, wantErr, body)
			}
		}
	}
	if failures == 0 {
		t.Error("no expression failed")
	}
}
