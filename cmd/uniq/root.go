package main

import (
	"context"
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/uniq-db/uniq/internal/spelling"
	"github.com/uniq-db/uniq/repl"
	"github.com/uniq-db/uniq/repl/cells"
	"github.com/uniq-db/uniq/repl/render"
	"github.com/uniq-db/uniq/storage"
)

func init() { cobra.EnableCommandSorting, cobra.MousetrapHelpText = false, "" }

func rootCommand(a *app) *cobra.Command {
	root := &cobra.Command{
		Use: a.name + " [DB]",
		Long: `uniq is an embedded graph, vector and document database, queried in Cypher.

Without a command it starts a shell on the database in the folder DB, which it creates if need
be, or without DB on one in memory. When its input is not a terminal, it runs that as a script.`,
		Example: a.examples("$0 demo", "$0 papers.uniq", "$0 papers.uniq < script.cypher"),
		Version: versionText(),
		Args:    checkRootArguments,

		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetVersionTemplate(a.name + " {{.Version}}\n")
	flags := addSessionFlags(a, root, slices.DeleteFunc(render.Formats(), render.IsBinary))
	root.RunE = func(cmd *cobra.Command, args []string) error {
		return runShell(cmd.Context(), a, flags, append(args, storage.InMemory)[0])
	}
	for _, command := range []func(*app) *cobra.Command{
		demoCommand,
		queryCommand,
		importCommand,
		exportCommand,
		schemaCommand,
		infoCommand,
		checkCommand,
		compactCommand,
		backupCommand,
		versionCommand,
	} {
		root.AddCommand(command(a))
	}
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil && completion != root {
		completion.Example = a.examples("source <($0 completion bash)")
	}
	return root
}

// checkRootArguments keeps a mistyped command from becoming a new database.
func checkRootArguments(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var names []string
	for _, cmd := range root.Commands() {
		names = append(names, cmd.Name())
	}
	closest, near := spelling.Closest(args[0], names)
	plainWord := !strings.ContainsFunc(args[0], func(r rune) bool { return !unicode.IsLetter(r) })
	switch {
	case near && plainWord && isMissing(args[0]):
		return usageErrorf("unknown command %q; did you mean %s? For a database of that name, write ./%[1]s", args[0], closest)
	case len(args) > 1:
		return usageErrorf("unknown command %q; to run Cypher, write %s query DB 'CYPHER'", args[0], root.Name())
	}
	return nil
}

// arguments checks that a command has those named in its Use, of which the last may be optional.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least {
			return usageErrorf("too few arguments for %s %s", cmd.Root().Name(), cmd.Use)
		}
		if len(args) > most {
			return usageErrorf("unexpected argument %q for %s %s", args[most], cmd.Root().Name(), cmd.Use)
		}
		return nil
	}
}

func runShell(ctx context.Context, a *app, flags *sessionFlags, path string) (err error) {
	config, err := flags.config(a)
	if err != nil {
		return err
	}
	host := shellHost{a, mayCreate}
	if flags.readOnly {
		host.mode = readOnly
	}
	config.Host = host
	db, err := host.Open(path)
	if err != nil {
		return err
	}
	shell := repl.New(db, path, config)
	defer func() { err = errors.Join(err, shell.Close()) }()
	if cells.Columns(a.stdin) == 0 {
		return shell.RunScript(ctx, a.stdin)
	}
	a.restoreSignals()
	where := path
	if path == storage.InMemory {
		where = "a database in memory"
	}
	config.Printer.Note("%s %s on %s\nEnd a statement with ; and type :help for help.", a.name, versionName(), where)
	return shell.RunInteractive(ctx)
}
