package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/exec/ddl"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/repl/cells"
	"github.com/uniq-db/uniq/repl/draw"
	"github.com/uniq-db/uniq/repl/render"
	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
)

// overview is the format that describes the data, declared or not, for people to read.
const overview = "text"

func schemaCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "schema DB [FILE]",
		Short: "Print, draw or apply the schema",
		Long: `Print what is declared, in the format that holds it best, or apply the schema in FILE: DDL,
Uni's JSON or WIA's JSON. The formats text, dot, mermaid and html also show the labels, edge types
and properties that the data has and nobody declared.`,
		Example: a.examples("$0 schema papers.uniq schema.json", "$0 schema papers.uniq --format ddl",
			"$0 schema papers.uniq --format html > schema.html"),
		Args: arguments(1, 2),
	}
	declared := []string{string(uniq.SchemaDDL), string(uniq.SchemaUni), string(uniq.SchemaWIA)}
	format := addFormat(cmd, "", slices.Concat(declared, []string{overview}, slices.Sorted(maps.Keys(draw.Formats))))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		if len(args) == 2 {
			if format.value != "" {
				return usageErrorf("--format is for printing; a file's format is told by its content")
			}
			return a.applySchema(ctx, args[0], args[1])
		}
		return a.with(args[0], readOnly, func(db *uniq.DB) error {
			if format.value == "" || slices.Contains(declared, format.value) {
				return a.printSchema(ctx, db, uniq.SchemaFormat(format.value))
			}
			return a.describe(ctx, db, format.value)
		})
	}
	return cmd
}

func (a *app) applySchema(ctx context.Context, path, file string) (err error) {
	var text string
	if file == "-" {
		text, err = readText(a.stdin)
	} else {
		text, err = readTextFile(file)
	}
	if err != nil {
		return err
	}
	var changed bool
	var warnings []uniq.Warning
	apply := func(db *uniq.DB) error {
		return a.patiently(ctx, "applying the schema", func(ctx context.Context) (err error) {
			if changed, warnings, err = db.ApplySchema(ctx, text); err != nil {
				return fmt.Errorf("%s: %w", file, err)
			}
			return nil
		})
	}
	if a.shared == nil && isMissing(path) {
		// A schema that is refused should leave no empty database behind.
		if err := a.with(storage.InMemory, mayCreate, apply); err != nil {
			return err
		}
	}
	if err := a.with(path, mayCreate, apply); err != nil {
		return err
	}
	for _, warning := range warnings {
		a.warn("%s", warning)
	}
	if changed {
		a.printer().Note("the schema is applied")
	} else {
		a.printer().Note("no changes: the database has this schema already")
	}
	return nil
}

func (a *app) printSchema(ctx context.Context, db *uniq.DB, format uniq.SchemaFormat) error {
	text, losses, err := db.Schema(ctx, format)
	if err != nil {
		return err
	}
	for _, loss := range losses {
		a.warn("%s", loss)
	}
	if _, err := io.WriteString(a.stdout, text); err != nil {
		return err
	}
	return inside.Read(ctx, db, func(_ context.Context, s *storage.Snapshot) error {
		if len(s.Catalog().Definitions()) == 0 {
			a.printer().Note("no label or edge type is declared; --format %s describes the data", overview)
		}
		return nil
	})
}

func (a *app) describe(ctx context.Context, db *uniq.DB, format string) error {
	return inside.Read(ctx, db, func(ctx context.Context, s *storage.Snapshot) error {
		description, err := ddl.Describe(s)
		if err != nil {
			return err
		}
		if format != overview {
			return draw.Formats[format](ctx, a.stdout, draw.Schema(description))
		}
		_, err = io.WriteString(a.stdout, overviewOf(description, s.Catalog(), cells.PainterFor(a.stdout)))
		return err
	})
}

func overviewOf(d *ddl.Description, catalog *schema.Catalog, paint cells.Painter) string {
	var text strings.Builder
	element := func(e ddl.Element, noun string, patterns ...string) {
		remark := render.Count(e.Count, noun)
		if e.Declared {
			remark += ", declared"
		}
		if e.State != "" && e.State != schema.Active {
			remark += ", " + string(e.State)
		}
		fmt.Fprintf(&text, "%s  %s\n", paint.Paint(cells.Cyan, strings.Join(patterns, "\n")), paint.Paint(cells.Faint, remark))
		for _, property := range e.Properties {
			fmt.Fprintf(&text, "    %s %s", value.FormatName(property.Name), property.Type)
			if property.Required {
				text.WriteString(" NOT NULL")
			}
			text.WriteString("\n")
		}
	}
	for _, label := range d.Labels {
		element(label, "node", nodePattern(label.Name))
	}
	for _, edgeType := range d.EdgeTypes {
		var patterns []string
		for _, ends := range append(edgeType.Ends, [2]string{})[:max(1, len(edgeType.Ends))] {
			patterns = append(patterns, nodePattern(ends[0])+"-[:"+value.FormatName(edgeType.Name)+"]->"+nodePattern(ends[1]))
		}
		element(edgeType, "edge", patterns...)
	}
	on := func(owner schema.Owner, properties []string) string {
		return cells.Escape(owner.Name + "(" + strings.Join(properties, ", ") + ")")
	}
	for _, index := range catalog.Indexes() {
		if !index.Unique {
			fmt.Fprintf(&text, "%s index %s on %s\n", index.Kind, value.FormatName(index.Name), on(index.Owner, index.Properties)+cells.Escape(index.Path))
		}
	}
	for _, constraint := range catalog.Constraints() {
		fmt.Fprintf(&text, "%s constraint %s on %s\n", constraint.Kind, value.FormatName(constraint.Name), on(constraint.Owner, constraint.Properties))
	}
	return cmp.Or(text.String(), "no labels or edge types\n")
}

func nodePattern(label string) string {
	if label == "" {
		return "()"
	}
	return "(:" + value.FormatName(label) + ")"
}
