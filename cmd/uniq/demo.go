package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/uniq-db/uniq/internal/demo"
	"github.com/uniq-db/uniq/repl"
	"github.com/uniq-db/uniq/repl/cells"
	"github.com/uniq-db/uniq/repl/render"
	"github.com/uniq-db/uniq/storage"
)

func demoCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "demo [DB]",
		Short:   "Run hybrid queries on a bundled graph of papers",
		Long:    "Run hybrid queries on a bundled graph of papers. With DB, keep the graph there as a new database.",
		Example: a.examples("$0 demo", "$0 demo papers.uniq && $0 papers.uniq"),
		Args:    arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			ctx, path := cmd.Context(), append(args, storage.InMemory)[0]
			if entries, _ := os.ReadDir(path); len(entries) > 0 {
				return fmt.Errorf("%s is not empty; the demo needs a new database", path)
			}
			db, err := a.open(path, mayCreate)
			if err != nil {
				return err
			}
			shell := repl.New(db, path, repl.Config{Printer: &render.Printer{Out: a.stdout, Err: io.Discard, Format: render.Table}})
			defer func() { err = errors.Join(err, shell.Close()) }()
			if err := demo.Load(ctx, db); err != nil {
				return err
			}
			info, err := db.Info(ctx)
			if err != nil {
				return err
			}
			fmt.Fprintf(a.stdout, "A graph of %d papers, %d authors, %d venues and %d citations.\n%s\n",
				info.Labels["Paper"], info.Labels["Author"], info.Labels["Venue"], info.EdgeTypes["CITES"], demo.Credit)
			paint := cells.PainterFor(a.stdout)
			for _, query := range demo.Tour {
				fmt.Fprintf(a.stdout, "\n%s\n%s\n", paint.Paint(cells.Bold, "// "+query.Title), repl.Highlight(paint, strings.TrimSpace(query.Cypher)))
				if err := shell.RunCypher(ctx, query.Cypher); err != nil {
					return err
				}
			}
			// The bare name would run the Unix uniq after `make demo`.
			if path == storage.InMemory {
				a.printer().Note("\nTo explore it: %s demo papers.uniq && %[1]s papers.uniq", os.Args[0])
			} else {
				a.printer().Note("\nTo explore it: %s %s", os.Args[0], path)
			}
			return nil
		},
	}
}
