package render

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/repl/cells"
)

const (
	// measuredRows is how many rows decide the widths of the columns. Later ones stream.
	measuredRows = 1000
	// narrowest is the width below which a column is left out, and not squeezed further.
	narrowest = 8
	// briefElements is how much of a list or a map a terminal shows.
	briefElements = 8
	// wrappedLines is about the height that a table may reach by wrapping its cells.
	wrappedLines = 40
	// padding is what a column takes besides its text: a border and two spaces.
	padding = 3
)

type cell struct {
	text   string
	style  cells.Style
	number bool
}

// table draws rows in a box.
type table struct {
	out   *bufio.Writer
	paint cells.Painter
	// screen is the width to fit into. With 0, nothing is cut or shortened.
	screen int
	// widths has an element for each column that is shown, and lines is the most lines in a row.
	widths []int
	lines  int
}

// tally is what a table left out.
type tally struct {
	rows, shownRows       int64
	columns, shownColumns int
}

func (t tally) String() string {
	text := Count(t.rows, "row")
	if t.shownRows < t.rows {
		text += fmt.Sprintf(" (the first %d shown)", t.shownRows)
	}
	if t.shownColumns < t.columns {
		text += fmt.Sprintf(", %d columns (the first %d shown)", t.columns, t.shownColumns)
	}
	return text
}

// writeTable draws the first maxRows rows, or all if that is 0, and counts the rest.
func writeTable(w io.Writer, rows *uniq.Rows, screen, maxRows int, paint cells.Painter) (tally, error) {
	t := table{out: bufio.NewWriter(w), paint: paint, screen: screen}
	var header []cell
	for _, name := range rows.Columns() {
		header = append(header, cell{text: cells.Escape(name), style: cells.Bold})
	}
	sum := tally{columns: len(header)}
	next := func() []cell {
		for rows.Next() {
			if sum.rows++; maxRows == 0 || sum.rows <= int64(maxRows) {
				sum.shownRows++
				return t.cellsOf(rows.Values())
			}
		}
		return nil
	}
	var first [][]cell
	for row := next(); row != nil; row = next() {
		if first = append(first, row); len(first) == measuredRows {
			break
		}
	}
	if err := rows.Err(); err != nil {
		return sum, err
	}
	t.measure(header, first)
	sum.shownColumns = len(t.widths)
	t.rule("┌", "┬", "┐")
	t.row(header)
	if len(first) > 0 {
		t.rule("├", "┼", "┤")
	}
	for _, row := range first {
		t.row(row)
	}
	for row := next(); row != nil; row = next() {
		t.row(row)
		if _, err := t.out.Write(nil); err != nil {
			return sum, err
		}
	}
	t.rule("└", "┴", "┘")
	if err := t.out.Flush(); err != nil {
		return sum, err
	}
	return sum, rows.Err()
}

func (t *table) cellsOf(values []any) []cell {
	var row []cell
	most := 0
	if t.screen > 0 {
		most = briefElements
	}
	for _, x := range values {
		var c cell
		switch x := x.(type) {
		case nil:
			c = cell{text: "null", style: cells.Faint}
		case string:
			c.text = x
		case int64, float64:
			c = cell{text: inside.Format(x, 0), number: true}
		case uniq.Date, uniq.LocalTime, uniq.Time, uniq.LocalDateTime, uniq.DateTime, uniq.Duration:
			c.text = fmt.Sprint(x)
		default:
			c.text = inside.Format(x, most)
		}
		c.text = cells.Escape(c.text)
		row = append(row, c)
	}
	return row
}

// measure sets the widths. To fit the screen it narrows the widest columns, and then drops the last.
func (t *table) measure(header []cell, rows [][]cell) {
	t.widths, t.lines = make([]int, len(header)), 1
	for _, row := range append([][]cell{header}, rows...) {
		for i, c := range row {
			t.widths[i] = max(t.widths[i], cells.Width(c.text))
		}
	}
	if t.screen == 0 {
		return
	}
	total := func(limit int) int {
		sum := 1
		for _, width := range t.widths {
			sum += min(width, limit) + padding
		}
		return sum
	}
	for len(t.widths) > 1 && total(narrowest) > t.screen {
		t.widths = t.widths[:len(t.widths)-1]
	}
	limit := min(slices.Max(t.widths), t.screen)
	for limit > 2 && total(limit) > t.screen {
		limit--
	}
	for i, width := range t.widths {
		t.widths[i] = min(width, limit)
	}
	t.lines = max(1, wrappedLines/max(len(rows), 2))
}

func (t *table) rule(left, middle, right string) {
	bars := make([]string, len(t.widths))
	for i, width := range t.widths {
		bars[i] = strings.Repeat("─", width+2)
	}
	fmt.Fprintln(t.out, t.paint.Paint(cells.Faint, left+strings.Join(bars, middle)+right))
}

func (t *table) row(row []cell) {
	wrapped, height := make([][]string, len(t.widths)), 1
	for i, width := range t.widths {
		if wrapped[i] = []string{row[i].text}; t.screen > 0 {
			wrapped[i] = cells.Wrap(row[i].text, width, t.lines)
		}
		height = max(height, len(wrapped[i]))
	}
	border := t.paint.Paint(cells.Faint, "│")
	for line := range height {
		for i, width := range t.widths {
			var text string
			if line < len(wrapped[i]) {
				text = wrapped[i][line]
			}
			before, after := "", strings.Repeat(" ", max(0, width-cells.Width(text)))
			if row[i].number {
				before, after = after, before
			}
			fmt.Fprint(t.out, border, " ", before, t.paint.Paint(row[i].style, text), after, " ")
		}
		fmt.Fprintln(t.out, border)
	}
}
