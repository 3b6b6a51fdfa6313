// Package report writes results, for people or as JSON. What it writes holds no
// timing, so the same command always gives the same output.
//
// It leaves write errors to its writer, which should remember them as a
// bufio.Writer does.
package report

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"bhcheck/internal/catalog"
)

// writeJSON writes one object on one line.
func writeJSON[T any](w io.Writer, object *T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(object)
}

// title names a subject's algorithm, settings and model.
func title(info catalog.Info) string {
	name := info.Algorithm.Name
	if len(info.Params) > 0 {
		name += " (" + assignments(info.Params) + ")"
	}
	if info.ToldN != "" {
		return fmt.Sprintf("%s: %s, told a size of %s", name, model(info), info.ToldN)
	}
	return name + ": " + model(info)
}

func assignments(params map[string]string) string {
	var list []string
	for _, name := range slices.Sorted(maps.Keys(params)) {
		list = append(list, name+"="+params[name])
	}
	return strings.Join(list, ", ")
}

func model(info catalog.Info) string {
	return fmt.Sprintf("%s, %s starts, %s model, %s ring", count(info.Agents, "agent"), info.Placement, info.Communication, info.Ring)
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Grouped writes a count with commas between thousands.
func Grouped(n int64) string {
	digits := strconv.FormatInt(n, 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// columns writes pairs of name and text, indented and aligned.
func columns(w io.Writer, indent string, rows [][2]string) {
	width := 0
	for _, row := range rows {
		width = max(width, len(row[0]))
	}
	for _, row := range rows {
		fmt.Fprintln(w, strings.TrimRight(fmt.Sprintf("%s%-*s  %s", indent, width, row[0], row[1]), " "))
	}
}
