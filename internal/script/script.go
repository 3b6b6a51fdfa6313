// Package script runs algorithms that are written in Starlark. docs/scripts.md
// describes what a script can say.
//
// The interpreter is far slower than the checker, so every function of a script
// sits behind a memo, and runs only on what it has not yet seen.
package script

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"bhcheck/internal/input"
	"bhcheck/internal/script/program"
	"bhcheck/state"
)

// A Script is a compiled file. It runs once for each size and choice of parameters.
type Script struct {
	About  string
	Params []Param

	// Digest identifies the text, whatever its encoding and its ends of lines.
	Digest string

	name     string
	lines    []string
	source   *source
	code     *starlark.Program
	program  *program.Program // nil for a step that reads no clock
	counters map[string]bool  // the fields whose ints are deferred
	warnings []string         // each with its file and line
	failing  map[point]bool   // the functions that can return only False or a string
}

// A Param is an expression in n or, if it has Choices, one of those.
type Param struct {
	Name, Default, About string
	Choices              []string
}

// maxSource keeps a file that is no script from taking gigabytes to parse.
const maxSource = 1 << 20

// SampleSizes returns the rings on which to try an algorithm only to describe it, in
// order: a script need not suit every size.
func SampleSizes() []int { return []int{12, 4, 5, 6, 7, 8, 9, 10, 11, 16, 32, 64} }

var dialect = &syntax.FileOptions{Set: true, While: true, TopLevelControl: true, GlobalReassign: true}

// predeclared is all that a script can name beside Starlark's pure builtins, and n.
var predeclared = func() starlark.StringDict {
	names := meters()
	names["CW"], names["CCW"] = starlark.MakeInt(int(state.Clockwise)), starlark.MakeInt(int(state.CounterClockwise))
	for name, fn := range declarations {
		names[name] = fn.when(func(c *call) bool { return c.declaring }, "at the top level of the script").named(name)
	}
	for name, fn := range actions {
		names[name] = fn.showing(false).when(func(c *call) bool { return c.acting }, "during step or program").named(name)
	}
	return names
}()

// when restricts a builtin to the calls that are allowed to use it.
func (fn builtin) when(allowed func(*call) bool, where string) builtin {
	return func(c *call, a arguments) (starlark.Value, error) {
		if !allowed(c) {
			return nil, fmt.Errorf("%s can be called only %s", a.name, where)
		}
		return fn(c, a)
	}
}

// Compile is [CompileContext] with a context that never ends, and no size in mind.
func Compile(name string, data []byte) (*Script, error) {
	return CompileContext(context.Background(), name, data, 0)
}

// CompileContext reads a script in UTF-8 or UTF-16. Errors call it by name. It runs the
// top level, under [Supervise], to learn the parameters. If that fails on every ring
// that it tries, the error is the one on n nodes, unless n is 0.
func CompileContext(ctx context.Context, name string, data []byte, n int) (*Script, error) {
	text, err := input.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	} else if len(text) > maxSource {
		return nil, fmt.Errorf("%s: larger than the limit of %d MiB for a script", name, maxSource>>20)
	}
	s := &Script{name: name, lines: strings.Split(text, "\n"), Digest: fmt.Sprintf("sha256:%x", sha256.Sum256([]byte(text)))}
	file, err := dialect.Parse(name, text, 0)
	if err != nil {
		return nil, s.explainSource(err)
	}
	if err := s.vet(file); err != nil {
		return nil, err
	}
	if s.source, err = newSource(file); err != nil {
		return nil, s.explainSource(err)
	}
	if err := s.instrument(text); err != nil {
		return nil, err
	}
	sample, err := s.sample(ctx, n)
	if err != nil {
		return nil, err
	}
	s.About, s.Params = sample.about, sample.params
	s.warnings, s.failing = lint(s.source, sample.fields), failingFunctions(s.source.file)
	return s, nil
}

// Text returns the script in UTF-8, with a newline for each end of line.
func (s *Script) Text() string { return strings.Join(s.lines, "\n") }

func isPredeclared(name string) bool {
	return name == "n" || predeclared.Has(name) || program.IsBuiltin(name)
}

// sample runs the top level on the first ring that suits it.
func (s *Script) sample(ctx context.Context, wanted int) (_ *Instance, blame error) {
	sizes := SampleSizes()
	if wanted != 0 {
		sizes = slices.Insert(sizes, 1, wanted)
	}
	for _, n := range sizes {
		in, err := s.rehearse(ctx, n, Values{Told: n})
		if _, stopped := errors.AsType[*StoppedError](err); stopped || err == nil {
			return in, err
		} else if blame == nil || n == wanted {
			blame = err
		}
	}
	return nil, blame
}

// rehearse runs the top level in silence, only to learn what it declares.
func (s *Script) rehearse(ctx context.Context, n int, values Values) (*Instance, error) {
	in := newInstance(s, n, values)
	in.silent = true
	return Supervise(ctx, in, func() (*Instance, error) { return in, in.declare() })
}

// execute runs the top level, and returns its frozen globals.
func (in *Instance) execute() (starlark.StringDict, error) {
	c := in.begin(setupAllowance, nil)
	defer c.end()
	c.declaring = true
	names := maps.Clone(predeclared)
	names["n"] = starlark.MakeInt(in.values.Told)
	globals, err := in.script.program.Init(&c.thread, in.script.code, names)
	if err != nil {
		return nil, c.explain(err)
	}
	var values []starlark.Value
	for _, name := range globals.Keys() {
		values = append(values, globals[name])
	}
	for _, fn := range in.callbacks {
		values = append(values, fn)
	}
	return globals, in.script.freeze(values)
}

// vet rejects what the parser accepts and a script must not have.
func (s *Script) vet(file *syntax.File) (err error) {
	syntax.Walk(file, func(node syntax.Node) bool {
		switch n := node.(type) {
		case *syntax.LoadStmt:
			err = cmp.Or(err, s.errorAt(n.Load, "a script cannot load other files"))
		case *syntax.DefStmt:
			err = cmp.Or(err, s.vetIndentation(n.Body))
		case *syntax.ForStmt:
			err = cmp.Or(err, s.vetIndentation(n.Body))
		case *syntax.WhileStmt:
			err = cmp.Or(err, s.vetIndentation(n.Body))
		case *syntax.IfStmt:
			err = cmp.Or(err, s.vetIndentation(n.True), s.vetIndentation(n.False))
		}
		return err == nil
	})
	return err
}

// vetIndentation rejects a block that is one only if a tab is eight columns wide,
// since its author may well see another.
func (s *Script) vetIndentation(block []syntax.Stmt) error {
	first := ""
	for i, stmt := range block {
		at := syntax.Start(stmt)
		line := s.line(at)
		switch indent := line[:len(line)-len(strings.TrimLeft(line, " \t"))]; {
		case i == 0:
			first = indent
		case indent != first && int(at.Col) == len(indent)+1:
			return s.errorAt(at, "this line and line %d are indented with different mixes of tabs and spaces", syntax.Start(block[0]).Line)
		}
	}
	return nil
}
