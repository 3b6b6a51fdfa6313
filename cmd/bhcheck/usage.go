package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"bhcheck/internal/catalog"
	"bhcheck/internal/input"
)

// guard gives every command the same defences against slips on the command line.
func (a *app) guard(root *cobra.Command) {
	root.SetFlagErrorFunc(flagError)
	for _, cmd := range root.Commands() {
		cmd.Flags().VisitAll(refine)
		if run := cmd.RunE; run != nil {
			cmd.RunE = func(cmd *cobra.Command, args []string) error { return a.guarded(cmd, args, run) }
		}
	}
}

func (a *app) guarded(cmd *cobra.Command, args []string, run func(*cobra.Command, []string) error) error {
	if err := protect(cmd, inputs(cmd, args)...); err != nil {
		return err
	}
	a.warn(flagWarnings(cmd))
	err := run(cmd, args)
	if stopped, ok := errors.AsType[*catalog.StoppedError](err); ok {
		a.notef("incomplete: %v, before the script had finished", stopped)
		a.exit, err = exitIncomplete, nil
	}
	return err
}

func (a *app) warn(warnings []string) {
	for _, warning := range warnings {
		a.notef("warning: %s", warning)
	}
}

func knownCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if catalog.IsScript(args[0]) {
		return fmt.Errorf("a command must come first, as in: %s", commandOn("check", args[0]))
	}
	var names []string
	for _, cmd := range root.Commands() {
		if !cmd.Hidden {
			names = append(names, cmd.Name())
		}
	}
	return input.Unknown("command", args[0], names)
}

func flagError(cmd *cobra.Command, err error) error {
	if bad, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return valueError(bad)
	}
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if ok && cmd.Flags().Lookup(unknown.GetSpecifiedShortnames()) != nil {
		return fmt.Errorf("unknown flag \"-%s\"; did you mean \"--%[1]s\", with two dashes?", unknown.GetSpecifiedShortnames())
	}
	if !ok || unknown.GetSpecifiedShortnames() != "" {
		return fmt.Errorf("%w; see %q", err, cmd.CommandPath()+" --help")
	}
	if name := unknown.GetSpecifiedName(); len(name) == 1 && cmd.Flags().ShorthandLookup(name) != nil {
		return fmt.Errorf("unknown flag \"--%s\"; did you mean \"-%[1]s\", with one dash?", name)
	}
	var names []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden {
			names = append(names, "--"+flag.Name)
		}
	})
	return input.Unknown("flag", "--"+unknown.GetSpecifiedName(), names)
}

// valueError says what a flag takes, in place of the words of Go's parsers.
func valueError(bad *pflag.InvalidValueError) error {
	flag, want := bad.GetFlag(), bad.Unwrap().Error()
	placeholder, _ := pflag.UnquoteUsage(flag)
	switch kind := flag.Value.Type(); {
	case errors.Is(bad, strconv.ErrRange):
		want = "is out of range"
	case kind == "duration":
		want = "is not a duration; write 90s, 10m or 2h30m"
	case kind == "bool":
		want = "is not true or false; give the flag alone"
	case kind == "intSlice" && placeholder == "AGENTS":
		want = "is not a list of agents by identifier, such as 0,2"
	case kind == "intSlice":
		want = "is not a list of whole numbers, such as 1,3,5"
	case strings.HasPrefix(kind, "uint"):
		want = "is not a whole number from 0 up"
	case strings.HasPrefix(kind, "int"):
		want = "is not a whole number"
	}
	return fmt.Errorf("--%s: %.60q %s", flag.Name, bad.GetValue(), want)
}

// sizesLike matches what is meant for -n: 5, 4..12, n=5.
var sizesLike = regexp.MustCompile(`^(?:[nN]=)?(\d[\d.,-]*)$`)

// misplaced returns an error if an argument is a flag or a flag's value gone astray.
func misplaced(cmd *cobra.Command, arg string) error {
	if _, err := os.Stat(arg); err == nil || arg == "" {
		return nil
	}
	sizes := cmd.Flags().ShorthandLookup("n")
	name, _, assigns := strings.Cut(arg, "=")
	switch initial, _ := utf8.DecodeRuneInString(arg); {
	case sizesLike.MatchString(arg) && sizes != nil && sizes.Changed:
		return fmt.Errorf("%.60q stands alone; write a list of numbers with commas and no spaces, as in 4,5,6", arg)
	case sizesLike.MatchString(arg) && sizes != nil:
		return fmt.Errorf("%.60q stands alone; for the size of the ring, write -n %.60s", arg, sizesLike.FindStringSubmatch(arg)[1])
	case assigns && !strings.ContainsAny(name, `./\`) && filepath.Ext(arg) == "" && cmd.Flag("set") != nil:
		return fmt.Errorf("%.60q stands alone; for a parameter, write --set %.60[1]s", arg)
	case input.Lookalike(string(initial)) != "":
		return fmt.Errorf("%.60q begins with %s", arg, input.Lookalike(arg))
	default:
		return nil
	}
}

// optional accepts one argument or none.
func optional(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		for _, arg := range args {
			if err := misplaced(cmd, arg); err != nil {
				return err
			}
		}
		if len(args) > 1 {
			return fmt.Errorf("%s takes one %s, and got both %.60q and %.60q", cmd.Name(), what, args[0], args[1])
		}
		return nil
	}
}

// first returns the argument that optional accepted, or "".
func first(args []string) string {
	if len(args) == 0 {
		return ""
	}
	return args[0]
}
