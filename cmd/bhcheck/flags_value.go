package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"bhcheck/internal/input"
)

// A singleValue is a flag that holds one value. It reads numbers as people write them,
// and remembers the values that later ones have replaced.
type singleValue struct {
	pflag.Value
	joins bool // it is a list in one text, to which a repeated flag adds

	given   bool
	dropped []string
}

// A numberList is a list of numbers that may have spaces and brackets, as a scenario's has.
type numberList struct {
	pflag.Value
	pflag.SliceValue
}

// refine makes a flag one of the above, if it is of such a kind.
func refine(flag *pflag.Flag) {
	if list, isList := flag.Value.(pflag.SliceValue); !isList {
		flag.Value = &singleValue{Value: flag.Value, joins: flag.Name == "sizes"}
	} else if flag.Value.Type() == "intSlice" {
		flag.Value = numberList{flag.Value, list}
	} else {
		return
	}
	if flag.DefValue == "0s" || flag.DefValue == "[]" {
		flag.DefValue = "" // the help knows these for zero only in its own types
	}
}

func (v *singleValue) Set(text string) error {
	old := v.String()
	if kind := v.Type(); strings.HasPrefix(kind, "int") || strings.HasPrefix(kind, "uint") {
		text = input.PlainNumber(strings.TrimSpace(text)) // Go's parser would take 010 for octal
	} else if v.given && v.joins {
		text = old + "," + text
	}
	if err := v.Value.Set(text); err != nil {
		return err
	}
	if v.given && !v.joins && old != v.String() {
		v.dropped = append(v.dropped, old)
	}
	v.given = true
	return nil
}

func (l numberList) Set(text string) error {
	items := strings.Split(strings.Trim(text, "[] "), ",")
	for i := range items {
		items[i] = strings.TrimSpace(items[i])
	}
	return l.Value.Set(strings.Join(items, ","))
}

// flagWarnings names the flags that take one value, and were given several, and those
// that have taken the next flag for their value.
func flagWarnings(cmd *cobra.Command) (warnings []string) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if next, ok := strings.CutPrefix(flag.Value.String(), "--"); ok && cmd.Flags().Lookup(next) != nil {
			warnings = append(warnings, fmt.Sprintf("%s has taken --%s for its value; is that missing?", flagName(flag), next))
		}
		if v, ok := flag.Value.(*singleValue); ok && v.dropped != nil {
			ignored := slices.DeleteFunc(slices.Clone(v.dropped), func(old string) bool { return old == v.String() })
			warnings = append(warnings, fmt.Sprintf("%s is given more than once, and takes one value: %.60q is used, and not %.60q",
				flagName(flag), v.String(), strings.Join(ignored, ", ")))
		}
	})
	return warnings
}

func flagName(flag *pflag.Flag) string {
	if flag.Shorthand != "" {
		return "-" + flag.Shorthand
	}
	return "--" + flag.Name
}
