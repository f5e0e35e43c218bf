// Package render prints results, and the counts, warnings and errors beside them.
//
// It is part of the engine and not offered as API.
package render

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/formats"
	"github.com/uniq-db/uniq/internal/spelling"
	"github.com/uniq-db/uniq/repl/cells"
	"github.com/uniq-db/uniq/repl/draw"
	"github.com/uniq-db/uniq/repl/status"
)

// Table is the format for people to read.
const Table = "table"

var (
	textFormats   = []formats.Format{formats.CSV, formats.TSV, formats.JSON, formats.JSONLines}
	binaryFormats = []formats.Format{formats.Arrow, formats.Parquet}
)

// Formats lists the names of the formats.
func Formats() []string {
	names := []string{Table}
	for _, format := range slices.Concat(textFormats, binaryFormats) {
		names = append(names, string(format))
	}
	return append(names, slices.Sorted(maps.Keys(draw.Formats))...)
}

// IsBinary reports whether a format is a file that holds one result and is not text.
func IsBinary(format string) bool { return slices.Contains(binaryFormats, formats.Format(format)) }

// CheckFormat returns an error unless format is one of known.
func CheckFormat(format string, known []string) error {
	if slices.Contains(known, format) {
		return nil
	}
	if closest, ok := spelling.Closest(format, known); ok {
		return fmt.Errorf("unknown format %q; did you mean %s?", format, closest)
	}
	return fmt.Errorf("unknown format %q; use one of %s", format, strings.Join(known, ", "))
}

// Printer writes results to Out and all else to Err.
type Printer struct {
	Out, Err io.Writer
	Format   string
	// MaxRows is the most rows in a table. With 0 it shows all.
	MaxRows        int
	NoFormulaGuard bool
	// MaxBytes, unless it is 0, bounds a table and a JSON document, which are of use only whole.
	MaxBytes int64

	// drawing collects the results since the last Flush, in the formats that draw.
	drawing *draw.Graph
}

// Print reads rows to their end and prints them, with what the statement changed. It stops
// waiting before anything shows.
func (p *Printer) Print(rows *uniq.Rows, waiting *status.Line) error {
	defer rows.Close()
	remarks, err := p.write(waiting.Before(p.Out), rows)
	if waiting.Stop(); err != nil {
		return err
	}
	if plan := rows.Plan(); plan != nil && p.Format == Table {
		if _, err := fmt.Fprintln(p.Out, cells.EscapeLines(plan.String())); err != nil {
			return err
		}
	} else if plan != nil && p.Format != string(formats.JSON) {
		remarks = append(remarks, plan.String())
	}
	if stats := rows.Stats(); stats != (uniq.Stats{}) && p.Format != string(formats.JSON) {
		remarks = append(remarks, stats.String())
	}
	for _, remark := range remarks {
		p.Note("%s", remark)
	}
	return nil
}

func (p *Printer) write(out io.Writer, rows *uniq.Rows) (remarks []string, err error) {
	if p.MaxBytes > 0 && (p.Format == Table || p.Format == string(formats.JSON)) {
		out = &boundedWriter{out: out, limit: p.MaxBytes}
	}
	switch {
	case len(rows.Columns()) == 0 && p.Format != string(formats.JSON):
		for rows.Next() {
		}
	case p.Format == Table:
		shown, err := writeTable(out, rows, cells.Columns(p.Out), p.MaxRows, cells.PainterFor(p.Out))
		return []string{shown.String()}, err
	case draw.Formats[p.Format] != nil:
		if p.drawing == nil {
			p.drawing = &draw.Graph{}
		}
		for rows.Next() {
			p.drawing.Add(rows.Values())
		}
	default:
		return nil, formats.WriteRows(out, rows, formats.Format(p.Format), formats.RowOptions{NoFormulaGuard: p.NoFormulaGuard})
	}
	return nil, rows.Err()
}

type boundedWriter struct {
	out            io.Writer
	limit, written int64
}

func (w *boundedWriter) Write(p []byte) (int, error) {
	if w.written += int64(len(p)); w.written > w.limit {
		return 0, &uniq.Error{
			Kind: uniq.ErrLimit, Detail: "MemoryLimit", Message: "the result is larger than the memory limit of " + humanize.Bytes(uint64(w.limit)),
			Hint: "add a LIMIT, or write it as csv, jsonl or parquet, which may be of any length",
		}
	}
	return w.out.Write(p)
}

// Flush draws the results since the last call as one graph, if the format is a drawing.
func (p *Printer) Flush(ctx context.Context) error {
	drawing := p.drawing
	if p.drawing = nil; drawing == nil {
		return nil
	}
	if drawing.Empty() {
		p.Warn("the result has no nodes, edges or paths to draw")
	}
	waiting := status.Start(p.Err, "drawing")
	defer waiting.Stop()
	return draw.Formats[p.Format](ctx, waiting.Before(p.Out), drawing)
}

// Note prints a remark.
func (p *Printer) Note(format string, args ...any) {
	fmt.Fprintln(p.Err, cells.PainterFor(p.Err).Paint(cells.Faint, cells.EscapeLines(fmt.Sprintf(format, args...))))
}

// Warn prints a warning.
func (p *Printer) Warn(format string, args ...any) {
	fmt.Fprintln(p.Err, cells.PainterFor(p.Err).Paint(cells.Yellow, "warning:"), cells.EscapeLines(fmt.Sprintf(format, args...)))
}

// Fail prints an error, and under it the place in the statement.
func (p *Printer) Fail(err error) {
	paint := cells.PainterFor(p.Err)
	fmt.Fprintln(p.Err, paint.Paint(cells.Red, "error:"), cells.EscapeLines(err.Error()))
	if e, ok := errors.AsType[*uniq.Error](err); ok {
		if text, caret, ok := strings.Cut(e.Excerpt(), "\n"); ok {
			fmt.Fprintf(p.Err, "  %s\n  %s\n", text, paint.Paint(cells.Red, caret))
		}
	}
}

// Count returns a number with its noun, such as "1,024 rows".
func Count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(n) + " " + noun
}
