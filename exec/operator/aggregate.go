package operator

import (
	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/group"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

// aggregate groups rows in a table of its worker's own.
type aggregate struct {
	link
	inputs *eval.List
	keys   int
	// parts has its own aggregator, and then those of the copies that it has absorbed.
	parts  []*group.Aggregator
	totals group.Totals
	// condensing is set for a Condense.
	condensing *condensing

	input flow.Batch
	read  reader
}

func (c *compiler) aggregate(op *plan.Aggregate, in flow.Layout) (stage, flow.Layout) {
	a := &aggregate{link: c.link(), keys: len(op.Keys)}
	var out flow.Layout
	for _, key := range op.Keys {
		out = append(out, key.Var)
	}
	for _, call := range op.Calls {
		out = append(out, call.Var)
	}
	inputs, calls := c.aggregateInputs(op, in)
	a.inputs = inputs
	account := c.account()
	account.Expect(max(op.Rows, op.Held))
	a.parts, a.read = []*group.Aggregator{group.NewAggregator(a.keys, calls, account)}, a.reader()
	for k := range a.keys {
		if a.inputs.Fleeting(k) {
			a.parts[0].CopyStrings(k)
		}
	}
	return a, out
}

// aggregateInputs compiles the keys and then the arguments of each call.
func (c *compiler) aggregateInputs(op *plan.Aggregate, in flow.Layout) (inputs *eval.List, calls []group.Call) {
	var exprs []plan.Expr
	for _, key := range op.Keys {
		exprs = append(exprs, key.Expr)
	}
	for _, call := range op.Calls {
		if exprs = append(exprs, call.Args...); call.Times != nil {
			exprs = append(exprs, call.Times)
		}
	}
	inputs = c.exprs.CompileAll(exprs, in)
	column := len(op.Keys)
	for _, call := range op.Calls {
		fleeting := (call.Func.Name == "min" || call.Func.Name == "max") && inputs.Fleeting(column)
		calls = append(calls, group.Call{
			Func: c.routines.Aggregate(call.Func), Args: len(call.Args), Distinct: call.Distinct, Fleeting: fleeting, Pos: call.Pos,
			Phase: call.Phase, Times: call.Times != nil,
		})
		column += len(call.Args) + flow.Bit(call.Times != nil)
	}
	return inputs, calls
}

func (a *aggregate) Push(b *flow.Batch) (err error) {
	if a.input.Cols, err = a.inputs.Eval(b); err != nil {
		return err
	}
	if a.input.N, a.input.Weights = b.N, b.Weights; a.condensing != nil {
		a.input.Cols = a.condensing.keysOf(a.input.Cols)
	}
	return a.parts[0].Add(a.worker, &a.input)
}

func (a *aggregate) begin(_ stage, task int) { a.parts[0].Begin(task) }

func (a *aggregate) absorb(other stage) error {
	a.parts = append(a.parts, other.(*aggregate).parts[0])
	return nil
}

func (a *aggregate) Finish() error {
	if err := a.totals.Settle(a.worker, a.parts); err != nil {
		return err
	}
	return a.emitShelf(a, a.read, 0, a.totals.Len())
}

func (a *aggregate) reader() reader {
	var r group.Reader
	var unwrapped []batch.Vector
	return func(from, to int) (*flow.Batch, int, error) {
		next, err := a.totals.Read(&r, from, to)
		if a.condensing != nil && err == nil && r.Out.N > 0 {
			unwrapped = batch.Resize(unwrapped, a.keys)
			a.condensing.finish(&r.Out, unwrapped)
		}
		return &r.Out, next, err
	}
}

func (a *aggregate) Reset() {
	a.parts = a.parts[:1]
	a.parts[0].Reset()
}
