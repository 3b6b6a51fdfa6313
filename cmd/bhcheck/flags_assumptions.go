package main

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"bhcheck/internal/input"
	"bhcheck/state"
)

// assumptionFlags have the names that [state.Overrides.Set] takes.
var assumptionFlags = []struct {
	name, usage string
	values      []string
}{
	{"orientation", "the `KIND` of orientation: common or none", []string{string(state.Oriented), string(state.Unoriented)}},
	{
		"scheduler", "the `KIND` of scheduler: synchronous, asynchronous or fifo",
		[]string{string(state.Synchronous), string(state.Asynchronous), string(state.FIFO)},
	},
	{"hole", "the `KIND` of black hole: fixed or emerging", []string{string(state.Fixed), string(state.Emerging)}},
	{"success", "the `KIND` of success: one agent finishes, or all", []string{string(state.SuccessOfOne), string(state.SuccessOfAll)}},
}

// basicOnly is the help of a command that takes only a [state.Model.Basic].
func basicOnly(who string) string {
	return who + ` takes only the basic model: synchronous rounds, a common
orientation, identifiers, a fixed hole, the success of one, no view.lost, and up
to ` + strconv.Itoa(state.MaxAgents) + ` agents.`
}

func registerAssumptions(cmd *cobra.Command) {
	for _, flag := range assumptionFlags {
		cmd.Flags().String(flag.name, "", flag.usage+asDeclared)
		complete(cmd, flag.name, oneOf(flag.values...))
	}
}

// overrideAssumptions sets the overrides that a command's flags give.
func overrideAssumptions(cmd *cobra.Command, overrides *state.Overrides) error {
	for _, flag := range assumptionFlags {
		if !cmd.Flags().Changed(flag.name) {
			continue
		}
		value := cmd.Flag(flag.name).Value.String()
		if flag.name == "hole" && input.IsNumber(value) && cmd.Flag("black-hole") != nil {
			return fmt.Errorf("--hole is fixed or emerging; for its node, write --black-hole %.20s", value)
		} else if err := overrides.Set(flag.name, value); err != nil {
			return fmt.Errorf("--%s: %w", flag.name, err)
		}
	}
	return nil
}
