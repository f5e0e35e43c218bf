package operator

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
)

type piecewise struct {
	link
	body   *chain
	picker *flow.Picker
	// rows is how many make a piece.
	rows int
}

func (c *compiler) piecewise(op *plan.Piecewise, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	p := &piecewise{link: c.link(), picker: flow.NewPicker(in, op.Body.Reads(live)), rows: op.PieceRows}
	p.body = c.chain(op.Body, p.picker.Layout, live, p.emit)
	return p, p.body.out
}

func (p *piecewise) Push(b *flow.Batch) error {
	pieces := (b.N + p.rows - 1) / p.rows
	for i := range pieces {
		if err := p.body.run(p.picker.Range(b, i*b.N/pieces, (i+1)*b.N/pieces)); err != nil {
			return err
		}
	}
	return nil
}
