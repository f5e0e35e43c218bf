package operator

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

// merge takes one row at a time, since each must see what those before it made.
type merge struct {
	writer
	find *nested
	// shortlist, if set, spares most rows a run of find.
	shortlist *shortlist
	listed    [1]*batch.Vector
	// found holds the matches of a row, and matched shows one of them beside that row.
	found    flow.Store
	matched  *flow.Picker
	match    []batch.Vector
	created  *flow.Picker
	elements []*element
	onMatch  []*change
	onCreate []*change

	added additions
	// from holds the input row of each output row.
	from []int32
}

func (c *compiler) merge(op *plan.Merge, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	reads := plan.Reads(op)
	m := &merge{writer: c.writer(), matched: flow.NewPicker(in, reads), created: flow.NewPicker(in, reads), match: make([]batch.Vector, len(op.Elements))}
	m.elements = c.elements(op.Elements, m.created, true)
	var vars plan.VarSet
	for i, e := range op.Elements {
		m.matched.Add(e.Var, &m.match[i])
		vars.Add(e.Var)
	}
	m.onMatch, m.onCreate = c.changes(op.OnMatch, m.matched.Layout), c.changes(op.OnCreate, m.created.Layout)
	m.added = c.additions(in, m.created.Layout, live)

	places, piece, account := make([]int, len(op.Elements)), flow.Batch{Cols: make([]*batch.Vector, len(op.Elements))}, c.account()
	m.find = c.nested(op.Find, in, vars, func(b *flow.Batch, _ []int64) error {
		if m.found.N == 0 {
			account.Release()
		}
		for i, at := range places {
			piece.Cols[i] = b.Cols[at]
		}
		piece.N = b.N
		return m.found.Append(&piece, account)
	})
	for i, e := range op.Elements {
		places[i] = m.find.chain.out.Column(e.Var)
	}
	m.shortlist = c.shortlist(op, in)
	return m, m.added.out.Layout
}

// matches returns those of a row, with a column for each element.
func (m *merge) matches(b *flow.Batch, row int) (columns []*batch.Vector, n int, err error) {
	if m.shortlist != nil {
		if m.listed[0] = m.shortlist.find(b, row); m.listed[0] != nil {
			return m.listed[:], m.listed[0].N, nil
		}
	}
	m.found.Rewind()
	err = m.find.runRange(b, row, row+1)
	return m.found.Cols, m.found.N, err
}

func (m *merge) Push(b *flow.Batch) error {
	if m.from = m.from[:0]; m.shortlist != nil {
		m.shortlist.prepare(b)
	}
	for row := range b.N {
		found, n, err := m.matches(b, row)
		if err != nil {
			return err
		}
		if n == 0 {
			one := m.created.Range(b, row, row+1)
			for _, e := range m.elements {
				if err := e.create(&m.writer, one); err != nil {
					return err
				}
			}
			if err := m.finishRow(one, row, m.onCreate); err != nil {
				return err
			}
		}
		for i := range int32(n) {
			for j := range m.match {
				m.match[j].Take(found[j], []int32{i})
			}
			if err := m.finishRow(m.matched.Range(b, row, row+1), row, m.onMatch); err != nil {
				return err
			}
		}
	}
	if m.shortlist != nil {
		m.shortlist.drop()
	}
	if len(m.from) == b.N {
		return m.emit(m.added.attach(m.added.out.All(b)))
	}
	return m.emit(m.added.attach(m.added.out.Take(b, m.from)))
}

func (m *merge) finishRow(one *flow.Batch, row int, changes []*change) error {
	if err := applyAll(changes, &m.writer, one); err != nil {
		return err
	}
	if m.from = append(m.from, int32(row)); m.shortlist != nil {
		m.shortlist.note(one.Cols[len(one.Cols)-1])
	}
	return m.added.add(one, m.added.places)
}

func (m *merge) Reset() { m.added.reset() }
