package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/formats"
)

// importFlags holds what the options of an import cannot hold as it is typed.
type importFlags struct {
	opts                      formats.ImportOptions
	nodes, edges              []string
	types, vectors            []string
	onDuplicate, missingNodes string
	format                    *choice
	headerLine                positive
}

func importCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import DB [FILE|DIR]...",
		Short: "Add the graph in some files to a database",
		Long: `Add the graph in some files to a database, which is created if need be.

The files may be typed-header CSV, WIA JSON or binary, JSON Graph Format, GraphML, NOCK or PQG,
or plain tables in CSV, TSV, JSON Lines or Parquet. Their content tells which. They may be
compressed with gzip, and - is standard input. They share their ids, in any order, and an import
that fails changes nothing.`,
		Example: a.examples(
			"$0 import graph.uniq network.graphml",
			"$0 import social.uniq --nodes Person=people.csv --edges KNOWS=friends.csv",
			"$0 import shop.uniq --nodes User=users.csv --nodes Item=items.parquet --vector embedding \\",
			"    --edges BOUGHT:User:Item=orders.jsonl --source-column user --target-column item",
			"$0 import samples.uniq --nested samples.jsonl"),
		Args: arguments(1, 1<<30),
	}
	f := addImportFlags(cmd)
	a.limits.addForInput(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		sources, err := f.sources(a, args[1:])
		if err == nil {
			err = f.settle()
		}
		if err != nil {
			return err
		}
		fresh, start := a.shared == nil && isMissing(args[0]), time.Now()
		db, err := a.open(args[0], mayCreate)
		if err != nil {
			return err
		}
		line := a.progress("importing")
		report, err := formats.Import(line.Watch(cmd.Context()), db, sources, f.opts)
		closeErr := a.close(db)
		if line.Stop(); err != nil && fresh {
			closeErr = os.RemoveAll(args[0])
		}
		if err == nil && closeErr == nil {
			a.summarize("imported", report, start)
		}
		return errors.Join(asUsage(err), closeErr)
	}
	return cmd
}

func addImportFlags(cmd *cobra.Command) *importFlags {
	f := &importFlags{format: addFormat(cmd, "", []string{
		"csv", "tsv", "wia", "wgf", "jgf", "graphml", "nock", "nock-csv", "pqg", "json", "jsonl", "parquet",
	})}
	flags, o := cmd.Flags(), &f.opts
	flags.SortFlags = false
	flags.StringArrayVar(&f.nodes, "nodes", nil, "a table of nodes, as `Label=FILE`; may be repeated")
	flags.StringArrayVar(&f.edges, "edges", nil, "a table of edges, as `TYPE=FILE` or TYPE:SourceLabel:TargetLabel=FILE; may be repeated")
	flags.BoolVar(&o.Nested, "nested", false, "split nested JSON entities into nodes and edges")
	flags.StringVar(&o.IDType, "id-type", "", "store ids as `string|integer`")
	flags.StringVar(&f.onDuplicate, "on-duplicate", "", "for an id that is taken: `error|skip|update`")
	flags.StringVar(&f.missingNodes, "missing-nodes", "", "for an edge to an unknown node: `error|skip|create`")
	flags.StringArrayVar(&o.IDColumns, "id-column", nil, "the `column` of a plain table with its nodes' ids; may be repeated")
	flags.StringArrayVar(&o.SourceColumns, "source-column", nil, "the `column` with its edges' sources; may be repeated")
	flags.StringArrayVar(&o.TargetColumns, "target-column", nil, "the `column` with its edges' targets; may be repeated")
	flags.StringArrayVar(&f.vectors, "vector", nil, "a `column` of number lists to store as vectors; may be repeated")
	flags.StringArrayVar(&f.types, "column-type", nil, "a column's type, as `column=type`; may be repeated")
	flags.StringVar(&o.Encoding, "encoding", "", "the `name` of the text's encoding, if it is not UTF-8, UTF-16 or Windows-1252")
	flags.StringVar(&o.Delimiter, "delimiter", "", "the `character` between fields; \\t is a tab")
	flags.StringVar(&o.ListSeparator, "list-separator", "", "the `text` between a list's elements (default ;)")
	flags.StringVar(&o.Decimal, "decimal", "", "the decimal mark: `point|comma`")
	flags.StringVar(&o.DateOrder, "date-order", "", "how to read 03/04/2020: `dmy|mdy`")
	flags.Var(&f.headerLine, "header-line", "the line that has the header")
	flags.StringArrayVar(&o.Nulls, "null", nil, "a `text` that stands for no value, such as NA; may be repeated")
	flags.BoolVar(&o.KeepSpaces, "keep-spaces", false, "keep the spaces around fields that have no quotes")
	flags.BoolVar(&o.KeepCase, "keep-case", false, "keep the names of a header that is all in capitals")
	return f
}

func (f *importFlags) settle() error {
	o, escapes := &f.opts, strings.NewReplacer(`\t`, "\t", "TAB", "\t", "tab", "\t", `\0`, "\x00")
	o.Format, o.HeaderLine = formats.Format(f.format.value), int(f.headerLine)
	o.OnDuplicate, o.MissingNodes = formats.Policy(f.onDuplicate), formats.Policy(f.missingNodes)
	o.Delimiter, o.ListSeparator, o.IDType = escapes.Replace(o.Delimiter), escapes.Replace(o.ListSeparator), strings.ToLower(o.IDType)
	o.ColumnTypes = map[string]string{}
	for _, column := range f.vectors {
		o.ColumnTypes[column] = "vector"
	}
	for _, pair := range f.types {
		at := strings.LastIndexByte(pair, '=')
		if at < 1 {
			return usageErrorf("--column-type %s is not of the form column=type", pair)
		}
		o.ColumnTypes[pair[:at]] = pair[at+1:]
	}
	return nil
}

func (f *importFlags) sources(a *app, paths []string) (sources []formats.Source, err error) {
	piped := 0
	add := func(path string, source func(path string) formats.Source) {
		if path == "-" {
			piped++
			sources = append(sources, source("").From(a.stdin))
		} else {
			sources = append(sources, source(path))
		}
	}
	for _, arg := range f.nodes {
		label, files := splitTable(arg)
		for _, path := range files {
			add(path, func(path string) formats.Source { return formats.Nodes(label, path) })
		}
	}
	for _, arg := range f.edges {
		name, files := splitTable(arg)
		parts := strings.Split(name, ":")
		if len(parts) != 3 {
			parts = []string{name, "", ""}
		}
		for _, path := range files {
			add(path, func(path string) formats.Source { return formats.Edges(parts[0], path).Between(parts[1], parts[2]) })
		}
	}
	for _, path := range paths {
		add(path, formats.File)
	}
	switch {
	case len(sources) == 0:
		return nil, usageErrorf("give a file, a folder, --nodes or --edges to import; - is standard input")
	case piped > 1:
		return nil, usageErrorf("standard input can be read only once")
	}
	return sources, nil
}

// splitTable reads [NAME=]FILE[,FILE…]. What names a file as it stands is not split.
func splitTable(arg string) (name string, files []string) {
	if before, after, found := strings.Cut(arg, "="); found && isMissing(arg) {
		name, arg = before, after
	}
	if isMissing(arg) {
		return name, strings.Split(arg, ",")
	}
	return name, []string{arg}
}

// asUsage makes an error about the options of an import or export one of wrong usage.
func asUsage(err error) error {
	if errors.Is(err, uniq.ErrArgument) {
		return usageErrorf("%v", err)
	}
	return err
}

// summarize prints a report's warnings and counts.
func (a *app) summarize(verb string, r formats.Report, start time.Time) {
	for _, warning := range r.Warnings {
		a.warn("%s", warning)
	}
	counts := func(nodes, edges int64) string {
		plural := func(n int64) string { return map[bool]string{true: "s"}[n != 1] }
		return fmt.Sprintf("%d node%s and %d edge%s", nodes, plural(nodes), edges, plural(edges))
	}
	text := fmt.Sprintf("%s %s in %.2f s", verb, counts(r.Nodes, r.Edges), time.Since(start).Seconds())
	if r.UpdatedNodes+r.UpdatedEdges > 0 {
		text += "; updated " + counts(r.UpdatedNodes, r.UpdatedEdges)
	}
	if r.SkippedNodes+r.SkippedEdges > 0 {
		text += "; skipped " + counts(r.SkippedNodes, r.SkippedEdges)
	}
	a.printer().Note("%s", text)
}
