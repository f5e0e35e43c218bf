package formats

import (
	"context"
	"io"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/formats/internal/load"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/storage"
)

// Source is something to import. Make one with [File], [Nodes] or [Edges].
type Source struct {
	path            string
	reader          io.Reader
	role            input.Role
	label, from, to string
}

// File is a file, or all the data files in a folder, whose content tells what it holds.
func File(path string) Source { return Source{path: path} }

// Nodes is a table of nodes, or a folder of them, with a label or with several joined by colons.
// If label is empty, the table's columns or else its name give one.
func Nodes(label, path string) Source { return Source{path: path, role: input.Nodes, label: label} }

// Edges is a table of edges, or a folder of them. If typ is empty, the table's columns or else
// its name give one.
func Edges(typ, path string) Source { return Source{path: path, role: input.Edges, label: typ} }

// Between names the id spaces of a table's sources and targets. For nodes from plain tables
// those are their labels. It is needed only where an id could belong to several.
func (s Source) Between(source, target string) Source {
	s.from, s.to = source, target
	return s
}

// From makes the source read r, and use its path, which may be empty, only as a name.
func (s Source) From(r io.Reader) Source {
	s.reader = r
	return s
}

// Import adds the graph in the sources to db, in one transaction: after an error nothing has
// changed. The sources share their ids with each other and with the database, in any order.
// Each may be compressed with gzip.
func Import(ctx context.Context, db *uniq.DB, sources []Source, opts ImportOptions) (Report, error) {
	var remarks warnings
	var counts graph.Counts
	settings, err := opts.settings(inside.Limits(db), remarks.add)
	if err != nil {
		return Report{}, inside.Wrap(err)
	}
	err = inside.Use(ctx, db, func(ctx context.Context, _ *storage.Store) error {
		plan := &load.Plan{Format: string(opts.Format), Nested: opts.Nested}
		files, err := open(ctx, sources, settings, plan)
		for _, f := range files {
			defer f.Close()
		}
		if err == nil {
			err = opts.checkApply(plan.Traits)
		}
		if err != nil {
			return err
		}
		return inside.Write(ctx, db, func(ctx context.Context, tx *storage.Tx) error {
			sink := graph.NewSink(ctx, tx, settings)
			defer sink.Close()
			sink.OnDuplicate, sink.MissingNodes = duplicatePolicies[opts.OnDuplicate], missingPolicies[opts.MissingNodes]
			if err := plan.Run(sink); err != nil {
				return err
			}
			counts = sink.Counts
			return opts.checkFound(settings)
		})
	})
	if err != nil {
		return Report{}, err
	}
	return remarks.report(counts), nil
}

// open adds the sources' files to plan. It returns those to close even if it fails.
func open(ctx context.Context, sources []Source, settings *input.Settings, plan *load.Plan) (files []*input.File, err error) {
	if len(sources) == 0 {
		return nil, badOption("there is nothing to import")
	}
	for _, source := range sources {
		paths := []string{source.path}
		switch {
		case source.role != input.Edges && source.from+source.to != "":
			return files, badOption("only a table of edges has sources and targets")
		case source.reader == nil && source.path == "":
			return files, badOption("a file's name is empty")
		case source.reader == nil:
			if paths, err = load.Files(source.path, settings.Warn); err != nil {
				return files, err
			}
		}
		for _, path := range paths {
			f, err := input.Open(ctx, path, source.reader, settings)
			if err != nil {
				return files, err
			}
			files = append(files, f)
			f.Role, f.Label, f.From, f.To = source.role, source.label, source.from, source.to
			if err := plan.Add(f); err != nil {
				return files, err
			}
		}
	}
	return files, nil
}
