package main

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/formats"
	"github.com/uniq-db/uniq/repl/cells"
)

// formatsByExtension holds the extensions that only one format has.
var formatsByExtension = map[string]formats.Format{".graphml": formats.GraphML, ".wgf": formats.WGF, ".jgf": formats.JGF}

func exportCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export DB OUT",
		Short: "Write a database's graph to a file or a folder",
		Long: `Write a database's graph to a file or a folder.

OUT is replaced only when the export is complete. It is a folder for csv and with --partitions.
A name that ends in .gz is compressed, and - is standard output.`,
		Example: a.examples(
			"$0 export papers.uniq papers.graphml",
			"$0 export papers.uniq papers.json --format wia --redact Author.email",
			"$0 export papers.uniq shards --format nock --partitions 8"),
		Args: arguments(2, 2),
	}
	var opts formats.ExportOptions
	var partitions positive
	format := addFormat(cmd, "", []string{"wia", "jgf", "graphml", "csv", "wgf", "nock", "nock-csv", "pqg"})
	flags := cmd.Flags()
	flags.Var(&partitions, "partitions", "write NOCK as a folder of this many shards")
	flags.StringArrayVar(&opts.Redact, "redact", nil, "leave out a property, as `Label.property` or TYPE.property; may be repeated")
	flags.BoolVar(&opts.FormulaGuard, "formula-guard", false, "in CSV, put an apostrophe before text that a spreadsheet would run")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		target, start := args[1], time.Now()
		extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(target), ".gz"))
		opts.Format, opts.Partitions = cmp.Or(formats.Format(format.value), formatsByExtension[extension]), int(partitions)
		switch {
		case opts.Format == "":
			return usageErrorf("give --format, one of %s", strings.Join(format.known, ", "))
		case target == "-" && cells.Columns(a.stdout) > 0:
			return usageErrorf("send the output to a file or a pipe")
		case target != "-" && isInside(target, args[0]):
			return usageErrorf("%s is in the database's own folder", target)
		}
		return a.with(args[0], readOnly, func(db *uniq.DB) (err error) {
			line := a.progress("exporting")
			var report formats.Report
			if ctx := line.Watch(cmd.Context()); target == "-" {
				report, err = formats.ExportTo(ctx, db, a.stdout, opts)
			} else {
				report, err = formats.Export(ctx, db, target, opts)
			}
			if line.Stop(); err == nil {
				a.summarize("exported", report, start)
			}
			return asUsage(err)
		})
	}
	return cmd
}

func isInside(path, folder string) bool {
	parent, parentErr := os.Stat(filepath.Dir(filepath.Clean(path)))
	info, err := os.Stat(folder)
	return parentErr == nil && err == nil && os.SameFile(parent, info)
}
