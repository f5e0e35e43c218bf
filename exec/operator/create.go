package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/storage"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

type create struct {
	writer
	rows     *flow.Picker
	elements []*element
	added    additions
}

func (c *compiler) create(op *plan.Create, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	s := &create{writer: c.writer(), rows: flow.NewPicker(in, plan.Reads(op))}
	s.elements = c.elements(op.Elements, s.rows, false)
	s.added = c.additions(in, s.rows.Layout, live)
	return s, s.added.out.Layout
}

func (s *create) Push(b *flow.Batch) error {
	for from := 0; from < b.N; from += s.worker.BatchRows {
		piece := s.rows.Range(b, from, min(from+s.worker.BatchRows, b.N))
		for _, e := range s.elements {
			if err := e.create(&s.writer, piece); err != nil {
				return err
			}
		}
		if err := s.added.add(piece, s.added.places); err != nil {
			return err
		}
	}
	return s.emit(s.added.attach(s.added.out.All(b)))
}

func (s *create) Reset() { s.added.reset() }

// element makes one node or edge of a pattern for each row of a batch.
type element struct {
	*plan.NewElement
	// merging refuses a null property, with which the pattern could never be found again.
	merging bool
	// keys and values are set for a map that is written out, and entries for any other.
	keys     []string
	values   *eval.List
	entries  eval.Expr
	src, dst int

	labels  []value.LabelID
	ids     []value.KeyID
	props   []storage.Property
	created batch.Vector
}

// elements compiles a pattern, and adds a column to rows for each of its elements.
func (c *compiler) elements(pattern []plan.NewElement, rows *flow.Picker, merging bool) []*element {
	var elements []*element
	for i := range pattern {
		e := &element{NewElement: &pattern[i], merging: merging}
		if literal, ok := e.Props.(*plan.MapOf); ok && literal.Base == nil {
			e.keys, e.values = literal.Keys, c.exprs.CompileAll(literal.Values, rows.Layout)
		} else if e.Props != nil {
			e.entries = c.exprs.Compile(e.Props, rows.Layout)
		}
		if e.Type != "" {
			e.src, e.dst = rows.Layout.Column(e.Src), rows.Layout.Column(e.Dst)
		}
		rows.Add(e.Var, &e.created)
		elements = append(elements, e)
	}
	return elements
}

func (e *element) create(w *writer, b *flow.Batch) (err error) {
	var values []*batch.Vector
	switch {
	case e.values != nil:
		values, err = e.values.Eval(b)
	case e.entries != nil:
		values = make([]*batch.Vector, 1)
		values[0], err = e.entries.Eval(b)
	}
	if err != nil {
		return err
	}
	e.ids = batch.Resize(e.ids, len(e.keys))
	clear(e.ids)
	made := batch.Resize(e.created.Vals, b.N)
	for row := range made {
		if err = e.properties(w, values, row); err == nil && e.Type == "" {
			made[row], err = e.node(w, row)
		} else if err == nil {
			made[row], err = e.edge(w, b.Cols[e.src].Get(row), b.Cols[e.dst].Get(row))
		}
		if err != nil {
			return fault.At(err, e.Pos)
		}
		w.worker.Stats.PropertiesSet += int64(len(e.props))
	}
	e.created.Vals = made
	e.created.Load(made)
	return w.wrote()
}

func (e *element) properties(w *writer, values []*batch.Vector, row int) (err error) {
	e.props = e.props[:0]
	add := func(name string, id *value.KeyID, v value.Value) (err error) {
		switch {
		case v == nil && e.merging:
			return fault.New(fault.Semantic, "MergeReadOwnWrites", "cannot merge with null for the property `%s`", name)
		case v == nil:
			return nil
		case *id == 0:
			*id, err = w.worker.Tx.KeyID(name)
		}
		e.props = append(e.props, storage.Property{Key: *id, Value: v})
		return err
	}
	for i := 0; i < len(e.keys) && err == nil; i++ {
		err = add(e.keys[i], &e.ids[i], values[i].Get(row))
	}
	if e.entries == nil {
		return err
	}
	entries, err := eval.Entries(w.worker.Env(w.scratch), values[0].Get(row))
	for _, name := range entries.Keys() {
		if err == nil {
			err = add(name, new(value.KeyID), entries[name])
		}
	}
	return err
}

func (e *element) node(w *writer, row int) (value.Value, error) {
	if row == 0 {
		e.labels = e.labels[:0]
		for _, name := range e.Labels {
			label, err := w.worker.Tx.LabelID(name)
			if err != nil {
				return nil, err
			}
			if !slices.Contains(e.labels, label) {
				e.labels = append(e.labels, label)
			}
		}
	}
	w.worker.Stats.NodesCreated++
	w.worker.Stats.LabelsAdded += int64(len(e.labels))
	return w.worker.Tx.CreateNode(e.labels, e.props)
}

func (e *element) edge(w *writer, src, dst value.Value) (value.Value, error) {
	var ends [2]value.VID
	for i, end := range [...]value.Value{src, dst} {
		node, ok := end.(value.VID)
		switch {
		case end == nil:
			return nil, fault.New(fault.Semantic, "MissingNode", "cannot create a %s relationship: one of its nodes is null", value.FormatName(e.Type))
		case !ok:
			return nil, typeError("a relationship joins nodes, not the %s %s", end.Kind(), value.Brief(end))
		}
		if err := w.worker.CheckExists(node); err != nil {
			return nil, err
		}
		ends[i] = node
	}
	typ, err := w.worker.Tx.TypeID(e.Type)
	if err != nil {
		return nil, err
	}
	w.worker.Stats.EdgesCreated++
	return w.worker.Tx.CreateEdge(typ, ends[0], ends[1], e.props)
}
