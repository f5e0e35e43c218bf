package operator

import (
	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/group"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

// members is an Unwind that gives each of a list's equivalent elements once.
type members struct {
	link
	list    *eval.Unwinder
	picker  *flow.Picker
	input   *flow.Batch
	flush   func() error
	account *flow.Account
	// seen has the pairs of a row of the input and an element.
	seen                 *group.Table
	owners, elements     batch.Vector
	groups, places, rows []int32
}

func (c *compiler) members(op *plan.Unwind, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	m := &members{link: c.link(), list: c.exprs.Unwinder(op, in), picker: flow.NewPicker(in, live), account: c.account()}
	m.picker.Add(op.Var, &m.elements)
	m.seen, m.flush = group.NewTable(m.account), m.passFirsts
	return m, m.picker.Layout
}

func (m *members) Push(b *flow.Batch) error {
	defer m.account.Release()
	defer m.seen.Reset()
	m.input = b
	return m.list.Each(b, m.flush)
}

func (m *members) passFirsts() error {
	rows, next := m.list.Rows, int32(m.seen.Len())
	m.owners.Reset(batch.Int, len(rows))
	for i, row := range rows {
		m.owners.Ints[i] = int64(row)
	}
	m.groups = batch.Resize(m.groups, len(rows))
	if err := m.seen.Assign([]*batch.Vector{&m.owners, m.list.Elements()}, m.groups); err != nil {
		return err
	}
	// Groups are numbered in order of arrival.
	m.places, m.rows = m.places[:0], m.rows[:0]
	for i, g := range m.groups {
		if g == next {
			m.places, m.rows, next = append(m.places, int32(i)), append(m.rows, rows[i]), next+1
		}
	}
	if err := m.worker.Check(); err != nil {
		return err
	}
	m.elements.Take(m.list.Elements(), m.places)
	return m.emit(m.picker.Take(m.input, m.rows))
}
