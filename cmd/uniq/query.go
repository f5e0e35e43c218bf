package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/internal/textfile"
	"github.com/uniq-db/uniq/repl"
	"github.com/uniq-db/uniq/repl/cells"
	"github.com/uniq-db/uniq/repl/render"
	"github.com/uniq-db/uniq/storage"
)

func queryCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "query DB [CYPHER]",
		Short: "Run Cypher and print its results",
		Long: `Run Cypher and print its results.

All statements are checked before any runs. Each is a transaction unless BEGIN and COMMIT enclose
it, and the first to fail ends the run. A missing database is created only by Cypher that writes.`,
		Example: a.examples(
			`$0 query papers.uniq 'MATCH (p:Paper) WHERE p.year > $y RETURN p.title' --param y=2020`,
			`$0 query papers.uniq --file report.cypher --format csv > report.csv`,
			`$0 query papers.uniq 'MATCH p = ()-[:CITES]->() RETURN p' --format html > citations.html`),
		Args: arguments(1, 2),
	}
	var file string
	cmd.Flags().StringVarP(&file, "file", "f", "", "read the Cypher from a file, or with - from standard input")
	flags := addSessionFlags(a, cmd, render.Formats())
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		config, err := flags.config(a)
		if err != nil {
			return err
		}
		if render.IsBinary(flags.format.value) && cells.Columns(a.stdout) > 0 {
			return usageErrorf("%s is not text; send the output to a file", flags.format.value)
		}
		text, err := a.cypher(args[1:], file)
		if err != nil {
			return err
		}
		db, err := a.openForScript(args[0], text, flags)
		if err != nil {
			return err
		}
		shell := repl.New(db, args[0], config)
		defer func() { err = errors.Join(err, shell.Close()) }()
		return shell.RunCypher(cmd.Context(), text)
	}
	return cmd
}

func (a *app) cypher(args []string, file string) (string, error) {
	switch {
	case len(args) > 0 && file != "":
		return "", usageErrorf("give the Cypher or --file, not both")
	case len(args) > 0:
		return args[0], nil
	case file == "":
		return "", usageErrorf("give a database, and then the Cypher or --file")
	case file == "-":
		return readText(a.stdin)
	}
	return readTextFile(file)
}

func readText(r io.Reader) (string, error) {
	text, err := io.ReadAll(textfile.Decode(r, nil, nil))
	return string(text), err
}

func readTextFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	return readText(file)
}

// openForScript opens the database for a script that it has checked. It creates one only for a
// script that is well formed and writes.
func (a *app) openForScript(path, text string, flags *sessionFlags) (*uniq.DB, error) {
	mode := mayCreate
	if flags.readOnly {
		mode = readOnly
	} else if entries, _ := os.ReadDir(path); len(entries) == 0 && path != storage.InMemory {
		err := a.with(storage.InMemory, mayCreate, func(scratch *uniq.DB) error {
			writes, err := checkScript(scratch, text, flags.format.value)
			if !writes {
				mode = mustExist
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	db, err := a.openOrRead(path, mode)
	if err != nil {
		return nil, err
	}
	if _, err := checkScript(db, text, flags.format.value); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

func checkScript(db *uniq.DB, text, format string) (writes bool, err error) {
	writes, results, err := inside.Survey(db, text)
	if err == nil && render.IsBinary(format) && results != 1 {
		err = fmt.Errorf("%s holds one result, and the Cypher has %d", format, results)
	}
	return writes, err
}
