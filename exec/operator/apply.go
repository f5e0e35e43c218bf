package operator

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

// apply joins each row with those of a nested pipeline.
type apply struct {
	link
	body *nested
	// optional keeps a row without partners, with nulls.
	optional bool
	outer    *flow.Picker
	inner    []innerColumn
	input    *flow.Batch
	// done counts the input rows that have been passed on at least once.
	done       int
	rows, from []int32
	weights    []int64
	padded     batch.Vector
}

type innerColumn struct {
	from, to int
	copied   batch.Vector
}

func (c *compiler) optional(op *plan.Optional, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	a := c.join(op.Body, in, live)
	a.optional = true
	return a, a.outer.Layout
}

func (c *compiler) apply(op *plan.Apply, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	if op.Unit {
		return &unitApply{c.link(), c.nested(op.Body, in, nil, func(*flow.Batch, []int64) error { return nil })}, in
	}
	if last := closingAggregate(op.Body); last != nil {
		return c.aggregateEach(op.Body[:len(op.Body)-1], last, in, live)
	}
	a := c.join(op.Body, in, live)
	if body := (&plan.Subquery{Body: op.Body}); a.body.singly && !plan.Writes(op) && !plan.IsVolatile(body) {
		return c.recall(a, body, in), a.outer.Layout
	}
	return a, a.outer.Layout
}

func (c *compiler) join(body plan.Pipeline, in flow.Layout, live plan.VarSet) *apply {
	a := &apply{link: c.link(), outer: flow.NewPicker(in, live)}
	wanted := body.Defines().Intersect(live)
	a.body = c.nested(body, in, wanted, a.take)
	for v := range wanted.All() {
		a.inner = append(a.inner, innerColumn{from: a.body.chain.out.Column(v), to: a.outer.Add(v, nil)})
	}
	return a
}

func (a *apply) Push(b *flow.Batch) error {
	a.input, a.done = b, 0
	if err := a.body.run(b); err != nil || !a.optional || a.done == b.N {
		return err
	}
	out := a.outer.Range(b, a.done, b.N)
	for i := range a.inner {
		column := &a.inner[i]
		column.copied.Reset(batch.Null, out.N)
		out.Cols[column.to] = &column.copied
	}
	return a.emit(out)
}

func (a *apply) take(b *flow.Batch, tags []int64) error {
	// from holds each output row's place in b, or b.N for nulls.
	rows, from, done := a.rows[:0], a.from[:0], int32(a.done)
	for i, tag := range tags {
		for ; a.optional && done < int32(tag); done++ {
			rows, from = append(rows, done), append(from, int32(b.N))
		}
		rows, from, done = append(rows, int32(tag)), append(from, int32(i)), int32(tag)+1
	}
	a.rows, a.from, a.done = rows, from, int(done)
	out := a.outer.Take(a.input, rows)
	for i := range a.inner {
		column := &a.inner[i]
		if out.Cols[column.to] = b.Cols[column.from]; len(rows) > b.N {
			a.padded.Reset(batch.Null, 0)
			a.padded.Append(b.Cols[column.from])
			a.padded.AppendNulls(1)
			column.copied.Take(&a.padded, from)
			out.Cols[column.to] = &column.copied
		}
	}
	if len(b.Weights) > 0 {
		a.weights = append(append(a.weights[:0], b.Weights...), 1)
		if err := multiplyWeights(out, a.weights, from); err != nil {
			return err
		}
	}
	return a.emit(out)
}

// unitApply runs a nested pipeline for its effects.
type unitApply struct {
	link
	body *nested
}

func (u *unitApply) Push(b *flow.Batch) error {
	if err := u.body.run(b); err != nil {
		return err
	}
	return u.emit(b)
}

type union struct {
	link
	branches []*chain
}

func (c *compiler) union(op *plan.Union, in flow.Layout) (stage, flow.Layout) {
	u := &union{link: c.link()}
	for _, branch := range op.Branches {
		places, out := make([]int, len(op.Vars)), &flow.Batch{Cols: make([]*batch.Vector, len(op.Vars))}
		ch := c.chain(branch.Body, in, plan.SetOf(branch.Outputs...), func(b *flow.Batch) error {
			for i, at := range places {
				out.Cols[i] = b.Cols[at]
			}
			out.N, out.Weights = b.N, b.Weights
			return u.emit(out)
		})
		for i, v := range branch.Outputs {
			places[i] = ch.out.Column(v)
		}
		u.branches = append(u.branches, ch)
	}
	return u, op.Vars
}

func (u *union) Push(b *flow.Batch) error {
	for _, branch := range u.branches {
		if err := branch.run(b); err != nil {
			return err
		}
	}
	return nil
}
