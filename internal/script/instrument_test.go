package script

import (
	"testing"

	"go.starlark.net/starlark"
)

func TestInstrumentingKeepsTheMeaning(t *testing.T) {
	const source = `
log = []
def note(x):
    log.append(x)
    return x
def defaults(a, b = 2 * 3, *rest, c = "x" + "y", **named):
    return (a, b, rest, c, named)
def run():
    rows = [[1], [2]]
    alias = rows[1]
    note(rows)[note(1)] += [note(3)]
    counts = {"a": 1}
    (counts["a"]) *= 5 % 3
    counts |= {"b": 1 << 4}
    items, text = set([1, 2]), "%d-%s"
    items -= set([2])
    items ^= set([7])
    text %= (1, "b")
    i = 0
    while i < 3:
        i += 1
    [first, rows[0][i - 3]] = [-i, i & 1]
    extend = alias.extend
    extend(range(2))
    return [
        rows, alias, counts, items, text, first, defaults(*[1, 2, 3], **{"d": 4}), defaults(0),
        "a,b".split(",")[::-1], "{}{}".format(1, 2).replace("1", "33"), "-".join(["p", "q"]) * 2,
        {k: v * v for k, v in enumerate([3, 4]) if v - 3}, sorted([2, 1], key = lambda x: 0 - x),
        getattr("ab", "upper")(), 1 if i * 2 else 2, type(str), list("ab".elems()), max(1, 2),
    ]
result = repr(run()) + repr(log)
`
	want, err := starlark.ExecFileOptions(dialect, new(starlark.Thread), "plain", source, nil)
	if err != nil {
		t.Fatal(err)
	}
	s, err := Compile("a.star", []byte(source+"algorithm(1, 'f2f', 'scattered')\ndef step(me, view): pass"))
	if err != nil {
		t.Fatal(err)
	}
	got, err := newInstance(s, 4, Values{Told: 4}).execute()
	if err != nil {
		t.Fatal(err)
	}
	if got["result"] != want["result"] {
		t.Errorf("got  %s\nwant %s", got["result"], want["result"])
	}
}
