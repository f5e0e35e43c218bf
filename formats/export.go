package formats

import (
	"bufio"
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/formats/internal/delimited"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/graphml"
	"github.com/uniq-db/uniq/formats/internal/jsongraph"
	"github.com/uniq-db/uniq/formats/internal/nock"
	"github.com/uniq-db/uniq/formats/internal/output"
	"github.com/uniq-db/uniq/formats/internal/pqg"
	"github.com/uniq-db/uniq/formats/internal/wgf"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/storage"
)

// ExportOptions says how to write a graph.
type ExportOptions struct {
	// Format is one of WIA, WGF, JGF, GraphML, CSV, NOCK, NOCKCSV and PQG.
	Format Format
	// Partitions, if it is not 0, makes NOCK a folder of that many shards.
	Partitions int
	// Redact lists properties to leave out, each as Label.property or TYPE.property.
	Redact []string
	// FormulaGuard puts an apostrophe before text in CSV that a spreadsheet would run.
	FormulaGuard bool
}

// exporter writes a format as a file, as a folder, or as either.
type exporter struct {
	file   func(*graph.Source, *bufio.Writer) error
	folder func(*graph.Source, *output.Folder) error
}

const mostPartitions = 100_000

func (o *ExportOptions) exporter() (e exporter, err error) {
	style := nock.Style{CSV: o.Format == NOCKCSV, Guard: o.FormulaGuard}
	partitions := exporter{file: func(g *graph.Source, out *bufio.Writer) error { return nock.Write(g, out, style) }}
	if o.Partitions > 0 {
		partitions = exporter{folder: func(g *graph.Source, d *output.Folder) error { return nock.WritePartitions(g, d, o.Partitions, style) }}
	}
	e = choose(&err, "the format of an export", o.Format, map[Format]exporter{
		WIA: {file: jsongraph.WriteWIA}, JGF: {file: jsongraph.WriteJGF}, GraphML: {file: graphml.Write},
		WGF: {file: wgf.Write}, PQG: {file: pqg.Write}, NOCK: partitions, NOCKCSV: partitions,
		CSV: {folder: func(g *graph.Source, d *output.Folder) error { return delimited.Write(g, d, o.FormulaGuard) }},
	})
	switch {
	case err != nil:
	case o.Format == "":
		err = badOption("an export needs a format")
	case o.Partitions != 0 && o.Format != NOCK && o.Format != NOCKCSV:
		err = badOption("--partitions is for the formats nock and nock-csv")
	case o.Partitions < 0 || o.Partitions > mostPartitions:
		err = badOption("--partitions must be from 1 to %d", mostPartitions)
	case o.FormulaGuard && o.Format != CSV && o.Format != NOCKCSV:
		err = badOption("--formula-guard is for the formats csv and nock-csv")
	}
	return e, inside.Wrap(err)
}

// Export writes one snapshot of db's graph to path, and replaces what is there only when it is
// complete. CSV and partitions are folders, and replace only a folder that an export wrote.
// A file whose name ends in .gz is compressed.
func Export(ctx context.Context, db *uniq.DB, path string, opts ExportOptions) (Report, error) {
	e, err := opts.exporter()
	if err != nil {
		return Report{}, err
	}
	return export(ctx, db, path, opts, func(g *graph.Source) error {
		if e.folder != nil {
			return output.ToFolder(path, func(d *output.Folder) error { return e.folder(g, d) })
		}
		return output.ToFile(path, func(out *bufio.Writer) error { return e.file(g, out) })
	})
}

// ExportTo is [Export] to a stream, for the formats that are one file.
func ExportTo(ctx context.Context, db *uniq.DB, w io.Writer, opts ExportOptions) (Report, error) {
	e, err := opts.exporter()
	if err == nil && e.file == nil {
		err = inside.Wrap(badOption("this export is a folder of files, so it cannot go to a stream"))
	}
	if err != nil {
		return Report{}, err
	}
	return export(ctx, db, "the export", opts, func(g *graph.Source) error {
		return output.ToStream(w, func(out *bufio.Writer) error { return e.file(g, out) })
	})
}

func export(ctx context.Context, db *uniq.DB, target string, opts ExportOptions, write func(*graph.Source) error) (report Report, err error) {
	err = inside.Read(ctx, db, func(ctx context.Context, s *storage.Snapshot) error {
		var remarks warnings
		g := graph.NewSource(ctx, s, remarks.add)
		for _, name := range opts.Redact {
			if !g.Redact(name) {
				return badOption("--redact %q names no label or edge type with a property of this database; write Label.property", name)
			}
		}
		if err := write(g); err != nil {
			return writeFailure(ctx, target, err)
		}
		report = remarks.report(g.Counts)
		return nil
	})
	return report, err
}

// writeFailure names the target in an error of the system, which may name a draft of it.
func writeFailure(ctx context.Context, target string, err error) error {
	_, ours := errors.AsType[*fault.Error](err)
	if _, public := errors.AsType[*uniq.Error](err); ours || public || err == nil || ctx.Err() != nil {
		return err
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	return fault.New(fault.IO, "", "cannot write %s: %w", target, err)
}
