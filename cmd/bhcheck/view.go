package main

import "github.com/spf13/cobra"

func (a *app) viewCommands() []*cobra.Command { return nil }
