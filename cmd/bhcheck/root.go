package main

import (
	"fmt"
	"runtime/debug"

	"github.com/spf13/cobra"

	"bhcheck/internal/catalog"
)

// version is set by the linker in a release.
var version string

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "bhcheck",
		Short: "Check black hole search algorithms on rings",
		Long: `bhcheck checks black hole search algorithms on dynamic and static rings, for
every placement of the agents and every choice of the adversary: which edge is
missing and, in models that leave these open, which way each agent faces, whose
turn it is and when the hole wakes.

Exit codes: 0 holds or proved, 1 violated, 2 bad usage or input, 3 incomplete.`,
		Example: `  bhcheck check
  bhcheck check -n 6 --set variant=keep-pebble --trace bad.json
  bhcheck view bad.json
  bhcheck prove
  bhcheck check divide -n 4..8
  bhcheck new mine.star
  bhcheck check mine.star -n 4..8 --watch`,
		Version:       buildVersion(),
		Args:          knownCommand,
		RunE:          func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		a.newCommand(),
		a.checkCommand(),
		a.proveCommand(),
		a.runCommand(),
		a.huntCommand(),
		a.tightenCommand(),
		a.impossibilityCommand(),
		a.viewCommand(),
		a.sweepCommand(),
		a.listCommand(),
	)
	a.guard(root) // after all commands are added
	return root
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok {
		return recordedVersion(info)
	}
	return version
}

// recordedVersion returns the module's version or, if that is unknown, the commit.
func recordedVersion(info *debug.BuildInfo) string {
	settings := make(map[string]string)
	for _, setting := range info.Settings {
		settings[setting.Key] = setting.Value
	}
	switch commit := fmt.Sprintf("%.12s", settings["vcs.revision"]); {
	case commit == "" || info.Main.Version != "" && info.Main.Version != "(devel)":
		return info.Main.Version
	case settings["vcs.modified"] == "true":
		return commit + "-dirty"
	default:
		return commit
	}
}

func completeAlgorithm(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return catalog.Names(), cobra.ShellCompDirectiveDefault
}

// complete offers values for a flag, given the command's arguments.
func complete(cmd *cobra.Command, flag string, values func(args []string) []string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, func(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
		return values(args), cobra.ShellCompDirectiveNoFileComp
	}))
}

func oneOf(values ...string) func([]string) []string {
	return func([]string) []string { return values }
}
