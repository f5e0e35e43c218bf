package operator

import (
	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
)

type project struct {
	link
	picker *flow.Picker
	// items fill the last columns of the picker.
	items []eval.Expr
}

func (c *compiler) project(op *plan.Project, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	p := &project{link: c.link(), picker: flow.NewPicker(in, live.Union(plan.Reads(op)))}
	for _, item := range op.Items {
		p.items = append(p.items, c.exprs.Compile(item.Expr, p.picker.Layout))
		p.picker.Add(item.Var, nil)
	}
	return p, p.picker.Layout
}

func (p *project) Push(b *flow.Batch) (err error) {
	out := p.picker.All(b)
	columns := out.Cols[len(out.Cols)-len(p.items):]
	for i, item := range p.items {
		if columns[i], err = item.Eval(out); err != nil {
			return err
		}
	}
	return p.emit(out)
}
