package table

import (
	"errors"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/formats/internal/jsontext"
	"github.com/uniq-db/uniq/formats/internal/parquetfile"
	"github.com/uniq-db/uniq/value"
)

// Records is a plain table whose values come with their types: JSON objects, or Parquet rows.
type Records struct {
	file    *input.File
	place   input.Place
	columns []string
	roles   Roles
	given   []string
	// each visits the rows, as properties that are the visitor's to change.
	each func(visit func(line int, row graph.Props) error) error
}

// sampleRecords is how many JSON objects are looked at for the columns that have a role.
const sampleRecords = 1000

var errEnough = errors.New("the sample is complete")

// OpenJSON prepares an array of objects, or JSON Lines.
func OpenJSON(f *input.File) (*Records, error) {
	t := &Records{file: f, place: f.Lines()}
	t.each = func(visit func(int, graph.Props) error) error {
		var row graph.Props
		return f.JSON(func(r *jsontext.Reader) error {
			return r.Each(func() error {
				line := r.Line()
				if r.Peek() != '{' {
					return r.Expected("an object")
				}
				row = row[:0]
				if err := row.ReadJSON(r); err != nil {
					return err
				}
				return visit(line, row)
			})
		})
	}
	seen, count := map[string]bool{}, 0
	err := t.each(func(_ int, row graph.Props) error {
		for _, prop := range row {
			if !seen[prop.Key] {
				seen[prop.Key], t.columns = true, append(t.columns, prop.Key)
			}
		}
		if count++; count == sampleRecords {
			return errEnough
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) || count == 0 {
		t.each = nil
		return t, err
	}
	return t, t.findRoles()
}

// OpenParquet prepares a Parquet file that has these columns.
func OpenParquet(f *input.File, columns []string) (*Records, error) {
	t := &Records{file: f, place: f.Rows(), columns: columns}
	t.each = func(visit func(int, graph.Props) error) error {
		file, err := parquetfile.Open(f)
		if err != nil {
			return err
		}
		defer file.Close()
		var row graph.Props
		return file.Rows(nil, func(number int, values []value.Value) error {
			row = row[:0]
			for i, v := range values {
				row.Add(file.Columns[i], v)
			}
			return visit(number, row)
		})
	}
	return t, t.findRoles()
}

func (t *Records) findRoles() (err error) {
	t.roles, err = FindRoles(t.file, t.columns)
	t.given = GivenNames(t.file, t.roles.Edges, t.roles.Names >= 0, t.file.Stem())
	return err
}

// Edges reports whether the table holds edges. typ is that of them all, or "" if it varies.
func (t *Records) Edges() (edges bool, typ string) { return t.roles.Edges, t.roles.OneType(t.given) }

// Import adds the table's rows.
func (t *Records) Import(sink *graph.Sink) error {
	if t.each == nil {
		return nil
	}
	keys := map[string]string{}
	for _, column := range t.columns {
		if name, _, _ := sink.Property(Owner(t.given, t.roles.Edges), strings.TrimSpace(column)); !slices.Contains(t.columns, name) {
			keys[column] = name
		}
	}
	return sink.Rows(t.roles.Origin(sink, t.file, t.place, t.columns, t.given), func(rows *graph.Rows) error {
		return t.each(func(line int, row graph.Props) error {
			first, second, names := t.cut(&row, t.roles.IDs[0]), t.cut(&row, t.roles.IDs[1]), t.names(t.cut(&row, t.roles.Names))
			for i := 0; i < len(row) && len(keys) > 0; i++ {
				if name, ok := keys[row[i].Key]; ok {
					row[i].Key = name
				}
			}
			if t.roles.Edges {
				return rows.Edge(&graph.Edge{Source: first, Target: second, Type: strings.Join(names, ""), Props: row, Line: line})
			}
			return rows.Node(&graph.Node{ID: first, Labels: names, Props: row, Line: line})
		})
	})
}

func (t *Records) cut(row *graph.Props, column int) (v value.Value) {
	if column >= 0 {
		v, _ = graph.Cut[value.Value](row, t.columns[column])
	}
	return v
}

// names returns the labels or the type of a row that has v in the column for them.
func (t *Records) names(v value.Value) []string {
	if v == nil {
		return t.given
	}
	names, isList := graph.Strings(v)
	switch {
	case t.roles.Edges:
		return []string{graph.IDText(v)}
	case isList:
		return names
	}
	return strings.Split(graph.IDText(v), ";")
}
