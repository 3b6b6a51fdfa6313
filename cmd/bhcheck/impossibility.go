package main

import "github.com/spf13/cobra"

func (a *app) impossibilityCommands() []*cobra.Command { return nil }
