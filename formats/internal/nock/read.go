// Package nock reads and writes NOCK, as Parquet and as CSV.
//
// It is part of the engine and not offered as API.
package nock

import (
	"math"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/formats/internal/delimited"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/formats/internal/jsontext"
	"github.com/uniq-db/uniq/formats/internal/parquetfile"
	"github.com/uniq-db/uniq/internal/textfile"
	"github.com/uniq-db/uniq/value"
)

// The columns, in the specification's order.
const (
	srcName = iota
	edgeID
	relName
	dstName
	truth
	shadow
	isRDF
	labels
	props
	width
)

var columns = [width]parquetfile.Column{
	{Name: "src_name", Required: true}, {Name: "edge_id", Kind: parquetfile.Int32}, {Name: "rel_name"}, {Name: "dst_name"},
	{Name: "truth", Kind: parquetfile.Float32}, {Name: "shadow", Kind: parquetfile.Int32},
	{Name: "is_rdf", Kind: parquetfile.Bool}, {Name: "labels"}, {Name: "props"},
}

const (
	truthKey = "_truth"
	rdfKey   = "_is_rdf"
	// labelsKey holds, among the props, the labels that a comma-delimited string cannot.
	labelsKey = "_labels"
)

// places returns where each column is in a header, or -1.
func places(header []string) (at [width]int) {
	for i, c := range columns {
		at[i] = slices.IndexFunc(header, func(name string) bool { return input.ColumnKey(name) == input.ColumnKey(c.Name) })
	}
	return at
}

// IsHeader reports whether a table's columns are NOCK's.
func IsHeader(header []string) bool {
	at := places(header)
	return at[srcName] >= 0 && at[edgeID] >= 0 && at[dstName] >= 0
}

type reader struct {
	*input.File
	rows   *graph.Rows
	header []string
	at     [width]int
	style  cell.Style
	props  graph.Props
	// numbered is set once a node's row has had an edge_id.
	numbered, warned bool
}

func read(f *input.File, place input.Place, header []string, sink *graph.Sink, each func(*reader) error) error {
	if !IsHeader(header) {
		return input.Errorf("it lacks one of NOCK's columns src_name, edge_id and dst_name")
	}
	origin := graph.Origin{Place: place, IDKey: graph.IDKey, Repeat: graph.Fill, CreatesEnds: true}
	return sink.Rows(origin, func(rows *graph.Rows) error {
		return each(&reader{File: f, rows: rows, header: header, at: places(header), style: f.Style})
	})
}

// ImportParquet adds a partition.
func ImportParquet(file *parquetfile.Reader, sink *graph.Sink) error {
	return read(file.File, file.File.Rows(), file.Columns, sink, func(r *reader) error { return file.Rows(nil, r.row) })
}

// ImportCSV adds a partition.
func ImportCSV(layout *delimited.Layout, sink *graph.Sink) error {
	layout.WarnOfTitle()
	f := layout.File
	return read(f, f.Lines(), layout.Header, sink, func(r *reader) error {
		row := make([]value.Value, len(layout.Header))
		return delimited.Scan(layout, func(state **textfile.Records, records *textfile.Records) error {
			*state = records
			return nil
		}, func(state **textfile.Records) error {
			records := *state
			for i, line := range records.Lines {
				for column := range row {
					if text := records.Text(records.Field(i, column)); text == "" || slices.Contains(f.Nulls, text) {
						row[column] = nil
					} else {
						row[column] = value.String(strings.Clone(text))
					}
				}
				if err := r.row(line, row); err != nil {
					return f.Lines().At(line, err)
				}
			}
			return nil
		})
	})
}

var kinds = [width]cell.Kind{edgeID: cell.Int, truth: cell.Float, shadow: cell.Int, isRDF: cell.Bool}

// cells returns the specification's columns of a row, each in its type or null.
func (r *reader) cells(row []value.Value) (cells [width]value.Value, err error) {
	for i, at := range r.at {
		if at >= 0 && row[at] != nil {
			if cells[i], err = r.typed(i, row[at]); err != nil {
				return cells, input.Within("column", columns[i].Name, err)
			}
		}
	}
	return cells, nil
}

// typed also takes what data frames make of a column: NaN among integers, and numbers for names.
func (r *reader) typed(column int, v value.Value) (value.Value, error) {
	want := cell.Type{Kind: kinds[column]}
	switch x := v.(type) {
	case value.String:
		if x == "" {
			return nil, nil
		}
	case value.Float:
		if math.IsNaN(float64(x)) && column != truth {
			return nil, nil
		}
	case value.List, value.Map:
		if column >= labels {
			return v, nil
		}
	}
	if cell.TypeOf(v) == want {
		return v, nil
	}
	text, isScalar := value.Text(v)
	if !isScalar {
		return nil, input.Errorf("%s is not a single value", value.Brief(v))
	}
	return r.style.Parse(want, text)
}

func isSet(number value.Value) bool {
	n, ok := number.(value.Int)
	return ok && n >= 0
}

func (r *reader) row(line int, row []value.Value) error {
	cells, err := r.cells(row)
	if err != nil {
		return err
	}
	r.props = r.props[:0]
	r.props.Add(truthKey, cells[truth])
	if rdf, _ := cells[isRDF].(value.Bool); rdf {
		r.props.Add(rdfKey, rdf)
	}
	for i, name := range r.header {
		if !slices.Contains(r.at[:], i) {
			r.props.Add(name, row[i])
		}
	}
	if err := r.addProps(cells[props]); err != nil {
		return input.Within("column", columns[props].Name, err)
	}
	if isSet(cells[edgeID]) || cells[edgeID] == nil && cells[dstName] != nil {
		return r.rows.Edge(&graph.Edge{Source: cells[srcName], Target: cells[dstName], Type: graph.IDText(cells[relName]), Props: r.props, Line: line})
	}
	if cells[dstName] != nil {
		return input.Errorf("the row has a dst_name, and its negative edge_id makes it a node")
	}
	if cells[edgeID] == nil && r.numbered && !r.warned {
		r.Warn("%s: the row of %s has no edge_id, unlike the nodes before it, and is read as a node", r.Name, value.Brief(cells[srcName]))
		r.warned = true
	}
	r.numbered = r.numbered || cells[edgeID] != nil
	n := graph.Node{ID: cells[srcName], Labels: readLabels(cells[labels], &r.props), Props: r.props, Line: line}
	if n.AdoptID(); isSet(cells[shadow]) {
		n.Props.Add(graph.ShadowKey, cells[shadow])
		return r.rows.Stub(&n)
	}
	return r.rows.Node(&n)
}

func (r *reader) addProps(v value.Value) (err error) {
	if text, ok := v.(value.String); ok {
		if v, err = jsontext.Parse(string(text), r.MaxNesting); err != nil {
			return err
		}
	}
	members, ok := v.(value.Map)
	if !ok && v != nil {
		return input.Errorf("%s is not a JSON object", value.Brief(v))
	}
	for _, name := range members.Keys() {
		r.props.Add(name, members[name])
	}
	return r.props.RestoreTypes()
}

func readLabels(v value.Value, props *graph.Props) []string {
	if exact, ok := graph.Strings(props.Get(labelsKey)); ok {
		graph.Cut[value.Value](props, labelsKey)
		return exact
	}
	names, ok := graph.Strings(v)
	if !ok {
		names = strings.Split(graph.IDText(v), ",")
	}
	for i, name := range names {
		names[i] = strings.TrimSpace(name)
	}
	return names
}
