package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

// nested runs a pipeline from the rows of a batch. Its own rows come out in the order of those,
// each tagged with the number of the one that it came from.
type nested struct {
	chain *chain
	input *flow.Picker
	tags  batch.Vector
	tag   int
	// singly is set if the pipeline must see one row at a time.
	singly bool
	worker *flow.Worker
}

// nested returns a pipeline that gives its rows, with the variables in wanted, to take.
func (c *compiler) nested(body plan.Pipeline, in flow.Layout, wanted plan.VarSet, take func(b *flow.Batch, tags []int64) error) *nested {
	n := &nested{input: flow.NewPicker(in, body.Reads(wanted)), singly: slices.ContainsFunc(body, needsOwnRun), worker: c.worker}
	tag := c.newTag()
	n.input.Add(tag, &n.tags)
	n.chain = c.chain(body, n.input.Layout, wanted.With(tag), func(b *flow.Batch) error { return take(b, b.Cols[n.tag].Ints) })
	n.tag = n.chain.out.Column(tag)
	return n
}

// needsOwnRun reports whether op would mix up rows that came from different outer rows.
func needsOwnRun(op plan.Op) bool {
	switch op := op.(type) {
	case *plan.Parallel:
		return slices.ContainsFunc(op.Body, needsOwnRun)
	case *plan.Aggregate, *plan.Distinct, *plan.Sort, *plan.Page, *plan.Union, *plan.Collapse, *plan.Condense:
		return true
	}
	return plan.Writes(op)
}

func (n *nested) run(b *flow.Batch) error {
	if !n.singly {
		return n.runRange(b, 0, b.N)
	}
	for row := range b.N {
		if err := n.runRange(b, row, row+1); err != nil {
			return err
		}
	}
	return nil
}

// runSome is run for some of the rows, which ascend.
func (n *nested) runSome(b *flow.Batch, rows []int32) error {
	if n.singly {
		for _, row := range rows {
			if err := n.runRange(b, int(row), int(row)+1); err != nil {
				return err
			}
		}
		return nil
	}
	n.tags.Reset(batch.Int, len(rows))
	for i, row := range rows {
		n.tags.Ints[i] = int64(row)
	}
	return n.runOn(n.input.Select(b, rows))
}

func (n *nested) runRange(b *flow.Batch, from, to int) error {
	n.tags.Reset(batch.Int, to-from)
	for i := range n.tags.Ints {
		n.tags.Ints[i] = int64(from + i)
	}
	return n.runOn(n.input.Range(b, from, to))
}

func (n *nested) runOn(input *flow.Batch) error {
	if err := n.worker.Check(); err != nil {
		return err
	}
	input.Weights = input.Weights[:0]
	return n.chain.run(input)
}
