package script

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"bhcheck/internal/input"
	"bhcheck/internal/script/literal"
)

// errorAt returns an error that names a place in the script, and quotes its line.
func (s *Script) errorAt(at syntax.Position, format string, args ...any) error {
	text := fmt.Sprintf("%s: %.400s", at, fmt.Sprintf(format, args...))
	if line := strings.TrimSpace(s.line(at)); line != "" {
		text += fmt.Sprintf("\n%6d | %.200s", at.Line, strings.Map(printable, line))
	}
	return errors.New(text)
}

func printable(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}

func (s *Script) line(at syntax.Position) string {
	if at.Line < 1 || int(at.Line) > len(s.lines) {
		return ""
	}
	return s.lines[at.Line-1]
}

// habits are what Python allows and Starlark does not, by the look of the line.
var habits = []struct {
	look   *regexp.Regexp
	advice string
}{
	{regexp.MustCompile(`\b(yield|await|async)\b`), "leave out yield, await and async: in a program, move and stay themselves use up the round"},
	{regexp.MustCompile(`^\s*(global|nonlocal)\b`), "Starlark does not have this statement of Python: keep the value in a field of me, or pass it on"},
	{regexp.MustCompile(`^\s*(import|from)\b`), "a script cannot import anything"},
	{regexp.MustCompile(`^\s*(class|try|raise|assert|with|del)\b`), "Starlark does not have this statement of Python"},
	{regexp.MustCompile(`\bf["']`), `Starlark has no f-strings: write "%d" % x`},
	{regexp.MustCompile(`\bis (not )?(None|True|False)\b`), `Starlark has no "is": write == or !=`},
	{regexp.MustCompile(`[\w)] ?\*\* ?[\w(]`), "Starlark has no **: write n * n"},
	{regexp.MustCompile(`\([^][]* for \w.* in `), "Starlark has no generators: write [x for x in ...]"},
	{regexp.MustCompile(`^\s*def \w+\(([^)]*\w\s*:\s*\w|.*\)\s*->)|^\s*[\w.]+\s*:\s*\w[\w\[\], .|]*(=[^=]|$)`), "Starlark has no type annotations: leave them out"},
	{regexp.MustCompile(`\{[^{}:]+\}`), "Starlark has no set literals: write set([1, 2]), or a tuple such as (1, 2)"},
	{regexp.MustCompile(`&&|\|\||![^=]`), "write and, or and not"},
	{regexp.MustCompile(`^\s*else if\b`), "write elif"},
	{regexp.MustCompile(`\w(\+\+|--)\s*$`), "write += 1 or -= 1"},
	{regexp.MustCompile(`:=`), "Starlark has no :=; assign on a line before"},
	{regexp.MustCompile(`^\s*[\w.]+\s*=\s*[\w.]+\s*=[^=]`), "Starlark has no chained assignment: write one a line"},
	{regexp.MustCompile(`^\s*(match|case) .*:\s*$`), "Starlark has no match: write if and elif"},
	{regexp.MustCompile(`\b\d+_\d`), "Starlark has no _ in numbers"},
}

// absent are the names that people bring from other languages.
var absent = map[string]string{
	"true": "write True", "false": "write False", "null": "write None", "nil": "write None",
	"sum": "Starlark has no sum: add in a loop", "pow": "Starlark has no pow: write n * n",
	"me": "make it a parameter, and pass it in each call", "view": "make it a parameter, and pass it in each call",
	"wait": "stay() waits for a round", "sleep": "stay() waits for a round", "round": "the number of the round is view.round",
	"math": `a param or a bound can be an expression such as "ceil(sqrt(n))"`,
}

// explainSource words an error of the parser or the resolver.
func (s *Script) explainSource(err error) error {
	if list, ok := errors.AsType[resolve.ErrorList](err); ok {
		if words := strings.Fields(list[0].Msg); words[0] == "undefined:" && absent[words[1]] != "" {
			return s.errorAt(list[0].Pos, "undefined: %s (%s)", words[1], absent[words[1]])
		}
		return s.errorAt(list[0].Pos, "%s", list[0].Msg)
	}
	bad, ok := errors.AsType[syntax.Error](err)
	if !ok {
		return err
	}
	if bad.Pos.Col == 1 && strings.HasPrefix(bad.Msg, "got newline") {
		// The parser has already moved on to the next line.
		bad.Pos.Line--
		bad.Pos.Col = int32(len([]rune(s.line(bad.Pos)))) + 1
	}
	return s.errorAt(bad.Pos, "syntax error: %s", s.advise(bad))
}

// advise returns the parser's message, with the right form if the mistake is a known one.
func (s *Script) advise(bad syntax.Error) string {
	line := s.line(bad.Pos)
	if strings.Contains(bad.Msg, "does not associate") {
		return "Starlark has no chained comparisons: write 0 < n and n < 9"
	}
	if strings.HasPrefix(bad.Msg, "unexpected input character") && strings.ContainsFunc(bad.Msg, notASCII) || strings.Contains(bad.Msg, `'\u`) {
		if stray := input.Stray(fromColumn(line, bad.Pos.Col)); stray != "" {
			return "the line has " + stray
		}
	}
	code, _, _ := strings.Cut(line, "#")
	if advice := input.Lookalike(code); advice != "" && strings.Contains(bad.Msg, "in string") {
		return bad.Msg + "; the line has " + advice
	}
	code = quoted.ReplaceAllString(code, `""`)
	for _, habit := range habits {
		if habit.look.MatchString(code) {
			return bad.Msg + " (" + habit.advice + ")"
		}
	}
	return bad.Msg
}

var quoted = regexp.MustCompile(`"[^"]*"|'[^']*'`)

func notASCII(r rune) bool { return r > unicode.MaxASCII }

// fromColumn returns the end of a line. Columns count characters, from 1.
func fromColumn(line string, column int32) string {
	for i := range line {
		if column--; column <= 0 {
			return line[i:]
		}
	}
	return ""
}

// explain words an error of the interpreter, with the calls that led to it.
func (c *call) explain(err error) error {
	failure, ok := errors.AsType[*starlark.EvalError](err)
	if c.stopped != nil {
		return c.stopped
	} else if !ok {
		return err
	}
	reason := failure.Msg
	if strings.HasSuffix(reason, endless) {
		if err := c.endlessLoop(); err != nil {
			return err
		}
		reason = fmt.Sprintf("still running after %d laps of its loops; is one of them endless?", c.limit.laps)
	}
	err = c.instance.script.errorAt(callSite(failure.CallStack), "%s", reason)
	frames := ownFrames(failure.CallStack)
	for i := len(frames) - 1; i > 0; i-- {
		err = fmt.Errorf("%w\n    in %s, called from line %d", err, frames[i].Name, frames[i-1].Pos.Line)
	}
	return err
}

// ownFrames leaves out the frames of builtins, which have no line.
func ownFrames(stack starlark.CallStack) starlark.CallStack {
	return slices.DeleteFunc(slices.Clone(stack), func(f starlark.CallFrame) bool { return f.Pos.Line == 0 })
}

// callSite returns the innermost place in the script.
func callSite(stack starlark.CallStack) syntax.Position {
	if frames := ownFrames(stack); len(frames) > 0 {
		return frames.At(0).Pos
	}
	return stack.At(0).Pos
}

// badResult returns the error of a function that has returned the wrong thing.
func (s *Script) badResult(fn *starlark.Function, result starlark.Value, want string) error {
	text, err := literal.Encode(result)
	if err != nil {
		text = "a " + result.Type()
	}
	return s.errorAt(fn.Position(), "%s returns %.60s, and must return %s", fn.Name(), text, want)
}
