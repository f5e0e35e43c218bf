package main

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"text/tabwriter"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/repl/cells"
	"github.com/uniq-db/uniq/value"
)

func infoCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "info DB",
		Short:   "Show the database's counts, size and metadata",
		Example: a.examples("$0 info papers.uniq", "$0 info papers.uniq --format json"),
		Args:    arguments(1, 1),
	}
	format := addFormat(cmd, "text", []string{"text", "json"})
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return a.with(args[0], readOnly, func(db *uniq.DB) error {
			info, err := db.Info(cmd.Context())
			if err != nil {
				return err
			}
			if format.value == "json" {
				return json.NewEncoder(a.stdout).Encode(info)
			}
			return writeInfo(a.stdout, info)
		})
	}
	return cmd
}

func writeInfo(out io.Writer, info uniq.Info) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	line := func(name, text string) {
		if text != "" {
			fmt.Fprintf(w, "%s\t%s\n", name, cells.Escape(text))
		}
	}
	counts := func(name string, total int64, each map[string]int64) {
		line(name, strconv.FormatInt(total, 10))
		for _, kind := range slices.Sorted(maps.Keys(each)) {
			line("  :"+value.FormatName(kind), strconv.FormatInt(each[kind], 10))
		}
	}
	line("name", info.Name)
	line("description", info.Description)
	line("version", info.Version)
	line("schema version", info.SchemaVersion)
	line("id", info.ID)
	line("format version", strconv.Itoa(info.FormatVersion))
	line("created", info.Created.Format(time.RFC3339))
	line("modified", info.Modified.Format(time.RFC3339))
	line("size", fmt.Sprintf("%s, of which the log is %s", sizeOf(info), humanize.Bytes(uint64(info.LogBytes))))
	counts("nodes", info.Nodes, info.Labels)
	counts("edges", info.Edges, info.EdgeTypes)
	return w.Flush()
}
