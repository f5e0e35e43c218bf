package operator

import (
	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
)

type filter struct {
	link
	cond   *eval.Condition
	picker *flow.Picker
}

func (c *compiler) filter(op *plan.Filter, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	f := &filter{c.link(), c.exprs.Condition(op.Cond, in), flow.NewPicker(in, live)}
	return f, f.picker.Layout
}

func (f *filter) Push(b *flow.Batch) error {
	rows, err := f.cond.Select(b)
	if err != nil || len(rows) == 0 {
		return err
	}
	return f.emit(f.picker.Select(b, rows))
}
