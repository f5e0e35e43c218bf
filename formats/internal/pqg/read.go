// Package pqg reads PQG Parquet in all four of its layouts, and writes the current one.
//
// It is part of the engine and not offered as API.
package pqg

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/formats/internal/cell"
	"github.com/uniq-db/uniq/formats/internal/graph"
	"github.com/uniq-db/uniq/formats/internal/input"
	"github.com/uniq-db/uniq/formats/internal/parquetfile"
	"github.com/uniq-db/uniq/value"
)

const (
	edgeClass = "_edge_"
	// widePrefix starts the name of a column of edges in the wide layout.
	widePrefix = "p__"
	// madeUpEdge starts the pid of an edge that has no id of its own.
	madeUpEdge = "_:e"
	// labelsKey names the column of the labels that otype has no room for.
	labelsKey = "_labels"
	// notesFooter is the footer's entry with a note on each column that does not speak for itself.
	notesFooter = "uniq_columns"
)

// reserved maps columns to the properties that keep them.
var reserved = map[string]string{"tcreated": "_tcreated", "tmodified": "_tmodified", "altids": graph.AltIDsKey, "n": graph.GraphKey}

// note says which property a column holds, and as the text of which type.
type note struct {
	Property string `json:"property"`
	Text     string `json:"text,omitempty"`
}

// Is reports whether a Parquet file has one of PQG's layouts.
func Is(file *parquetfile.Reader) bool { return file.Column("pid") >= 0 && file.Column("otype") >= 0 }

// property is a column that holds one.
type property struct {
	column int
	key    string
	text   *cell.Type
}

type reader struct {
	file                       *parquetfile.Reader
	rows                       *graph.Rows
	rowID, pid, otype, s, p, o int
	properties                 []property
	wide                       []int
	// pids holds the id of each node by its row_id, and aliases by each of its altids.
	pids    map[value.Int]value.Value
	aliases map[value.String]value.Value
	props   graph.Props
}

// Import adds a file's nodes and edges.
func Import(file *parquetfile.Reader, sink *graph.Sink) error {
	if !Is(file) {
		return input.Errorf("it lacks PQG's columns pid and otype")
	}
	r := &reader{
		file: file, rowID: file.Column("row_id"), pid: file.Column("pid"), otype: file.Column("otype"),
		s: file.Column("s"), p: file.Column("p"), o: file.Column("o"),
		pids: map[value.Int]value.Value{}, aliases: map[value.String]value.Value{},
	}
	if err := r.findProperties(); err != nil {
		return err
	}
	if err := r.readNames(); err != nil {
		return err
	}
	return sink.Rows(graph.Origin{Place: file.File.Rows(), IDKey: graph.IDKey}, func(rows *graph.Rows) error {
		r.rows = rows
		return file.Rows(nil, r.row)
	})
}

func (r *reader) findProperties() error {
	var notes map[string]note
	if text := r.file.Footer(notesFooter); text != "" {
		if err := json.Unmarshal([]byte(text), &notes); err != nil {
			return input.Errorf("its footer's entry %s is damaged: %v", notesFooter, err)
		}
	}
	for column, name := range r.file.Columns {
		p := property{column: column, key: name}
		n, noted := notes[name]
		switch {
		case slices.Contains([]int{r.rowID, r.pid, r.otype, r.s, r.p, r.o}, column):
			continue
		case strings.HasPrefix(name, widePrefix):
			r.wide = append(r.wide, column)
			continue
		case noted:
			if t, ok := cell.ParseType(n.Text); ok {
				p.text = &t
			}
			p.key = n.Property
		case reserved[name] != "":
			p.key = reserved[name]
		}
		r.properties = append(r.properties, p)
	}
	return nil
}

func isEdge(otype value.Value) bool { return graph.IDText(otype) == edgeClass }

func isMadeUp(pid value.Value) bool { return strings.HasPrefix(graph.IDText(pid), madeUpEdge) }

func at(row []value.Value, column int) value.Value {
	if column < 0 {
		return nil
	}
	return row[column]
}

// readNames finds, ahead of the edges, what they may call each node.
func (r *reader) readNames() error {
	altids := r.file.Column("altids")
	if r.rowID >= 0 {
		altids = -1
	}
	return r.file.Rows([]int{r.rowID, r.pid, r.otype, altids}, func(_ int, row []value.Value) error {
		if isEdge(row[r.otype]) {
			return nil
		}
		if id, ok := at(row, r.rowID).(value.Int); ok {
			if r.pids[id] != nil {
				return input.Errorf("two nodes have the row_id %d", id)
			}
			r.pids[id] = row[r.pid]
		} else if pid, ok := row[r.pid].(value.String); ok {
			r.aliases[pid] = pid
		}
		names, _ := graph.Strings(at(row, altids))
		for _, name := range names {
			if r.aliases[value.String(name)] == nil {
				r.aliases[value.String(name)] = row[r.pid]
			}
		}
		return nil
	})
}

// node returns the id of the node that an edge names by a row_id, a pid or an altid.
func (r *reader) node(name value.Value) value.Value {
	switch name := name.(type) {
	case value.Int:
		if pid := r.pids[name]; pid != nil {
			return pid
		}
		return value.String(fmt.Sprintf("row_id %d of %s", name, r.file.File.Stem()))
	case value.String:
		if pid := r.aliases[name]; pid != nil {
			return pid
		}
	}
	return name
}

func (r *reader) row(number int, row []value.Value) error {
	if err := r.readProps(row); err != nil {
		return err
	}
	if isEdge(row[r.otype]) {
		if pid := row[r.pid]; r.props.Get(graph.IDKey) == nil && !isMadeUp(pid) {
			r.props.Add(graph.IDKey, pid)
		}
		if at(row, r.o) == nil {
			return input.Errorf("the edge's object o is missing")
		}
		return r.edges(graph.Edge{Source: r.node(at(row, r.s)), Type: graph.IDText(at(row, r.p)), Props: r.props, Line: number}, row[r.o])
	}
	n := graph.Node{ID: row[r.pid], Labels: []string{graph.IDText(row[r.otype])}, Line: number}
	if more, ok := graph.Strings(r.props.Get(labelsKey)); ok {
		n.Labels = append(n.Labels, more...)
		graph.Cut[value.Value](&r.props, labelsKey)
	}
	n.Props = r.props
	n.AdoptID()
	err := r.rows.Node(&n)
	for i := 0; i < len(r.wide) && err == nil; i++ {
		err = r.edges(graph.Edge{Source: n.ID, Type: r.file.Columns[r.wide[i]][len(widePrefix):], Line: number}, row[r.wide[i]])
	}
	return err
}

func (r *reader) readProps(row []value.Value) (err error) {
	r.props = r.props[:0]
	for _, p := range r.properties {
		v := row[p.column]
		if text, ok := v.(value.String); ok && p.text != nil {
			if v, err = (cell.Style{MaxNesting: r.file.File.MaxNesting}).Parse(*p.text, string(text)); err != nil {
				return input.Within("column", r.file.Columns[p.column], err)
			}
		}
		r.props.Add(p.key, v)
	}
	return nil
}

// edges adds an edge to each of the objects, which are one node, a list of them, or null.
func (r *reader) edges(e graph.Edge, objects value.Value) error {
	list, ok := value.AsList(objects)
	if !ok && objects != nil {
		list = value.List{objects}
	}
	for _, object := range list {
		e.Target = r.node(object)
		if err := r.rows.Edge(&e); err != nil {
			return err
		}
	}
	return nil
}
