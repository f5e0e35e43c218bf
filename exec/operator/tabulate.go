package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/group"
	"github.com/uniq-db/uniq/planner/plan"
)

// tabulate ends the build side of a hash join. Its index has the keys, and then the live variables
// in the order of their numbers.
type tabulate struct {
	link
	columns *eval.List
	index   *group.Index
	// kept is set on the copy whose index the join reads, after the chain has run.
	kept bool
	// wanted, if set, has the only keys whose rows are held.
	wanted *group.Index
	others []*group.Index
	input  flow.Batch
}

func (c *compiler) tabulate(op *plan.Tabulate, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	exprs, out := slices.Clip(op.Keys), flow.Layout(slices.Collect(live.All()))
	for _, v := range out {
		exprs = append(exprs, &plan.Ref{Var: v})
	}
	account := c.account()
	account.Expect(op.Rows)
	return &tabulate{link: c.link(), columns: c.exprs.CompileAll(exprs, in), index: group.NewIndex(len(op.Keys), account)}, out
}

func (t *tabulate) Push(b *flow.Batch) (err error) {
	if t.input.Cols, err = t.columns.Eval(b); err != nil {
		return err
	}
	t.input.N = b.N
	return t.index.Add(&t.input, t.wanted)
}

func (t *tabulate) begin(first stage, task int) {
	if first != stage(t) {
		t.wanted = first.(*tabulate).wanted
	}
	t.index.Begin(task)
}

func (t *tabulate) absorb(other stage) error {
	t.others = append(t.others, other.(*tabulate).index)
	return nil
}

func (t *tabulate) Finish() error {
	err := t.index.Seal(t.worker, t.others)
	if t.profile != nil {
		t.profile.Rows.Add(int64(t.index.Rows.N))
	}
	return err
}

func (t *tabulate) Reset() {
	if t.others = t.others[:0]; !t.kept {
		t.index.Reset()
	}
}
