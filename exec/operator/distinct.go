package operator

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/group"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

// distinct passes each row on as soon as it knows it to be the first of its kind.
type distinct struct {
	link
	keys, picker *flow.Picker
	account      *flow.Account
	seen         *group.Grouper
	started      bool
	groups, rows []int32
	passed       []bool
}

func (c *compiler) distinct(op *plan.Distinct, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	d := &distinct{link: c.link(), keys: flow.NewPicker(in, plan.SetOf(op.Vars...)), picker: flow.NewPicker(in, live), account: c.account()}
	d.account.Expect(op.Rows)
	d.seen = group.NewGrouper(d.account)
	return d, d.picker.Layout
}

func (d *distinct) Push(b *flow.Batch) error {
	known := int32(d.seen.Len())
	d.rows = d.rows[:0]
	if keys := d.keys.All(b).Cols; len(keys) > 0 {
		d.groups = batch.Resize(d.groups, b.N)
		if err := d.seen.Assign(keys, d.groups); err != nil || d.seen.Len() == int(known) {
			return err
		}
		d.passed = batch.Resize(d.passed, d.seen.Len()-int(known))
		clear(d.passed)
		for row, g := range d.groups {
			if g >= known && !d.passed[g-known] {
				d.rows, d.passed[g-known] = append(d.rows, int32(row)), true
			}
		}
	} else if !d.started {
		d.rows, d.started = append(d.rows, 0), true
	}
	out := d.picker.Select(b, d.rows)
	out.Weights = out.Weights[:0]
	return d.emit(out)
}

func (d *distinct) Reset() {
	d.seen.Reset()
	d.account.Release()
	d.started = false
}
