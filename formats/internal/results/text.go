// Package results writes the rows of a query.
//
// It is part of the engine and not offered as API.
package results

import (
	"bufio"
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/internal/inside"
	"github.com/uniq-db/uniq/value"
)

// eachLine writes what format appends for each row.
func eachLine(out *bufio.Writer, rows *uniq.Rows, format func(line []byte, row []any) []byte) error {
	var line []byte
	for rows.Next() {
		row := rows.Values()
		if rows.Err() != nil {
			break
		}
		line = format(line[:0], row)
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return rows.Err()
}

// Delimited writes a header and the rows. Null is an empty field and the empty string is "".
// guard puts an apostrophe before text that a spreadsheet would run.
func Delimited(out *bufio.Writer, rows *uniq.Rows, delimiter byte, guard bool) error {
	format := func(line []byte, row []any) []byte {
		for i, x := range row {
			if i > 0 {
				line = append(line, delimiter)
			}
			line = appendField(line, x, delimiter, guard)
		}
		return append(line, '\n')
	}
	var header []any
	for _, name := range rows.Columns() {
		header = append(header, name)
	}
	if _, err := out.Write(format(nil, header)); err != nil {
		return err
	}
	return eachLine(out, rows, format)
}

func appendField(line []byte, x any, delimiter byte, guard bool) []byte {
	switch x := x.(type) {
	case nil:
		return line
	case int64:
		return strconv.AppendInt(line, x, 10)
	case float64:
		return value.AppendFloat(line, x, 64)
	case string:
		if guard && cell.IsFormula(x) {
			x = "'" + x
		}
		return cell.AppendField(line, x, delimiter)
	case uniq.Date, uniq.LocalTime, uniq.Time, uniq.LocalDateTime, uniq.DateTime, uniq.Duration:
		return cell.AppendField(line, x.(fmt.Stringer).String(), delimiter)
	}
	return cell.AppendField(line, string(inside.AppendJSON(nil, x)), delimiter)
}

// JSONLines writes an object for each row.
func JSONLines(out *bufio.Writer, rows *uniq.Rows) error {
	columns := rows.Columns()
	return eachLine(out, rows, func(line []byte, row []any) []byte {
		line = append(line, '{')
		for i, x := range row {
			if i > 0 {
				line = append(line, ',')
			}
			line = inside.AppendJSON(append(value.AppendJSONString(line, columns[i]), ':'), x)
		}
		return append(line, "}\n"...)
	})
}

// JSON writes one line with the columns, the rows, the counts of what changed, and any plan.
func JSON(out *bufio.Writer, rows *uniq.Rows) error {
	columns := []any{}
	for _, name := range rows.Columns() {
		columns = append(columns, name)
	}
	if _, err := fmt.Fprintf(out, `{"columns":%s,"rows":[`, inside.AppendJSON(nil, columns)); err != nil {
		return err
	}
	separator := ""
	if err := eachLine(out, rows, func(line []byte, row []any) []byte {
		line, separator = inside.AppendJSON(append(line, separator...), row), ","
		return line
	}); err != nil {
		return err
	}
	tail, err := json.Marshal(struct {
		Stats uniq.Stats `json:"stats"`
		Plan  *uniq.Plan `json:"plan,omitempty"`
	}{rows.Stats(), rows.Plan()})
	if err == nil {
		_, err = fmt.Fprintf(out, "],%s\n", tail[1:])
	}
	return err
}
