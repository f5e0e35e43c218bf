package formats

import (
	"bufio"
	"context"
	"io"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/formats/internal/output"
	"github.com/uniq-db/uniq/formats/internal/results"
	"github.com/uniq-db/uniq/internal/inside"
)

// RowOptions says how to write a result.
type RowOptions struct {
	// NoFormulaGuard leaves out the apostrophe that CSV and TSV put before text which a
	// spreadsheet would run. The other formats never have one.
	NoFormulaGuard bool
}

// WriteRows writes the rest of a result as CSV, TSV, JSON, JSONLines, Arrow or Parquet, and
// closes it. After an error, what has reached w is incomplete.
func WriteRows(w io.Writer, rows *uniq.Rows, format Format, opts RowOptions) (err error) {
	defer rows.Close()
	delimited := func(delimiter byte) func(*bufio.Writer, *uniq.Rows) error {
		return func(out *bufio.Writer, rows *uniq.Rows) error {
			return results.Delimited(out, rows, delimiter, !opts.NoFormulaGuard)
		}
	}
	write := choose(&err, "the format of a result", format, map[Format]func(*bufio.Writer, *uniq.Rows) error{
		CSV: delimited(','), TSV: delimited('\t'), JSON: results.JSON, JSONLines: results.JSONLines,
		Arrow: results.Arrow, Parquet: results.Parquet,
	})
	switch {
	case format == "":
		err = badOption("a result needs a format")
	case err == nil:
		err = output.ToStream(w, func(out *bufio.Writer) error { return write(out, rows) })
	}
	return inside.Wrap(writeFailure(context.Background(), "the result", err))
}
