package uniq

import (
	"context"
	"maps"
	"reflect"
	"slices"
	"unicode/utf8"

	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Loader adds nodes and edges in bulk, straight into columns. Its first error fails the whole load.
type Loader struct {
	tx *Tx
	// nodes is keyed by first label, since a partition has one loader at a time.
	nodes map[string]*labelledLoader
	edges map[string]*storage.EdgeLoader
	err   error
}

type labelledLoader struct {
	*storage.NodeLoader
	labels []string
}

// loadRows is the number of rows that are converted at a time.
const loadRows = 1 << 14

// Load calls fn with a loader, in one writing transaction: all that it adds is checked against
// the schema, indexed and committed if fn returns nil, and otherwise none of it is. From some
// thousands of rows on, it is much faster than CREATE.
func (db *DB) Load(ctx context.Context, fn func(l *Loader) error) error {
	return db.Update(ctx, func(tx *Tx) error {
		l := &Loader{tx: tx, nodes: map[string]*labelledLoader{}, edges: map[string]*storage.EdgeLoader{}}
		if err := fn(l); err != nil {
			return err
		}
		return l.do(l.close)
	})
}

// Nodes adds a node with those labels for each element of properties, which is a slice of
// structs or maps as in [Params]. It returns their IDs.
func (l *Loader) Nodes(labels []string, properties any) (ids []int64, err error) {
	err = l.do(func(tx *storage.Tx) error {
		rows, err := sliceOf(properties)
		if err != nil {
			return err
		}
		loader, err := l.nodeLoader(tx, labels)
		if err != nil {
			return err
		}
		ids = make([]int64, 0, rows.Len())
		return l.eachChunk(tx, rows, rows.Len(), func(from, to int, columns []storage.Column) error {
			first, err := loader.Append(to-from, columns)
			for i := range int64(to - from) {
				ids = append(ids, int64(first)+i)
			}
			return err
		})
	})
	if err != nil {
		return nil, err
	}
	return ids, nil
}

// Edges adds an edge of that type from each node in sources to the one at the same place in
// targets. The nodes are given by ID, and may be old or new. Properties is nil, or as for
// [Loader.Nodes] with an element for each edge.
func (l *Loader) Edges(edgeType string, sources, targets []int64, properties any) error {
	return l.do(func(tx *storage.Tx) (err error) {
		var rows reflect.Value
		if properties != nil {
			if rows, err = sliceOf(properties); err != nil {
				return err
			}
		}
		if len(targets) != len(sources) || rows.IsValid() && rows.Len() != len(sources) {
			return newError(ErrArgument, "the sources, targets and properties of edges differ in number")
		}
		loader, err := l.edgeLoader(tx, edgeType)
		if err != nil {
			return err
		}
		return l.eachChunk(tx, rows, len(sources), func(from, to int, columns []storage.Column) error {
			ends := make([]value.VID, 0, 2*(to-from))
			for _, id := range slices.Concat(sources[from:to], targets[from:to]) {
				if !wellFormed(value.VID(id)) {
					return checkExists(tx.View(), value.VID(id))
				}
				ends = append(ends, value.VID(id))
			}
			return loader.Append(ends[:to-from], ends[to-from:], columns)
		})
	})
}

// do calls fn while the transaction is held, unless the load has failed.
func (l *Loader) do(fn func(*storage.Tx) error) (err error) {
	l.tx.mu.Lock()
	defer l.tx.mu.Unlock()
	if l.err == nil {
		l.err = l.tx.usable()
	}
	if l.err != nil {
		return l.err
	}
	defer func() { l.err = err }()
	defer recoverInto(&err)
	return l.tx.db.explain(source{}, fn(l.tx.writer))
}

func sliceOf(properties any) (reflect.Value, error) {
	rows := reflect.ValueOf(properties)
	if rows.Kind() != reflect.Slice {
		return rows, newError(ErrArgument, "properties must be a slice of structs or maps, and is a %T", properties)
	}
	return rows, nil
}

func checkName(name string) error {
	if name == "" || !utf8.ValidString(name) {
		return newError(ErrArgument, "%q cannot name a label or an edge type", name)
	}
	return nil
}

func (l *Loader) nodeLoader(tx *storage.Tx, labels []string) (*labelledLoader, error) {
	var first string
	var ids []value.LabelID
	for _, label := range labels {
		if err := checkName(label); err != nil {
			return nil, err
		}
		id, err := tx.LabelID(label)
		if err != nil {
			return nil, err
		}
		if first = labels[0]; !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	if open := l.nodes[first]; open != nil {
		if slices.Equal(open.labels, labels) {
			return open, nil
		}
		if err := open.Close(); err != nil {
			return nil, err
		}
	}
	loader, err := tx.LoadNodes(l.tx.ctx, ids)
	l.nodes[first] = &labelledLoader{loader, slices.Clone(labels)}
	return l.nodes[first], err
}

func (l *Loader) edgeLoader(tx *storage.Tx, name string) (*storage.EdgeLoader, error) {
	if open := l.edges[name]; open != nil {
		return open, nil
	}
	if err := checkName(name); err != nil {
		return nil, err
	}
	id, err := tx.TypeID(name)
	if err == nil {
		l.edges[name], err = tx.LoadEdges(l.tx.ctx, id)
	}
	return l.edges[name], err
}

// eachChunk turns n rows into columns, some thousands at a time. Invalid rows have no properties.
func (l *Loader) eachChunk(tx *storage.Tx, rows reflect.Value, n int, add func(from, to int, columns []storage.Column) error) error {
	for from := 0; from < n; from += loadRows {
		to, err := min(from+loadRows, n), l.tx.ctx.Err()
		var columns []storage.Column
		if err == nil && rows.IsValid() {
			columns, err = l.columns(tx, rows, from, to)
		}
		if err == nil {
			err = add(from, to, columns)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *Loader) columns(tx *storage.Tx, rows reflect.Value, from, to int) ([]storage.Column, error) {
	c := l.tx.db.converter()
	cells := map[string][]value.Value{}
	for i := from; i < to; i++ {
		row, err := c.convert(rows.Index(i).Interface(), 0)
		if err != nil {
			return nil, inPart(err, "element %d", i)
		}
		properties, ok := row.(value.Map)
		if !ok {
			return nil, newError(ErrType, "element %d: %s is not a map of properties", i, value.Brief(row))
		}
		for key, v := range properties {
			if cells[key] == nil {
				cells[key] = make([]value.Value, to-from)
			}
			cells[key][i-from] = v
		}
	}
	columns := make([]storage.Column, 0, len(cells))
	for _, key := range slices.Sorted(maps.Keys(cells)) {
		id, err := tx.KeyID(key)
		if err != nil {
			return nil, err
		}
		values := &batch.Vector{}
		values.Load(cells[key])
		columns = append(columns, storage.Column{Key: id, Values: values})
	}
	return columns, nil
}

// close makes the nodes show, and then the edges, which need them.
func (l *Loader) close(*storage.Tx) error {
	for _, label := range slices.Sorted(maps.Keys(l.nodes)) {
		if err := l.nodes[label].Close(); err != nil {
			return err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(l.edges)) {
		if err := l.edges[name].Close(); err != nil {
			return err
		}
	}
	return nil
}
