package program

import (
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/starlark"
)

// unused is the value of a variable that is not live. Being an int, it leaves a counter one.
var unused = starlark.MakeInt(0)

// Fields yields those that follow the script's own, each with its first value. Their names
// and values are part of the format of checkpoints.
func (p *Program) Fields() iter.Seq2[string, starlark.Value] {
	return func(yield func(string, starlark.Value) bool) {
		if p.IsSequential() && !yield(placeField, starlark.String(firstPlace)) || p.Clock.IsValid() && !yield(roundField, starlark.MakeInt(1)) {
			return
		}
		for _, field := range p.variables {
			if !yield(field, unused) {
				return
			}
		}
	}
}

// Counters returns the names of the attributes that may hold an int that a step has not read.
// p may be nil.
func (p *Program) Counters() []string {
	if p == nil {
		return nil
	}
	names := append(slices.Clone(p.variables), resultAttr)
	if p.Clock.IsValid() {
		names = append(names, roundField, roundAttr)
	}
	return names
}

// The places that have no calls. An agent that has claimed is back at the first.
const (
	firstPlace    = ""
	returnedPlace = "returned"
)

// A frame is a saved call. A place has its frames, outermost first, each with the name of its
// point and those of the variables that have values: "program:9.0;walk:4.0,way".
type frame struct {
	point     string
	variables []string
}

func parsePlace(place string) (frames []frame) {
	for text := range strings.SplitSeq(place, ";") {
		words := strings.Split(text, ",")
		frames = append(frames, frame{words[0], words[1:]})
	}
	return frames
}

func formatPlace(frames []frame) string {
	texts := make([]string, len(frames))
	for i, f := range frames {
		texts[i] = strings.Join(append([]string{f.point}, f.variables...), ",")
	}
	return strings.Join(texts, ";")
}

func (f frame) function() string {
	name, _, _ := strings.Cut(f.point, ":")
	return name
}

func (f frame) String() string {
	name, rest, _ := strings.Cut(f.point, ":")
	line, _, _ := strings.Cut(rest, ".")
	return name + ", line " + line
}

func (f frame) fields() (fields []string) {
	for _, name := range f.variables {
		fields = append(fields, hidden+f.function()+"."+name)
	}
	return fields
}

func splitField(field string) (function, variable string) {
	function, variable, _ = strings.Cut(strings.TrimPrefix(field, hidden), ".")
	return function, variable
}

// IsHidden reports whether a field is not one that the script has declared.
func IsHidden(field string) bool { return strings.HasPrefix(field, hidden) }

// Describe returns a noun phrase for any field, in the script's terms.
func Describe(field string) string {
	switch function, variable := splitField(field); {
	case !IsHidden(field):
		return "the memory field " + field
	case field == roundField:
		return "view.round"
	case field == placeField:
		return "the chain of calls"
	case isTemporary(variable):
		line, _, _ := strings.Cut(variable, ".")
		return fmt.Sprintf("what %s of %s is working on", line, function)
	default:
		return fmt.Sprintf("the variable %s of %s", variable, function)
	}
}

// Name returns a short name for any field, in the script's terms: "walk.steps" for a
// variable, and "walk.line6" for what a loop or an expression on that line keeps. The place
// has none.
func Name(field string) string {
	function, variable := splitField(field)
	switch {
	case !IsHidden(field):
		return field
	case field == roundField:
		return "view.round"
	case variable == "":
		return ""
	case isTemporary(variable):
		return function + "." + strings.TrimSuffix(strings.ReplaceAll(variable, " ", ""), ".1")
	default:
		return function + "." + variable
	}
}

// Show returns a memory in the script's terms, given the name and the text of its fields:
// those that are declared, the place under the keywords in and from, and the live variables.
// A variable has its function's name too, unless it is the innermost's and no field has its name.
func Show(fields iter.Seq2[string, string]) string {
	var parts []string
	texts := make(map[string]string)
	for name, text := range fields {
		if texts[name] = text; !IsHidden(name) {
			parts = append(parts, name+"="+text)
		}
	}
	switch place, _ := strconv.Unquote(texts[placeField]); place {
	case firstPlace:
	case returnedPlace:
		parts = append(parts, `in="the program has returned"`)
	default:
		parts = append(parts, showCalls(parsePlace(place), texts)...)
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// references matches their texts, and other strings, so as not to look into those.
var references = regexp.MustCompile(`"(?:\\x00([\pL\pN_]+)|(?:[^"\\]|\\.)*)"`)

func showCalls(frames []frame, texts map[string]string) []string {
	slices.Reverse(frames)
	parts := []string{fmt.Sprintf("in=%q", frames[0])}
	var callers []string
	for _, f := range frames[1:] {
		callers = append(callers, f.String())
	}
	if callers != nil {
		parts = append(parts, fmt.Sprintf("from=%q", strings.Join(callers, "; ")))
	}
	for i, f := range frames {
		for _, field := range f.fields() {
			_, name := splitField(field)
			text := references.ReplaceAllStringFunc(texts[field], func(quoted string) string {
				if name := references.FindStringSubmatch(quoted)[1]; name != "" {
					return name
				}
				return quoted
			})
			if text == "" || text == "me" || text == "view" || isTemporary(name) {
				continue
			}
			if _, isField := texts[name]; i > 0 || isField {
				name = Name(field)
			}
			parts = append(parts, name+"="+text)
		}
	}
	return parts
}
