package operator

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
)

// gather holds all its rows back, and passes them on as one batch.
type gather struct {
	link
	picker  *flow.Picker
	account *flow.Account
	rows    flow.Store
}

func (c *compiler) gather(in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	g := &gather{link: link{worker: c.worker}, picker: flow.NewPicker(in, live), account: c.account()}
	return g, g.picker.Layout
}

func (g *gather) Push(b *flow.Batch) error { return g.rows.Append(g.picker.All(b), g.account) }
func (g *gather) Finish() error            { return g.emit(&g.rows.Batch) }

func (g *gather) Reset() {
	g.rows.Reset()
	g.account.Release()
}

// divide cuts a large batch into usual ones.
type divide struct {
	link
	picker *flow.Picker
}

func (c *compiler) divide(in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	d := &divide{link{worker: c.worker}, flow.NewPicker(in, live)}
	return d, d.picker.Layout
}

func (d *divide) Push(b *flow.Batch) error { return d.emitAll(d.picker, b) }

// restore puts back variables of the enclosing row after an operator that made new rows. A
// chain with such an operator runs for one enclosing row at a time.
type restore struct {
	link
	chain     *chain
	enclosing *flow.Picker
	out       flow.Batch
}

func (c *compiler) restore(ch *chain, enclosing flow.Layout, lost plan.VarSet) (stage, flow.Layout) {
	r := &restore{link: link{worker: c.worker}, chain: ch, enclosing: flow.NewPicker(enclosing, lost)}
	return r, append(ch.out[:len(ch.out):len(ch.out)], r.enclosing.Layout...)
}

func (r *restore) Push(b *flow.Batch) error {
	r.out.N, r.out.Weights = b.N, b.Weights
	r.out.Cols = append(append(r.out.Cols[:0], b.Cols...), r.enclosing.Repeat(r.chain.input, 0, b.N).Cols...)
	return r.emit(&r.out)
}
