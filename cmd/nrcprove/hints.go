package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// misplacedFlag returns the end of a usage error's message, if the arguments have a flag before the command.
func misplacedFlag(root *cobra.Command, args []string) string {
	at := slices.IndexFunc(args, func(arg string) bool {
		return slices.ContainsFunc(root.Commands(), func(c *cobra.Command) bool { return c.Name() == arg })
	})
	if at < 1 || !strings.HasPrefix(args[0], "-") {
		return ""
	}
	if slices.ContainsFunc(args[:at], isConnection) {
		return "\nPut flags after the command."
	}
	return fmt.Sprintf("\nPut flags after the command: %s %s %s …", root.Name(), args[at], strings.Join(args[:at], " "))
}

// splitProblem returns a hint for a run that refused some input, if it may have been given one SQL problem in
// several files. Output for programs gets none.
func splitProblem(cmd *cobra.Command) string {
	paths := cmd.Flags().Args()
	notSQL := func(path string) bool { return !strings.EqualFold(filepath.Ext(path), ".sql") }
	if cmd.Name() != "rewrite" && cmd.Name() != "prove" || len(paths) != 2 || slices.ContainsFunc(paths, notSQL) ||
		slices.ContainsFunc([]string{"json", "query", "query-file", "schema", "db"}, cmd.Flags().Changed) {
		return ""
	}
	return fmt.Sprintf("Each file is a problem of its own. For a schema and its queries, write: %s %s --query-file %s",
		cmd.CommandPath(), paths[0], paths[1])
}
