package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/group"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// mostCostForEach is the most nanoseconds that a body may be expected to take for a row. A dearer one gains nothing from
// a batch, would keep a batch's values at once, and might run for many rows that a LIMIT does not want.
const mostCostForEach = 10_000

// aggregateEach is an Apply whose body ends in an Aggregate without keys. It runs the body once for a
// whole batch, and groups by the row that each of the body's came from.
type aggregateEach struct {
	link
	body   *nested
	inputs *eval.List
	outer  *flow.Picker
	// places has each call's column in the output.
	places []int
	// inner is the profile of the Aggregate.
	inner *flow.Profile

	parts  [1]*group.Aggregator
	totals group.Totals
	reader group.Reader
	tags   batch.Vector
	input  flow.Batch
}

// closingAggregate returns the Aggregate of a body that an aggregateEach can run, or nil.
func closingAggregate(body plan.Pipeline) *plan.Aggregate {
	cost := 0.0
	for _, op := range body {
		cost += plan.EstimateOf(op).Cost
	}
	if len(body) == 0 || cost > mostCostForEach {
		return nil
	}
	op, ok := body[len(body)-1].(*plan.Aggregate)
	if !ok || len(op.Keys) > 0 || slices.ContainsFunc(body[:len(body)-1], needsOwnRun) {
		return nil
	}
	return op
}

func (c *compiler) aggregateEach(before plan.Pipeline, op *plan.Aggregate, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	a := &aggregateEach{link: c.link(), outer: flow.NewPicker(in, live), inner: c.ProfileOf(op)}
	a.body = c.nested(before, in, plan.Reads(op), a.take)
	inputs, calls := c.aggregateInputs(op, a.body.chain.out)
	a.inputs, a.parts[0] = inputs, group.NewAggregator(1, calls, c.account())
	for _, call := range op.Calls {
		a.places = append(a.places, a.outer.Add(call.Var, nil))
	}
	return a, a.outer.Layout
}

func (a *aggregateEach) Push(b *flow.Batch) error {
	defer a.Reset()
	a.tags.Reset(batch.Int, b.N)
	wide.Count(a.tags.Ints, 0)
	err := a.parts[0].Include([]*batch.Vector{&a.tags})
	if err == nil {
		err = a.body.run(b)
	}
	if err == nil {
		err = a.totals.Settle(a.worker, a.parts[:])
	}
	if err == nil {
		_, err = a.totals.Read(&a.reader, 0, b.N)
	}
	if err != nil {
		return err
	}
	if a.inner != nil {
		a.inner.Rows.Add(int64(b.N))
	}
	out := a.outer.All(b)
	for i, place := range a.places {
		out.Cols[place] = a.reader.Out.Cols[1+i]
	}
	return a.emit(out)
}

func (a *aggregateEach) take(b *flow.Batch, tags []int64) error {
	args, err := a.inputs.Eval(b)
	if err != nil {
		return err
	}
	a.tags.Reset(batch.Int, b.N)
	copy(a.tags.Ints, tags)
	a.input.N, a.input.Weights, a.input.Cols = b.N, b.Weights, append(append(a.input.Cols[:0], &a.tags), args...)
	return a.parts[0].Add(a.worker, &a.input)
}

func (a *aggregateEach) Reset() { a.parts[0].Reset() }
